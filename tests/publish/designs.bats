#!/usr/bin/env bats
# The drafts by policy: OSIGs, trust histories, RFC 5011, salts and DELEG.

load ../helpers
load ../publish

# zone NAME [RECORD...]
zone() {
	printf '%s\n' "\$ORIGIN $1." "\$TTL 3600" '@ SOA ns.host.test. h.host.test. 1 2h 15m 1w 5m' \
		'@ NS ns.host.test.' 'www A 192.0.2.1' "${@:2}" >"zones/$1.zone"
}

prepare() {
	mkdir zones
}

# rolling NAME [OPTION...]: a policy whose KSK lasts 60 days.
rolling() {
	echo "dnssec-policy $1 { keys { ksk lifetime 60d algorithm 13;
		zsk lifetime 90d algorithm 13; }; ${*:2} };"
}

# assign ZONE POLICY
assign() {
	echo "zone $1 { type primary; file \"zones/$1.zone\"; dnssec-policy $2; };"
}

run_on() {
	publish_only "$1" --zones named.conf "${@:2}"
}

every_design() {
	local name

	AUTHORITY=$(zone-keygen -K authority --ksk auth.test)
	zone auth.test
	zone-sign -q -k "$AUTHORITY" --inception "$(day 0)" --expiration "$(day 4000)" \
		zones/auth.test.zone >authority.signed
	REF=$(zone-keygen -K refs --ref keys.host.test)
	zone top.test {plain,so,nsec2,tracked,both}' NS ns.host.test.' \
		{deleg,both}'._deleg DELEG 1 ns.host.test.' 'deleg._deleg DELEG 2 ns2.host.test.' \
		'ref._deleg DELEG 1 ns.host.test. dnskeyref=keys.host.test.'
	for name in plain so nsec2 tracked deleg both ref; do
		zone $name.top.test
		assign $name.top.test $name
	done >named.conf
	{
		assign top.test default
		rolling plain 'nsec3param salt-length 4; salt-lifetime 30d;'
		rolling so "denial none; osig-key \"$AUTHORITY\";"
		rolling nsec2 'denial nsec2; salt-lifetime 30d;'
		rolling tracked 'rfc5011 yes; trust-history "history.top.test";'
		rolling deleg
		rolling both
		echo "dnssec-policy ref { dnskeyref-key \"$REF\"; };"
	} >>named.conf
}

# secure DAY NAME
secure() {
	deleg-validate --now "$(day "$1")" --anchor top.ds "www.$2.top.test" A \
		signed/{top.test,"$2".top.test}.signed
}

@test "a folder with every design needs no hand, though runs are missed" {
	local name today=2 days=${DESIGN_DAYS:-200}

	RANDOM=${SEED:-1}
	every_design
	run_on 0 >/dev/null
	run_on 1 >/dev/null
	run_on 2 >/dev/null
	zone-keys --state state --now "$(day 2)" --ds top.test >top.ds
	zone-cat --type DNSKEY signed/tracked.top.test.signed | awk '$5 == 257' >first.anchor
	while (((today += 1 + RANDOM % 4) < days)); do
		run_on $today --parent-ds top.ds >>report 2>>warnings
		for name in plain nsec2 tracked deleg both; do
			secure $today $name >/dev/null
		done
		so-validate --now "$(day $today)" --anchor top.ds www.so.top.test A \
			signed/{top.test,so.top.test}.signed >/dev/null
		so-validate --now "$(day $today)" --anchor "$AUTHORITY" www.so.top.test A \
			authority.signed signed/so.top.test.signed >/dev/null
		good_on $today signed/ref.top.test.signed --ref "$REF"
	done
	empty warnings
	for name in plain so nsec2 deleg both; do
		(($(grep -c "^$name.top.test.: remove KSK" report) >= days / 60 - 1))
	done
	(($(grep -c '^tracked.top.test.: revoke KSK' report) >= days / 60 - 2))
	zone-cat --type DS,DSSO signed/top.test.signed | awk '{ print $1, $4 }' | sort -u >kinds
	same "$(sed 's/.top.test. /:/' kinds | xargs)" 'both:DS nsec2:DSSO plain:DS so:DSSO tracked:DS'

	run_on $today --parent-ds top.ds >/dev/null
	run_on $today --parent-ds top.ds >/dev/null
	zone-cat --type DNSKEY signed/tracked.top.test.signed >live
	talink-walk --now "$(day $today)" --anchor first.anchor --provider history.top.test \
		--history signed/top.test.signed signed/tracked.top.test.signed >walked
	has "$(awk '$4 == "DNSKEY" && $5 == 257 { print $8; exit }' live | sed 's/+/\\+/g')" walked
}

