#!/usr/bin/env bats
# Chains of trust that mix the documents.

load ../helpers
load ../sigonly

@test "a parent does not answer for a name in a zone with its own anchor" {
	zone a.test
	zone b.a.test
	echo '* A 192.0.2.66' >>a.test.zone
	zone-sign -K a.test.keys a.test.zone >a.test.signed
	cat "${KSKS[a.test]}.key" "${KSKS[b.a.test]}.key" >anchors
	validated --anchor anchors www.c.a.test A a.test.signed
	unvalidated 'zone b.a.test. is not given' --anchor anchors www.b.a.test A a.test.signed
	zone-prove www.b.a.test A a.test.signed >proof
	exits 1 zone-prove --check --anchor anchors www.b.a.test A proof
	has 'anchor of its own' err
}

@test "so-validate follows a DELEG's ds, and then a DSSO" {
	for name in a.test b.a.test c.b.a.test; do zone $name; done
	echo '* A 192.0.2.66' >>a.test.zone
	deleg-ds-encode --parent a.test "${KSKS[b.a.test]}.key" >>a.test.zone
	delegate b.a.test c.b.a.test
	for name in a.test b.a.test c.b.a.test; do sign $name; done
	set -- --anchor "${KSKS[a.test]}.key" www.c.b.a.test A
	validated "$@" ./*.signed
	has 'b._deleg.a.test. DELEG -> b.a.test. DNSKEY' out
	unvalidated 'zone b.a.test. is not given' "$@" a.test.signed
	edit a.test.signed b._deleg.a.test RRSIG DELEG 'spoil()' >spoiled
	unvalidated 'DELEG.*signature is wrong' "$@" spoiled ./*b.a.test.signed
	so-signzone -k "$(zone-keygen --ksk b.a.test)" b.a.test.zone >b.a.test.signed
	unvalidated 'matches' "$@" ./*.signed
}

@test "zone-prove gives the OSIG with the keys" {
	zone a.test
	osig-sign -k "${KSKS[a.test]}" "${KSKS[a.test]}.key" >>a.test.zone
	sign a.test
	for question in 'a.test DNSKEY' 'www.a.test A' 'a.test OSIG'; do
		read -r name type <<<"$question"
		zone-prove "$name" "$type" a.test.signed >proof
		same "$(rdata proof - OSIG)" "$(rdata a.test.signed - OSIG)"
		same "$(zone-prove --check --anchor "${KSKS[a.test]}.key" "$name" "$type" proof)" ANSWER
	done
}

@test "a history's keys can be proved and validated" {
	zone b
	sign b
	zone a.test -a 15
	talink-append --provider ta.a.test b.signed >>a.test.zone
	zone-sign -K a.test.keys a.test.zone >a.test.signed
	set -- --anchor "${KSKS[a.test]}.key" h0.ta.a.test DNSKEY
	zone-prove h0.ta.a.test DNSKEY a.test.signed >proof
	same "$(zone-prove --check "$@" proof)" ANSWER
	validated "$@" a.test.signed
	same "$(deleg-validate "$@" a.test.signed)" Secure
}
