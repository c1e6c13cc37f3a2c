#!/usr/bin/env bats
# Algorithm rollovers through the gate, with a parent that follows the CDS.

load ../helpers
load ../roll

# days COUNT: each day's zone must pass the gate, and validate from that day's DS.
days() {
	for ((n = 0; n < $1; n++, NOW += DAY)); do
		plan zone-roll "$NOW" >/dev/null
		publish "$NOW"
		zone-cds -q --now $((START + NOW)) --parent parent -f parent published
		zone-cat --type DS parent >anchor
		deleg-validate --now $((START + NOW)) --anchor anchor "www.$Z" A published >/dev/null
	done
}

# algorithms: of all keys, signatures and digests.
algorithms() {
	{
		rdata published - DNSKEY | cut -d ' ' -f 3
		rdata published - RRSIG | cut -d ' ' -f 2
		rdata anchor - DS | cut -d ' ' -f 2
	} | sort -u | xargs
}

@test "a P-256 zone rolls to ML-DSA, rolls its keys there, and comes back" {
	prepare_gate
	settled ksk zsk
	NOW=0
	policy 'ksk unlimited mldsa44' 'zsk unlimited mldsa44'
	days 2
	same "$(algorithms)" '13 18'
	days 6
	same "$(algorithms)" 18

	rdata published - DNSKEY >before
	plan zone-roll $NOW --start ksk
	plan zone-roll $NOW --start zsk
	days 6
	same "$(rdata published - DNSKEY | cat - before | sort -u | wc -l)" 4
	same "$(rdata published - DNSKEY | wc -l)" 2

	policy csk
	days 8
	same "$(algorithms)" 13
}

@test "the gate refuses a jump to ML-DSA" {
	prepare_gate
	settled ksk zsk
	zone-keygen -K pq -a MLDSA44 --ksk --now 2000-01-01 "$Z"
	zone-sign -q -K pq --now "$START" --previous published zone >next
	cp published before
	exits 1 gate 0
	has 'key-early|caches' err
	cmp published before
}

@test "zone-publish keeps an ML-DSA zone signed" {
	prepare_gate
	policy 'csk unlimited mldsa44'
	for day in 0 1 12; do
		zone-publish -q --now $((START + day * DAY)) --state state --out signed \
			--policy policy zone
		zone-verify --now $((START + day * DAY)) --margin 3d signed/example.test.signed
	done
	same "$(rdata signed/example.test.signed - RRSIG | cut -d ' ' -f 2 | uniq)" 18
}
