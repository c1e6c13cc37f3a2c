#!/usr/bin/env bats
# The recipes for many zones at their stated sizes, which "make test" has no time for.

load ../helpers
load ../recipes

@test "300 zones from git, with the monitor" {
	clone_zones 300
	recipe 'Many zones from git'
	recipe 'Expiry monitor'
	same "$(grep -c '"status":"ok"' status.json)" 300
}

@test "1,000 zones with GNU parallel" {
	make_zones zones 1000
	mkdir keys
	for ((n = 1; n <= 1000; n++)); do
		zone-keygen -K "keys/z$n.test" --ksk "z$n.test" >/dev/null
	done
	HOME=$WORK recipe 'Many zones in parallel'
	same "$(awk -F '\t' '$7 == "0"' sign.log | wc -l)" 1000
	same "$(zone-verify --each --json signed/* | grep -c '"status":"ok"')" 1000
}
