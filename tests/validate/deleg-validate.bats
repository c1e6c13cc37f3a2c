#!/usr/bin/env bats
# Section 3 of draft-homburg-deleg-incremental-dnssec-00.

load ../helpers
load ../deleg

export SIGNING=
D='c._deleg DELEG'
WRONG="1:13:2:$(printf '%064d' 0)"

prepare() {
	signed c.test
	DS=$(item c.test.ds)
}

# parent RECORD...: test., with a cut at c, and at each operator that has a DS.
parent() {
	local file more=()

	for file in op?.test.ds; do
		[[ ! -e $file ]] || more+=("${file%.ds}. NS ns" "$(cat "$file")")
	done
	signed test 'c NS ns' "${more[@]}" "$@"
}

# operator N [RECORD...]: opN.test, with the key REF at k.opN.test.
operator() {
	REF=$(key "k.op$1.test" --ref)
	signed "op$1.test" "$(cat "$REF.key")" "${@:2}"
}

@test "ds secures a child, its denials too, under every kind of chain" {
	for SIGNING in --nsec --nsec3 '--nsec3 --opt-out' --nsec2; do
		parent "$D 1 . ds=$DS" 'plain NS ns'
		verdict Secure
		has '^good	c._deleg.test. DELEG -> c.test. DNSKEY' out
		verdict Secure nowhere.c.test
		verdict Secure www.c.test MX
		verdict Insecure www.plain.test
		parent "$(cat c.test.ds)"
		verdict Secure
		has 'c._deleg.test. DELEG: proved absent' out
	done
	sed -i s/192.0.2.1/192.0.2.2/ c.test.signed
	verdict Bogus
}

@test "a DELEG needs no NS, and may be more than one label down" {
	signed a.b.test
	signed test "a.b._deleg DELEG 1 ns.a.b ds=$(item a.b.test.ds)" 'ns.a.b A 192.0.2.1'
	verdict Secure www.a.b.test
	has 'a.b.test. DNSKEY -> www.a.b.test. A: RRSIG' out
	verdict Secure a.b.test DS
	drop '^[^\t]*_deleg' test.signed
	verdict Bogus www.a.b.test
	verdict Bogus a.b.test SOA
}

@test "a DS beside a DELEG is ignored" {
	parent "$D 1 . ds=$DS" "c DS ${WRONG//:/ }"
	verdict Secure
	drop '\tRRSIG\tDS ' test.signed
	verdict Secure
	parent "$D 1 . ds=$WRONG" "$(cat c.test.ds)"
	verdict Bogus
	SIGNING='--allow keyless-deleg' parent "$D 1 ns" "$(cat c.test.ds)"
	verdict Insecure
}

@test "DS counts only once the absence of a DELEG is proved" {
	for SIGNING in --nsec --nsec3 '--nsec3 --opt-out' --nsec2; do
		parent "$D 1 . ds=$WRONG" "$(cat c.test.ds)"
		drop '^c._deleg.*\t(TYPE65280\t|RRSIG\tTYPE65280 )' test.signed
		verdict Bogus
	done
	SIGNING='' parent "$(cat c.test.ds)"
	drop '^test.\t.*\tRRSIG\tNSEC ' test.signed
	verdict Bogus
}

@test "a DELEG that is not secure secures nothing" {
	parent "$D 1 . ds=$DS" "$(cat c.test.ds)"
	drop '\tRRSIG\tTYPE65280 ' test.signed
	verdict Bogus
	signed g.c.test
	signed c.test 'g NS ns.test.' "g._deleg DELEG 1 . ds=$(item g.c.test.ds)"
	parent
	verdict Insecure www.g.c.test
	parent "$D 1 . ds=$DS"
	verdict Secure www.g.c.test
	rm c.test.signed
	verdict Indeterminate www.g.c.test
}

@test "0 . and an alias at the owner leave it to DS, and give no keys" {
	for record in "$D 0 . ds=$DS" '*._deleg DELEG 0 .' 'c._deleg CNAME x._deleg' \
		'_deleg NS ns' 'x.c._deleg DELEG 0 .'; do
		parent "$record" "x._deleg DELEG 1 . ds=$DS"
		verdict Insecure
		parent "$record" "x._deleg DELEG 1 . ds=$WRONG" "$(cat c.test.ds)"
		verdict Secure
	done
	SIGNING='--allow misplaced-keys' parent '_deleg DNAME far' "c.far DELEG 1 . ds=$DS"
	verdict Insecure
}

