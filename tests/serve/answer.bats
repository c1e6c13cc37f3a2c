#!/usr/bin/env bats
# zone-answer.  tests/interop/answer.bats compares it with NSD and Knot.

load ../helpers
load ../deleg

# answers 'NAME TYPE'... -- FILE...: a line in "got" for each response, with its
# code, its flags and the types in each section.  A "+" is an RRSIG.
answers() {
	local queries=()

	while [[ $1 != -- ]]; do
		queries+=(--query "$1")
		shift
	done
	zone-answer -q --print "${queries[@]}" "${@:2}" >text
	awk '/HEADER/ { printf "%s", substr($6, 1, length($6) - 1) }
		/^;; flags.* aa/ { printf " aa" }
		/^;; flags.* ad/ { printf " ad" }
		/^;; A.* SECTION/ { printf " %s:", tolower(substr($2, 1, 3)) }
		/^[^;]/ { printf "%s", $4 == "RRSIG" ? "+" : " " $4 }
		/MSG SIZE/ { print "" }' text >got
}

@test "headers, EDNS, sizes and malformed queries, as dnspython reads the responses" {
	local text

	text=$(printf '%0200d' 0)
	{
		zone example.test "big TXT $text $text $text" "huge TXT $text "{1..7}
		for n in {1..20}; do
			printf '%s\n' "many NS $n.many" "sibling NS $n.many" "$n.many A 192.0.2.$n"
		done
	} | zone-sign -q -k "$(key example.test --ksk)" >signed
	timeout 60 "$PYTHON" "$ROOT/tests/oracle/queries.py" signed >got 2>err || { cat err && false; }
	diff - got <<-END
		plain NOERROR QR,AA - 1/0/0
		do NOERROR QR,AA edns0/8000 2/0/0
		rd-cd-ad NOERROR QR,AA,RD edns0/8000 2/0/0
		unknown-edns NOERROR QR,AA edns0/0 1/0/0
		version BADVERS QR edns0/0 0/0/0
		any NOERROR QR,AA - 4/0/0
		rrsig NOERROR QR,AA - 2/0/0
		denial NXDOMAIN QR,AA - 0/1/0
		class-any NOERROR QR - 1/0/0
		chaos REFUSED QR - 0/0/0
		outside REFUSED QR - 0/0/0
		transfer NOTIMP QR - 0/0/0
		notify NOTIMP QR - 0/0/0
		no-question FORMERR QR - 0/0/0
		two-questions FORMERR QR - 0/0/0
		with-answer FORMERR QR - 0/0/0
		with-tc FORMERR QR - 0/0/0
		two-opts FORMERR QR edns0/0 0/0/0
		opt-owner FORMERR QR edns0/0 0/0/0
		option-cut FORMERR QR edns0/0 0/0/0
		cut-off FORMERR QR - 0/0/0
		trailing FORMERR QR - 0/0/0
		loop FORMERR QR - 0/0/0
		last NOERROR QR,AA - 1/0/0
		stream-cut-off FORMERR QR - 0/0/0
		status 1 0
		udp-512 NOERROR QR,AA,TC - 0/0/0
		udp-1232 NOERROR QR,AA edns0/0 1/0/0
		udp-4096 NOERROR QR,AA,TC edns0/0 0/0/0
		udp-small-offer NOERROR QR,AA edns0/8000 2/0/0
		udp-glue NOERROR QR,TC - 0/0/0
		udp-sibling-glue NOERROR QR - 0/20/8
	END
	has 'message 25 gets no response: it is cut off in the header' err
	has 'message 26 gets no response: it is a response' err
}

@test "aliases through zones, loops and overflows, and the side of a cut that answers" {
	local long

	long=$(printf '%060d.' 1 2 3)
	zone test 'a CNAME www.b.c' 'gone CNAME none' 'loop CNAME loop' 'down CNAME www.c' \
		"long DNAME $long" 'd DNAME b.c' 'c NS ns' '@ MX 1 www' >parent
	zone b.c.test >grandchild
	zone c.test 'b NS ns.test.' >child
	answers {a,gone,loop,down,www.d,"${long}long"}'.test A' 'www.d.test CNAME' 'test MX' \
		'b.c.test DS' -- parent grandchild
	diff - got <<-END
		NOERROR aa ans: CNAME A
		NXDOMAIN aa ans: CNAME aut: SOA
		NOERROR aa ans: CNAME
		NOERROR aa ans: CNAME aut: NS add: A
		NOERROR aa ans: DNAME CNAME A
		YXDOMAIN aa ans: DNAME
		NOERROR aa ans: DNAME CNAME
		NOERROR aa ans: MX add: A
		NOERROR aa aut: SOA
	END
	has '^b.c.test.*SOA' text
	answers 'b.c.test DS' -- grandchild child parent
	has '^c.test.*SOA' text
}

