#!/usr/bin/env bats
# The examples that are shipped for systemd and Prometheus.

load ../helpers
load ../servers
load ../recipes

UNITS=$ROOT/.packaging/systemd
ALERTS=$ROOT/.packaging/alerts.yml

@test "promtool accepts the metrics, also of odd names" {
	make_zones zones 2
	printf '%s\n' 'a\"b\\\010.test. 60 SOA ns.example. h.example. 1 1 1 1 1' \
		' NS ns.example.' >zones/odd.zone
	zone-publish --state state --out signed --prometheus zones.prom zones
	has 'zone="a' zones.prom
	silent promtool check metrics <zones.prom
}

@test "the alerts fire when they should, and use only metrics that a run writes" {
	promtool check rules --lint-fatal "$ALERTS"
	promtool test rules "$BATS_TEST_DIRNAME/alerts.yml"
	make_zones zones 1
	zone-publish --state state --out signed --prometheus zones.prom zones
	grep -o 'zonewright_[a-z_]*' "$ALERTS" >used
	while read -r metric; do has "^${metric}[{ ]" zones.prom; done <used
}

@test "systemd-analyze accepts the units, and finds the services hardened" {
	cp "$UNITS"/* .
	sed -i "s|^ExecStart=zone|ExecStart=$ZW_BUILD/bin/zone|" zone-publish.service
	silent systemd-analyze verify --man=no ./*.service ./*.timer
	for unit in ./*.service; do
		systemd-analyze security --offline=yes --threshold=20 "$unit"
	done
}

# setting UNIT NAME: with the test's folders, and with only loopback to ask.
setting() {
	sed -n ':more; /\\$/ { N; b more }; '"s/^$2=//p" "$UNITS/$1.service" |
		sed "s|%[St]|$WORK|g; s|/etc/zonewright/||
			s|--queries|& --server 127.0.0.1@$PORT --resolver 127.0.0.1@$PORT|"
}

# What systemd does each time that the timer elapses.
elapse() {
	local status=0 tolerated

	tolerated=$(setting zone-queries SuccessExitStatus)
	bash -c "$(setting zone-queries ExecStart)" \
		>"$(setting zone-queries StandardOutput | sed s/^truncate://)" 2>journal ||
		[[ " $tolerated " == *" $? "* ]] || return 3
	bash -c "$(setting zone-publish ExecStart)" || status=$?
	bash -c "$(setting zone-publish ExecStopPost)" || return 4
	return $status
}

@test "the units' commands start from nothing, and come to watch the server" {
	mkdir zonewright
	make_zones zones 1
	new_server
	exits 0 elapse
	zone-verify zonewright/signed/z1.test.signed
	exits 0 elapse
	has 'no servers could be reached' zonewright.seen

	start_nsd z1.test zonewright/signed/z1.test.signed
	exits 0 elapse
	exits 0 elapse
	has "^server 127.0.0.1@$PORT ours " zonewright/state/z1.test/followup
}
