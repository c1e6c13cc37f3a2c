#!/usr/bin/env bats
# zone-vectors, when the system fails it.

load helpers
load faults

# A judge for sweep.
whole_or_absent() {
	if (($1 == 0)); then
		[[ -s new/manifest.json ]] && rm -r new
	else
		(($1 == 2)) && [[ -s err && ! -e new ]]
	fi
}

@test "a failed write leaves no suite" {
	sweep file 1499 whole_or_absent zone-vectors new
}

@test "a folder that was there stays, and a killed run has no manifest" {
	mkdir empty
	exits 2 inject write 100 zone-vectors empty
	[[ -d empty ]]
	only empty
	SIGNAL=KILL exits 137 inject write 100 zone-vectors empty
	[[ -d empty/keys && ! -e empty/manifest.json ]]
}
