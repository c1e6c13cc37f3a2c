#!/usr/bin/env bats
# What release 1.1.0 wrote must open in every later one.  Never make it anew.

load ../helpers

NOW=(--now 2027-01-30T23:30:00Z)

prepare() {
	cp -r "$TESTDATA/1.1.0/." .
	chmod -R u+w,go= .
}

publish() {
	exits 0 zone-publish --now "$1" --policy policy.conf --state state --out signed example.zone child.zone
}

# The tags of the keys that sign TYPE in the published parent.
signers() {
	rdata signed/example.test.signed - RRSIG | awk -v type="$1" '$1 == type { print $7 }' | sort -u | xargs
}

@test "the ZSK rollover in its keys' states and its ledgers is carried on" {
	publish "${NOW[1]}"
	diff -r signed "$TESTDATA/1.1.0/signed"
	same "$(signers SOA)" 63786
	for day in 01 05 12 19 26; do
		publish "2027-02-$day"
	done
	same "$(signers SOA) $(signers DNSKEY)" '24078 8309'
	same "$(rdata signed/example.test.signed - DNSKEY | wc -l)" 2
	has '\sDS\s45736 13 2 ' signed/example.test.signed
}

@test "its ledger knows that the new ZSK is too young to sign" {
	keys=state/example.test/keys/Kexample.test.+013
	mkdir bare && cp $keys+{08309,24078}.{key,private} bare
	zone-keygen -q "${NOW[@]}" --set bare/K*+24078.key --activate now
	zone-sign -q "${NOW[@]}" -K bare --previous signed/example.test.signed example.zone $keys+63786.key >early
	exits 1 zone-verify "${NOW[@]}" --ledger state/example.test/ledger early
	has '24078' err
}

@test "its key signing request and responses are checked, and sign a zone" {
	cd offline
	for response in response response.knot; do
		zone-ksr check -q "${NOW[@]}" --policy policy.conf --anchor ksks/*.key request $response
		zone-sign -q --now 2027-03-05 -K zsks --policy policy.conf --keyset $response ../example.zone |
			zone-verify -q --now 2027-03-05 --anchor ksks/*.key
	done
}

@test "its state of zone-cds refuses an older request" {
	dsso-gen --cds signed/child.example.test.signed | grep -v CDNSKEY >request
	zone-sign -q --now 2027-01-20 -k state/child.example.test/keys/K*+45736.key child.zone request >old
	check=(zone-cds --now 2027-01-21 --parent example.zone --allow bootstrap --json -f parent)
	"${check[@]}" old >/dev/null
	exits 1 "${check[@]}" --state cds-state old
	has '"replay"' out
}

@test "its state of talink-walk refuses an earlier clock" {
	old=$TESTDATA/1.0.0
	walk=(talink-walk --provider ta.example.test --history "$old/history" --state walk-state
		--anchor "$old/keys/Kchild.example.test.+015+56275.key" "$old/child.signed")
	exits 1 "${walk[@]}" --now 2027-01-01T12:00:00Z
	has 2027-01-02T00:00:00Z err
	exits 0 "${walk[@]}" --now 2027-01-03
}

@test "its zone with the IETF's DELEG verifies, and gives the same referral" {
	export ZONEWRIGHT_CODES=DELEG=ietf
	zone-verify "${NOW[@]}" --anchor drafts/Kexample*.key drafts/example.signed
	zone-answer --print --de --query 'www.child.example.test A' drafts/example.signed | cmp - drafts/referral
}

@test "its folder goes on with no key step or warning, with its policy or without" {
	for policy in --policy=policy.conf ''; do
		rm -r state signed && prepare
		exits 0 zone-publish "${NOW[@]}" ${policy:+"$policy"} --state state --out signed example.zone child.zone
		empty err
		exits 1 grep -E '[CKZ]SK' out
		diff -r signed "$TESTDATA/1.1.0/signed"
		same "$(echo state/*/keys/*)" "$(cd "$TESTDATA/1.1.0" && echo state/*/keys/*)"
	done
}
