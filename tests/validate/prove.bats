#!/usr/bin/env bats
# zone-prove.  tests/unit/proof.c tries far more zones, without signatures.

load ../helpers

prepare() {
	make_keys example.test
}

sign() {
	zone-sign -K keys "$@" "$TESTDATA/denial.zone" >signed
}

# verdict WORD STATUS LABELS TYPE: judges standard input.
verdict() {
	exits "$2" zone-prove --check --anchor "$KSK.key" "$3example.test" "$4" &&
		same "$3 $4 $(cat out)" "$3 $4 $1"
}

# bogus REASON LABELS TYPE
bogus() {
	verdict BOGUS 1 "$2" "$3" && has "$1" err
}

proof() {
	zone-prove "$1example.test" "$2" signed
}

@test "each kind of question under each chain" {
	for chain in --nsec --nsec3 --nsec2; do
		sign $chain
		while read -r word labels type; do
			proof "$labels" "$type" | verdict "$word" 0 "$labels" "$type"
		done <<-END
			ANSWER www. A
			ANSWER alias. MX
			ANSWER hidden.moved. A
			ANSWER secure. DS
			ANSWER *.wild. A
			WILDCARD a.b.wild. A
			WILDCARD a.aliases. MX
			NODATA real.wild. A
			NODATA a.wild. MX
			NODATA a.hollow. A
			NODATA deep.empty. A
			NODATA plain. DS
			NODATA www. NSEC2
			NXDOMAIN a.b.empty. A
			NXDOMAIN a.real.wild. A
			REFERRAL ns.secure. A
			REFERRAL plain. NS
		END
	done
}

@test "random zones agree with a plain look-up, and no subset denies what exists" {
	make_keys example
	cp "$KSK.key" anchor
	same "$("$PYTHON" "$ROOT/tests/oracle/denial.py" random 1 3 6)" \
		'ANSWER INSECURE NODATA NXDOMAIN REFERRAL WILDCARD'
}

@test "opt-out leaves open only what it may hide" {
	sign --nsec3 --opt-out
	for labels in plain. x.cut.alone. alone. nowhere. a.wild.; do
		proof $labels A | verdict INSECURE 3 $labels A
	done
	proof secure. A | verdict REFERRAL 0 secure. A
	proof www. MX | verdict NODATA 0 www. MX
}

@test "NSEC2's proof is that of the draft's section 5, and needs every part" {
	sign --nsec2 --salt 00000002
	proof a.b.empty. A >records
	has '^empty.example.test.*EXIST' records
	grep -v '^empty' records | bogus 'no EXIST or other set shows the encloser empty' a.b.empty. A
	rdata records - NSEC2 >links
	same "$(wc -l <links)" 4
	while read -r link; do
		grep -vF "$link" records | bogus 'no link' a.b.empty. A
	done <links
	# Another set serves in place of EXIST: the smallest.
	proof x.www. A >records
	same "$(awk '$1 ~ /^WWW/ && $4 != "RRSIG" { print $4 }' records)" A
}

@test "links do not speak for the far side of a cut or a DNAME" {
	for chain in --nsec --nsec3 --nsec2; do
		sign $chain
		grep -vP '\t(DS|DNAME|CNAME|A)[\t ]' signed >links
		bogus 'lists DS at secure' x.secure. A <links
		bogus 'lists DNAME at moved' x.moved. A <links
		bogus 'lists CNAME at alias' alias. MX <links
		bogus 'lists A at \*.wild' x.wild. A <links
		bogus 'only the parent' '' DS <links
		verdict REFERRAL 0 plain. MX <links
	done
	exits 1 proof '' DS
	has 'only the parent of example.test. can deny its DS' err
	empty out
}

@test "a referral with a DSSO shows it, and that there is no DS" {
	sed 's/\tDS\t/\tDSSO\t/' "$TESTDATA/denial.zone" >zone
	for chain in --nsec --nsec3 --nsec2; do
		zone-sign -K keys $chain zone >signed
		proof x.secure. A >records
		verdict REFERRAL 0 x.secure. A <records
		verdict ANSWER 0 secure. DSSO <records
		verdict NODATA 0 secure. DS <records
		grep -vP '\tDSSO' records >served
		verdict REFERRAL 0 x.secure. A <served
		bogus 'lists DSSO at secure' secure. DSSO <served
	done
}

