#!/usr/bin/env bats
# zone-publish, with a failure or a kill as it writes.

load ../helpers
load ../faults
load ../publish
load ../captures

@test "a full disk or a kill loses nothing; tests/simulate has every write" {
	sweep_both 13
}

@test "a first version whose keys cannot be stored stays out of the ledger" {
	mkdir start
	cp -a zones start
	for n in 3 4 5 6; do
		exits 1 inject file $n zone-publish -j 1 --state state --out signed --now "$(day 2)" zones
		recovers
	done
}

@test "the next run removes what a killed one has left in the output folder" {
	tidied() {
		publish 0 >/dev/null && only signed example.test.signed && edit "h$((++edits))"
	}
	publish 0 && edit new
	SIGNAL=KILL sweep file 3 tidied zone-publish -j 1 --state state --out signed --now "$(day 0)" zones
}
