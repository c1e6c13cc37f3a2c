#!/usr/bin/env bats
# so-validate and deleg-validate on responses, and deleg-validate --audit.
# shellcheck disable=SC2016 # programs for awk

load ../helpers
load ../deleg
load ../responses

# The parent has a child by DS, one by a reference alone and one without keys.
tree() {
	local ref

	ref=$(key keys.op.test --ref)
	signed op.test "$(cat "$ref.key")" '*.wild A 192.0.2.2' 'alias CNAME www.c.test.' \
		'moved DNAME test.'
	signed_by "$ref" c.test
	zone open.test >open.test.signed
	signed test 'op NS ns' "$(cat op.test.ds)" 'open NS ns' \
		'c._deleg DELEG 1 ns dnskeyref=keys.op'
}

@test "each vector gets the verdict from zone-answer's responses that its zones give" {
	local id status verdict text words zones count=0

	zone-vectors suite
	jq -r '.cases[] | select(.check.command | (first | test("-validate$")) and
	    (index("--responses") | not)) |
	    [.id, .check.status, .check.output, .check.command[]] | join(" ")' \
		suite/manifest.json >checks
	while read -r id status verdict text; do
		read -ra words <<<"$text"
		zones=()
		while [[ ${words[-1]} == *.zone ]]; do
			zones+=("${words[-1]}")
			unset 'words[-1]'
		done
		# In a response, a key set without its RRSIG may have been stripped.
		[[ $id != deleg/dnskeyref-unsigned ]] || status=1 verdict=Bogus
		cd "$WORK/suite/$id"
		gather --tcp "${words[@]}" -- "${zones[@]}"
		exits "$status" "${words[@]}" --responses "$WORK/responses"
		same "$id $(<"$WORK/out")" "$id $verdict"
		count=$((count + 1))
	done <checks
	((count >= 40))
}

@test "a response that is missing, cut off or for another question leaves the verdict open" {
	tree
	gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Secure www.c.test A responses
	empty err
	exits 1 "${DELEG[@]}" --responses responses --next www.c.test A
	empty out

	# Without its keys the child would be Insecure.
	forged Indeterminate www.c.test A 'sub(/^;keys/, ";other")' 'keys.op.test. DNSKEY'
	has '^open.*keys.op.test. DNSKEY: none is for this question' out
	lacks ^broken out
	lacks PROTECTION err
	exits 0 "${DELEG[@]}" --responses forgery --next www.c.test A
	has '^keys.op.test. DNSKEY \+dnssec \+cdflag \+noadflag$' out

	forged Indeterminate www.c.test A 'if (/^;www/) $3 = "MX"'
	forged Indeterminate www.c.test A 'if (/^;www/) $2 = "CH"'
	forged Indeterminate www.c.test A 'sub(/flags: qr/, "flags:")'
	forged Indeterminate www.c.test A 'sub(/opcode: QUERY/, "opcode: NOTIFY")'
	forged Indeterminate www.c.test A 'sub(/NOERROR/, "SERVFAIL")'
	forged Bogus www.c.test A 'sub(/NOERROR/, "NXDOMAIN")'
	forged Indeterminate www.c.test A 'if ($4 == "A") $0 = $0 "\n" $1 " 1 CH TXT x"'
	forged Indeterminate www.c.test A 'sub(/flags: qr/, "flags: qr tc")'
	has 'truncated: ask again over TCP' err

	grep -v '^www.c.test.*RRSIG' responses >short
	refuses 'short: message [0-9]+: cut off or edited' "${DELEG[@]}" --responses short www.c.test A
	refuses 'in no section of a response' "${DELEG[@]}" --responses test.signed www.c.test A
	zone-answer --query 'test DNSKEY' test.signed >bare
	zone-answer --query 'www.test A' --query={,www.}'_deleg.test DELEG' --tcp test.signed >stream
	same "$("${DELEG[@]}" --responses bare --responses stream www.test A)" Secure
	head -c -1 stream >short
	refuses 'short: message 3: cut off' "${DELEG[@]}" --responses bare --responses short www.test A
	refuses 'exclude each other' "${DELEG[@]}" --responses bare www.test A test.signed
	refuses '--next needs --responses' "${DELEG[@]}" --next www.test A test.signed
}

