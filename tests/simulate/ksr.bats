#!/usr/bin/env bats
# A zone that lives on signed key responses.

load ../helpers
load ../ksr

@test "two periods with a new KSK pass the gate, for a signer that runs every 1 to 4 days" {
	split_policy
	zone-keygen -K ksks --ksk --publish 2027-01-12 --sync-publish 2027-01-20 example.test
	mkdir responses
	request --now 2027-01-01 --until 2027-02-15 | zone-ksr sign -q -K ksks -f responses/1 -
	request --now 2027-02-01 --from 2027-02-15 --until 2027-03-20 |
		zone-ksr sign -q -K ksks --layout knot -f responses/2 -
	previous=() RANDOM=${SEED:-1}
	for ((day = 0; day < 82; day += 1 + RANDOM % 4)); do
		now=$((1798761600 + day * 86400 + 43200))
		zone-sign -q --now $now -K zsks --policy split.conf --keyset responses \
			"${previous[@]}" "$TESTDATA/example.zone" |
			zone-verify -q --now $now --ledger ledger --pass -f published
		previous=(--previous published)
	done
	same "$(rdata published - DNSKEY | cut -d ' ' -f 1 | xargs)" '256 257 257'
	has '\sCDS\s' published
}
