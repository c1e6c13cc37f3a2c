#!/usr/bin/env bats
# The files in testdata/reports, each with the result that it states at its top,
# and others of their kinds.

load ../helpers

REPORTS=$TESTDATA/reports
Z=example.test.

prepare() {
	cp -r "$REPORTS/test.keys" keys
	chmod 600 keys/*
}

# signs NUMBER [LINE...]: both signers warn of just those lines.
signs() {
	local file=("$REPORTS/$1"*.zone)

	for signer in so-signzone zone-sign; do
		exits 0 $signer -K keys "${file[0]}"
		same "lines $(sed -E 's/.*zone:([0-9]+): .*/\1/' err | sort -n | xargs)" "lines ${*:2}"
	done
	zone-verify -q out
}

# transfer [OPTION...]: what dig prints of a whole one.
transfer() {
	echo "; <<>> DiG 9.18.28 <<>> @192.0.2.1 example.test $*"
	grep -v '^;' "$REPORTS"/01-*
	grep 'IN.SOA' "$REPORTS"/01-*
}

# reads TEXT: the RDATA that zone-cat writes for it, after the type.
reads() {
	echo "a. 1 $1" | zone-cat "${@:2}" | cut -f 4- | tr '\t' ' '
}

@test "01: a transfer that shows an error, or lacks its closing SOA, is refused" {
	refuses ':11: the transfer is incomplete' zone-sign -K keys "$REPORTS"/01-*
	grep -v DiG "$REPORTS"/01-* >bare
	refuses 'transfer is incomplete' zone-sign -K keys bare
	transfer -t AXFR >whole
	silent zone-sign -K keys -f signed whole
	for lines in 3 4 5 6; do
		head -n $lines whole | sed 's/$/\r/' >part
		refuses 'lacks its closing SOA' zone-sign -K keys part
	done
	cat part whole >both
	refuses 'lacks its closing SOA' zone-sign -K keys both
	echo ";; Couldn't verify signature: tsig verify failure" >>whole
	refuses 'transfer is incomplete' zone-sign -K keys whole
}

@test "dig's +onesoa, and a query that was tried twice, are read" {
	transfer axfr +onesoa | sed '$d' | silent zone-cat -f records
	transfer any | sed '$d; 1a;; communications error to 192.0.2.1#53: timed out' |
		silent zone-cat -f records
}

@test "a pipe that ends in the middle of a line draws a warning, but no file does" {
	printf 'a. 1 A 192.0.2.1' >part
	silent zone-cat -f records part
	exits 0 zone-cat <(cat part)
	has ':1: the input ends in the middle of a line' err
}

@test "02: a semicolon that cuts a TXT" {
	signs 02 8 9
	has 'semicolon.*quotes' err
	same "$(rdata out _dmarc.$Z TXT)" '"v=DMARC1"'
}

@test "03: targets without their final dot" {
	signs 03 9 11
	has 'final dot missing, as in lb.example.net.\?' err
	same "$(rdata out www.$Z CNAME)" lb.example.net.$Z
	echo "lb.example.net.$Z 1 A 192.0.2.2" >host
	exits 0 zone-sign -K keys "$REPORTS"/03-* host
	lacks lb.example err
}

@test "04, 05, 06: the line whose missing dot has moved the SOA" {
	refuses ":4: the SOA's owner lacks its final dot" zone-sign -K keys "$REPORTS"/04-*
	refuses ':3: .ORIGIN lacks its final dot' zone-sign -K keys "$REPORTS"/05-*
	refuses ":5: the SOA's owner lacks its final dot" zone-sign -K keys "$REPORTS"/06-*
	make_keys other.test
	refuses ":5: the SOA's owner lacks its final dot" zone-sign -K keys "$REPORTS"/06-*
}

@test "07: a Windows export" {
	signs 07 4 7
	has ':7: WINS .*Windows' err
	sed '/WINS\t/d; s/\[AGE:[0-9]*\]//' "$REPORTS"/07-* >plain
	same "$(zone-cat "$REPORTS"/07-*)" "$(zone-cat plain)"
	same "$(printf 'a. 1 A 192.0.2.1\nb. 0 winsr L2 C9 ( x. )\n 1 A 192.0.2.2\n' | zone-cat | cut -f 1 | xargs)" 'a. b.'
	refuses 'column 1' zone-cat -o a <<<$'a. 1 A 192.0.2.1\n wins A 192.0.2.2'
}

@test "08: an inherited TTL" {
	signs 08 8
	has 'inherit the TTL 5 from line 7: add a .TTL' err
	has "^mail.$Z.5.IN.A" out
}