@test "a forged response is Bogus, whatever AD says" {
	tree
	gather --print "${DELEG[@]}" alias.op.test A -- ./*.signed
	judged Secure alias.op.test A responses
	forged Bogus alias.op.test A 'sub(/flags: qr/, "flags: qr ad"); sub(/192.0.2.1/, "192.0.2.9")'
	forged Bogus alias.op.test A 'if ($4 == "CNAME") $0 = $0 "\n" $1 " 1 IN A 192.0.2.9"'
	forged Bogus alias.op.test A 'if ($5 == "CNAME") $0 = ""'
	forged Bogus alias.op.test A 'if ($4 == "DS") $0 = ""' 'op.test. DS'

	gather --print "${DELEG[@]}" www.moved.op.test A -- ./*.signed
	judged Secure www.moved.op.test A responses
	forged Bogus www.moved.op.test A 'if ($4 == "CNAME") $5 = "ns.test."'

	gather --print "${DELEG[@]}" x.wild.op.test A -- ./*.signed
	judged Secure x.wild.op.test A responses
	forged Bogus x.wild.op.test A 'if ($4 == "NSEC") $0 = ""'

	gather --print "${DELEG[@]}" www.open.test A -- ./*.signed
	judged Insecure www.open.test A responses
	forged Bogus www.open.test A 'if ($4 == "NSEC") $0 = ""' 'open.test. DS'
}

@test "a true denial lends its verdict to no other claim, and hides no DELEG" {
	local fake='"\n;; ANSWER SECTION:\nx.test. 1 IN A 192.0.2.9\n"'

	fake+=' "x.test. 1 IN RRSIG A 13 1 1 20990101000000 20200101000000 1 test. AAAA"'
	tree
	gather --print "${DELEG[@]}" x.test A -- ./*.signed
	judged Secure x.test A responses
	forged Bogus x.test A 'sub(/NXDOMAIN/, "NOERROR")'
	forge 'x.test. A' "sub(/NXDOMAIN/, \"NOERROR\"); if (/^;x/) \$0 = \$0 $fake" >forgery
	mv forgery responses
	forged Bogus x.test A 'sub(/id: 0/, "id: 1")' # That counts the new records.
	has 'says one thing' out

	# The chain of test. does deny www.c.test., which a DELEG alone delegates.
	grep -v '_deleg.*DELEG' test.signed >stripped
	gather --print "${DELEG[@]}" www.c.test A -- stripped
	judged Bogus www.c.test A responses
	forged Bogus www.c.test A 'sub(/NXDOMAIN/, "NOERROR")'

	# Nor may a wildcard stand in for the child, though _deleg is said to be absent.
	signed test '* A 192.0.2.9' 'c._deleg DELEG 1 ns dnskeyref=keys.op'
	grep -v '_deleg.*DELEG' test.signed >stripped
	grep -v '^[^[:space:]]*_deleg' test.signed | grep -v '^[*]' >bare
	for type in A MX; do
		gather --print "${DELEG[@]}" www.c.test $type -- stripped
		zone-answer --print --query '_deleg.test DELEG' bare >>responses
		judged Bogus www.c.test $type responses
	done
}

@test "a Secure way is not final while a better priority may yet shut it out" {
	local ref

	ref=$(key keys.test --ref)
	signed c.test
	signed test "$(cat "$ref.key")" 'c._deleg DELEG 1 ns dnskeyref=keys' \
		"c._deleg DELEG 2 ns ds=$(item c.test.ds)"
	gather --print "${DELEG[@]}" www.c.test A -- ./*.signed
	judged Bogus www.c.test A responses
	zone-answer --print --query 'c.test DNSKEY' c.test.signed >>responses
	forged Indeterminate www.c.test A 'sub(/^;keys/, ";other")' 'keys.test. DNSKEY'
}

@test "the OSIG is asked for only after a hint, and no name becomes an option of dig" {
	local own check=(so-validate --anchor test.ds www.c.other A)

	own=$(key c.other --ksk)
	signed test
	zone c.other "$(osig-sign -k "$(key test --ksk)" "$own.key")" '+a CNAME -f.other.' |
		so-signzone -q -k "$own" >child
	gather --print "${check[@]}" -- test.signed child
	same "$("${check[@]}" --responses responses)" Validated
	lacks '^;c.other.*OSIG' responses

	forge 'c.other. DNSKEY' 'if ($4 == "OSIG") $0 = ""' >stock
	same "$("${check[@]}" --responses stock --next)" 'c.other. TYPE65344 +dnssec +cdflag +noadflag'
	exits 1 "${check[@]}" --responses stock
	zone-answer --print --query 'c.other OSIG' child >osig
	same "$("${check[@]}" --responses stock --responses osig)" Validated
	forge 'c.other. DNSKEY' 'if ($4 == "OSIG" || $NF == "AA==") $0 = ""' >stock
	exits 1 "${check[@]}" --responses stock --next

	forge 'www.c.other. A' 'sub(/flags: qr/, "flags: qr ad"); sub(/192.0.2.1/, "192.0.2.9")' >forgery
	exits 1 "${check[@]}" --responses forgery
	zone-answer --print --query '+a.c.other A' child >>responses
	exits 0 so-validate --anchor test.ds --responses responses --next +a.c.other A
	has '^\\045f.other. ' out
	lacks '^[-+]' out
}

@test "--audit checks each reference, from zones or responses" {
	local audit=("${DELEG[@]}" --audit test.signed)

	tree
	exits 0 "${audit[@]}" op.test.signed c.test.signed
	same "$(cat out)" $'c.test.\tkeys.op.test.\tSecure\tused'
	exits 0 "${audit[@]}" op.test.signed
	has $'Secure\tunknown' out
	exits 1 "${audit[@]}" op.test.signed --now +1y
	has $'Bogus\tunknown' out
	signed c.test
	exits 3 "${audit[@]}" op.test.signed c.test.signed
	has $'Secure\tunused' out

	signed op.test "$(cat "$(key keys.op.test --ref).key")" 'odd DNSKEY 0 3 200 AAAA'
	signed test 'op NS ns' "$(cat op.test.ds)" 'open NS ns' \
		'c._deleg DELEG 1 ns dnskeyref="keys.op none.op odd.op"' \
		'd._deleg DELEG 1 ns dnskeyref="open lapsed.example. c"'
	exits 1 "${audit[@]}" {op,c,open}.test.signed
	same "$(cut -f 3 out | xargs)" 'Secure Missing Unsupported Insecure Indeterminate Insecure'
	mv out wanted
	gather --tcp "${audit[@]}" -- ./*.signed
	exits 1 "${audit[@]}" --responses responses
	diff wanted out
}

@test "the ds of a DELEG is an anchor, unless its file has a better one" {
	signed c.test
	signed other
	cp c.test.signed copy
	printf 'c._deleg.test. 1 DELEG %s\n' "2 . ds=$(item other.ds)" "1 . ds=$(item c.test.ds)" >anchor
	deleg-validate --anchor anchor www.c.test A copy
	so-validate --anchor anchor www.c.test A copy
	zone-verify -q --anchor anchor copy
	zone-prove www.c.test A copy | zone-prove --check --anchor anchor www.c.test A
	talink-walk --anchor anchor --history anchor copy | has DNSKEY -

	sed 's/DELEG 1/DELEG 3/' anchor >later
	exits 1 deleg-validate --anchor later www.c.test A copy
	sed 's/^other/c.test/' other.ds | cat - anchor >beside
	exits 1 zone-verify --anchor beside copy
	sed 's/^other/test/' other.ds | cat - anchor >above
	exits 1 deleg-validate --anchor above www.c.test A copy
	sed 's/^c/*/' anchor >wild
	refuses 'no DELEG with a ds' deleg-validate --anchor wild www.c.test A copy
}

