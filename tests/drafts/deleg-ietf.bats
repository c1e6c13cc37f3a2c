#!/usr/bin/env bats
# The IETF's DELEG.  tests/conformance/deleg-ietf.bats has the draft's examples.

load ../helpers
load ../deleg

DS="DS 1 13 2 $(printf '%064d' 1)"
CUTS=('both NS ns.both' 'ns.both A 192.0.2.2' 'both DELEG server-ipv4=192.0.2.2'
	'only DELEG server-name=ns.example.' 'only TXT hidden' 'a.only A 192.0.2.3'
	'safe DELEG include-delegparam=config' "safe $DS"
	'old NS ns.example.' "sure NS ns.example." "sure $DS"
	'config DELEGPARAM server-name=ns.example.')

prepare() {
	export ZONEWRIGHT_CODES=DELEG=ietf
}

# parent [OPTION...]: signs CUTS into "signed", with a key that has ADT.
parent() {
	zone test "${CUTS[@]}" | exits 0 zone-sign -k "$(key test --ksk --adt)" "$@"
	mv out signed
}

# The owner and type of each RRSIG below the apex, but for the chain's.
covered() {
	awk -F '[\t ]' '$4 == "RRSIG" && $1 != "test." && $5 !~ /^NSEC/ { print $1, $5 }' "$1" | xargs
}

# response 'NAME TYPE' [OPTION...]: its code and its types.  A "+" is an RRSIG.
response() {
	zone-answer --print --query "$@" signed >text
	awk '/HEADER/ { printf "%s", substr($6, 1, length($6) - 1) }
		/^;; flags.* aa/ { printf " aa" }
		/OPT=15: 0022/ { printf " 34" }
		/^;; A.* SECTION/ { printf " %s:", tolower(substr($2, 1, 3)) }
		/^[^;]/ { printf "%s", $4 == "RRSIG" ? "+" : " " $4 }' text
}

@test "it makes a cut, is signed there, and is in the bitmap" {
	parent
	same "$(covered signed)" \
		'both.test. DELEG config.test. DELEGPARAM ns.test. A only.test. DELEG safe.test. DS safe.test. DELEG sure.test. DS www.test. A'
	same "$(rdata signed both.test. NSEC)" 'config.test. NS RRSIG NSEC DELEG'
	same "$(rdata signed only.test. NSEC)" 'safe.test. RRSIG NSEC DELEG'
	same "$(rdata signed safe.test. NSEC)" 'sure.test. DS RRSIG NSEC DELEG'
	zone-verify -q signed
	zone-cat --generic signed >generic
	"$PYTHON" - <<-'END'
		import dns.dnssec, dns.zone
		zone = dns.zone.from_file("generic", "test", relativize=False)
		keys = {zone.origin: zone.get_rdataset("test.", "DNSKEY")}
		assert keys[zone.origin][0].flags == 259
		for name in "both.test.", "only.test.", "safe.test.":
		    dns.dnssec.validate(zone.get_rrset(name, 61440),
		                        zone.get_rrset(name, "RRSIG", 61440), keys)
	END
}

@test "NSEC3 opts out a cut with NS alone, and never one with a DELEG" {
	parent --nsec3 --opt-out
	zone-verify -q signed
	for name in both only safe old; do
		hash=$(ldns-nsec3-hash -t 0 "$name.test")
		grep -i "^${hash}test" signed | awk -F '\t' '$4 == "NSEC3" { print $5 }' |
			cut -d ' ' -f 6- || true
	done >got
	diff - got <<-END
		NS RRSIG DELEG
		RRSIG DELEG
		DS RRSIG DELEG
	END
}

@test "a zone that was signed without knowing the type is refused" {
	zone test 'c NS ns.example.' 'c TYPE61440 server-name=ns.example.' | zone-cat --generic-all >source
	for chain in '' '--nsec3 --opt-out'; do
		# shellcheck disable=SC2086 # two options or none
		ZONEWRIGHT_CODES=IETF-DELEG=61441 zone-sign -q -k "$(key test --ksk --adt)" $chain source >signed
		exits 1 zone-verify signed
		has ' c\.test\. DELEG: .*\[unsigned\]' err
		has '\[chain-(bitmap|missing)\]' err
	done
}

@test "at the apex or a wildcard it is refused, and a fault" {
	for owner in @ '*'; do
		zone test "$owner DELEG server-name=ns.example." >source
		refuses 'source:6: .*--allow misplaced-deleg' zone-sign -k "$(key test --ksk --adt)" source
		zone-sign -q --allow misplaced-deleg -k "$(key test --ksk --adt)" source >signed
		exits 1 zone-verify signed
		has '\[misplaced-deleg\]' err
	done
}