@test "signature-only: the OSIG with the keys, the DSSO from the parent, and no NSEC" {
	local own

	own=$(key c.test --ksk)
	signed test 'c NS ns' "$(dsso-gen "$own.key")"
	zone c.test "$(osig-sign -k "$(key test --ksk)" "$own.key")" | so-signzone -q -k "$own" >child
	echo 'www.c.test. 300 NSEC c.test. A' >>child
	answers 'www.c.test A' -- test.signed
	same "$(cat got)" 'NOERROR aut: NS DSSO+ NSEC+ add: A+'
	answers 'c.test '{DNSKEY,DSSO,DS} 'www.c.test '{NSEC,ANY,MX} 'x.c.test A' -- child test.signed
	diff - got <<-END
		NOERROR aa ans: DNSKEY++ OSIG+
		NOERROR aa ans: DSSO+
		NOERROR aa aut: SOA+ NSEC+
		NOERROR aa aut: SOA+
		NOERROR aa ans: A+
		NOERROR aa aut: SOA+
		NXDOMAIN aa aut: SOA+
	END
}

@test "NSEC2: denials have what zone-prove writes, and ANY has no EXIST" {
	make_keys example.test
	zone-sign -K keys --nsec2 "$TESTDATA/denial.zone" >signed
	answers 'a.b.empty.example.test A' 'example.test DNSKEY' -- signed
	has '^NXDOMAIN aa aut: SOA\+ EXIST\+( NSEC2\+)+$' got
	same "$(grep '^[^;]' text | sort)" "$(zone-prove a.b.empty.example.test A signed | sort)"
	same "$(zone-prove --check --anchor "$KSK.key" a.b.empty.example.test A text)" NXDOMAIN
	answers 'empty.example.test '{ANY,EXIST} -- signed
	same "$(xargs <got)" 'NOERROR aa aut: SOA+ NSEC2+ NOERROR aa ans: EXIST+'
}

@test "DELEG: in referrals, proved absent, and delegating alone" {
	signed test 'both NS ns' 'both._deleg DELEG 1 ns' 'old NS ns' 'a.b._deleg DELEG 1 ns'
	answers {both,old,x.a.b,x.b}'.test A' 'a.b.test DS' -- test.signed
	diff - got <<-END
		NOERROR aut: NS NSEC+ DELEG+ add: A+
		NOERROR aut: NS NSEC+ NSEC+ NSEC+ add: A+
		NOERROR aut: DELEG+ add: A+
		NXDOMAIN aa aut: SOA+ NSEC+ NSEC+
		NOERROR aa aut: SOA+ NSEC+ NSEC+ DELEG+
	END
	for question in 'REFERRAL x.a.b.test A' 'REFERRAL a.b.test NS' 'NODATA a.b.test DS'; do
		read -r word name type <<<"$question"
		same "$(zone-prove "$name" "$type" test.signed |
			zone-prove --check --anchor test.ds "$name" "$type")" "$word"
	done
	verdict Secure a.b.test DS
	has 'proved: no such type' out

	# A wildcard DELEG delegates nothing by itself, nor does its expansion.
	signed test '*._deleg DELEG 1 ns'
	answers 'x.test A' -- test.signed
	has ^NXDOMAIN got
	{ zone-prove x.test A test.signed && zone-prove x._deleg.test DELEG test.signed; } >proof
	same "$(zone-prove --check --anchor test.ds x.test A proof)" NXDOMAIN
}

@test "misuse, and a message without a header" {
	zone test >z
	refuses 'standard input is for the query' zone-answer </dev/null
	refuses 'several responses need' zone-answer --query 'test A' --query 'test MX' z
	refuses 'not a name and a type' zone-answer --query test z
	refuses '"B" is not a record type' zone-answer --query 'test B' z
	refuses '^zone-answer: z: an earlier file holds the zone test. too' zone-answer z z </dev/null
	exits 1 zone-answer z <<<short
	empty out
}
