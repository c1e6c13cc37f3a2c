#!/usr/bin/env bats
# Signature-only zones in stock software.

load ../helpers
load ../sigonly
load ../servers

prepare() {
	zone a.test
	zone b.a.test
	zone auth.test
	delegate a.test b.a.test
	sign auth.test
	sign b.a.test
	cert ca ed25519
	{
		osig-sign -k "${KSKS[auth.test]}" "${KSKS[a.test]}.key"
		osig-sign --cert ca.pem --cert-key ca.priv "${KSKS[a.test]}.key"
	} >>a.test.zone
	sign a.test --generic
}

@test "NSD and BIND load OSIG, DSSO and the hint in generic form" {
	has 'TYPE65344' a.test.signed
	has 'TYPE65345' a.test.signed
	has 'RRSIG.DNSKEY 253' a.test.signed
	timeout 60 nsd-checkzone a.test a.test.signed
	timeout 60 named-checkzone -i none a.test a.test.signed
	as_bind_reads a.test a.test.signed >rewritten
	validated --cert ca.pem www.b.a.test A rewritten b.a.test.signed
}

@test "NSD and Knot serve the signatures, and their transfers validate" {
	for start in start_nsd start_knot; do
		"$start" a.test a.test.signed
		ask +dnssec +norec www.a.test A >answer
		has 'RRSIG.A 13' answer
		ask +dnssec +norec a.test DNSKEY >answer
		has 'RRSIG.DNSKEY 253' answer
		ask +dnssec +norec b.a.test TYPE65345 >answer
		has 'ANSWER: 0' answer
		ask a.test AXFR >transfer
		validated --anchor "${KSKS[auth.test]}.key" www.b.a.test A \
			transfer auth.test.signed b.a.test.signed
	done
}

@test "named serves the signatures only beside a chain" {
	start_named a.test a.test.signed
	ask +dnssec +norec www.a.test A >answer
	has 192.0.2.1 answer
	lacks '\sRRSIG' answer
	zone-sign -K a.test.keys --generic a.test.zone >chained
	start_named a.test chained
	ask +dnssec +norec www.a.test A >answer
	has 'RRSIG.A 13' answer
	ask a.test AXFR >transfer
	validated --cert ca.pem www.b.a.test A transfer b.a.test.signed
}

@test "Unbound validates answers beside the hint, and fails denials" {
	dsso-gen --ds "${KSKS[a.test]}.key" >anchor
	start_nsd a.test a.test.signed
	start_unbound anchor a.test
	ask +dnssec www.a.test A >answer
	has 'flags: qr rd ra ad' answer
	ask +dnssec none.a.test A >answer
	has SERVFAIL answer
}

@test "zones that BIND and ldns signed validate" {
	zone c.test
	dnssec-signzone -q -S -K c.test.keys -o c.test -f by-bind c.test.zone
	ldns-signzone -n -f by-ldns c.test.zone "${KSKS[c.test]}" "${ZSKS[c.test]}"
	for file in by-bind by-ldns; do
		validated --anchor "${KSKS[c.test]}.key" www.c.test A "$file"
	done
}
