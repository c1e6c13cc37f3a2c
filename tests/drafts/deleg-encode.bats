#!/usr/bin/env bats
# The DELEG record, and deleg-ds-encode.

load ../helpers
load ../deleg

H=BE74359954660069D5C63D200C39F5603827D7DD02B56F120EE9F3A86764247C

encode() {
	deleg-ds-encode --parent test "$@"
}

@test "the draft's figures have the wire form that its rules give" {
	zone-cat --generic-all "$TESTDATA/deleg-figures.zone" >generic
	same "$(awk -F '\t' '{ print $1, $5 }' generic)" \
		"$("$PYTHON" "$ROOT/tests/oracle/deleg_figures.py")"
	zone-cat "$TESTDATA/deleg-figures.zone" >text
	has "DELEG.1 \. ds=\"60485:5:1:2BB183AF[0-9A-F]{32} 370:13:2:$H\"$" text
	has 'DELEG.1 ns.operator2.example. dnskeyref="customer-keys.operator3.example."$' text
	zone-cat generic | cmp - text
	zone-cat --generic-all text | cmp - generic
}

@test "text form: any order of keys, mnemonics, escapes, case and other codes" {
	cat >in <<-END
		a. 1 IDELEG 1 Ns. dnskeyref="B\\\\032c.  a." ds=1:ED25519:SHA-256:$H port=53
	END
	zone-cat in >text
	same "$(rdata text a. DELEG)" "1 Ns. port=53 ds=\"1:15:2:$H\" dnskeyref=\"B\\\\032c. a.\""
	zone-cat --generic-all --code dnskeyref=65300 text >generic
	has 'FF1400080342206300016100FF400025' generic
}

@test "bad parameters are refused with their place and cause" {
	while IFS='|' read -r params cause; do
		printf '\na. 1 DELEG 1 . %s\n' "$params" >in
		refuses "in:2: .*$cause" zone-cat in
	done <<-END
		ds=1:13:2:ABCD|wrong length
		ds=1:13:99:$(printf '%0504d' 0)|wrong length
		ds=1:13:2|tag:algorithm:type:digest
		ds=65536:13:2:$H|tag:algorithm:type:digest
		ds=""|ds cannot be empty
		dnskeyref=" "|dnskeyref cannot be empty
		dnskeyref|dnskeyref cannot be empty
		ds=1:13:2:$H ds=2:13:2:$H|ds is repeated
		dnskeyref=a. key65345=\\000|dnskeyref is repeated
		key65344=x|malformed value
		dnskeyref=$(printf '%063d.' 1 2 3 4)|255
		dnskeyref="$(printf '%060d. ' {1..1100})"|65535
	END
}

