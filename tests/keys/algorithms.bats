#!/usr/bin/env bats
# Each algorithm, both ways with the peers.

load ../helpers

ZONE=$TESTDATA/example.zone

# Prints the size option for an algorithm, small so that the test is quick.
size() {
	((${1} > 10)) || echo -b1024
}

@test "the peers accept what we sign with BIND's keys" {
	for algorithm in 5 7 8 10 13 14 15 16; do
		mkdir $algorithm
		# shellcheck disable=SC2046 # perhaps no option
		for flag in -fKSK -q; do
			dnssec-keygen -q -K $algorithm -a $algorithm $(size $algorithm) $flag example.test
		done
		exits 0 zone-sign -K $algorithm --verify "$ZONE"
		if ((algorithm < 8)); then has 'SHA-1' err; else empty err; fi
		peers_accept example.test out
		zone-sign -q -K $algorithm --plain-crypto "$ZONE" | zone-verify --plain-crypto
	done
}

@test "BIND and ldns sign with our keys, and we accept the result" {
	for algorithm in 5 7 8 10 13 14 15 16; do
		# shellcheck disable=SC2046 # perhaps no option
		key=$(zone-keygen -K $algorithm -a $algorithm $(size $algorithm) --ksk example.test)
		dnssec-signzone -q -S -z -K $algorithm -o example.test -f bind "$ZONE"
		ldns-signzone -f ldns "$ZONE" "$key"
		zone-verify --each bind ldns
	done
}

@test "the same input, keys and time give the same bytes" {
	zone-keygen -K keys -a 8 -b 1024 --ksk example.test
	for algorithm in 13 14 15 16; do
		zone-keygen -K keys -a $algorithm --ksk example.test
	done
	now=$(date +%s)
	zone-sign -K keys --now "$now" --jitter 1d "$ZONE" >first
	zone-sign -K keys --now "$now" --jitter 1d "$ZONE" | cmp - first
	same "$(rdata first www.example.test. RRSIG | awk '$1 == "A" { print $2 }' | xargs)" '8 13 14 15 16'
	dnssec-verify -q -z -o example.test first
}

@test "ECDSA signatures are those of RFC 6979, leading zeros included" {
	for run in '13 2000' '14 40'; do
		make_keys example.test -a "${run% *}"
		seq -f 'h%g 60 A 192.0.2.1' "${run#* }" |
			so-signzone --fragment -k "$ZSK" --now 2030-01-01 >signed
		read -r count digests rs ss < <("$PYTHON" "$ROOT/tests/oracle/rfc6979.py" "$ZSK" signed)
		same "$count" "${run#* }"
		((count < 2000 || (digests > 0 && rs > 0 && ss > 0)))
	done
}

@test "--plain-crypto leaves ECDSA nonces to OpenSSL" {
	make_keys example.test
	zone-sign -K keys --now 2030-01-01 --plain-crypto "$ZONE" >first
	zone-sign -K keys --now 2030-01-01 --plain-crypto "$ZONE" >second
	exits 1 cmp first second
	zone-verify --now 2030-01-01 --each first second
}
