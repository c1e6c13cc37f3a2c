#!/usr/bin/env bats
# zone-publish, with a failure and a kill at each call that writes a file.

load ../helpers
load ../faults
load ../publish

@test "a full disk or a kill in the first run loses nothing" {
	sweep_both 1
}

@test "nor does one in a later run" {
	publish 0
	roll 0 example.test --start csk
	sweep_both 1
}

@test "nor does one in a run that makes keys for a new policy" {
	publish 0
	echo 'dnssec-policy p { keys { ksk lifetime P1Y algorithm 13; zsk lifetime 90d algorithm 13; }; };' >policy
	sweep_both 1 --policy policy
}
