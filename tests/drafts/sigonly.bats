#!/usr/bin/env bats
# Making signature-only zones: OSIG, its hint, selectors and fragments.

load ../helpers
load ../sigonly

# The types that FILE has RRSIGs for, as "owner/TYPE".
signed_sets() {
	awk '$4 == "RRSIG" { print $1 "/" $5 }' "$1" | uniq | xargs
}

@test "the draft's examples are read, written and digested" {
	cat >osig <<-'END'
		example.com. 86400 IN OSIG 61521 RSASHA1 1 ( 20060330123000 1175257800
		    7314 Auth.offtree.com.
		    oJB1W6WNGv+ldvQ3WDG0MQkg5IEhjRip8WTr PYGv07h108dUKGMeDPKijVCHX3DDKdfb+v6o
		    B9wfuh3DTJXUAfI/M0zmO/zz8bW0Rznl8O3t GNazPwQKkRN20XPXV6nwwfoXmJQbsLNrLfkG
		    J5D6fwFm8nN+6pBzeDQfsS3Ap3o= )
	END
	signature=$(tail -n 3 osig | tr -d ' )\n')
	zone-cat osig >text
	same "$(rdata text - OSIG)" \
		"61521 5 1 20060330123000 20070330123000 7314 Auth.offtree.com. $signature"
	wire=$(printf '%04X0501%08X%08X%04X' 61521 1143721800 1175257800 7314)
	wire+=$({ printf '\4Auth\7offtree\3com\0' && base64 -d <<<"$signature"; } | basenc --base16 -w 0)
	zone-cat --generic-all osig >generic
	has "TYPE65344.\\\\# 160 $wire( |$)" generic
	zone-cat generic | diff - text
	tr '(' '{' <osig >braced
	exits 2 zone-cat braced
	has '^zone-cat: braced:1: ' err

	cat >key <<-'END'
		dskey.example.com. 86400 IN DNSKEY 256 3 5 ( AQOeiiR0GOMYkDshWoSKz9Xz
		    fwJr1AYtsmx3TGkJaNXVbfi/ 2pHm822aJ5iI9BMzNXxeYCmZ DRD99WYwYqUSdjMmmAphXdvx
		    egXd/M5+X7OrzKBaMbCVdFLU Uh6DhweJBjEVv5f2wwjM9Xzc nOf+EPbtG9DMBmADjFDc2w/r
		    ljwvFw== )
	END
	zone-cat >dsso <<<'dskey.example.com. 86400 IN DSSO 60485 RSASHA1 1 (
		2bb183af5f22588179a53b0a 98631FAD1A292118 )'
	dsso-gen -q --digest sha1 key | diff - dsso
}

@test "OSIGs of both name types verify by the draft's formula" {
	key=$(zone-keygen --ksk --seed test MiXed.Example).key
	times=(--generic-all --inception 2020-01-01 --expiration 2050-01-01)
	checks=()
	for algorithm in 8 13 14 15 16; do
		bits=()
		((algorithm != 8)) || bits=(-b 1024)
		signer=$(zone-keygen -q -a "$algorithm" "${bits[@]}" auth.test)
		osig-sign -k "$signer" "${times[@]}" "$key" >"$algorithm.osig"
		checks+=("$algorithm.osig" "$key" "$signer.key")
		echo "$algorithm 1 2020-01-01 2050-01-01"
	done >wanted
	cert 8 rsa:1024
	cp 8.pem 10.pem
	cp 8.priv 10.priv
	cert 13 ec -pkeyopt ec_paramgen_curve:P-256
	cert 14 ec -pkeyopt ec_paramgen_curve:P-384
	cert 15 ed25519
	cert 16 ed448
	for algorithm in 8 10 13 14 15 16; do
		chosen=()
		((algorithm != 10)) || chosen=(-a rsasha512)
		osig-sign --cert "$algorithm.pem" --cert-key "$algorithm.priv" "${chosen[@]}" \
			"${times[@]}" "$key" >"$algorithm.cert"
		checks+=("$algorithm.cert" "$key" "$algorithm.pem")
		echo "$algorithm 2 2020-01-01 2050-01-01"
	done >>wanted
	"$PYTHON" "$ROOT/tests/oracle/osig.py" verify "${checks[@]}" | diff - wanted
}

@test "osig-sign takes the SEP keys or the one named, repeatably" {
	zone a
	zone auth
	sign a
	exits 0 osig-sign -k "${KSKS[auth]}" --now 2030-01-01 a.signed
	has "^a..3600.IN.OSIG.$(tag "${KSKS[a]}") 13 1 20291231230000 20310101000000 \
$(tag "${KSKS[auth]}") auth. " out
	same "$(grep -c . out)" 1
	osig-sign -k "${KSKS[auth]}" --now 2030-01-01 a.signed | diff - out
	exits 0 osig-sign -k "${KSKS[auth]}" --tag "$(tag "${ZSKS[a]}")" --ttl 5m a.signed
	same "$(cut -d ' ' -f 1 out)" "$(printf 'a.\t300\tIN\tOSIG\t%s' "$(tag "${ZSKS[a]}")")"
}