@test "zone-prove --check --ref" {
	local ref check

	ref=$(key keys.test --ref)
	check=(zone-prove --check --ref "$ref.key")
	signed_by "$ref" c.test
	zone-prove x.c.test A c.test.signed >denial
	same "$("${check[@]}" x.c.test A denial)" NXDOMAIN
	zone-prove www.c.test A c.test.signed >answer
	same "$("${check[@]}" www.c.test A answer)" ANSWER
	grep ^www answer >bare
	refuses 'shows the zone of www.c.test.: give one with -o' "${check[@]}" www.c.test A bare
	same "$("${check[@]}" -o c.test www.c.test A bare)" ANSWER
	sed 's/192.0.2.1/192.0.2.9/' answer | exits 1 "${check[@]}" www.c.test A
	exits 1 zone-prove --check --ref "$(key other.test --ref).key" www.c.test A answer
	exits 1 zone-prove --check --ref "$(key keys.test --ref -a 15).key" www.c.test A answer
	refuses 'go together' zone-prove --ref "$ref.key" www.c.test A c.test.signed
}

@test "a meta-type in the bitmap of a response is no error" {
	signed test
	gather --print "${DELEG[@]}" www.test MX -- test.signed
	forged Bogus www.test MX 'if ($4 == "NSEC") $0 = $0 " TYPE255"'
	has 'warning.*\[type-bitmap\]' err
	zone-prove www.test MX test.signed | sed '/\tNSEC\t/s/$/ TYPE255/' | cat - <(grep -P '\s(RRSIG\s)?DNSKEY\s' test.signed) >proof
	exits 1 zone-prove --check --anchor test.ds www.test MX proof
	has 'warning.*\[type-bitmap\]' err
}