@test "09: the delete form as first printed" {
	same "$(zone-cat --type CDS,CDNSKEY "$REPORTS"/09-* | cut -f 5 | paste -sd '|')" '0 0 0 00|0 3 0 AA=='
	signs 09
	exits 2 zone-cat <<<'a. 1 CDS 1 0 0 0'
	exits 2 zone-cat <<<'a. 1 DS 0 0 0 0'
}

@test "10: Route 53's star" {
	signs 10 8
	has 'digit 4.*wildcard' err
	same "$(rdata out 4.$Z A)" 192.0.2.80
}

@test "11: ALIAS and ANAME" {
	refuses ":8: ALIAS is a provider's.*A and AAAA" zone-sign -K keys "$REPORTS"/11-*
	refuses "aname is a provider's" zone-cat <<<'a. 1 aname b.'
}

@test "12, 14: a DNAME at a cut has no effect, and the IETF's DELEG is signed there" {
	signs 12 9
	has 'DNAME beside its NS' err
	exits 0 zone-sign -K keys "$REPORTS"/14*.zone
	has 'no key with the ADT flag' err
	has '^child\.example\.test\..*\sRRSIG\sTYPE61440 ' out
	has '^child\.example\.test\..*\sNS RRSIG NSEC TYPE61440$' out
}

@test "13: service parameters" {
	signs 13-svcb-doh 8
	has 'dohpath lacks the dns variable' err
	signs 13-svcb-tls
	has 'key9="\\000\\029\\000\\023"' out
	as_bind_reads $Z out | grep key9
	same "$(reads 'SVCB 1 . docpath=a,bc mandatory=docpath')" 'SVCB 1 . mandatory=key10 key10="\001a\002bc"'
	same "$(reads 'SVCB 1 . docpath key9=x')" 'SVCB 1 . key9="x" key10'
	exits 2 zone-cat <<<'a. 1 SVCB 1 . tls-supported-groups=29,29'
}

@test "15: a ZONEMD of a private scheme has any length" {
	signs 15 8
	lacks ZONEMD out
	same "$(reads 'ZONEMD 1 240 1 00')" 'ZONEMD 1 240 1 00'
	exits 2 zone-cat <<<'a. 1 ZONEMD 1 1 1 0123456789abcdef0123456789abcdef'
}

@test "newer names are read, and written by number" {
	same "$(reads 'DS 1 MLDSA44 SM3 00')" 'DS 1 18 6 00'
	same "$(reads 'DS 1 ecc-gost12 GOST-2012 00')" 'DS 1 23 5 00'
	same "$(reads 'DNSKEY 256 3 SM2SM3 AA==' --code hint=17)" 'DNSKEY 256 3 17 AA=='
	same "$(reads 'NSEC b. NSEC NXNAME')" 'NSEC b. NSEC TYPE128'
	same "$(reads 'KEYDATA 19700101000001 19700101000002 19700101000003 257 3 13 /w==')" \
		'TYPE65533 \# 17 0000000100000002000000030101030DFF'
	same "$(reads 'TYPE65533 \# 1 00')" 'TYPE65533 \# 1 00'
	same "$(reads 'DELEGPARAM server-name="B.,c." mandatory=server-name')" \
		'TYPE54 \# 16 00000002000300030006014200016300'
	same "$(reads 'TYPE61440 server-ipv4=192.0.2.53')" 'TYPE61440 \# 8 00010004C0000235'
	refuses 'write TYPE61440' zone-cat <<<'a. 1 DELEG server-ipv4=192.0.2.53'
}

# trusts STATUS FILE [OPTION...]: zone-verify's verdict with that anchor.
trusts() {
	[[ -f signed ]] || zone-sign -K keys -f signed "$REPORTS"/13-svcb-tls*
	exits "$1" zone-verify --anchor "${@:2}" signed
}

@test "16, 17: every reader of anchors takes XML, BIND's statement and Unbound's file" {
	for file in "$REPORTS"/1[67]-*; do
		{ printf '\xef\xbb\xbf\r\n\r\n' && sed 's/$/\r/; s/trust-anchors/\U&/' "$file"; } >windows
		for anchor in "$file" windows; do
			trusts 0 "$anchor"
			exits 0 so-validate --anchor "$anchor" ns1.$Z A signed
			exits 0 deleg-validate --anchor - ns1.$Z A signed <"$anchor"
			same "$(dsso-gen --ds "$anchor" | cut -f 5)" \
				'42740 13 2 56E8EA605A311B9571CA193028AD6A5199EE2D668091B4E42262A1B91B0B517F'
		done
	done
	sed s/56E8/66E8/ "$REPORTS"/16-*.xml >other
	trusts 1 other
	refuses 'xml:6: anchor 42740 has no public key' dsso-gen --digest sha384 "$REPORTS"/16-*.xml
}