@test "keys count on an AliasMode record and beside it, but not beyond it" {
	parent "$D 0 op ds=$DS"
	verdict Secure
	parent "$D 0 op" "$D 1 . ds=$DS"
	verdict Secure
	SIGNING='--allow misplaced-keys' parent "$D 0 op" \
		{op,_dns.op}" "{SVCB,DELEG}" 1 . ds=$DS"
	verdict Insecure
}

@test "without a supported key the child is insecure" {
	for params in ds=1:200:2:"${WRONG##*:}" ds=1:13:99:AB "mandatory=key999 key999 ds=$DS"; do
		parent "$D 1 . $params"
		verdict Insecure
	done
	parent "$D 1 . mandatory=ds ds=$DS"
	verdict Secure
}

@test "a stripped stronger signature is Bogus rather than a fallback" {
	strong=$(key c.test --ksk -a ED25519)
	SIGNING="-k $strong" signed c.test
	dsso-gen --ds "$strong.key" >strong.ds
	parent "$D 1 . ds=$(item strong.ds)" "$D 2 . ds=$DS"
	verdict Secure
	drop '\tRRSIG\t\S+ 15 ' c.test.signed
	verdict Bogus
	verdict Secure www.c.test A --algorithms 13
	parent "$D 1 . ds=$(item strong.ds)" "$D 1 . ds=$DS"
	verdict Secure
}

@test "priorities hold for key sets too" {
	operator 1 "$(cat "$(key strong.op1.test --ref -a ED25519).key")"
	signed_by "$REF" c.test
	parent "$D 0 op dnskeyref=strong.op1" "$D 1 . dnskeyref=k.op1"
	verdict Bogus
	verdict Secure www.c.test A --algorithms 13
}

@test "ds wants the zone flag, and dnskeyref does not mind it" {
	bare=$(key c.test --ref)
	signed_by "$bare" c.test "$(cat "$bare.key")"
	parent "$D 1 . ds=$("$PYTHON" -c 'import sys, dns.dnssec, dns.rdata
print(dns.dnssec.make_ds("c.test.", dns.rdata.from_text("IN", "DNSKEY", sys.argv[1]), "SHA256"))' \
		"$(zone-cat "$bare.key" | cut -f 5)" | tr ' ' :)"
	verdict Bogus
	has 'lacks the zone flag' out
	signed_by "$(key test --ksk)" c.test
	parent "$D 1 . dnskeyref=test."
	verdict Secure
	verdict Secure nowhere.c.test
}

@test "the Signer's Name selects the key set, and one outside the list is ignored" {
	operator 2
	other=$REF
	operator 1 "twin DNSKEY $(zone-cat "$other.key" | cut -f 5)"
	parent "$D 1 . dnskeyref=k.op1"
	signed_by "$REF" c.test
	verdict Secure
	verdict Secure nowhere.c.test
	SIGNING="--ref-key $other" signed c.test
	verdict Bogus
	parent "$D 1 . dnskeyref=twin.op1"
	verdict Bogus
	parent "$D 1 . dnskeyref=\"twin.op1 k.op2\""
	verdict Secure
}

@test "a key set that is not Secure is ignored, with a warning" {
	operator 2
	operator 1
	signed_by "$REF" c.test
	parent "$D 1 . dnskeyref=none.op1"
	verdict Insecure
	has 'none.op1.test. is missing.*WITHOUT ANY PROTECTION' err
	parent "$D 1 . dnskeyref=k.op1"
	drop '^k.op1.*\tRRSIG\tDNSKEY ' op1.test.signed
	verdict Insecure
	has 'k.op1.test. is Bogus.*WITHOUT ANY PROTECTION' err
	parent "$D 1 . dnskeyref=\"k.op1 k.op2\""
	verdict Bogus
	operator 1
	rm op1.test.ds
	parent 'op1 NS ns' "$D 1 . dnskeyref=k.op1"
	verdict Insecure
	has 'k.op1.test. is Insecure' err
}

