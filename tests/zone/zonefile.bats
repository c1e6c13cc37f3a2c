#!/usr/bin/env bats
# The files that operators have, and the limits: zonewright-zonefile(5).
# shellcheck disable=SC2016 # directives start with a dollar sign

load ../helpers

# zone LINE...: the file z, in which the first LINE is line 4.  printf's escapes apply.
zone() {
	printf '%b\n' '$ORIGIN example.test.' '@ 300 SOA ns h 1 2 3 4 5' ' NS ns.example.net.' "$@" >z
}

# line_is_refused MESSAGE LINE...
line_is_refused() {
	zone "${@:2}" && refuses "^zone-cat: z:4: .*$1" zone-cat z
}

FORMS=(crlf cr bom utf16le utf16be ctrl-z unended blank-lines)

# save_as FORM <FILE
save_as() {
	case $1 in
	crlf) sed 's/$/\r/' ;;
	cr) tr '\n' '\r' ;;
	bom) printf '\xef\xbb\xbf' && cat ;;
	utf16le | utf16be) save_as crlf | save_as bom | iconv -f UTF-8 -t "UTF-${1#utf}" ;;
	ctrl-z) save_as crlf && printf '\x1a' ;;
	unended) printf %s "$(cat)" ;;
	blank-lines) sed 's/$/ \t\n\n \t/' ;;
	esac
}

# agrees_with_bind FILE: each reads the other's text, and BIND our octets.
agrees_with_bind() {
	as_bind_reads example.test "$1" >theirs &&
		zone-cat -q --generic-all -o example.test "$1" >ours &&
		as_bind_reads example.test ours | diff theirs - &&
		diff <(sort ours) <(zone-cat --generic-all theirs | sort)
}

# bounded COMMAND...: the bounds are for the product, not for a sanitizer's build.
bounded() (
	if grep -q '__[at]san_init' "$ZW_BUILD/bin/zone-cat"; then
		exec timeout 120 "$@"
	fi
	ulimit -v 2000000 && timeout 5 "$@"
)

@test "line ends and encodings change nothing, in zones and their includes" {
	zone-cat "$TESTDATA/types.zone" >clean
	for form in "${FORMS[@]}"; do
		save_as "$form" <"$TESTDATA/types.zone" >inner
		echo '$INCLUDE inner' | save_as "$form" >outer
		exits 0 zone-cat - <outer
		cmp clean out
		empty err
	done
}

@test "nor do they in a long file, or in its line numbers" {
	seq -f 'h%g.test. 60 TXT ( "€ 🌍" ; ü' 9000 | sed 's/$/\n x )/' >long
	zone-cat long >clean
	same "$(rdata clean h9000.test. TXT)" '"\226\130\172 \240\159\140\141" "x"'
	for form in crlf cr utf16le; do
		save_as "$form" <long | zone-cat | cmp clean -
		echo 'bad.test. A' | cat long - | save_as "$form" >z
		exits 2 zone-cat z
		has '^zone-cat: z:18001: ' err
	done
}

@test "nor in key files and anchors" {
	make_keys example.test -a ED25519
	zone-sign --now 2020-01-01 -K keys "$TESTDATA/example.zone" >clean
	for form in "${FORMS[@]}"; do
		mkdir "$form"
		for file in keys/*; do
			(umask 077 && save_as "$form" <"$file" >"$form/${file#*/}")
		done
		zone-sign --now 2020-01-01 -K "$form" "$TESTDATA/example.zone" | cmp clean -
		save_as "$form" <clean | exits 0 zone-verify --now 2020-01-02 --anchor "$form/${KSK##*/}.key"
	done
}

@test "generated files in every syntax form read as BIND reads them" {
	zone-cat "$TESTDATA/types.zone" >records
	"$PYTHON" "$ROOT/tests/oracle/mkmaster.py" records "${ZW_SEEDS:-8}"
	for file in *.zone; do
		echo "$file"
		agrees_with_bind "$file"
	done
}

@test "\$GENERATE has steps, offsets, widths and bases, and leaves the owner alone" {
	zone '$GENERATE 26-42/16 h$ 60 TXT "${-1,3} ${0,0,o} ${0,3,x} ${0,1,X} ${0,5,n} ${0,0,N} $$"' ' TXT t'
	exits 0 zone-cat z
	same "$(rdata out h26.example.test. TXT)" '"025" "32" "01a" "1A" "a.1.0" "A.1" "$"'
	same "$(rdata out h42.example.test. TXT)" '"041" "52" "02a" "2A" "a.2.0" "A.2" "$"'
	same "$(rdata out example.test. TXT)" '"t"'
	agrees_with_bind z
}

