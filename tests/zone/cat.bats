#!/usr/bin/env bats
# zone-cat, and through it the reader's rules.
# shellcheck disable=SC2016 # directives start with a dollar sign

load ../helpers

# lines FILE LINE...
lines() {
	printf '%s\n' "${@:2}" >"$1"
}

# columns LIST: those fields of the last output, on one line.
columns() {
	cut -f "$1" out | paste -s | tr '\t' ' '
}

DIGEST=2BB183AF5F22588179A53B0A98631FAD1A292118

@test "records come one per line, with absolute names, in the order of the input" {
	lines z '$origin Example.test.' 'b in 1H mx ( 10 ; first' '  @ )' 'A 60 a 192.0.2.1'
	exits 0 zone-cat z
	same "$(cat out err)" $'b.Example.test.\t3600\tIN\tMX\t10 Example.test.\nA.Example.test.\t60\tIN\tA\t192.0.2.1'
}

@test "BIND agrees on every type, in text and in wire form" {
	as_bind_reads example.test "$TESTDATA/types.zone" >theirs
	for form in --quiet --generic --generic-all; do
		zone-cat "$form" "$TESTDATA/types.zone" >ours
		as_bind_reads example.test ours | diff theirs -
	done
	lacks $'\t[^\\\\\t][^\t]*$' ours
	zone-cat --generic-all theirs | sort | diff <(sort ours) -
	zone-cat ours | diff <(zone-cat "$TESTDATA/types.zone") -
}

@test "types.zone has every type that BIND knows" {
	lines z '@ 60 SOA a b 1 2 3 4 5' ' NS a.example.net.' \
		" NSEC @ $(seq -s ' ' -f 'TYPE%g' 1 127) $(seq -s ' ' -f 'TYPE%g' 256 400) TYPE32768 TYPE32769"
	as_bind_reads example.test z | grep NSEC | cut -d ' ' -f 6- | tr ' ' '\n' | grep -v ^TYPE | sort >known
	zone-cat "$TESTDATA/types.zone" | cut -f 4 | sort -u >sampled
	same "$(comm -23 known sampled | xargs)" 'MD MF OPT'
}

@test "the origin is -o, else \$ORIGIN or an absolute SOA owner" {
	lines z 'soa.test. 60 SOA ns h 1 2 3 4 5' 'a TXT t' '$ORIGIN sub' 'b TXT t' '$ORIGIN .' 'c TXT t'
	exits 0 zone-cat z
	same "$(columns 1)" 'soa.test. a.soa.test. b.sub.soa.test. c.'
	exits 0 zone-cat --origin given.test z
	same "$(columns 1)" 'soa.test. a.given.test. b.sub.given.test. c.'
	echo '@ 60 SOA ns h 1 2 3 4 5' | refuses ':1: .*no origin: give one with -o' zone-cat
}

@test "a TTL is the record's, else \$TTL, the last one, the SOA's minimum or 3600" {
	lines z 'a. TXT t' 'a. 1w2d3h4m5s TXT t' 'a. TXT t' '$TTL 5m' 'a. 0 TXT t' 'a. TXT t'
	exits 0 zone-cat z
	same "$(columns 2)" '3600 788645 788645 0 300'
	lines z 'a. SOA ns h 1 2 3 4 55' ' 7 TXT t' ' TXT u'
	exits 0 zone-cat z
	same "$(columns 2)" '55 7 55'
	has 'warning: z:1: no TTL is given' err
	exits 0 zone-cat -q z
	empty err
	echo 'a. 2147483648 TXT t' | refuses 'exceeds 2147483647' zone-cat
	echo '$TTL soon' | refuses '"soon" is not a TTL' zone-cat
}

@test "each operand starts afresh, and - is standard input" {
	lines one '$ORIGIN one.' '$TTL 60' 'a CH TXT t'
	echo 'b TXT t' | exits 0 zone-cat -o test one -
	same "$(columns 1-3)" 'a.one. 60 CH b.test. 3600 IN'
	echo ' TXT t' | refuses 'the first record has no owner' zone-cat one -
	: | refuses 'no records; did an earlier command fail' zone-cat one -
	lines empty '; nothing'
	exits 0 zone-cat one empty
	refuses 'empty: no records' zone-cat empty
	refuses 'absent: No such file' zone-cat absent
}

