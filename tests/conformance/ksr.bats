#!/usr/bin/env bats
# The requests, responses and keys of BIND 9.20 and Knot.

load ../helpers

prepare() {
	cp -r "$ZW_DATA"/ksr/* .
	for peer in bind knot; do
		zone-cat --type DNSKEY $peer.skr | grep $'\t257 ' | sort -u
	done >ksks
}

@test "each peer's response answers its request, and no other" {
	zone-ksr check -q --anchor ksks bind.ksr bind.skr
	zone-ksr check -q --anchor ksks --allow short-overlap knot.ksr knot.skr
	zone-ksr check -q --anchor ksks --allow short-overlap knot.ksr bind-from-knot-ksr.skr
	exits 1 zone-ksr check --anchor ksks bind.ksr knot.skr
	exits 1 zone-ksr check --anchor ksks knot.ksr knot.skr
	has 'overlap too briefly' err
}

@test "with BIND's keys, our request and response are BIND's but for the signatures" {
	plain() {
		grep '^;;.* 1.0 [0-9]' "$1"
		zone-cat "$1" | sed -E '/\tRRSIG\t/s/ [^ ]+$//' | sort
	}
	refuses 'give it with --until' zone-ksr sign -K bind-keys bind.ksr
	zone-ksr sign -q -K bind-keys --policy bind-policy.conf --until 2027-02-15 bind.ksr >skr
	same "$(plain skr)" "$(plain bind.skr)"
	zone-ksr request -q -K bind-keys --policy bind-policy.conf --now 2027-01-01 \
		--until 2027-02-15 example.test >ksr
	zone-ksr check -q --anchor ksks ksr bind.skr
	zone-sign -q --now 2027-02-01 -K bind-keys --keyset bind.skr "$TESTDATA/example.zone" |
		zone-verify -q --now 2027-02-01
}

@test "Knot's keys keep their tags" {
	while read -r id ksk _ tag _; do
		flags=()
		[[ $ksk == ksk=no ]] || flags=(--ksk)
		same "tag=$(tag "$(zone-keygen "${flags[@]}" --import "knot-keys/$id.pem" example.test)")" "$tag"
	done <knot-keys/list.txt
}