@test "keys, signed zones, DS, CDS and DSSO give the digest that BIND makes" {
	signed c.test 'deep NS ns.test.' "deep DS 1 13 2 $H"
	wanted="1 . ds=\"$(dnssec-dsfromkey -2 keys/*.key | cut -d ' ' -f 4- | tr ' ' :)\""
	dsso-gen --cds c.test.signed >cds
	dsso-gen c.test.signed >dsso
	for input in keys/*.key c.test.signed c.test.ds cds dsso; do
		exits 0 encode --allow ds-no-chain "$input"
		same "$(cut -f 1,4,5 out)" "c._deleg.test.	DELEG	$wanted"
	done
	has 'promises a denial chain' err
	same "$(encode c.test.signed c.test.ds cds | cut -f 5)" "$wanted"
	encode --digest sha384 --digest sha256 --ttl 5 c.test.signed >out
	has '	5	IN	DELEG	1 . ds="[0-9]+:13:2:[0-9A-F]{64} [0-9]+:13:4:[0-9A-F]{96}"' out
}

@test "a child's CDS comes before its keys, and its delete form gives nothing" {
	signed c.test "@ CDS 7 13 2 $H"
	same "$(encode c.test.signed | cut -f 5)" "1 . ds=\"7:13:2:$H\""
	signed c.test '@ CDS 0 0 0 00'
	refuses 'asks for its DS to be deleted' encode c.test.signed
}

@test "a whole parent: deep cuts, sorted items, and none of its own keys" {
	signed test 'a.b NS ns' "a.b DS 9 13 2 $H" "a.b DS 8 13 2 $H" 'plain NS ns' \
		"x.plain DS 1 13 2 $H" "$(cat "$(key k.test --ksk).key")"
	exits 0 encode --priority 2 --target ns.example --param port=53 \
		--param 'alpn="h2,dot"' --param 'key999=a; b"' test.signed
	has 'x.plain.test. is below another delegation' err
	same "$(cut -f 1,2,5 out)" "a.b._deleg.test.	300	2 ns.example. alpn=\"h2,dot\" port=53 key999=\"a; b\\\"\" ds=\"8:13:2:$H 9:13:2:$H\""
	same "$(encode --decode out)" "$(zone-cat --type DS test.signed | grep ^a)"
}

@test "--from-ns takes targets and glue, also a sibling's" {
	zone test 'a NS NS.a' 'a NS n.b' 'a NS far.example.' "a DS 1 13 2 $H" 'b NS n.b' \
		'ns.a A 192.0.2.2' 'ns.a A 192.0.2.1' 'ns.a AAAA ::1' 'n.b A 192.0.2.3' >in
	same "$(encode --from-ns in | cut -f 1,5)" "$(
		cat <<-END
			a._deleg.test.	1 n.b.test. ipv4hint=192.0.2.3 ds="1:13:2:$H"
			a._deleg.test.	1 NS.a.test. ipv4hint=192.0.2.1,192.0.2.2 ipv6hint=::1 ds="1:13:2:$H"
			a._deleg.test.	1 far.example. ds="1:13:2:$H"
			b._deleg.test.	1 n.b.test. ipv4hint=192.0.2.3
		END
	)"
	same "$(encode --from-ns --child b.test in | cut -f 1)" b._deleg.test.
	refuses 'in:[0-9]+: a.test.: ipv4hint is repeated' encode --from-ns --param ipv4hint=192.0.2.9 in
}

@test "--dnskeyref needs no input, and joins what there is" {
	same "$(encode --child a.test --child b.test --dnskeyref k.one --dnskeyref k.two </dev/null)" \
		"$(printf '%s._deleg.test.\t3600\tIN\tDELEG\t1 . dnskeyref="k.one. k.two."\n' a b)"
	echo "a.test. 60 DS 1 13 2 $H" >in
	same "$(encode --child a.test --dnskeyref k.one --priority 0 --target op in | cut -f 2,5)" \
		"60	0 op. ds=\"1:13:2:$H\" dnskeyref=\"k.one.\""
	for list in 'k.one k.two' k.one,k.two; do
		refuses 'takes one name' encode --child a.test --dnskeyref "$list"
	done
}

@test "--decode takes every priority, but nothing from 0 ." {
	printf '%s\n' "a._deleg.test. 1 DELEG "{"0 . ds=1","0 x. ds=2","5 . ds=3","6 . ds=3"}":13:2:$H" >in
	same "$(encode --decode in | cut -f 1,4,5)" "$(printf "a.test.\tDS\t%s 13 2 $H\n" 2 3)"
	refuses 'in:2: .* not below the _deleg' deleg-ds-encode --parent other --decode in
}

@test "bad input gives its place and cause, and no record" {
	while IFS='|' read -r record cause; do
		printf 'good.test. 1 DS 1 13 2 %s\n%s\n' "$H" "$record" >in
		refuses "in:2: .*$cause" encode in
	done <<-END
		a.other. 1 DS 1 13 2 $H|not below the parent test
		a.other. 1 SOA . . 1 1 1 1 1|not below the parent test
		test. 1 CDS 1 13 2 $H|the parent itself
		*.test. 1 DS 1 13 2 $H|wildcard
		a.test. 1 DS 1 13 2 ABCD|length
		a.test. 1 DS 1 13 99 $(printf '%0504d' 0)|holds 255
		$(printf '%061d.' 1 2 3 4)test. 1 DS 1 13 2 $H|exceed 255 octets
	END
	printf "a.test. 1 DS %s 13 2 $H\n" {1..1800} >in
	refuses 'in:1: .*exceed 65535' encode in
	refuses 'nothing for the child b.test' encode --child b.test in
	refuses 'not below the parent' encode --child b.other --dnskeyref k
	refuses 'port is repeated' encode --param port=1 --param port=2 in
	refuses 'needs a --target' encode --priority 0 in
	refuses 'needs --child' encode --dnskeyref k in
	refuses 'no DELEG' encode --decode in
	refuses 'required' deleg-ds-encode in
	zone test >in
	refuses 'no DS or key' encode in
}

@test "a large parent comes back whole, with any jobs and memory" {
	"$PYTHON" "$ROOT/tests/bench/mkzone" tld 6000 >in
	deleg-ds-encode --parent bench.test --from-ns -j 1 in >one
	deleg-ds-encode --parent bench.test --from-ns -j 3 --memory 1M in | cmp - one
	same "$(wc -l <one)" "$(($(grep -c ' NS ' in) - 2))"
	same "$(grep -c ipv4hint one)" "$(grep -c ' A 198' in)"
	deleg-ds-encode --parent bench.test --decode one | cmp - <(zone-cat --sort --type DS in)
}