@test "\$INCLUDE keeps the parent's origin and owner, but passes \$TTL back" {
	lines 'in ner' ' TXT inherited' '@ TXT t' '$ORIGIN other.' '$TTL 7' 'b TXT t'
	lines z '$ORIGIN test.' 'a 60 TXT t' '$INCLUDE "in ner" sub' ' TXT t' 'c TXT t'
	exits 0 zone-cat z
	same "$(columns 1,2)" 'a.test. 60 a.test. 60 sub.test. 60 b.other. 7 a.test. 7 c.test. 7'
	refuses 'z:3: .*forbidden by --no-include' zone-cat --no-include z
	echo bad >>'in ner'
	refuses '^zone-cat: in ner:6: ' zone-cat z
}

@test "\$INCLUDE looks beside the file and here, and two matches are an error" {
	mkdir dir
	lines dir/z '$INCLUDE part'
	refuses 'dir/z:1: cannot include part' zone-cat dir/z
	lines part 'here. 60 TXT t'
	same "$(zone-cat dir/z | cut -f 1)" here.
	lines dir/part 'beside. 60 TXT t'
	refuses 'could be dir/part or the file in the working directory' zone-cat dir/z
	ln -sf dir/part part
	same "$(zone-cat dir/z | cut -f 1)" beside.
	rm part
	same "$(zone-cat dir/z | cut -f 1)" beside.
	lines ./- 'dash. 60 TXT t'
	same "$(echo '$INCLUDE -' | zone-cat | cut -f 1)" dash.
}

@test "--sort gives canonical order, one copy and the lowest TTL" {
	lines z '$ORIGIN t.' '$TTL 60' 'z TXT t' 'b.A RRSIG A 15 3 60 2 1 1 t. AA==' 'b.A TXT t' \
		'b.A A 192.0.2.10' 'b.A 30 A 192.0.2.9' '@ NS ns.x.' '@ NS NS.x.' '@ SOA a b 1 2 3 4 5'
	exits 0 zone-cat --sort z
	same "$(columns 1,2,4)" 't. 60 SOA t. 60 NS b.A.t. 30 A b.A.t. 30 A b.A.t. 60 RRSIG b.A.t. 60 TXT z.t. 60 TXT'
	same "$(rdata out - A | xargs)" '192.0.2.9 192.0.2.10'
}

@test "the result depends on neither --jobs nor --memory" {
	lines z '$GENERATE 1-60000 ${0,7,n}.test. 60 TXT "some text that takes room $"'
	zone-cat -j 1 z >one
	zone-cat --jobs 4 z | cmp one -
	zone-cat -j 1 --sort z >sorted
	tac one | zone-cat -j 3 --sort --memory 1M | cmp sorted -
	same "$(wc -l <sorted)" 60000
}

@test "--strip leaves the zone and its keys" {
	make_keys example.test
	zone-sign -K keys "$TESTDATA/example.zone" | exits 0 zone-cat --strip
	zone-cat --sort "$TESTDATA/example.zone" | diff - <(grep -v DNSKEY out)
	same "$(rdata out - DNSKEY | wc -l)" 2
	exits 0 zone-cat --strip "$TESTDATA/types.zone"
	lacks $'\t(RRSIG|NSEC|NSEC3|NSEC3PARAM)\t' out
	has ZONEMD out
}

@test "--type selects, -v counts and -f writes a file" {
	exits 0 zone-cat -v --type mx,TYPE33 --type CNAME -f result "$TESTDATA/example.zone"
	same "$(cat out)$(cut -f 4 result | xargs)" 'MX CNAME SRV'
	has '3 records' err
	refuses NOSUCH zone-cat --type NOSUCH result
	echo bad | refuses '' zone-cat --output result
	same "$(wc -l <result)" 3
}

@test "--json holds the same fields as the text" {
	zone-cat "$TESTDATA/types.zone" >text
	zone-cat --json "$TESTDATA/types.zone" | "$PYTHON" -c '
import json, sys
for record in map(json.loads, sys.stdin):
    assert list(record) == ["owner", "ttl", "class", "type", "rdata"]
    print("{owner}\t{ttl:d}\t{class}\t{type}\t{rdata}".format(**record).rstrip("\t"))' | diff text -
	echo 'a. 60 TALINK . .' | exits 0 zone-cat --json --generic
	same "$(cat out)" '{"owner":"a.","ttl":60,"class":"IN","type":"TYPE58","rdata":"\\# 2 0000"}'
}