@test "the salt changes at its lifetime, and no sooner" {
	salt() { zone-cat --type NSEC3PARAM "$SIGNED" | awk '{ print $NF }'; }

	zone example.test
	echo 'dnssec-policy p { nsec3param salt-length 4; salt-lifetime 20d; };' >policy
	publish 0 --policy policy >/dev/null
	first=$(salt)
	[[ $first =~ ^[0-9A-Fa-f]{8}$ ]]
	publish 10 >/dev/null && publish 19 >/dev/null
	same "$(salt)" "$first"
	publish 20 >/dev/null
	[[ $(salt) != "$first" ]]

	echo 'dnssec-policy p { nsec3param; salt-lifetime 20d; };' >policy
	exits 2 publish 21 --policy policy
	has 'salt-length' err
}

@test "the old KSK is revoked only after the hold-down, and signs its revocation" {
	local today

	zone example.test
	rolling p 'rfc5011 yes;' >policy
	for ((today = 0; today < 112; today++)); do
		publish $today --policy policy --parent-ds <(cat ds 2>/dev/null) 2>/dev/null |
			sed "s/^/$today /" >>report
		zone-keys --state state --now "$(day $today)" --ds >ds 2>/dev/null || :
		if rdata "$SIGNED" - DNSKEY | grep -q '^385 '; then
			good_on $today "$SIGNED"
			same "$(rdata "$SIGNED" example.test. RRSIG | grep -c '^DNSKEY')" 2
			echo $today >>revoked
		fi
	done
	has '^60 .*publish KSK' report
	same "$(sed -n '1p;$p' revoked | xargs)" '91 105'
}

@test "a trust history comes back from any one of its copies" {
	local copy

	zone example.test
	echo 'dnssec-policy p { trust-history "keys.example.test"; };' >policy
	publish 0 --policy policy >/dev/null
	publish 1 >/dev/null
	roll 1 example.test --start csk >/dev/null
	publish 2 >/dev/null && publish 3 >/dev/null
	cp state/.histories/keys.example.test whole
	has '^h1.keys' "$SIGNED"
	for copy in state/.histories/keys.example.test state/example.test/history.keys.example.test; do
		rm $copy
		publish 4 >/dev/null && publish 4 >/dev/null
		cmp whole $copy
		echo damaged >$copy
		publish 4 >/dev/null
		cmp whole $copy
		has '^h1.keys' "$SIGNED"
	done
	rm -r state/.histories state/example.test/history.*
	publish 5 >/dev/null && publish 5 >/dev/null
	cmp whole state/.histories/keys.example.test
}

@test "a DELEG keeps its priorities, and its ds while the child fails" {
	zone top.test 'kid._deleg DELEG 1 a.host.test.' 'kid._deleg DELEG 2 b.host.test.'
	zone kid.top.test
	publish 0 >/dev/null && publish 2 >/dev/null
	zone-cat --type DELEG signed/top.test.signed >before
	same "$(deleg-ds-encode --decode --parent top.test before | awk '{ print $NF }' | sort -u)" \
		"$(zone-keys --state state --now "$(day 2)" --ds kid.top.test | awk '{ print $NF }')"
	same "$(wc -l <before)" 2

	echo 'typo (' >>zones/kid.top.test.zone
	echo 'new A 192.0.2.2' >>zones/top.test.zone
	exits 1 publish 3
	zone-cat --type DELEG signed/top.test.signed | cmp - before
	rm signed/top.test.signed
	exits 1 publish 4
	zone-cat --type DELEG signed/top.test.signed | cmp - before
}

@test "a lost OSIG signer fails the zone, whose OSIG and edits stay" {
	zone example.test
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=ca \
		-days 9000 -keyout ca.key -out ca.pem 2>/dev/null
	echo 'dnssec-policy p { denial none; osig-key "ca.key" certificate "ca.pem"; };' >policy
	publish 0 --policy policy >/dev/null
	so-validate --now "$(day 0)" --cert ca.pem www.example.test A "$SIGNED"

	mv ca.key away
	for today in 9 18 27; do publish $today >/dev/null; done
	echo 'new A 192.0.2.2' >>zones/example.test.zone
	exits 1 publish 36
	has '\[osig\]' err
	so-validate --now "$(day 36)" --cert ca.pem new.example.test A "$SIGNED"
}