@test "a revoked key set is Bogus, not a way to Insecure" {
	signed_by "$(key k.test --ref)" c.test
	parent "$D 1 . dnskeyref=k" "k DNSKEY 128 $(zone-cat keys/Kk.*.key | cut -f 5 | cut -d ' ' -f 2-)"
	verdict Bogus
}

@test "a key set's own chain may use ds, but no dnskeyref: circles end" {
	operator 1
	one=$REF
	operator 2
	signed_by "$one" c.test
	ds=$(item op1.test.ds)
	rm op1.test.ds
	parent 'op1 NS ns' "op1._deleg DELEG 1 . ds=$ds" "$D 1 . dnskeyref=k.op1"
	verdict Secure
	signed_by "$REF" op1.test "$(cat "$one.key")"
	parent 'op1 NS ns' 'op1._deleg DELEG 1 . dnskeyref=k.op2' "$D 1 . dnskeyref=k.op1"
	verdict Secure k.op1.test DNSKEY
	verdict Insecure
	signed_by "$one" op2.test "$(cat "$REF.key")"
	rm op2.test.ds
	parent op{1,2}' NS ns' op{'1._deleg DELEG 1 . dnskeyref=k.op2','2._deleg DELEG 1 . dnskeyref=k.op1'} \
		"$D 1 . dnskeyref=c"
	verdict Insecure www.op1.test
	verdict Insecure
}

@test "CNAME and DNAME lead to a key set, up to eight of them" {
	chain=('a0 DNAME op1.test.' 'a1 CNAME k.a0' 'loop CNAME loop')
	for i in {2..8}; do chain+=("a$i CNAME a$((i - 1))"); done
	operator 1
	signed_by "$REF" c.test
	parent "${chain[@]}" "$D 1 . dnskeyref=a7"
	verdict Secure
	for suffix in key private; do
		sed s/k.op1.test/a7.test/ "$REF.$suffix" >"${REF/k.op1/a7}.$suffix"
	done
	signed_by "${REF/k.op1/a7}" c.test
	verdict Secure
	drop '^a3.*\tRRSIG\tCNAME ' test.signed
	verdict Insecure
	for name in a8 loop; do
		parent "${chain[@]}" "$D 1 . dnskeyref=$name"
		verdict Insecure
		has 'too many aliases' out
	done
	verdict Indeterminate loop.test
}

@test "too many references are Bogus, not a way to Insecure" {
	parent "$D 1 . dnskeyref=\"$(echo k{1..33})\""
	verdict Bogus
	has 'cap of 32 references' out
}

@test "two operators sign one child, and one rolls its key alone" {
	both_secure() {
		for copy in one two; do
			cp "$copy" c.test.signed
			verdict Secure
			verdict Secure nowhere.c.test
		done
	}
	operator 2
	signed_by "$REF" c.test && mv c.test.signed two
	operator 1
	signed_by "$REF" c.test && mv c.test.signed one
	parent "$D 1 ns.op1 dnskeyref=k.op1" "$D 1 ns.op2 dnskeyref=k.op2"
	cksum test.signed op2.test.signed two >before
	both_secure
	new=$(key k.op1.test --ref -a ED25519)
	operator 1 "$(cat "$new.key")"
	both_secure
	mv one old
	signed_by "$new" c.test && mv c.test.signed one
	signed op1.test "$(cat "$new.key")"
	both_secure
	cksum test.signed op2.test.signed two | cmp - before
	cp old c.test.signed
	verdict Bogus
}

@test "one operator may have a ds and the other a dnskeyref" {
	operator 1
	parent "$D 1 a ds=$DS" "$D 1 b dnskeyref=k.op1"
	verdict Secure
	signed_by "$REF" c.test
	verdict Secure
	lacks '^broken' out
	operator 2
	parent "$D 1 . dnskeyref=\"k.op1 k.op2\""
	signed_by "$REF" c.test
	verdict Secure nowhere.c.test
	has '^good	k.op2.test. DNSKEY -> nowhere.c.test. A: proved' out
}