@test "a bad \$GENERATE is one error, with its cause" {
	for range in 1 2-1 1-2/0 1-2/ -1-2 1-2x 1-2147483648; do
		line_is_refused 'is not a rising range' "\$GENERATE $range h$ TXT t"
	done
	for format in '{}' '{1' '{1,}' '{1,128}' '{1,1,z}' '{1,1,dd}'; do
		line_is_refused 'is not \$\{offset' "\$GENERATE 1-2 h$ TXT \$$format"
	done
	line_is_refused 'write \$GENERATE start-stop' '$GENERATE 1-2 h$ TXT'
	line_is_refused 'put quotes around' '$GENERATE 1-2 h$ MX 10 m$'
	line_is_refused 'a bracket is left open' '$GENERATE 1-2 h$ TXT "( t"'
	line_is_refused 'no nibbles' '$GENERATE 1-2 ${-2,1,n} TXT t'
	line_is_refused 'exceed 2147483647' '$GENERATE 1-2 ${2147483647} TXT t'
	line_is_refused '"192.0.2.256" is not an IPv4' '$GENERATE 250-300 h$ A 192.0.2.$'
	same "$(wc -l <err)" 1
}

@test "the peers' own output is read" {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
	cat example.zone keys/*.key >keyed
	dnssec-signzone -q -K keys -o example.test -f bind.signed keyed
	dnssec-signzone -q -K keys -3 ab -O full -o example.test -f full.signed keyed
	ldns-signzone -b -n -f ldns.signed example.zone "keys/${KSK##*/}" "keys/${ZSK##*/}"
	mkdir db knot
	cat >knot.conf <<-END
		database:
		 storage: $PWD/db
		zone:
		 - domain: example.test
		   file: $PWD/example.zone
		   dnssec-signing: on
	END
	timeout 60 kzonesign -c knot.conf -o knot example.test
	named-compilezone -q -i none -s relative -o relative.signed example.test bind.signed
	ldns-read-zone bind.signed >read.signed
	for file in *.signed knot/*; do
		agrees_with_bind "$file"
		exits 0 zone-verify -o example.test "$file"
	done
}

@test "a transfer's TSIG lines are left out, and a failed transfer is refused" {
	tsig='key. 0 ANY TSIG hmac-sha256. 1700000000 300 3 AAAA 7 NOERROR 0'
	zone "$tsig" ' TXT t'
	exits 0 zone-cat z
	same "$(cut -f 1,3,4 out | tail -n 2 | xargs)" 'example.test. IN NS example.test. IN TXT'
	echo "$tsig" | refuses 'no records' zone-cat z -
	line_is_refused 'this transfer failed' '; Transfer failed.'
	line_is_refused 'TSIG cannot stand in a zone' "${tsig/ANY/IN}"
}

@test "UTF-8 stays as its octets in strings and comments" {
	zone 'a TXT "“q”\xc2\xa0" à it\xe2\x80\x99s ; “c”\xc2\xa0'
	exits 0 zone-cat z
	same "$(rdata out - TXT)" '"\226\128\156q\226\128\157\194\160" "\195\160" "it\226\128\153s"'
}

@test "characters that only look like syntax are named" {
	line_is_refused 'its xn-- form' 'bücher A 192.0.2.1'
	line_is_refused 'its xn-- form' 'a CNAME bücher'
	for line in 'a TXT “v=spf1 -all”' 'a TXT "t”' 'a TXT „t"' 'a TXT \xe2\x80\x98t\xe2\x80\x99' 'a TXT \x93t\x94' \
		'a HTTPS 1 . alpn=“h2”' '$INCLUDE “f”' '$GENERATE 1-2 h$ TXT “t”'; do
		line_is_refused 'a typographic quote: write "' "$line"
	done
	for line in 'a\xc2\xa0A 192.0.2.1' 'a TXT "t"\xc2\xa0' '\xa0 A 192.0.2.1' '$TTL\xc2\xa060'; do
		line_is_refused 'a no-break space' "$line"
	done
	line_is_refused 'a byte order mark inside' '\xef\xbb\xbfa A 192.0.2.1'
	line_is_refused 'a control character' '\x1aa A 192.0.2.1'
	line_is_refused 'a NUL octet' 'a TXT \0'
}

@test "comments of other languages are never data" {
	for line in '# note' '#a A 192.0.2.1' '//a A 192.0.2.1' '  // note' '/* note */' '# 1) one' \
		'# a (b' 'a A 192.0.2.1 #note' 'a A 192.0.2.1 //note' 'a TXT "t" # note' \
		'a TXT t //note' 'a DHCID AAAA // ok' '$TTL 60 # note' '$INCLUDE z #note'; do
		line_is_refused 'only ";" starts a comment' "$line"
	done
	zone '\\#a TXT "#" \\#t \\//t a#b' 'b DHCID //8=' 'c TXT \\# t'
	zone-cat z | zone-cat >ours
	as_bind_reads example.test z | diff - <(as_bind_reads example.test ours)
}