@test "a new ZSK takes over each RRset as its signature comes due" {
	local hour=0 old

	# shellcheck disable=SC2016
	zone example.test '$GENERATE 1-600 h$ A 192.0.2.1'
	rolling p 'signatures-jitter 2d;' >policy
	publish 0 --policy policy >/dev/null
	publish 6 >/dev/null
	old=$(rdata "$SIGNED" example.test. RRSIG | awk '$1 == "SOA" { print $7 }')
	roll 6 example.test --start zsk >/dev/null
	while rdata "$SIGNED" - DNSKEY | grep -c '^256' | grep -q 2 || ((hour == 0)); do
		((hour++ < 260))
		cp "$SIGNED" last
		zone-publish --state state --out signed --now $((START + 6 * 86400 + hour * 3600)) zones >/dev/null
		((10 * $(grep -vxFf last "$SIGNED" | grep -c RRSIG || :) <= $(grep -c RRSIG last)))
	done
	lacks " $old example.test. " "$SIGNED"
}

@test "a compromised ZSK's signatures go at once" {
	local old

	zone example.test
	rolling p >policy
	publish 0 --policy policy >/dev/null && publish 1 >/dev/null
	old=$(rdata "$SIGNED" example.test. RRSIG | awk '$1 == "SOA" { print $7 }')
	roll 1 example.test --compromised zsk >/dev/null
	publish 1 >/dev/null && publish 2 >/dev/null
	lacks " $old example.test. " "$SIGNED"
}

@test "an OSIG is renewed while the source is bad" {
	zone example.test
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=ca \
		-days 9000 -keyout ca.key -out ca.pem 2>/dev/null
	echo 'dnssec-policy p { denial none; osig-key "ca.key" certificate "ca.pem"; };' >policy
	publish 0 --policy policy >/dev/null
	echo 'typo (' >>zones/example.test.zone
	for today in {10..100..10}; do exits 1 publish "$today"; done
	so-validate --now "$(day 100)" --cert ca.pem www.example.test A "$SIGNED"
}

@test "an algorithm signs the data until its revoked KSK has gone" {
	zone example.test
	rolling p 'rfc5011 yes;' | sed 's/[69]0d/unlimited/' >policy
	publish 0 --policy policy >/dev/null
	for today in {2..66..2}; do
		((today != 6)) || sed -i 's/algorithm 13/algorithm 15/' policy
		zone-keys --state state --now "$(day "$today")" --ds >ds 2>/dev/null || :
		publish "$today" --policy policy --parent-ds ds >>report
		silent comm -23 <(rdata "$SIGNED" - DNSKEY | cut -d ' ' -f 3 | sort -u) \
			<(rdata "$SIGNED" www.example.test. RRSIG | cut -d ' ' -f 2 | sort -u)
	done
	has 'revoke KSK' report
	same "$(rdata "$SIGNED" - DNSKEY | cut -d ' ' -f 3 | xargs)" '15 15'
}

@test "a trust history that clashes with the source holds no edit, and can be renamed" {
	zone example.test 'old CNAME www'
	echo 'dnssec-policy p { trust-history "old.example.test"; };' >policy
	publish 0 --policy policy >/dev/null || :
	echo 'more A 192.0.2.2' >>zones/example.test.zone
	exits 1 publish 1
	has '^more\.' "$SIGNED"
	sed -i s/old/new/ policy
	publish 2 --policy policy >/dev/null || :
	exits 0 publish 3
	has '^h0\.new\.' "$SIGNED"
	lacks '^h0\.old\.' "$SIGNED"
}

@test "a trust history below a delegation to others draws a warning" {
	zone example.test 'away NS ns.host.test.'
	echo 'dnssec-policy p { trust-history "keys.away.example.test"; };' >policy
	for today in 0 1; do publish $today --policy policy 2>>said; done
	has '\[history\]' said
}

@test "a referenced key signs only once the zone's own have gone, and their DS" {
	zone example.test
	establish
	zone-keys --state state --now "$(day 2)" --ds example.test >ds
	ref=$(zone-keygen -K refs --ref keys.test)
	echo "dnssec-policy p { dnskeyref-key \"$ref\"; };" >policy
	for today in 3 4 8 12; do
		publish $today --policy policy --parent-ds ds
		lacks ' keys\.test\. ' "$SIGNED"
		good_on $today --anchor ds "$SIGNED"
	done
	{ small_zone test. && echo 'example.test. NS ns.example.'; } >parent
	for today in {13..20}; do publish "$today" --parent-ds parent; done
	same "$(rdata "$SIGNED" - RRSIG | cut -d ' ' -f 8 | sort -u)" keys.test.
	good_on 20 --ref "$ref" "$SIGNED"
}
