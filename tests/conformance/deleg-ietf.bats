#!/usr/bin/env bats
# The examples of draft-ietf-deleg-11, and Knot's cases for that type.

load ../helpers

CASES=$ZW_DATA/wg-deleg

prepare() {
	export ZONEWRIGHT_CODES=DELEG=ietf
}

# wire RECORD: its RDATA in hex, also after a trip through our text form.
wire() {
	local once

	once=$(printf '%s\n' "\$ORIGIN ." "\$TTL 1" "$1" | zone-cat -q) &&
		zone-cat -q --generic-all <<<"$once" | cut -f 5 | awk '{ print "RDATA=" ($2 > 0 ? $3 : "") }'
}

# Appendix A.1 as a signed root zone.  The draft cuts its DS and RRSIGs short.
sign_root() {
	{
		printf '%s\n' "\$TTL 300" '. SOA ns. h. 1 2h 15m 2w 5m' '. NS ns.example.net.' 'net. NS ns.example.org.' \
			"example. DS 44444 13 2 $(printf '%064d' 0)"
		sed '/^A\.2/,$d; s/^ *//' "$CASES/draft-example-zones.txt" | grep -E '^[a-z0-9.]+ +(DELEG|NS|A|AAAA) '
	} >root
	zone-sign -q -k "$(zone-keygen --ksk --adt .)" root >signed
}

@test "Knot's parser cases: 8 have its RDATA, and 10 are refused" {
	sed -n '/^; OK/,/^; KO/p' "$CASES/knot-63_DELEG.in" | grep '^[@a-z]' >good
	sed -n '/^; KO/,$p' "$CASES/knot-63_DELEG.in" | grep '^@' >bad
	same "$(wc -l <good) $(wc -l <bad)" '8 10'
	while read -r record; do wire "$record"; done <good >got
	grep '^RDATA=' "$CASES/knot-63_DELEG.out" | diff - got
	while read -r record; do
		refuses ':1: ' zone-cat -o . <<<"${record/@/@ 1}"
	done <bad
}

@test "the vectors of appendix B" {
	awk '/^ *example\./ { sub(/^ */, ""); records[n++] = $0 }
		/^ *\)/ { for (i = 0; i < n; i++) print toupper(hex), records[i]; n = inside = 0 }
		inside { sub(/;.*/, ""); gsub(/ /, ""); hex = hex $0 }
		/^ *\\# / { inside = 1; hex = "" }' "$CASES/draft-test-vectors.txt" >vectors
	same "$(wc -l <vectors)" 6
	while read -r hex record; do
		same "$(wire "$record")" "RDATA=$hex"
	done <vectors
}

@test "the root of appendix A.1 gets the draft's NSEC records and signatures" {
	sign_root
	for name in example. test.; do
		same "$name NSEC $(rdata signed $name NSEC)" \
			"$(grep -E "^ *$name +NSEC" "$CASES/draft-example-zones.txt" | xargs)"
		same "$(rdata signed $name RRSIG | cut -d ' ' -f 1 | sort)" \
			"$(awk -v name=$name '$1 == name && $2 == "RRSIG" { print $3 }' "$CASES/draft-example-zones.txt" | sort)"
	done
	same "$(grep -cE '^(a\.test|ns1\.example)\.' signed)" 3
	zone-verify -q signed
}

@test "the ten responses of appendix A.4" {
	sign_root
	"$PYTHON" - >got <<-'END'
		import subprocess, dns.message, dns.rcode, dns.flags
		for do, de in (0, 0), (1, 0), (0, 1), (1, 1):
		    for name in ("foo.example", "foo.test", "a.test")[:3 - de]:
		        query = dns.message.make_query(name, "A" if name == "a.test" else "MX", use_edns=0,
		                                       ednsflags=de << 13, want_dnssec=do, payload=1232, flags=0)
		        r = dns.message.from_wire(subprocess.run(["zone-answer", "-q", "signed"], check=True,
		                                  input=query.to_wire(), capture_output=True).stdout)
		        assert r.ednsflags == query.ednsflags and not r.answer
		        print(name, dns.rcode.to_text(r.rcode()), dns.flags.to_text(r.flags),
		              *(f"{s.rdtype:d}x{len(s)}" for s in r.authority), "/",
		              *(f"{s.rdtype:d}" for s in r.additional), *(f"EDE{o.code:d}" for o in r.options))
	END
	diff - got <<-END
		foo.example NOERROR QR 2x3 / 1 28
		foo.test NXDOMAIN QR AA 6x1 / EDE34
		a.test NXDOMAIN QR AA 6x1 / EDE34
		foo.example NOERROR QR 2x3 43x1 46x1 / 1 28
		foo.test NXDOMAIN QR AA 6x1 46x1 47x1 46x1 / EDE34
		a.test NXDOMAIN QR AA 6x1 46x1 47x1 46x1 / EDE34
		foo.example NOERROR QR 61440x2 /
		foo.test NOERROR QR 61440x3 /
		foo.example NOERROR QR 61440x2 46x1 43x1 46x1 47x1 46x1 /
		foo.test NOERROR QR 61440x3 46x1 47x1 46x1 /
	END
}

@test "the other zones of appendix A are read, and its failure cases draw warnings" {
	sed '1,/^A\.2/d; s/^ *//' "$CASES/draft-example-zones.txt" | grep ' DELEGPARAM ' | sed 's/ / 1 /' >params
	exits 0 zone-cat params
	empty err
	same "$(wc -l <out)" 5
	for rdata in 'include-delegparam=c.invalid.,sub.params.c.invalid.' 'server-name=ns1.c.invalid.' '\# 0' \
		'key65281="char-string with whitespace"' 'server-name=ns1.test. include-delegparam=i2.test.' \
		'server-ipv4=192.0.2.1 server-name=ns1.test.' 'mandatory=key65534'; do
		printf '%s\n' 'invalid. 1h SOA a. b. 1 2h 15m 2w 5m' 'invalid. 1h NS a.' "c.invalid. 1h DELEG $rdata" >zone
		exits 1 zone-lint zone
		has '^zone:3: resolvers pass over.*\[ietf-deleg\]$' out
	done
	for rdata in mandatory invalid; do
		refuses ':1: ' zone-cat <<<"c.invalid. 1 DELEG $rdata"
	done
}

@test "Knot's zones are signed, with a warning where they break the draft" {
	exits 0 zone-sign -k "$(zone-keygen --ksk --adt d.xdp.cz)" "$CASES/knot-d.xdp.cz.zone"
	mv out signed
	same "$(grep 'pass over' err | grep -o ':[0-9]*:' | xargs)" ':17: :30:'
	zone-verify -q signed
	same "$(rdata signed - NSEC | cut -d ' ' -f 2- | sed -n 2,5p | paste -s -d ,)" \
		'RRSIG NSEC DELEG,DS RRSIG NSEC DELEG,NS RRSIG NSEC DELEG,NS DS RRSIG NSEC DELEG'
	exits 0 zone-sign -k "$(zone-keygen --ksk --adt knot-only)" "$CASES/knot-only.zone"
	mv out signed
	same "$(grep 'pass over' err | grep -o ':[0-9]*:')" :11:
	zone-verify -q signed
}
