#!/usr/bin/env bats
# deleg-validate beside Unbound, on zones without DELEG.

load ../helpers
load ../servers
load ../deleg

BODY=('*.wild A 192.0.2.2' 'a.ent TXT x' 'to CNAME www.good.test.' 'out CNAME www.plain.test.'
	'bad CNAME www.forged.test.' 'gone CNAME nowhere.good.test.' 'dn DNAME good.test.'
	'*.wc CNAME www')
CHILDREN=(good plain forged wrong expired unknown chainless)

make_tree() {
	local child cuts=() zeros

	zeros=$(printf '%064d' 0)
	for child in "${CHILDREN[@]}"; do
		signed "$child.test" "${BODY[@]}"
		cuts+=("$child NS ns")
	done
	SIGNING="$SIGNING --inception -9d --expiration -8d" signed expired.test "${BODY[@]}"
	sed -i 's/192.0.2.[12]$/192.0.2.9/' forged.test.signed
	drop '\tNSEC3?[\t ]' chainless.test.signed
	signed test "${BODY[@]}" "${cuts[@]}" "$(cat {good,forged,expired,chainless}.test.ds)" \
		"wrong DS 1 13 2 $zeros" "unknown DS 1 200 2 $zeros"
}

# Appends "NAME TYPE" lines for a zone to the file questions.
list_questions() {
	printf "%s.$1 A\n" www nowhere x.wild x.y.wild ent to out bad gone www.dn x.wc
	printf '%s\n' "www.$1 MX" "x.wild.$1 MX" "$1 SOA" "$1 DNSKEY" "to.$1 CNAME"
	[[ $1 == test ]] || echo "$1 DS"
}

agree() {
	local zone name type zones=() names=(test "${CHILDREN[@]/%/.test}")

	make_tree
	for zone in "${names[@]}"; do
		zones+=("$zone" "$zone.signed")
		list_questions "$zone" >>questions
	done
	start_nsd "${zones[@]}"
	start_unbound test.ds "${names[@]}"
	ask +dnssec +noall +comments -f questions | awk '
		/status:/ { failed = /SERVFAIL/ }
		/^;; flags:/ { print failed ? "Bogus" : / ad[ ;]/ ? "Secure" : "Insecure" }' |
		paste questions - >theirs
	while read -r name type; do
		deleg-validate -q --anchor test.ds "$name" "$type" ./*.signed || true
	done <questions >verdicts
	paste questions verdicts >ours
	for word in Secure Insecure Bogus; do has "	$word$" theirs; done
	diff theirs ours
}

@test "the verdicts agree with Unbound under NSEC" {
	SIGNING=--nsec agree
}

@test "the verdicts agree with Unbound under NSEC3" {
	SIGNING='--nsec3 --salt AB --iterations 2' agree
}

@test "the verdicts agree with Unbound under opt-out" {
	SIGNING='--nsec3 --opt-out' agree
}

@test "a denial with too many iterations is Insecure for Unbound and for us" {
	SIGNING='--nsec3 --iterations 151 --allow nsec3-iterations' signed test
	start_nsd test test.signed
	start_unbound test.ds test
	ask +dnssec nowhere.test A >answer
	has NXDOMAIN answer
	lacks 'flags:.* ad' answer
	verdict Insecure nowhere.test
	verdict Secure www.test
}

@test "stock servers serve a DELEG, and a zone that only a reference signs" {
	ref=$(key k.test --ref)
	signed_by "$ref" c.test "$(cat "$(key c.test).key")"
	signed test 'c NS ns' 'c._deleg DELEG 1 . dnskeyref=k' "$(cat "$ref.key")"
	mkdir served
	for server in named nsd knot; do
		"start_$server" test test.signed c.test c.test.signed
		ask +dnssec +norec www.c.test A >answer
		has 'RRSIG.* k\.test\. ' answer
		for zone in test c.test; do ask "$zone" AXFR >"served/$zone.signed"; done
		exits 0 deleg-validate --anchor test.ds www.c.test A served/*
	done
}
