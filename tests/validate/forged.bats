#!/usr/bin/env bats
# The validators on responses that are forged in part, and on good ones that need a second question.
# shellcheck disable=SC2016 # programs for awk

load ../helpers
load ../deleg
load ../responses

export SIGNING=
SO=(so-validate --anchor test.ds)
IETF='c TYPE61440 server-ipv4=192.0.2.1'

# tree [RECORD...]: test., with a child by DS and an unsigned one.
tree() {
	SIGNING='' signed c.test
	zone open.test >open.test.signed
	signed test 'c NS ns' "$(cat c.test.ds)" 'open NS ns' 'alias CNAME www' 'dn DNAME test.' "$@"
}

# adt_tree RECORD...: test. under a key with ADT, and its child c by DS.
adt_tree() {
	signed c.test
	SIGNING="-k $(key test --ksk --adt)" signed test "$(cat c.test.ds)" "$@"
}

# serve QUESTION ARGUMENT...: one response, as text.
serve() {
	zone-answer -q --print --query "$@"
}

# both NAME TYPE: gathers what either validator needs from all zones here.
both() {
	ask_on --print "${DELEG[@]}" "$@" -- ./*.signed && ask_on --print "${SO[@]}" "$@" -- ./*.signed
}

# rejected NAME TYPE PROGRAM [QUESTION]: both validators refuse that forgery.
rejected() {
	forged Bogus "$@" && exits 1 "${SO[@]}" --responses forgery "$1" "$2"
}

# beside TYPE RECORD: a program that puts RECORD before those of TYPE.
beside() {
	printf 'if ($4 == "%s") $0 = "%s\\n" $0' "$1" "$2"
}

# checked WORD NAME TYPE FILE
checked() {
	same "$(zone-prove -q --check --anchor test.ds "${@:2}")" "$1"
}

prepare() {
	: >responses
}

@test "an unsigned alias beside a signed answer is Bogus, anywhere on the path" {
	tree
	both alias.test A
	judged Secure alias.test A responses
	exits 0 "${SO[@]}" --responses responses alias.test A
	rejected alias.test A "$(beside A 'www.test. 1 IN CNAME evil.')"
	rejected alias.test A "$(beside A 'test. 1 IN DNAME evil.')"
	rejected alias.test A "$(beside A '. 1 IN DNAME evil.')"
	forged Secure alias.test A "$(beside A 'elsewhere. 1 IN A 192.0.2.66')"
	both www.dn.test A
	rejected www.dn.test A "$(beside DNAME '. 1 IN DNAME evil.')"

	zone-prove www.test A test.signed >proof
	checked ANSWER www.test A proof
	echo 'test. 1 IN DNAME evil.' >>proof
	checked BOGUS www.test A proof
}

@test "a good response for the target does not excuse the one for the question" {
	tree 'lost CNAME none'
	both alias.test A
	serve 'www.test A' test.signed >>responses
	rejected alias.test A 'sub(/192.0.2.1/, "192.0.2.66")'
	rejected alias.test A 'sub(/NOERROR/, "NXDOMAIN")'
	rejected alias.test A 'sub(/NOERROR/, "NXDOMAIN"); if (/^www/) $0 = ""'
	rejected alias.test A 'sub(/NOERROR/, "YXDOMAIN")'
	forged Secure alias.test A 'if (/^www/) $0 = ""'
	serve 'alias.test A' test.signed >>responses
	rejected www.test A 'sub(/192.0.2.1/, "192.0.2.66")'

	both lost.test A
	serve 'none.test A' test.signed >>responses
	judged Secure lost.test A responses
	forged Bogus lost.test A 'sub(/NXDOMAIN/, "NOERROR")'
	forged Bogus lost.test A 'sub(/NXDOMAIN/, "YXDOMAIN")'
}

@test "--print and --json give the validated records, with TTLs that the RRSIGs allow" {
	tree '*.wild TXT "a\"b"' "long DNAME $(printf 'a.%.0s' {1..120})"
	both alias.dn.test A
	forge 'alias.dn.test. A' \
		'if ($4 == "A") $0 = "www.test. 99999 IN A 192.0.2.1\nevil. 1 IN A 192.0.2.66"' >padded
	printf '%s\t300\tIN\t%s\t%s\n' dn.test. DNAME test. alias.dn.test. CNAME alias.test. \
		alias.test. CNAME www.test. www.test. A 192.0.2.1 >wanted
	for command in deleg-validate so-validate; do
		$command --anchor test.ds --print -v --responses padded alias.dn.test A | diff wanted -
		$command --anchor test.ds --print alias.dn.test A test.signed | diff wanted -
		same "$($command -q --anchor test.ds --json x.wild.test TXT test.signed |
			jq -c '[.name, .type, .rcode, (.records[] | .owner, .ttl, .type, .rdata)]')" \
			'["x.wild.test.","TXT","NOERROR","x.wild.test.",300,"TXT","\"a\\\"b\""]'
		exits 1 $command --anchor test.ds --print --now +1y alias.test A test.signed
		empty out
		cp wanted kept
		exits 1 $command --anchor test.ds --print -f kept --now +1y alias.test A test.signed
		cmp wanted kept
		same "$($command -q --anchor test.ds --print --now +1y alias.test A test.signed | wc -c)" 0
	done
	end=$(awk '$1 == "www.test." && $5 == "A" { print $9 }' test.signed)
	end=$(date -ud "${end:0:8} ${end:8:2}:${end:10:2}:${end:12:2} 7 seconds ago" +%Y%m%d%H%M%S)
	"${SO[@]}" --print --now "$end" www.test A test.signed | has $'^www.test.\t7\t' -

	summary() { "${DELEG[@]}" --json "$1" A ./*.signed | jq -c '[.verdict, .rcode, .records[].type]'; }
	same "$(summary none.dn.test)" '["Secure","NXDOMAIN","DNAME","CNAME"]'
	same "$(summary toolongforit.abc.long.test)" '["Secure","YXDOMAIN","DNAME"]'
	same "$(summary www.open.dn.test)" '["Insecure",null]'
	refuses 'exclude each other' "${DELEG[@]}" --json --print www.test A test.signed
}

@test "a cut that opt-out leaves unproved hides no DELEG below it" {
	signed b.ac.test
	zone ac.test 'www.b A 192.0.2.66' >forged.zone
	for owner in b.ac '*.ac'; do
		SIGNING='--nsec3 --opt-out' signed test 'b.ac NS ns' 'x.open NS ns' \
			"$owner._deleg DELEG 1 ns ds=$(item b.ac.test.ds)"
		verdict Secure www.b.ac.test
		gather --print "${DELEG[@]}" www.b.ac.test A -- test.signed forged.zone
		judged Bogus www.b.ac.test A responses
	done

	# A cut that is proved does hide it.
	signed test 'ac NS ns' "b.ac._deleg DELEG 1 ns ds=$(item b.ac.test.ds)"
	gather --print "${DELEG[@]}" www.b.ac.test A -- test.signed forged.zone
	judged Insecure www.b.ac.test A responses
}

@test "an unsigned denial of _deleg does not let the parent answer for its child" {
	signed c.test
	signed test "c._deleg DELEG 1 ns ds=$(item c.test.ds)" 'www.c A 192.0.2.66'
	zone test >unsigned
	grep -v _deleg test.signed >stripped
	{ serve 'www.c.test A' stripped && serve '_deleg.test DELEG' unsigned; } >responses
	serve 'c._deleg.test DELEG' unsigned >>responses
	ask_on --print "${DELEG[@]}" www.c.test A -- stripped
	judged Bogus www.c.test A responses
}

@test "damage to the only key set of a child does not make it Insecure" {
	local ref

	ref=$(key keys.test --ref)
	signed_by "$ref" c.test
	signed test "$(cat "$ref.key")" 'c._deleg DELEG 1 ns dnskeyref="absent keys"'
	gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Secure www.c.test A responses
	forged Indeterminate www.c.test A 'sub(/NOERROR/, "SERVFAIL")' 'keys.test. DNSKEY'

	# Unsigned keys might be those of a zone, so their SOA is asked for first.
	forged Indeterminate www.c.test A 'if ($4 == "RRSIG") $0 = ""' 'keys.test. DNSKEY'
	mv forgery responses
	ask_on --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Bogus www.c.test A responses
	has '^broken.*keys.test. is Bogus' out
}

@test "a record that a zone file could not hold gets a verdict, and does not spoil the file" {
	local moved='test. 1 IN NSEC www.test. NS DELEG' bad='www.test. 1 IN A \\# 1 00'

	tree
	gather --print "${DELEG[@]}" none.test A -- test.signed
	forged Bogus none.test A "$(beside SOA "$moved")"
	has 'DELEG=ietf' err

	gather --print "${DELEG[@]}" www.test A -- test.signed
	forged Secure www.test A "$(beside A "$moved")"
	forged Indeterminate www.test A "$(beside A "$bad")"
	has '^deleg-validate: .*forgery:[0-9]+: .*\[capture\]' err
	cat forgery responses >again
	judged Secure www.test A again
	printf '%s\n' ';; ADDITIONAL SECTION:' 'x. 1 IN A 192.0.2' >>responses
	judged Secure www.test A responses
}

@test "under ADT, a referral whose IETF DELEG is stripped or forged is Bogus" {
	adt_tree 'c NS ns' "$IETF"
	serve 'www.c.test A' --de test.signed >responses
	both www.c.test A
	judged Secure www.c.test A responses
	exits 0 "${SO[@]}" --responses responses www.c.test A
	strip='if ($4 == "TYPE61440") $0 = "c.test. 1 IN NS evil."; if ($5 == "TYPE61440") $0 = ""'
	rejected www.c.test A "$strip"
	rejected www.c.test A "$strip"'; if ($4 == "NSEC") $0 = ""'
	rejected www.c.test A 'if ($4 == "NSEC") $0 = ""'
	rejected www.c.test A 'if ($4 == "TYPE61440") sub(/01$/, "42")'

	zone-prove www.c.test A test.signed >proof
	checked REFERRAL www.c.test A proof
	grep -Pv '\t(RRSIG\t)?TYPE61440' proof >stripped
	checked BOGUS www.c.test A stripped
	grep -Pv '\t(RRSIG\t)?NSEC' proof | checked BOGUS www.c.test A
	drop '\t(RRSIG\t)?TYPE61440' test.signed
	verdict Bogus
	exits 1 "${SO[@]}" www.c.test A ./*.signed
}

@test "an unsigned IETF DELEG is Bogus without ADT too, where stripping one is not" {
	local fake='TYPE61440 \\# 8 00010004c0000242'

	for SIGNING in --nsec '--nsec3 --opt-out'; do
		tree
		serve 'www.open.test A' --de test.signed >responses
		both www.open.test A
		judged Insecure www.open.test A responses
		forged Bogus www.open.test A "$(beside NS "open.test. 1 IN $fake")"
		{ zone-prove www.open.test A test.signed && echo -e "open.test. 1 IN $fake"; } >proof
		checked BOGUS www.open.test A proof
	done
	SIGNING='' tree "$IETF"
	zone-prove www.c.test A test.signed | grep -Pv '\t(RRSIG\t)?TYPE61440' >stripped
	checked REFERRAL www.c.test A stripped
}

@test "a referral without DE is no fault under ADT: the DELEG is asked for" {
	for record in "$IETF" 'other A 192.0.2.1'; do
		adt_tree 'c NS ns' "$record"
		verdict Secure
		zone-prove www.c.test A test.signed | checked REFERRAL www.c.test A
		serve 'www.c.test A' test.signed >responses
		both www.c.test A
		judged Secure www.c.test A responses
		rejected www.c.test A 'if ($4 == "RRSIG") $0 = ""' 'c.test. TYPE61440'
	done
}

@test "under opt-out, a denial must still deal with the wildcard" {
	SIGNING='--nsec3 --opt-out' signed test '*.wild A 192.0.2.2'
	gather --print "${DELEG[@]}" x.wild.test MX -- test.signed
	judged Insecure x.wild.test MX responses
	forged Bogus x.wild.test MX 'sub(/NOERROR/, "NXDOMAIN")'
	sed -E 's/^(;x.wild.test.\s+IN\s+)MX/\1A/' responses >replayed
	judged Bogus x.wild.test A replayed
	zone-prove x.wild.test MX test.signed >proof
	checked INSECURE x.wild.test MX proof
	checked BOGUS x.wild.test A proof
	fake='x.wild.test. 1 IN MX 1 evil.\nx.wild.test. 1 IN RRSIG MX 13 2 1 20990101000000'
	fake+=' 20200101000000 1 test. AAAA'
	forge 'x.wild.test. MX' "if (/^;x/) \$0 = \$0 \"\\n;; ANSWER SECTION:\\n$fake\"" >forgery
	mv forgery responses
	forged Bogus x.wild.test MX 'sub(/id: 0/, "id: 1")' # That counts the new records.
}

@test "opt-out is read from the NSEC3 that covers the next closer name" {
	local name flag

	SIGNING=--nsec3 signed test {a..g}' A 192.0.2.1'
	mv test.signed plain
	SIGNING='--nsec3 --opt-out' signed test {a..g}' A 192.0.2.1'
	# Only the record that covers the wildcard gets the flag.
	flag=$(zone-prove '*.test' A plain | awk '$4 == "NSEC3" && !/SOA/ { print $1 }')
	{ grep -v "^${flag:?}" plain && grep "^$flag" test.signed; } >mixed
	mv mixed test.signed
	for name in n{1..40}.test; do
		zone-prove "$name" A plain >proof
		(($(grep -cP '\tNSEC3\t' proof) < 3)) || break
	done
	verdict Secure "$name"
	zone-prove "$name" A test.signed | checked NXDOMAIN "$name" A
	verdict Insecure '*.test'
	zone "$name" >forged.zone
	gather --print "${DELEG[@]}" "www.$name" A -- test.signed forged.zone
	forged Bogus "www.$name" A 'sub(/NXDOMAIN/, "NOERROR")' "$name. DS"
}

@test "an old response that contradicts a signed one never makes a name Insecure" {
	local new

	signed c.test
	for old in 'x A 192.0.2.1' "c DS 1 200 2 $(printf '%064d' 0)" 'c._deleg DELEG 1 ns'; do
		signed test 'c NS ns' "$old"
		gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
		judged Insecure www.c.test A responses
		mv responses old
		new=$(cat c.test.ds)
		[[ $old != *DELEG* ]] || new="c._deleg DELEG 1 ns ds=$(item c.test.ds)"
		signed test 'c NS ns' "$new"
		gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
		cat old responses >mixed
		judged Secure www.c.test A mixed
		cat responses old >mixed
		judged Bogus www.c.test A mixed
	done

	# An old opt-out span, and a zone that is forged in it.
	SIGNING='--nsec3 --opt-out' signed test
	gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Insecure www.c.test A responses
	SIGNING='--nsec3 --opt-out' signed test 'mx.c A 192.0.2.1'
	serve 'mx.c.test A' test.signed >>responses
	judged Bogus www.c.test A responses
}

@test "an NSEC3 chain with too many iterations is not hashed, and other hashing has a cap" {
	local deep

	deep=$(printf 'a.%.0s' {1..112})
	signed c.test
	SIGNING='--nsec3 --iterations 151 --allow nsec3-iterations' signed test 'c NS ns' \
		"$(cat c.test.ds)" "x.${deep}_deleg TXT a" '*.wild A 192.0.2.2'
	verdict Secure
	verdict Secure www.test
	verdict Insecure x.wild.test
	verdict Insecure "b.${deep}test"
	has 'too many iterations' out
	zone-prove none.test A test.signed | checked INSECURE none.test A

	# Nothing shows that the wildcard is for this child.
	SIGNING='--nsec3 --iterations 151 --allow nsec3-iterations' signed test 'c NS ns' \
		"*._deleg DELEG 1 ns ds=$(item c.test.ds)"
	verdict Insecure

	SIGNING='--nsec3 --iterations 150' signed test "x.${deep}_deleg TXT a"
	verdict Secure none.test
	verdict Bogus "b.${deep}test"
	has 'cap on hashing' out
}

@test "a referral is asked about again, but not for ever" {
	tree
	for command in deleg-validate so-validate; do
		check=("$command" --anchor test.ds www.c.test A)
		zone-answer --print --query={'www.c.test A','c.test DNSKEY'} test.signed >responses
		ask_on --print "${check[@]}" -- ./*.signed
		exits 0 "${check[@]}" --responses responses
	done
	gather --print "${DELEG[@]}" www.c.test A -- test.signed
	judged Indeterminate www.c.test A responses

	# The child's server has answered for the DS.
	serve 'c.test DS' c.test.signed >responses
	ask_on --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Secure www.c.test A responses
}

@test "a question that needs the DE flag is asked with it" {
	adt_tree "$IETF"
	exits 0 "${DELEG[@]}" --responses responses --next --code DE=3 c.test TYPE61440
	has '^c.test. TYPE61440 .* \+ednsflags=0x1000$' out
	for question in 'c.test TYPE61440' 'www.c.test A'; do
		read -r name type <<<"$question"
		for command in deleg-validate so-validate; do
			serve "$question" test.signed >responses
			ask_on --print "$command" --anchor test.ds "$name" "$type" -- ./*.signed
			exits 0 "$command" --anchor test.ds --responses responses "$name" "$type"
		done
	done

	# With DE, in either spelling, the same denial is final.
	serve 'www.c.test A' test.signed >denial
	zone-answer --print --query={'test DNSKEY','c._deleg.test DELEG'} test.signed >>denial
	judged Indeterminate www.c.test A denial
	for flags in 'do de;' 'do; MBZ: 0x2000,'; do
		sed "s/flags: do;/flags: $flags/" denial >final
		judged Bogus www.c.test A final
	done
}

@test "an incomplete proof after an alias is asked for again" {
	tree
	gather --print "${DELEG[@]}" none.dn.test A -- test.signed
	forged Indeterminate none.dn.test A 'if ($4 == "NSEC" && $1 == "test.") $0 = ""'
	mv forgery responses
	cp responses first
	ask_on --print "${DELEG[@]}" none.dn.test A -- test.signed
	judged Secure none.dn.test A responses
	forged Bogus none.dn.test A 'if ($4 == "NSEC") $0 = ""' 'none.test. A'
	serve 'none.test A' test.signed | cat - first >reordered
	judged Secure none.dn.test A reordered
}

@test "a DSSO leads into a child that has NSEC2, and into no other" {
	SIGNING=--nsec2 signed c.test
	for SIGNING in --nsec '--nsec3 --opt-out' --nsec2; do
		signed test 'c NS ns' "$(dsso-gen c.test.signed)"
		for question in 'none.c.test A' 'www.c.test MX' 'www.c.test A'; do
			read -r name type <<<"$question"
			verdict Secure "$name" "$type"
		done
		gather --print "${DELEG[@]}" none.c.test A -- ./*.signed
		judged Secure none.c.test A responses
		forged Bogus none.c.test A 'sub(/NXDOMAIN/, "NOERROR")'
		forged Bogus none.c.test A 'if ($4 == "RRSIG") $0 = ""' 'c.test. DSSO'
	done
	drop '\tRRSIG\tTYPE65346 ' c.test.signed
	verdict Bogus none.c.test
	exits 3 "${DELEG[@]}" none.c.test A test.signed

	zone c.test | zone-sign -q --nsec2 -k "$(key c.test --ksk -a 15)" >c.test.signed
	verdict Bogus
	zone c.test | so-signzone -q -k "$(key c.test --ksk)" >c.test.signed
	verdict Insecure none.c.test
	gather --print "${DELEG[@]}" none.c.test A -- ./*.signed
	judged Insecure none.c.test A responses
}

@test "under opt-out, a wildcard alias does not make the denial of a DS bogus" {
	SIGNING='--nsec3 --opt-out' signed test 'open NS ns' '* CNAME www'
	zone-prove open.test DS test.signed | grep -v $'\tNS\t' >proof
	checked INSECURE open.test DS proof
}
