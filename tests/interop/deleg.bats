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