@test "a missing ADT is a warning, and ADT without a chain an error" {
	zone test "${CUTS[@]:0:3}" >source
	exits 0 zone-sign -k "$(key test --ksk)" -f signed source
	has 'no key with the ADT flag.*--adt' err
	exits 0 zone-verify signed
	has 'no key with the ADT flag' err
	silent zone-sign -k "$(key test --ksk)" -k "$(key test --adt)" --generic -f other source
	silent zone-verify other

	refuses 'allow adt-chain' so-signzone -k "$(key test --ksk --adt)" source
	refuses 'allow adt-chain' zone-sign --nsec2 -k "$(key test --ksk --adt)" source
	so-signzone -q --allow adt-chain -k "$(key test --ksk --adt)" source >signed
	exits 1 zone-verify --so signed
	has '\[adt-chain\]' err
	refuses 'adt' zone-keygen --adt --host test
}

@test "a policy gives new keys ADT, and their successors keep it" {
	policy() { echo "dnssec-policy p { keys { ksk lifetime unlimited algorithm 13; zsk lifetime 30d algorithm 13; }; $1 };" >policy; }
	zone test "${CUTS[@]:0:3}" >test.zone
	policy 'deleg-adt yes;'
	for day in 01-01 01-02 01-03 01-31 02-01; do
		zone-publish -q --policy policy --state state --out out.d --now "2027-$day" test.zone >/dev/null
		policy ''
	done
	same "$(rdata out.d/test.signed - DNSKEY | cut -d ' ' -f 1 | xargs)" '258 258 259'
}

@test "a child that only a DELEG delegates may do without NS" {
	zone c.test | grep -v ' NS ' >c.test.zone
	zone-sign -q -k "$(key c.test --ksk)" c.test.zone >signed
	exits 1 zone-verify signed
	zone-verify -q --allow no-ns signed
	zone-publish -q --allow no-ns --state state --out out.d c.test.zone
	has '\sRRSIG\sSOA ' out.d/c.test.signed
}

@test "without the switch it is TYPE61440, and the same zone" {
	parent --now 2027-01-01
	zone-cat --generic signed >generic
	unset ZONEWRIGHT_CODES
	zone test "${CUTS[@]/ DELEG / TYPE61440 }" |
		zone-sign -q --now 2027-01-01 -k "$(key test --ksk --adt)" >plain
	lacks DELEG plain
	has '\sTYPE61440\s\\# 8 00010004C0000202$' plain
	zone-cat --code DELEG=ietf plain | cmp - <(zone-cat --code DELEG=ietf signed)
	zone-cat generic | cmp - <(zone-cat plain)
}

@test "a file for the other setting is never misread" {
	ours='c._deleg.test. 1 DELEG 1 ns.example.'
	theirs='c.test. 1 DELEG server-name=ns.example.'
	refuses 'write IDELEG, or leave out DELEG=ietf' zone-cat <<<"$ours"
	refuses 'leave out DELEG=ietf' zone-cat <<<'c._deleg.test. 1 DELEG \# 3 000100'
	has '\sIDELEG\s1 ns' <(zone-cat <<<"${ours/ DELEG/ IDELEG}")
	exits 2 zone-cat <<<'c._deleg.test. 1 NSEC test. RRSIG NSEC DELEG'
	has 'leave out the code DELEG=ietf' err
	parent --nsec3

	unset ZONEWRIGHT_CODES
	has '\sDELEG\s1 ns' <(zone-cat <<<"${ours/ DELEG/ IDELEG}")
	for record in "$theirs" 'c.test. 1 DELEG' 'c.test. 1 DELEG \# 8 00010004C0000202'; do
		refuses 'TYPE61440, or set the code DELEG=ietf.*ZONEWRIGHT_CODES' zone-cat <<<"$record"
	done
	refuses 'DELEG=ietf' zone-verify signed
	for type in RRSIG NSEC3; do
		grep -P "\t$type\t" signed >loose
		exits 2 zone-cat --generic -f copy loose
		has "loose:[0-9]+: by its place this $type .*set the code DELEG=ietf" err
		[[ ! -e copy ]]
	done
}

@test "a mention of DELEG is ours if the same file has one of ours in such a place" {
	unset ZONEWRIGHT_CODES
	echo 'c.test. 1 NSEC test. RRSIG NSEC DELEG' >loose
	echo 'c.test. 1 DELEG 1 ns.example.' >misplaced
	echo 'c._deleg.test. 1 DELEG 1 ns.example.' >placed
	cat loose misplaced | exits 0 zone-cat --generic
	has 'NSEC TYPE65280$' out
	cat loose placed | exits 2 zone-cat
	exits 2 zone-cat misplaced loose
	sed 's/DELEG/IDELEG/' loose | exits 0 zone-cat
}

@test "DELEGPARAM is 54, and a zone with 65433 opens with the code that its message names" {
	parent --generic
	has '^config\.test\..*\sTYPE54\s' signed

	parent --code DELEGPARAM=65433
	exits 1 zone-verify signed
	has 'DELEGPARAM=65433.*\[signature-bad\]' err
	exits 0 zone-verify --code DELEGPARAM=65433 signed

	zone-cat --generic --code DELEGPARAM=65433 signed >generic
	exits 0 zone-verify generic
	has 'DELEGPARAM=65433.*\[ietf-deleg\]' err
	exits 0 zone-verify --code DELEGPARAM=65433 generic
	empty err

	refuses DELEGPARAM=65433 zone-cat <<<'a. 1 TYPE65433 server-name=b.'
	zone test 'other TYPE65433 \# 1 00' | exits 0 zone-lint
}