@test "a wildcard's signature does not stand for other names" {
	sign
	proof a.wild. A >records
	grep -v '\sNSEC' records | bogus 'no link denies a.wild' a.wild. A
	sed 's/^a.wild/real.wild/' records | bogus 'no link denies real.wild' real.wild. A
	proof '*.wild.' MX | sed 's/^\*.wild/real.wild/' | bogus 'made from a wildcard' real.wild. TXT
}

@test "signatures, keys and unsigned answers are judged" {
	sign --nsec3
	proof nowhere. A >records
	sed '/\tSOA\t/s/ 1 7200/ 2 7200/' records | bogus 'SOA: .*signature is wrong' nowhere. A
	grep -vP 'RRSIG\tNSEC3' records | bogus 'no link' nowhere. A
	grep -vP '\tDNSKEY' records | bogus 'DNSKEY RRset of example.test. is not among' nowhere. A
	cat records - <<<'nowhere.example.test. 1 A 192.0.2.9' | bogus 'A is not signed' nowhere. A
	exits 1 zone-prove --check --anchor "$KSK.key" --now +60d nowhere.example.test A records
	has expired err
	dsso-gen signed >dsso
	exits 0 zone-prove --check -v --anchor dsso nowhere.example.test A records
	has 'NSEC3: RRSIG by key' out
	proof x.moved. A >dname
	cat dname - <<<'x.moved.example.test. 1 CNAME x.elsewhere.test.' | verdict ANSWER 0 x.moved. A
	cat dname - <<<'x.moved.example.test. 1 CNAME x.wrong.' | bogus 'CNAME is not signed' x.moved. A
	other=$(zone-keygen --ksk --seed other example.test)
	exits 1 zone-prove --check --anchor "$other.key" nowhere.example.test A records
	has 'no key of the set matches' err
}

@test "links with mixed or unusable parameters prove nothing" {
	sign --nsec2 --salt 01010101
	proof nowhere. A >first
	sign --nsec2
	proof nowhere. A >records
	grep -v '^example' first | cat records - | bogus 'mixed parameters' nowhere. A
	for edit in '2 1 |hash 2 is unknown' '1 2501 |iterations, not 2501'; do
		grep -vP '\tRRSIG\t' records | sed "s/SHA-1 1 /${edit%|*}/" |
			so-signzone --fragment -k "$KSK" -k "$ZSK" | bogus "${edit#*|}" nowhere. A
	done
}

@test "with anchors on both sides of a cut, the parent answers for the DS" {
	make_keys child.example.test
	zone-sign -K keys "$TESTDATA/child.zone" >child.signed
	dsso-gen --ds child.signed >ds
	zone-sign -K keys "$TESTDATA/example.zone" ds >signed
	dsso-gen signed >parent
	{ proof child. DS && grep -P '\tDNSKEY' child.signed; } >records
	exits 0 zone-prove --check --anchor ds --anchor parent child.example.test DS records
	same "$(cat out)" ANSWER
}

@test "what cannot be asked, or proved" {
	sign
	refuses 'outside the zone example.test' zone-prove other.test A signed
	refuses 'no anchor is at or above other' zone-prove --check --anchor "$KSK.key" other A signed
	refuses 'go together' zone-prove --check example.test A signed
	refuses 'a name and a type' zone-prove example.test
	refuses 'not a record type' proof '' NONSENSE
	refuses 'no signed RRset of type' proof '' RRSIG
	refuses 'no signed RRset of type' proof '' TYPE255
	exits 1 zone-prove example.test NS "$TESTDATA/denial.zone"
	has 'denial.zone:5: example.test. NS is not signed' err
	so-signzone -K keys "$TESTDATA/denial.zone" >signed
	proof www. A | verdict ANSWER 0 www. A
	exits 1 proof nowhere. A
	has 'the zone has no proof' err
}
