#!/usr/bin/env bats
# The gate's verdicts against a real cache, with TTLs of seconds.

load ../helpers
load ../servers
load ../live

prepare() {
	live_zone 5 2
	KSK=$(zone-keygen --ksk example.test)
	OLD=$(zone-keygen example.test) NEW=$(zone-keygen example.test)
	dsso-gen --ds "$KSK.key" >anchor
	zone-sign -k "$KSK" -k "$OLD" zone | gate
	start_live anchor
}

gate() {
	zone-verify --ledger ledger --propagation 1 --pass -f published "$@"
}

# offer SIGNING-KEY [KEY-FILE]
offer() {
	zone-sign -q -k "$KSK" -k "$1" --previous published zone "${@:2}" >next
}

@test "Unbound fails on a step that the gate refuses" {
	validates
	offer "$NEW" "$OLD.key"
	exits 1 gate next
	has '\[key-early\]' err
	gate --allow key-early next
	reload_live
	ask fresh.example.test A >answer
	has 'status: SERVFAIL' answer
}

@test "and never on the same rollover at the gate's pace" {
	refusals=0
	for step in "$OLD $NEW.key" "$NEW $OLD.key" "$NEW"; do
		# shellcheck disable=SC2086 # one or two words
		offer $step
		while validates && ! gate next 2>err; do
			has 'safe from' err
			refusals=$((refusals + 1))
			sleep 0.2
		done
		cmp next published
		reload_live
	done
	for _ in {1..20}; do validates && sleep 0.2; done
	((refusals > 10))
}
