#!/usr/bin/env bats
# The gate and zone-roll, with a failure or a kill as they write.
# shellcheck disable=SC2034 # the helpers read these variables

load ../helpers
load ../faults
load ../roll

prepare() {
	prepare_gate
}

# The run that follows signs other contents against whatever is published.
next_run_is_right() {
	local published=$((START + 1))

	[[ ! -e published ]] || cmp -s published before || cmp published next || return
	(($1 != 0)) || cmp published next || return
	echo 'more 60 A 192.0.2.9' >added
	if [[ -e published ]]; then set -- --previous published; else set --; fi
	zone-sign -q -K keys --now "$published" "$@" zone added >again &&
		zone-verify -q --now "$published" --ledger ledger --pass -f published again &&
		lacks ^pending ledger || return
	# Whether or not the key went out in the first run, it cannot sign yet.
	zone-sign -q -K later --now $((START + KEYS - 1)) --previous published zone >early
	exits 1 zone-verify --now $((START + KEYS - 1)) --ledger ledger early || return
	rm -f ledger published
	[[ ! -e before ]] || { cp before published && cp old-ledger ledger; }
}

@test "a kill or a failure at any write leaves a state from which the next run is right" {
	version 0 K1=dk Z1=d Z2=dz && mv keys later
	for first in yes no; do
		if [[ $first == no ]]; then
			established K1=dk Z1=dz
			cp published before && cp ledger old-ledger
		fi
		version 0 K1=dk Z1=dz Z2=d
		for SIGNAL in KILL ''; do
			sweep file 1 next_run_is_right \
				zone-verify --now "$START" --ledger ledger --pass -f published next
		done
	done
}

# A judge: whatever is left passes the gate, and the next run ends where one should.
signs_and_goes_on() {
	{ [[ ! -e saved/published && $(echo keys/*.key) == *\** ]] || publish "$NOW"; } &&
		plan zone-roll "$NOW" >/dev/null && publish "$NOW" &&
		same "$(find keys -maxdepth 1 -name '*.key' | wc -l)" "$COUNT" &&
		rm -rf keys ledger published && cp -r saved/. .
}

# killed WHEN KEYS: zone-roll is killed at one call after another, and then runs whole.
killed() {
	rm -rf saved && mkdir saved
	[[ ! -e published ]] || cp -r keys ledger published saved
	NOW=$1 COUNT=$2 SIGNAL=KILL sweep file 11 signs_and_goes_on zone-roll -K keys \
		--ledger ledger --policy policy --now $((START + $1)) "${GATE[@]}" "$Z"
	plan zone-roll "$1" && publish "$1" && follow
}

@test "a kill at any point leaves keys that sign" {
	policy ksk zsk
	killed 0 2
	for day in 1 2; do plan zone-roll $((day * DAY)) && publish $((day * DAY)) && follow; done
	policy 'ksk 0 15' 'zsk 0 15'
	for day in 4 6 8 10 12 14; do killed $((day * DAY)) 4; done
	same "$(rdata published - RRSIG | cut -d ' ' -f 2 | sort -u)" 15
}
