#!/usr/bin/env bats
# The ledger as a file, and what the gate makes of the parent's answers.
# shellcheck disable=SC2034 # the helpers read these variables

load ../helpers
load ../gate

prepare() {
	prepare_gate
}

# response STATUS FLAGS ANSWERS [RECORD...]: as dig prints one.
response() {
	printf '; <<>> DiG 9.18 <<>> %s DS\n' "$Z"
	printf ';; ->>HEADER<<- opcode: QUERY, status: %s, id: 1\n' "$1"
	printf ';; flags: %s; QUERY: 1, ANSWER: %s, AUTHORITY: %s, ADDITIONAL: 1\n\n' "$2" "$3" \
		"${AUTHORITY:-$(($# - 3 > $3))}"
	printf ';; QUESTION SECTION:\n;%s\t\tIN\t%s\n\n' "${CHILD:-$Z}" "${TYPE:-DS}"
	printf '%s\n' "${@:4}" '' ';; MSG SIZE  rcvd: 100'
}

# shows LINE: what the ledger has of the DS after the input, or "nothing".
shows() {
	cat >parent
	rm -f ledger
	zone-verify -q --now "$START" --ledger ledger --parent-ds parent --allow ds-path --pass next >out
	same "$(awk '$1 $2 $3 == "dsseen-" { gsub(/:[^ ]*/, ""); print; n++ }
		END { if (!n) print "nothing" }' ledger | sed 's/^ds seen - //' | xargs)" "$1"
}

@test "only the parent's own word shows that there is no DS" {
	version 0 K1=dk Z1=dz
	soa='test. 60 IN SOA . . 1 1 1 1 1'
	response NOERROR 'qr aa' 0 "$soa" | shows '0 exact'
	response NOERROR 'qr rd ra' 0 | shows '0 exact'
	response NOERROR 'qr aa' 0 "$soa" | sed 's/^;ex/;; ex/; s/,/;/g; s/flags/Flags/' | shows '0 exact'
	printf '%s\n' "$soa" "$Z 60 NS ns." | shows '0 exact'
	shows nothing </dev/null
	echo ';; no servers could be reached' | shows nothing
	response SERVFAIL 'qr rd ra' 0 | shows nothing
	response NXDOMAIN 'qr aa' 0 "$soa" | shows nothing
	response NOERROR 'qr aa tc' 0 | shows nothing
	response NOERROR 'qr aa' 1 | shows nothing
	response NOERROR qr 0 'test. 60 IN NS ns.' | shows nothing
	response NOERROR 'qr aa' 0 "example.$soa" | shows nothing
	CHILD=other.test. response NOERROR 'qr aa' 0 "$soa" | shows nothing
	TYPE=A response NOERROR 'qr aa' 0 "$soa" | shows nothing
	response NOERROR 'qr aa' 0 "$soa" | grep -v flags | shows nothing
	echo "$soa" | shows nothing
	echo "$Z 60 NS ns." | shows nothing
	cat - next <<<"$soa" | shows nothing
	exits 0 gate 0 --parent-ds /dev/null
	has 'warning: .*no wait for the parent moves on.*\[parent-unseen\]' err
}

@test "a query that is echoed, a lame server and half a response show nothing" {
	version 0 K1=dk Z1=dz
	soa='test. 60 IN SOA . . 1 1 1 1 1' ds=$(dsso-gen --ds --ttl 70 "$(key K1).key")
	response NOERROR 'rd ad' 0 | shows nothing
	response NOERROR 'aa rd' 0 | shows nothing
	{ response NOERROR 'rd ad' 0 && response NOERROR 'qr aa' 1 "$ds"; } |
		shows "70 highest $(tag "$(key K1)")"
	{ response NOERROR 'rd ad' 0 && response NOERROR 'qr aa' 0 "$soa"; } | shows '0 exact'
	response NOERROR qr 0 | shows nothing
	response NOERROR 'qr ra' 0 'test. 60 IN NS ns.' | shows nothing
	AUTHORITY=1 response NOERROR 'qr aa' 0 | shows nothing
	response SERVFAIL qr 1 "$ds" | shows nothing
	# A server that was asked about another zone does not speak for this one.
	CHILD=other.test. TYPE=SOA response NOERROR 'qr aa' 1 "$ds" | shows nothing
	CHILD=other.test. TYPE=SOA response NOERROR 'qr aa' 2 "$soa" "$Z 60 NS ns." | shows nothing
}