@test "an XML anchor counts only between its dates" {
	sed 's/validFrom="[^"]*"/validFrom="2026-01-01T02:00:00+02:00" validUntil="2026-02-01T00:00:00.0Z"/' \
		"$REPORTS"/16-*.xml >dated
	for now in 20260101000000 20260131235959; do
		exits 0 dsso-gen --now $now dated
	done
	for now in 2025-12-31T23:59:59Z 2026-02-01T00:00:00Z; do
		refuses "no trust anchor that is valid at $now" dsso-gen --now $now dated
	done
}

@test "an XML anchor's key must match its digest" {
	key=$(awk '/ADDPEND \]/ { next } /DNSKEY/ { print $8 }' "$REPORTS"/17-*)
	sed "s|</Digest>|&<PublicKey>$key</PublicKey><Flags>257</Flags>|" "$REPORTS"/16-*.xml >keyed
	same "$(dsso-gen --digest sha384 keyed)" "$(dsso-gen --digest sha384 "$REPORTS"/17-*)"
	sed -i s/56E8/66E8/ keyed
	refuses 'keyed:6: the PublicKey does not match' dsso-gen keyed
}

@test "a damaged or oversized file of anchors is refused with the cause" {
	while IFS='|' read -r kind edit cause; do
		sed "$edit" "$REPORTS"/16-*."$kind" >bad
		refuses "$cause" dsso-gen bad
	done <<-EOF
		xml|\$d|bad XML
		xml|1a<!DOCTYPE a [<!ENTITY x SYSTEM "bad">]>|bad:2: .*no DOCTYPE
		xml|/KeyTag/d|bad:6: this KeyDigest has no KeyTag
		xml|/KeyTag/p|a second KeyTag
		xml|s/42740/65536/|not a number up to 65535
		xml|s/56E8//|wrong length
		xml|s/validFrom/from/|lacks validFrom
		xml|s,</Zone>,&<KeyDigest/>,|lacks validFrom
		xml|s/01-01T/02-30T/|validFrom is not a time
		xml|s/<Zone>/$(printf '<a>%.0s' {1..16})&/|nested more than 16
		keys|\$d|bad:3: .*never closed
		keys|s/initial-key/key/|write a name, initial-key
		keys|s/0oEd/;/|not base 64
		keys|\$a include "bad";|nothing can be included
	EOF
	{ cat "$REPORTS"/16-*.xml && head -c 1100000 /dev/zero | tr '\0' ' '; } >bad
	refuses 'longer than 1048576' dsso-gen bad
}

@test "BIND's older statements are read too" {
	sed s/trust-anchors/managed-keys/ "$REPORTS"/16-*.keys >managed
	sed 's/trust-anchors /trusted-keys\n/; s/initial-key//' "$REPORTS"/16-*.keys >trusted
	trusts 0 managed
	trusts 0 trusted
}

@test "talink-walk reads such an anchor, and does not replace its file" {
	zone-sign -K keys -f live "$REPORTS"/13-svcb-tls*
	talink-append --provider ta.test live >history
	cp "$REPORTS"/16-*.xml anchor
	walk=(talink-walk --anchor anchor --provider ta.test --history history live)
	exits 0 "${walk[@]}"
	has "^$Z.*DNSKEY.257" out
	refuses 'anchor is no master file' "${walk[@]}" -f anchor
	cmp anchor "$REPORTS"/16-*.xml
}

@test "a bitmap with type 0 or a meta-type is refused, in either form" {
	local hash=0123456789abcdef0123456789abcdef01234567

	for head in 'NSEC b.' 'NSEC3 1 0 0 - 0123456789abcdef0123456789abcdef' "NSEC2 1 1 00000000 $hash"; do
		for type in TYPE0 TYPE41 TYPE129 TYPE252 TYPE255; do
			refuses ':1: .*\[type-bitmap\]' zone-cat <<<"a. 1 $head A $type"
		done
		exits 0 zone-cat <<<"a. 1 $head A TYPE40 TYPE42 TYPE127 NXNAME TYPE256 TYPE297 TYPE511"
		empty err
	done
	refuses type-bitmap zone-cat <<<'a. 1 NSEC \# 4 00 0001 80'
	refuses type-bitmap zone-cat <<<"a. 1 TYPE65346 \\# 31 01000001 00000000 $hash 0001 c0"
	exits 0 zone-cat <<<'a. 1 CSYNC 1 0 NS TYPE255'
	has 'warning.*\[type-bitmap\]' err
}