@test "an encrypted key takes its passphrase from a file or the terminal" {
	zone a
	cert ca ec -pkeyopt ec_paramgen_curve:P-256
	signing=(osig-sign --now "$(date +%s)" --cert ca.pem "${KSKS[a]}.key" --cert-key)
	"${signing[@]}" ca.priv >wanted
	printf 'open sesame\nsecond line\n' >right
	echo other >wrong
	openssl pkey -in ca.priv -aes128 -passout file:right -out pkcs8
	openssl pkey -in ca.priv -aes128 -passout file:right -traditional -out traditional
	for key in pkcs8 traditional; do
		"${signing[@]}" "$key" --passphrase-file right | diff - wanted
		refuses "$key: the passphrase is wrong" "${signing[@]}" "$key" --passphrase-file wrong
	done
	refuses 'use --passphrase-file' setsid -w "${signing[@]}" pkcs8
	refuses 'nowhere' "${signing[@]}" pkcs8 --passphrase-file nowhere
	timeout 60 "$PYTHON" - "${signing[@]}" pkcs8 -f typed >screen <<-'END'
		import os, pty, sys
		pid, terminal = pty.fork()
		if pid == 0: os.execvp(sys.argv[1], sys.argv[1:])
		seen = b""
		while not seen.endswith(b": "): seen += os.read(terminal, 100)
		os.write(terminal, b"open sesame\n")
		print((seen + os.read(terminal, 100)).decode().strip(), os.waitpid(pid, 0)[1])
	END
	same "$(cat screen)" 'Passphrase for pkcs8: 0'
	diff typed wanted
}

@test "a certificate and its key may be saved in any form that a zone may" {
	zone a
	cert ca ed25519
	signing=(osig-sign --now "$(date +%s)" "${KSKS[a]}.key")
	"${signing[@]}" --cert ca.pem --cert-key ca.priv >wanted
	cat ca.pem ca.priv | tr '\n' '\r' >cr
	sed 's/$/\r/' ca.pem ca.priv | iconv -f UTF-8 -t UTF-16 >wide
	for file in cr wide; do
		"${signing[@]}" --cert "$file" --cert-key "$file" | diff - wanted
	done
}

@test "osig-sign refuses what cannot work" {
	zone a
	key=${KSKS[a]}
	cert ca ed25519
	cert twin ed25519
	cert p521 ec -pkeyopt ec_paramgen_curve:P-521
	by_ca=(osig-sign "$key.key" --cert ca.pem)
	refuses 'give -k, or both' "${by_ca[@]}"
	refuses 'exclude each other' "${by_ca[@]}" -k "$key"
	refuses '--key can be given only once' osig-sign -k "$key" -k "${ZSKS[a]}" "$key.key"
	refuses 'twin.priv is not the key of' "${by_ca[@]}" --cert-key twin.priv
	refuses 'p521.priv is not the key of' "${by_ca[@]}" --cert-key p521.priv
	refuses 'ca.pem: no private key' "${by_ca[@]}" --cert-key ca.pem
	refuses 'does not fit' "${by_ca[@]}" --cert-key ca.priv -a 13
	refuses 'no algorithm' osig-sign "$key.key" --cert p521.pem --cert-key p521.priv
	refuses 'not an unrevoked zone key' osig-sign -k "$(zone-keygen --ref a)" "$key.key"
	refuses 'with the tag 1$' osig-sign -k "$key" --tag 1 "$key.key"
	refuses 'has no DNSKEY' osig-sign -k "$key" a.zone
	refuses 'not after the inception' osig-sign -k "$key" --expiration -2h "$key.key"
	refuses '68 years' osig-sign -k "$key" --expiration +25000d "$key.key"
	exits 0 "${by_ca[@]}" --cert-key ca.priv --now +11d
	has 'certificate in ca.pem expired' err
}

@test "the hint comes and goes with the OSIG, in both signers" {
	zone a
	zone auth
	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" >a.osig
	for signer in so-signzone zone-sign; do
		exits 0 "$signer" -K a.keys a.zone a.osig
		empty err
		mv out hinted
		real=$(rdata hinted a. RRSIG | grep '^DNSKEY 13' | cut -d ' ' -f 3-6)
		same "$(rdata hinted - RRSIG | grep 'AA==$' | grep -v ' 13 ')" "DNSKEY 253 $real 0 a. AA=="
		has 'RRSIG.OSIG 13' hinted
		zone-verify --so hinted
		"$signer" -K a.keys --now +1d hinted >again
		same "$(grep -c 'DNSKEY 253' again)" 1
		grep -v '\sOSIG' hinted | "$signer" -K a.keys >plain
		lacks 'DNSKEY 253' plain
		"$signer" -K a.keys --previous hinted a.zone >plain
		lacks 'DNSKEY 253' plain
		"$signer" -K a.keys --previous plain a.zone a.osig >again
		has 'DNSKEY 253' again
		"$signer" -K a.keys --previous again a.zone a.osig | diff - again
	done
	sign a a.osig --code hint=252
	has 'RRSIG.DNSKEY 252 ' a.signed
	zone-verify --so a.signed
	sed 's/^a/www.a/' a.osig | sign a -
	lacks 'DNSKEY 253' a.signed
}