@test "a wildcard DELEG holds at real cuts, and does not cover a forged one" {
	operator 1
	signed_by "$REF" c.test
	parent '*._deleg DELEG 1 . dnskeyref=k.op1' 'op1._deleg DELEG 0 .'
	verdict Secure
	verdict Secure www.test
	parent '*._deleg DELEG 1 ns' 'op1._deleg DELEG 0 .'
	echo 'www.test. 300 NS ns.test.' >>test.signed
	verdict Bogus www.test
	SIGNING='--allow keyless-deleg' parent '*._deleg DELEG 1 ns' '* A 192.0.2.1'
	verdict Secure '*.test'
}

@test "opt-out does not hide a wildcard DELEG" {
	SIGNING='--nsec3 --opt-out' parent "*._deleg DELEG 1 . ds=$WRONG" "$(cat c.test.ds)"
	verdict Bogus
	echo 'c._deleg.test. 300 NS ns.test.' >>test.signed
	verdict Bogus
	drop '^c._deleg|\t(TYPE65280\t|RRSIG\tTYPE65280 )' test.signed
	verdict Bogus
	has 'the chain lists DELEG at \*._deleg' out
}

@test "a long name does not use up the verifications" {
	SIGNING=--nsec2 parent h{1..30}' A 192.0.2.1'
	verdict Secure "$(printf 'a.%.0s' {1..100})test"
}

@test "a key shared with the parent does not let its denials speak for the child" {
	signed_by "$(key test --ksk)" c.test
	parent "$D 1 . dnskeyref=test."
	drop '^www|\tNSEC[\t ]' c.test.signed
	grep -P '^c.test.\t.*\tNSEC[\t ]' test.signed >>c.test.signed
	verdict Bogus
	verdict Bogus c.test MX
}

@test "no anchor is Indeterminate, and --dot draws the chain" {
	parent "$D 1 . ds=$DS"
	verdict Indeterminate www.example
	verdict Bogus www.c.test A --now +1000d
	exits 0 deleg-validate --dot --anchor test.ds www.c.test A ./*.signed
	has '^digraph' out
	has '"c._deleg.test. DELEG" -> "c.test. DNSKEY" \[class=good' out
	refuses 'give --anchor' deleg-validate www.c.test A test.signed
}

@test "a name without data of its own needs proof that no DELEG delegates it" {
	signed c.test
	for wildcard in '' '* A 192.0.2.7'; do
		signed test "$wildcard" "c._deleg DELEG 1 ns.test. ds=$(item c.test.ds)" \
			'a._deleg TXT keeps the branch' 'a0 TXT spans the child'
		verdict Secure
		mv c.test.signed hidden
		drop '^c\._deleg' test.signed
		verdict Bogus
		drop '^a\._deleg' test.signed
		verdict Bogus
		mv hidden c.test.signed
	done
}

@test "every record of a priority counts, for both validators" {
	signed c.test
	dsso-gen --ds "$(key c.test --ksk -a 15).key" >other.ds
	signed test "c._deleg DELEG 1 a.test. ds=$(item other.ds)" \
		"c._deleg DELEG 1 b.test. ds=$(item c.test.ds)"
	verdict Secure
	so-validate --anchor test.ds www.c.test A ./*.signed
}

@test "standard input may hold several zones, and a file only one" {
	signed c.test
	signed test 'c NS ns' "$(cat c.test.ds)"
	for command in deleg-validate so-validate; do
		check=("$command" --anchor test.ds www.c.test A)
		cat test.signed c.test.signed | exits 0 "${check[@]}"
		exits 0 "${check[@]}" - test.signed <c.test.signed
		# A transfer ends with its SOA again.
		{ cat c.test.signed && grep -P '\tSOA\t' c.test.signed && cat test.signed; } >both
		exits 0 "${check[@]}" <both
		sed 's/^\(www.c.test.*\)192.0.2.1$/\1192.0.2.66/' both | exits 1 "${check[@]}"
		refuses 'a second SOA' "${check[@]}" both
		cat both c.test.signed | refuses 'c.test. is given twice' "${check[@]}"
	done
}