@test "wrong indentation, titles and long strings get their cure" {
	for line in ' www A 192.0.2.1' '\tns A 192.0.2.1' ' mx 60 IN MX 10 mail' ' @ TXT t'; do
		line_is_refused 'an owner name must start in column 1' "$line"
	done
	line_is_refused 'a directive must start in column 1' ' $TTL 60'
	line_is_refused 'without an owner must be indented' 'MX 10 mail'
	line_is_refused '256 octets: split it' "a TXT \"$(printf %256s '')\""
	for title in 'Zone export for example.test' 'example.test.' '==========' 'Records (2026)'; do
		printf '\n%s\n' "$title" | cat - "$TESTDATA/example.zone" >z
		refuses 'z:2: .*if this line is a title, put ";"' zone-cat z
	done
}

@test "a bracket or quote left open is named where it opened" {
	line_is_refused 'a bracket is left open' 'a TXT ( t' 'b TXT ( t' ')' 'c TXT t'
	line_is_refused 'a quote is left open' 'a TXT "t' 'b TXT "t"'
	line_is_refused 'a quote is left open' 'a TXT ( "t' '"u" )'
	line_is_refused 'a quote is left open' 'a SVCB 1 . ( alpn="h2' 'port="53" )'
	line_is_refused 'a quote is left open' 'a SVCB 1 . ( alpn="h2' 'port=53 )'
	line_is_refused 'a quote is left open' 'a TXT ( t="u' 'v" )'
	line_is_refused 'closes no bracket' 'a TXT t )'
	zone 'a TXT ( "t"' '"u )' 'b TXT t'
	refuses 'z:5: a quote is left open' zone-cat z
}

@test "a file of another kind is named" {
	zone
	gzip <z | refuses 'compressed: pipe it through gzip -dc' zone-cat
	printf 'BZh91AY&SY' | refuses 'bzip2 -dc' zone-cat
	printf '\3757zXZ\0' | refuses 'xz -dc' zone-cat
	printf '\x28\xb5\x2f\xfd' | refuses 'zstd -dc' zone-cat
	printf '{\\rtf1' | refuses 'rich text' zone-cat
	named-compilezone -q -i none -F raw -o raw example.test z
	refuses "raw: .*BIND's raw format: .*named-compilezone -f raw" zone-cat raw
	iconv -t UTF-32 z | refuses 'UTF-32' zone-cat
	iconv -t UTF-16LE z | refuses 'without a byte order mark' zone-cat
	iconv -t UTF-16BE z | refuses 'without a byte order mark' zone-cat
	printf '\xff\xfea\0b' | refuses 'ends inside a character' zone-cat
	printf '\xff\xfe\x3c\xd8a\0' | refuses 'half a pair' zone-cat
}

@test "a private key is named and never shown, wherever it stands" {
	key=$(zone-keygen -a RSASHA256 -b 1024 -q example.test).private
	zone
	cat z "$key" >appended
	tail -n +5 "$key" >headless
	save_as utf16le <"$key" >utf16
	echo "\$INCLUDE $key" >including
	printf -- '-----BEGIN PRIVATE KEY-----\nAAAA\n' >pem
	for file in "$key" appended headless utf16 including pem; do
		refuses '' zone-cat -o example.test "$file"
		same "$(cut -d ' ' -f 3- err)" \
			'this is a private key, not a master file: its public half is in the .key file'
	done
}

@test "a forgotten final dot gets a warning" {
	zone 'a MX 10 mail.EXAMPLE.test' 'b.example.test TXT t' '$GENERATE 1-9 h$ CNAME example.test' \
		'c CNAME c.example.test.example.test.' 'd CNAME my\\007example.test' 'e CNAME test'
	exits 0 zone-cat z
	has 'warning: z:4: a.example.test. MX: mail.EXAMPLE.test.example.test. ends in the origin twice: .*dot' err
	same "$(cut -d : -f 4 err | xargs)" '4 5 6'
}

@test "no message quotes an included file from outside the folder, whose records are still read" {
	mkdir zones zones2
	ln -s ../zones2/file zones/link
	for text in 'secret secret' '$secret' '$INCLUDE secret' '$TTL secret' '$ORIGIN secret..' \
		'a A secret' '$GENERATE 1-2 h$ A secret' '$GENERATE secret' 'secret.example.test A 192.0.2.1' \
		'secret TXT a=b; c=d' 'secret SOA a b 1 1 1 1 1' 'a TXT t ; zone-lint: allow secret' \
		$'; <<>> DiG 9 <<>> AXFR\n;; ERROR: secret'; do
		echo "$text" | tee zones/inside >zones2/file
		for name in ../zones2/file link "$WORK/zones2/file"; do
			zone "\$INCLUDE $name" && mv z zones/z
			zone-lint zones/z >said 2>&1 || true
			has '(file|link):[12]: ' said
			lacks secret said
		done
	done
	zone '$INCLUDE inside' && mv z zones/z
	refuses 'inside:2: .*secret' zone-cat zones/z
	zone '$INCLUDE link' && mv z zones/z
	refuses 'link:2: the text is withheld' zone-cat zones/z
	echo 'a TXT public' >zones2/file
	exits 0 zone-cat zones/z
	has public out
}

