#!/usr/bin/env bats
# zone-vectors and zone-break, when the system fails them.

load ../helpers
load ../faults

# A judge for sweep.
whole_or_absent() {
	if (($1 == 0)); then
		[[ -s new/manifest.json || -s new/questions.tsv ]] && rm -r new
	else
		(($1 == 2)) && [[ -s err && ! -e new ]]
	fi
}

@test "a failed write leaves no suite and no tree" {
	sweep file 4999 whole_or_absent zone-vectors new
	sweep file 499 whole_or_absent zone-vectors --tree new
}

@test "a folder that was there stays, and a killed run has no manifest" {
	mkdir empty
	exits 2 inject write 100 zone-vectors empty
	[[ -d empty ]]
	only empty
	SIGNAL=KILL exits 137 inject write 100 zone-vectors empty
	[[ -d empty/keys && ! -e empty/manifest.json ]]
}

@test "a failed allocation never changes a broken zone" {
	make_keys example.test
	zone-sign -K keys --zonemd "$TESTDATA/example.zone" >signed
	for fault in opt-out-secure algorithm-missing; do
		zone-break -j 1 --fault "$fault" -K keys signed >wanted
		sweep alloc 11 right_or_failed zone-break -j 1 --fault "$fault" -K keys signed
	done
}