@test "--generic hides the new types from stock servers, also in signatures and bitmaps" {
	lines z '$TTL 60' "a. DSSO 60485 5 1 $DIGEST" 'a. RRSIG DSSO 15 1 60 2 1 1 . AA==' \
		'a. NSEC b. A TALINK EXIST' 'a. IDELEG 0 b.' 'a. EXIST' 'a. A 192.0.2.1'
	exits 0 zone-cat --generic z
	same "$(rdata out a. TYPE65345)" "\\# 24 EC450501$DIGEST ; DSSO 60485 5 1 $DIGEST"
	has $'RRSIG\tTYPE65345 15' out
	same "$(rdata out a. NSEC)" 'b. A TYPE58 TYPE65347'
	same "$(rdata out a. TYPE65280)" '\# 5 0000016200 ; DELEG 0 b.'
	same "$(rdata out a. A)" 192.0.2.1
	zone-cat out | diff <(zone-cat z) -
	exits 0 zone-cat --generic-all z
	same "$(rdata out a. A)" '\# 4 C0000201'
}

@test "--code and ZONEWRIGHT_CODES move the unassigned codes" {
	lines z "a. 60 DSSO 60485 5 1 $DIGEST" 'a. EXIST'
	ZONEWRIGHT_CODES=DSSO=65300,EXIST=65301 exits 0 zone-cat --generic --code exist=65302 z
	same "$(columns 4)" 'TYPE65300 TYPE65302'
	same "$(zone-cat --code DSSO=65300 out | cut -f 4 | xargs)" 'DSSO TYPE65302'
	refuses 'taken by A' zone-cat --code DSSO=1 z
	refuses 'taken by OSIG' zone-cat --code DSSO=65344 z
	refuses 'not for data' zone-cat --code DSSO=255 z
	refuses 'is not NAME=N' zone-cat --code DSSO z
	refuses 'need a free key' zone-cat --code ds=1 z
	refuses 'cannot have algorithm 13' zone-cat --code hint=13 z
	ZONEWRIGHT_CODES=TALINK=65000 refuses 'is none of' zone-cat z
}

@test "someone else's data under a private code stays opaque" {
	echo 'a. 60 TYPE65345 \# 2 abcd' | exits 0 zone-cat
	same "$(columns 4,5)" 'TYPE65345 \# 2 ABCD'
	has 'warning: .*TYPE65345 is not a DSSO record here' err
	echo 'a. 60 TYPE43 \# 2 abcd' | refuses 'DS algorithm: malformed' zone-cat
}

@test "each malformed record is named with its line, field and cause" {
	while IFS='|' read -r record cause; do
		printf '%s\n' "$record" >>z
		printf '%s\n' "$cause" >>causes
	done <<-'END'
		a. A 192.0.2|A address: "192.0.2" is not an IPv4 address
		a. MX 65536 b.|MX preference: "65536" is not a number up to 65535
		a. MX 10|MX exchange: missing
		a. NS b. c.|NS: "c." follows the last field
		a. NS "b."|"b." must not be quoted
		a. 60 IN|the record has no type
		a. NOSUCH x|"NOSUCH" is not a record type
		a. TYPE999 x|TYPE999 needs its RDATA as \# length hex
		a. A \# 4 c00002|announces 4 octets, not 3
		a. AXFR \# 0|type AXFR cannot stand in a zone
		a. ANY TXT t|class 255 cannot stand in a zone
		a. DS 1 8 2 00|the digest has the wrong length
		a. DNSKEY 256 3 8 AAA|the base 64 is cut short
		a. TXT \256|bad escape
		a. RRSIG A 8 1 60 20261301000000 1 1 . AA==|RRSIG expiration
		a. LOC 91 N 0 E 0|LOC location
		a. APL 1:192.0.2.0/33|is not a prefix
		a. IPSECKEY 1 4 1 . AA==|type 4 is unknown
		$NOSUCH x|unknown directive $NOSUCH
	END
	refuses '' zone-cat z
	paste err causes | awk -F '\t' 'index($1, "z:" NR ": ") == 0 || index($1, $2) == 0' >wrong
	empty wrong
}

@test "a run reports up to 20 errors, with the input's octets escaped" {
	seq -f $'a. A \e%g' 50 >z
	refuses '^zone-cat: z:20: ' zone-cat z
	same "$(grep -c 'is not an IPv4' err)" 20
	lacks $'\e' err
}

@test "output that an error cuts short is refused by the next command" {
	lines z '$GENERATE 1-50000 h$. 60 TXT t' 'bad. A'
	exits 2 zone-cat z
	same "$(tail -n 1 out)" '$ERROR'
	refuses 'the command that wrote this input failed' zone-cat --sort out
	lines z '; zonewright: begin' 'a. 60 TXT t'
	refuses 'cut off' zone-cat z
}