@test "DS, DSSO and DELEG all count, and each response by itself" {
	version 0 K1=dk Z1=dz
	one=$(dsso-gen --ds --ttl 70 "$(key K1).key") two=$(dsso-gen --ds --ttl 70 "$(key K2).key")
	a=$(tag "$(key K1)") b=$(tag "$(key K2)")
	sig="$Z 70 IN RRSIG DS 13 2 900 20300101000000 20200101000000 1 test. AAAA"
	response NOERROR 'qr ra' 1 "$one" | shows "70 highest $a"
	response NOERROR 'qr ra' 2 "$one" "$sig" | shows "900 exact $a"
	response NOERROR 'qr ra' 2 "$one" | shows nothing
	{ response NOERROR qr 1 "$one" && response NOERROR qr 1 "$two"; } |
		shows "70 highest $a 70 highest $b"
	dsso-gen --ttl 70 "$(key K1).key" | shows "70 highest dsso $a"
	deleg-ds-encode --parent test --ttl 70 "$(key K1).key" | shows "70 highest $a"
	echo "other.$one" | shows nothing
	echo nonsense >parent
	refuses '--parent-ds: parent:1: ' gate 0 --parent-ds parent
}

@test "a TTL that a cache has counted down is taken as the highest ever seen" {
	GATE=(--parent-ds parent)
	dsso-gen --ds --ttl 5 "$(key K1).key" >parent
	established K1=dk K2=dk Z1=dz
	dsso-gen --ds --ttl 86400 "$(key K2).key" >parent
	passes 0 K1=dk K2=dk Z1=dz
	dsso-gen --ds --ttl 7 "$(key K2).key" >parent
	from ds-path "$DS" K2=dk Z1=dz
}

@test "a weak DS does not count beside a stronger one" {
	version 0 K1=dk Z1=dz
	dsso-gen -q --ds --digest sha1 "$(key K1).key" >parent
	zone-verify --now "$START" --parent-ds parent next
	dsso-gen --ds --digest sha384 "$(key K2).key" >>parent
	exits 1 zone-verify --now "$START" --parent-ds parent next
}

@test "a CDS counts as a DS until the parent has been seen again" {
	parent K1
	established K1=dkc K2=dk Z1=dz
	GATE=()
	passes 0 K1=dk K2=dkc Z1=dz
	passes 1 K1=dkc K2=dk Z1=dz
	refused ds-path "$WEEK" K1=dkc Z1=dz
	has "waits for the parent's DS to be seen" err
	parent K1
	passes "$WEEK" K1=dkc K2=dk Z1=dz
	from ds-path $((WEEK + DS)) K1=dkc Z1=dz
}

@test "a new ledger takes its first version on trust, and counts waits from then" {
	version 0 K1=dk K2=dk Z1=dz Z2=d Z3=d
	silent zone-verify --now "$START" --ledger ledger next
	[[ ! -e ledger ]]
	parent K2
	silent gate 0
	from key-early "$KEYS" K1=dk K2=dk Z1=d Z2=dz Z3=d
	from key-gone "$DATA" K1=dk K2=dk Z1=d Z2=dz
	from ds-path "$DS" K2=dk Z1=d Z2=dz
}

@test "a previous zone that the ledger does not know starts all waits again" {
	established K1=dk Z1=dz
	cp ledger backup
	passes 0 K1=dk Z1=dz Z2=d
	cp backup ledger
	GATE=(--previous published)
	refused key-early "$WEEK" K1=dk Z1=d Z2=dz
	has 'warning: .*\[previous-unknown\]' err
	from key-early $((WEEK + KEYS)) K1=dk Z1=d Z2=dz
	empty err
}

@test "an older previous zone does not take the serial back" {
	established K1=dk Z1=dz
	cp published backup
	passes $((3 * WEEK)) K1=dk Z1=dz
	cp backup published
	GATE=(--previous published)
	refused serial $((3 * WEEK + 1)) K1=dk Z1=dz
	refused serial $((3 * WEEK + 2)) K1=dk Z1=dz
}

