#!/usr/bin/env bats
# zonewright-policy(5), and signing by it.

load ../helpers

NOW=20270101000000

prepare() {
	cp "$TESTDATA/example.zone" "$TESTDATA/policy/named.conf" .
}

# chosen ZONE OPTION...: the name of its policy.
chosen() {
	zone-keys -K . --json "$@" | jq -r .policy
}

# mistake MESSAGE OPTIONS: in a policy whose options are on line 2.
mistake() {
	printf 'dnssec-policy p {\n%s\n};\n' "$2" >policy
	refuses "$1" zone-roll -K keys --ledger ledger --policy policy example.test
	[[ ! -e keys ]]
}

sign() {
	[[ -e keys ]] || zone-keygen -K keys -a ED25519 --ksk --now 2020-01-01 \
		--sync-publish now example.test >/dev/null
	"${SIGNER:-zone-sign}" -K keys --now $NOW --policy named.conf --policy-name signer "$@" \
		example.zone
}

# expires FILE TYPE
expires() {
	rdata "$1" example.test. RRSIG | awk -v type="$2" '$1 == type { print $5 }'
}

@test "the policy is the named one, the zone's own, or the only one" {
	same "$(chosen --policy named.conf other.test)" split
	same "$(chosen --policy named.conf viewed.test)" signer
	same "$(chosen --policy named.conf OWN.test.)" default
	same "$(chosen --policy named.conf --policy-name token own.test)" token
	same "$(chosen --policy insecure own.test)" insecure
	same "$(chosen --ledger ledger own.test)" default
	refuses 'named.conf:40: .* "none".*\[no-policy\]' zone-keys -K . --policy named.conf none.test
	refuses 'no policy "x"' zone-keys -K . --policy named.conf --policy-name x own.test

	mkdir etc
	echo 'dnssec-policy one { };' >etc/one
	echo 'include "one";' >etc/conf
	same "$(chosen --policy etc/conf a.test)" one
	echo 'dnssec-policy two { };' >>etc/conf
	refuses 'has 2 policies.*--policy-name' zone-keys -K . --policy etc/conf a.test
	echo 'include "conf";' >etc/one
	refuses 'etc/' zone-keys -K . --policy etc/conf a.test
}

@test "-v lists what means nothing offline" {
	exits 0 zone-keys -v -K . --policy named.conf a.test
	has 'named.conf:15: inline-signing means nothing offline' err
	exits 0 zone-keys -K . --policy named.conf a.test
	empty err
}

@test "a mistake has its file, line and cause" {
	mistake 'policy:2: "dnskey-tll" is no option' 'dnskey-tll 1h;'
	mistake 'policy:2: .*"P1.5D" is not a duration' 'dnskey-ttl P1.5D;'
	mistake 'policy:2: .*is a ";" missing' 'dnskey-ttl 1h purge-keys 0;'
	mistake 'policy:2: .*given twice' 'cdnskey no; cdnskey no;'
	mistake 'policy:2: .*not an algorithm' 'keys { csk lifetime 0 algorithm dsa; };'
	mistake 'policy:2: .*key-store' 'keys { csk key-store x lifetime 0 algorithm 13; };'
	mistake 'policy:[0-9]+: ' 'keys { /* never closed'
}

@test "a policy that cannot work is refused with the arithmetic" {
	mistake 'lifetime of 10d is too short.* 9d \+ max-zone-ttl 1d .* = 10d1h5m' \
		'keys { csk lifetime 10d algorithm 13; };'
	mistake 'policy:1: .*0 iterations .RFC 9276' 'nsec3param iterations 5;'
	mistake 'algorithm 13 has no zsk' 'keys { ksk lifetime 0 algorithm 13; };'
	mistake 'signatures-refresh \(13d\) is more than 90%' 'signatures-refresh 13d;'
	mistake 'offline-ksk' \
		'offline-ksk yes; keys { ksk lifetime 0 algorithm 13; zsk lifetime 0 algorithm 13; };'
}

@test "the signers take their parameters from it" {
	exits 0 sign
	same "$(expires out SOA) $(expires out DNSKEY)" '20270122000000 20270111000000'
	has $'^example.test.\t600\tIN\tDNSKEY' out
	same "$(rdata out - CDS | cut -d ' ' -f 3 | xargs)" '2 4'
	lacks $'\tCDNSKEY\t' out
	has $'\tNSEC3\t1 1 0 [0-9A-Fa-f]{8} ' out
	mv out signed
	sign --previous signed --now 20270107000000 | cmp - signed
	sign --previous signed --now 20270109000000 >again
	same "$(expires again DNSKEY)" 20270119000000
	same "$(rdata again - NSEC3PARAM)" "$(rdata signed - NSEC3PARAM)"

	SIGNER=so-signzone exits 0 sign
	same "$(expires out SOA)" 20270122000000
	lacks NSEC out
}

@test "options override it" {
	exits 0 sign --nsec --expiration +2d --dnskey-ttl 77
	same "$(expires out SOA) $(expires out DNSKEY)" '20270103000000 20270103000000'
	has $'^example.test.\t77\tIN\tDNSKEY' out
	lacks NSEC3 out
}

@test "max-zone-ttl changes no TTL" {
	echo 'long 7200 A 192.0.2.1' >>example.zone
	exits 0 sign
	lacks max-zone-ttl err
	has $'^long.example.test.\t7200\tIN\tA' out
}