@test "each code point can be changed" {
	export ZONEWRIGHT_CODES=DELEG=ietf,IETF-DELEG=61500,DELEGPARAM=65400,ADT=13,DE=5
	parent --generic
	has '^only\.test\..*\sRRSIG\sTYPE61500 ' signed
	has '^config\.test\..*\sTYPE65400\s' signed
	has '\sDNSKEY\s261 ' signed
	same "$(response 'a.only.test A' --de)" 'NOERROR aut: DELEG+ NSEC+'
	for code in IETF-DELEG=1 DELEGPARAM=65280 ADT=7 DE=0; do
		exits 2 zone-cat --code $code signed
	done
	# A type of ours can have the IETF's code once that has moved.
	ZONEWRIGHT_CODES='' refuses 'taken by' zone-cat --code DELEG=61440 signed
	has '\sTYPE61440\s\\# 3 ' <(ZONEWRIGHT_CODES=DELEG=61440,IETF-DELEG=61441 zone-cat --generic <<<'a. 1 DELEG 1 .')
}

@test "DE decides between the DELEG and the NS" {
	parent
	for question in 'a.both.test A' 'a.only.test A' 'only.test TXT' 'only.test DELEG' 'both.test DELEG' \
		'a.safe.test A' 'safe.test DS' 'a.old.test A' 'a.sure.test A' 'old.test DELEG'; do
		echo "$question: $(response "$question") / $(response "$question" --de)"
	done >got
	diff - got <<-END
		a.both.test A: NOERROR aut: NS NSEC+ add: A / NOERROR aut: DELEG+ NSEC+
		a.only.test A: NXDOMAIN aa 34 aut: SOA+ NSEC+ / NOERROR aut: DELEG+ NSEC+
		only.test TXT: NOERROR aa 34 aut: SOA+ NSEC+ / NOERROR aut: DELEG+ NSEC+
		only.test DELEG: NOERROR aa ans: DELEG+ / NOERROR aa ans: DELEG+
		both.test DELEG: NOERROR aut: NS NSEC+ add: A / NOERROR aa ans: DELEG+
		a.safe.test A: NXDOMAIN aa 34 aut: SOA+ NSEC+ / NOERROR aut: DELEG+ DS+ NSEC+
		safe.test DS: NOERROR aa ans: DS+ / NOERROR aa ans: DS+
		a.old.test A: NOERROR aut: NS NSEC+ / NOERROR aut: NS NSEC+
		a.sure.test A: NOERROR aut: NS DS+ / NOERROR aut: NS DS+ NSEC+
		old.test DELEG: NOERROR aut: NS NSEC+ / NOERROR aa aut: SOA+ NSEC+
	END
	refuses 'de needs --query' zone-answer --de signed
}

@test "a validator follows the cut, and takes no denial from its NSEC" {
	signed c.test
	signed d.test
	signed test 'c DELEG server-name=ns.example.' "$(cat c.test.ds)" 'd DELEG server-name=ns.example.'
	verdict Secure
	verdict Insecure www.d.test
	zone-prove a.d.test A test.signed >proof
	exits 0 zone-prove --check --anchor test.signed a.d.test A proof
	same "$(head -n 1 out)" REFERRAL
}

@test "deleg-ds-encode restates NS and glue, in a way that zone-lint accepts" {
	zone test 'c NS a.c' 'c NS b.c' 'c NS ns.Example.' 'c NS ns' 'a.c A 192.0.2.2' 'b.c A 192.0.2.2' \
		'b.c AAAA 2001:db8::2' 'd 60 NS ns.example.' >source
	deleg-ds-encode --parent test --ietf source | tee made | tr '\t' ' ' >got
	diff - got <<-END
		c.test. 300 IN DELEG server-ipv4=192.0.2.2 server-ipv6=2001:db8::2
		c.test. 300 IN DELEG server-name=ns.test.,ns.Example.
		d.test. 60 IN DELEG server-name=ns.example.
	END
	silent zone-lint source made
	same "$(deleg-ds-encode --parent test --ietf --child d.test --ttl 1h source | cut -f 1,2 | xargs)" 'd.test. 3600'
	refuses 'no NS of the child e\.test' deleg-ds-encode --parent test --ietf --child e.test source
	refuses 'a\.c\.test\. is inside the child.*no glue' deleg-ds-encode --parent test --ietf <(grep -v '^a' source)
	refuses 'ietf takes only' deleg-ds-encode --parent test --ietf --target a. source

	sed -i 's/^a.c A .*/a.c A 192.0.2.9/; s/^d 60 NS ns/d 60 NS other/' source
	exits 1 zone-lint source made
	same "$(grep -c '\[deleg-mismatch\]$' out)" 3
}
