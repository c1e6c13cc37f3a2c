#!/usr/bin/env bats
# Trust histories through real servers.

load ../helpers
load ../servers

@test "the root's history walks after a transfer from NSD" {
	local polls=("$ZW_DATA"/root-dnskey/*.rrs)
	local common=(--now 2026-07-15 --provider ta.example.test)

	make_keys example.test
	talink-append "${common[@]}" "${polls[@]}" >ta
	zone-sign -K keys --generic "$TESTDATA/example.zone" ta >signed
	timeout 60 ldns-verify-zone -V 1 signed
	start_nsd example.test signed
	ask example.test AXFR >transferred
	zone-verify transferred
	talink-walk "${common[@]}" --anchor "${polls[0]}" --history transferred "${polls[-1]}" >keys.now
	same "$(dsso-gen --ds keys.now | cut -f5 | cut -d' ' -f1 | xargs)" '20326 38696'
	talink-append "${common[@]}" --history transferred "${polls[-1]}" | zone-cat | cmp - ta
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