@test "a capture includes nothing" {
	zone
	echo 'a.example.test. 60 TXT t' >records
	echo '$INCLUDE records' >capture
	refuses 'capture:1: .*forbidden in a capture' zone-cds --state state --parent z capture
}

@test "the listed differences from BIND are real" {
	for line in 'a 2147483648 TXT t' '$DATE 20200101000000' '$GENERATE 1-2x h$ TXT t' \
		'#a TXT t' 'a TXT “t”' 'ü TXT t' 'a TXT "t\ru"' 'a LOC 1 N 1 E +1' 'a SVCB 0 "b"' \
		'a KEY 0x10 3 8 AAAA' 'a KEY SIG1 3 8 AAAA' 'a WKS 192.0.2.1 icmp'; do
		line_is_refused '' "$line"
		as_bind_reads example.test z >/dev/null
	done
	for line in 'a MD b' 'a IPSECKEY 1 0 0 .' 'a URI 1 1 u' 'a CAA 0 "issue" x' 'a X25 x' \
		'a NAPTR 1 1 "" "" x .' 'a RKEY 1 3 8 AAAA' '* NS b' 'a SVCB 1 . ohttp' '\\[a TXT t' \
		'a AMTRELAY 1 0 0' '$GENERATE 1-2 h$ TXT ( t )' \
		'a LOC 1 n 1 e 0' 'a SIG A 8 3 1h 2 1 1 @ AAAA'; do
		zone "$line"
		exits 0 zone-cat z
		exits 1 as_bind_reads example.test z
	done
	# BIND's verdict on this one depends on its security updates.
	zone 'a RRSIG A 8 0 60 2 1 1 @ AAAA'
	exits 0 zone-cat z
}

@test "endless input, include loops and huge ranges end soon and in little memory" {
	refuses ':1: the entry exceeds 2 MiB' bounded zone-cat <(yes | tr -d '\n')
	refuses ':1: a NUL octet' bounded zone-cat /dev/zero
	refuses ':1: a bracket is left open' bounded zone-cat <(echo 'a. TXT (' && yes '"t"')
	echo '$INCLUDE loop' >loop
	refuses 'loop:1: .*nested more than 16 deep' bounded zone-cat loop
	for i in {1..9}; do
		printf "\$INCLUDE f$((i + 1))\\n%.0s" {1..9} >"f$i"
	done
	touch f10
	refuses 'more than 100000 uses of \$INCLUDE' bounded zone-cat f1
	zone '$GENERATE 0-2147483647 h$ TXT t'
	refuses 'z:4: .*over 16000000 records' bounded zone-cat z
	zone '$GENERATE 1-1 h$ TXT t' '$GENERATE 1-16000000 h$ TXT t'
	refuses 'z:5: .*over 16000000 records' bounded zone-cat z
}

@test "sizes at the limits are read, and those beyond are refused" {
	for i in {0..15}; do echo "\$INCLUDE f$((i + 1))" >"f$i"; done
	printf 'a. 60 NULL \\# 65535 %0131070d\n' 0 >f16
	zone-cat f0 | tr '\t' ' ' | cmp - <(sed 's/NULL/IN &/' f16)
	echo '$INCLUDE f0' | refuses 'more than 16 deep' zone-cat
	printf 'a. 60 DHCID %087384d\n' 0 | refuses '65538 octets, over 65535' zone-cat
	zone '$GENERATE 1-65535 big TXT $' '$GENERATE 1-65535 big.other TXT $'
	same "$(zone-cat --sort z | wc -l)" 131072
	zone '$GENERATE 0-65535 big TXT $'
	refuses 'big.example.test. TXT has more than 65535 records' zone-cat --sort z
}

@test "very many types at one name come out in order" {
	zone
	seq -f 'a TYPE%g \# 0' 65000 -1 33000 >>z
	zone-cat --sort z | tail -n +3 | cut -f 4 | cmp - <(seq -f 'TYPE%g' 33000 65000)
}

@test "the page's examples run as printed" {
	run_examples zonewright-zonefile.5 EXAMPLES >out
	same "$(rdata out 12.2.0.192.in-addr.arpa. PTR)" host-012.example.test.
}
