#!/usr/bin/env bats
# ML-DSA-44 as far as any OpenSSL goes.  The rest is in pq/.

load ../helpers

NEEDS='ML-DSA needs OpenSSL 3.5 or later'

@test "--code moves its mnemonic, and leaves numbers alone" {
	printf 'a. 1 DS 1 %s 99 00\n' MLDSA44 18 >records
	same "$(zone-cat records | cut -d ' ' -f 2 | xargs)" '18 18'
	same "$(zone-cat --code MLDSA44=200 records | cut -d ' ' -f 2 | xargs)" '200 18'
	for codes in MLDSA44=16 MLDSA44=252 MLDSA44=200,hint=200 hint=18; do
		refuses 'MLDSA44 needs a number from 17 to 251' zone-cat --code $codes records
	done
	exits 0 zone-cat --code hint=18,MLDSA44=19 records
	refuses 'algorithm 18 is none of' zone-keygen --code hint=18,MLDSA44=19 -a 18 a.test
}

@test "an older OpenSSL is named as the cause, and holds up nothing else" {
	! zone-keygen -a MLDSA44 -K probe example.test || skip 'this OpenSSL has ML-DSA'
	refuses "$NEEDS" zone-keygen -a 18 example.test
	echo 'dnssec-policy p { keys { csk lifetime unlimited algorithm mldsa44; }; };' >policy
	refuses "policy:1: .*$NEEDS" zone-roll -K new --ledger ledger --policy policy example.test

	echo "example.test. 1h DNSKEY 257 3 18 $(head -c 1312 /dev/zero | base64 -w 0)" >pq.key
	printf '%s\n' 'Private-key-format: v1.3' 'Algorithm: 18' 'PrivateKey: AA==' >pq.private
	refuses "$NEEDS" zone-sign -q -k pq "$TESTDATA/example.zone"

	make_keys example.test
	zone-sign -q -K keys "$TESTDATA/example.zone" pq.key >signed
	exits 0 zone-verify signed
	has "cannot be checked: $NEEDS" err
	dsso-gen --ds pq.key >anchor
	exits 3 deleg-validate --anchor anchor example.test SOA signed
	has "$NEEDS" err
}

@test "the signer warns of each RRset that no message can hold with its RRSIGs" {
	make_keys example.test
	# 12 + 18 + 4 + 11, then 12 + 251 for each record, and 12 + 96 for the RRSIG.
	for n in {100..347}; do printf 'big.example.test. 1h TXT %0250d\n' "$n"; done >big
	cp big bigger
	printf 'big.example.test. 1h TXT %0145d\n' 0 >>big
	printf 'big.example.test. 1h TXT %0146d\n' 0 >>bigger
	exits 0 zone-sign -K keys "$TESTDATA/example.zone" big
	empty err
	exits 0 zone-sign -K keys "$TESTDATA/example.zone" bigger
	has 'big.example.test. TXT takes 65536 octets' err
	lacks UDP err
}