@test "an OSIG outlives a ZSK rollover, and the signer warns of one that is of no use" {
	zone a
	zone auth
	sign auth
	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" >a.osig
	rm "${ZSKS[a]}".*
	new=$(zone-keygen -K a.keys --now 2000-01-01 a)
	sign a a.osig
	validated --anchor "${KSKS[auth]}.key" www.a A a.signed auth.signed
	has "A: RRSIG by key $(tag "$new")," out

	exits 0 so-signzone -K a.keys --expiration +400d a.zone a.osig
	has "a.osig:1: .*OSIG for key $(tag "${KSKS[a]}") expires at" err
	exits 0 so-signzone -k "$new" --no-ksk a.zone a.osig
	has 'a.osig:1: .*matches no DNSKEY' err
}

@test "selectors leave sets unsigned, and zone-verify --so -v names them" {
	zone a
	zone b.a
	delegate a b.a
	printf '%s\n' 'www TXT x' 'x.www A 192.0.2.2' 'z A 192.0.2.3' >>a.zone
	always='a./SOA a./DNSKEY b.a./DSSO'
	while IFS='|' read -r selectors wanted; do
		# shellcheck disable=SC2086 # the selectors are words
		sign a $selectors
		same "$(signed_sets a.signed)" "$wanted"
	done <<-END
		--only-types TXT|$always www.a./TXT
		--skip-types A,NS,SOA --skip-types DNSKEY,DSSO,TXT|$always
		--only-names x.www.a --only-names z.a|$always x.www.a./A z.a./A
		--skip-names WWW.a --skip-types NS|$always z.a./A
		--only-names www.a --skip-names x.www.a --only-types A|$always www.a./A
	END
	exits 0 zone-verify --so -v a.signed
	same "$(sed -n 's/.*unsigned: //p' err | xargs)" 'a. NS www.a. TXT x.www.a. A z.a. A'
	exits 1 zone-verify a.signed
	validated --anchor "${KSKS[a]}.key" www.a A a.signed
	unvalidated 'not signed' --anchor "${KSKS[a]}.key" www.a TXT a.signed

	so-signzone -K a.keys --previous a.signed --only-types TXT a.zone >next
	same "$(signed_sets next)" "$always www.a./TXT"
	refuses 'www. is outside the zone' so-signzone -K a.keys --only-names www a.zone
	refuses 'NOSUCH' so-signzone -K a.keys --only-types NOSUCH a.zone
}

@test "a fragment replaces one set without the zone" {
	zone a
	sign a
	exits 0 so-signzone --fragment -k "${ZSKS[a]}" <<<'www 60 A 192.0.2.9'
	mv out fragment
	same "$(zone-cat fragment | cut -f 1,4 | xargs)" 'www.a. A www.a. RRSIG'
	zone-verify --fragment fragment "${ZSKS[a]}.key"
	grep -v '^www' a.signed | cat - fragment >changed
	zone-verify --so changed
	validated --anchor "${KSKS[a]}.key" www.a A changed
	refuses 'outside the zone' so-signzone --fragment -k "${ZSKS[a]}" <<<'b. 60 A 192.0.2.9'

	so-signzone --fragment -K a.keys --cds </dev/null >keyset
	same "$(signed_sets keyset)" 'a./DNSKEY a./CDS a./CDNSKEY'
}

@test "the signer refuses DS beside DSSO, and warns of names beside a wildcard" {
	zone a
	zone b.a
	printf '%s\n' '*.alone TXT x' '*.before TXT x' '!.before TXT x' '* TXT x' >>a.zone
	exits 0 so-signzone -K a.keys a.zone
	same "$(grep -o 'wildcard [^ ]*' err | xargs)" 'wildcard *.a. wildcard *.before.a.'
	exits 0 zone-sign -K a.keys a.zone
	empty err
	delegate a b.a
	delegate a b.a --ds
	for signer in so-signzone zone-sign; do
		refuses 'DS beside its DSSO.*ds-and-dsso' "$signer" -K a.keys a.zone
		exits 0 "$signer" -K a.keys --allow ds-and-dsso a.zone
		has 'DS beside its DSSO' err
	done
}

@test "the recipes of so-dnssec(7) run as printed" {
	manual_fixtures
	sed -n '/^\.Sh EXAMPLES/,$s/^\.Ss //p' "$ROOT/man/so-dnssec.7" |
		grep -v 'made of dig' >recipes # tests/interop/answer.bats has its server.
	has . recipes
	while read -r recipe; do
		exits 0 run_examples so-dnssec.7 "$recipe" </dev/null
		same "$(tail -n 1 out)" Validated
	done <recipes
}
