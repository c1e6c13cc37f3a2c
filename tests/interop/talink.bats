#!/usr/bin/env bats
# Trust histories through real servers.

load ../helpers
load ../servers

@test "a history walks after a transfer from NSD or Knot" {
	make_keys example.test
	run_examples talink.5 'Generate a back-dated test history'
	zone-sign -K keys --generic "$TESTDATA/example.zone" history >signed
	timeout 60 ldns-verify-zone -V 1 signed
	for start in start_nsd start_knot; do
		"$start" example.test signed
		ask example.test AXFR >transferred
		zone-verify transferred
		talink-walk --provider ta.example.test --anchor ksk.0 --history transferred live >anchor
		same "$(cat anchor)" "$(zone-cat ksk.51)"
		talink-append --provider ta.example.test --history transferred polls/* |
			zone-cat | cmp - history
	done
}

@test "Unbound validates with the anchor that a walk recovers from dig's output" {
	local zone=child.example.test old new

	old=$(zone-keygen --ksk -K keys "$zone")
	new=$(zone-keygen --ksk -K keys "$zone")
	zone-sign --now -60d -k "$old" -k "$new" "$TESTDATA/child.zone" >during
	zone-sign -k "$new" "$TESTDATA/child.zone" >signed
	start_nsd "$zone" signed
	ask +dnssec "$zone" DNSKEY >poll
	ask +dnssec +multiline "$zone" DNSKEY >live
	talink-append --provider ta.test during poll >ta
	talink-walk --provider ta.test --anchor "$old.key" --history ta -f anchor live
	start_unbound anchor "$zone"
	ask +dnssec "$zone" SOA >answer
	has 'flags:.* ad' answer
}