@test "a bad ledger or clock is trouble, and changes nothing" {
	established K1=dk Z1=dz
	passes 0 K1=dk Z1=dz Z2=d
	version 1 K1=dk Z1=dz
	cp ledger good && cp published before
	refuses 'clock says 2027-01-15T07:54:59Z, .* at 2027-01-15T08:00:00Z.*\[clock\]' gate -301
	while IFS=: read -r edit message; do
		sed "$edit" good >ledger
		cp ledger bad
		refuses "ledger.*$message" gate 1
		cmp bad ledger
		cmp before published
	done <<-'END'
		d:is empty; to start a new ledger, move this one away
		1d:not a ledger
		$d:checksum is wrong
		s/ 3600 / 36 /:checksum is wrong
		1s/2/3/:checksum is wrong
	END
	while IFS='|' read -r edit message; do
		sed "\$d; $edit" good >ledger
		echo "end $(sha256sum <ledger | cut -c -64)" >end && cat end >>ledger
		refuses "$message" gate 1
	done <<-'END'
		s/^delays 300/delays x/|ledger:4: the ledger is damaged
		1s/2/3/|of format 3, and this release reads 2
	END
	sed 's/$/\r/' good >ledger
	gate 1
	make_keys child.example.test
	zone-sign -K keys --now "$START" "$TESTDATA/child.zone" >next
	refuses "ledger of $Z, not of child.$Z" gate 2
	refuses 'must be a regular file' zone-verify --ledger keys next
	refuses 'would overwrite the ledger' zone-verify --ledger ledger --pass -f ledger next
	refuses 'exclude each other' zone-verify --ledger ledger --each next
}

@test "two runs on one ledger take turns" {
	established K1=dk Z1=dz
	for n in 1 2 3 4 5 6; do
		zone-sign -K keys --now $((START + n)) --serial 2 zone >"next$n"
	done
	for n in 1 2 3 4 5 6; do
		zone-verify --now $((START + 9)) --ledger ledger --pass "next$n" >"out$n" 2>&1 &
	done
	wait
	same "$(grep -l 'zonewright: end' out? | wc -l) $(grep -lF '[serial]' out? | wc -l)" '1 5'
	silent find . -name '.?*'
}

@test "no part of a response counts once it is cut off, and no foreign record" {
	version 0 K1=dk Z1=dz
	ds=$(dsso-gen --ds --ttl 60 "$(key K1).key")
	TYPE=NS response NOERROR 'qr aa' 2 "$ds" | shows nothing
	printf '%s\n' 'test. 60 SOA . . 1 1 1 1 1' "$Z 60 NS ns." "$Z 60 TYPE65345 \\# 1 00" |
		shows '0 exact'
}

@test "a first serial may have any value, and an unchanged zone keeps its time" {
	sed -i 's/host 1 /host 3000000000 /' zone
	version 0 K1=dk Z1=dz
	mv next published
	echo 'new A 192.0.2.3' >>zone
	version 0 K1=dk Z1=dz
	gate 0 --previous published
	grep ^served ledger >before
	gate 60
	grep ^served ledger | cmp - before
}

@test "a new ledger waits for the data's TTL, though the keys' is longer" {
	SIGNER+=(--dnskey-ttl 20000)
	passes 0 K1=dk Z1=dz Z2=d
	from key-gone "$DATA" K1=dk Z1=dz
}

# The ledger assumes that an unsigned version may be cached: yes or no.
was_unsigned() {
	same "$(awk '$1 $2 == "dnskeyassumed" && $5 == "-" { n++ }
		END { print n ? "yes" : "no" }' ledger)" "$1"
}

@test "a zone may have been unsigned before its ledger, unless the parent has a DS" {
	parent K1
	passes 0 K1=dk Z1=dz
	was_unsigned no
	parent
	gate 1
	version 1 K1=dk Z1=dz Z2=d
	gate 2 --previous next
	was_unsigned yes

	rm ledger published
	passes 0 K1=dk Z1=dz
	from cds-early "$DATA" K1=dkc Z1=dz
}

@test "the parent may still fetch a CDS that has just been withdrawn" {
	for held in K1 ''; do
		rm -f ledger published
		parent K1
		established K1=dkc Z1=dz
		# shellcheck disable=SC2086 # one key or none
		parent $held
		gate -1
		passes 0 K1=dk Z1=dz
		gate 299
		has '^cds ' ledger
		gate 300
		lacks '^cds ' ledger
	done
}

@test "a step is not blamed for what an override has broken already" {
	established K1=dk Z1=dz
	version 0 K1=dk Z2=dz
	gate 0 --allow key-early --allow key-gone
	passes 1 K1=dk Z2=dz Z3=d
}

@test "each risk is named for its cause" {
	parent K1
	established K1=dk K2=dk Z1=dz
	refused key-early 0 K1=dk K2=dkc Z1=d Z2=dz
	lacks cds-early err
	version 0 K1=dk K2=dk Z1=dz
	exits 0 gate 0 --peer zone
	lacks TYPE0 err
}
