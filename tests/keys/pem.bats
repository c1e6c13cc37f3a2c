#!/usr/bin/env bats
# zone-keygen --import and --export-pem.

load ../helpers

@test "a key of each family goes out and comes back the same" {
	for algorithm in 8 13 14 15 16; do
		key=$(zone-keygen -q -K old --ksk -a $algorithm example.test)
		same "$(zone-keygen --export-pem "$key")" "$key.pem"
		same "$(stat -c %a "$key.pem")" 600
		openssl pkey -in "$key.pem" -check -noout
		same "$(zone-keygen -K new --ksk -a $algorithm --import "$key.pem" example.test)" \
			"new/${key#old/}"
		same "$(grep -Ev '^(Cre|Pub[a-z]*sh|Act)' "new/${key#old/}.private")" \
			"$(grep -Ev '^(Cre|Pub[a-z]*sh|Act)' "$key.private")"
	done
	refuses 'exists' zone-keygen --export-pem "$key"
}

@test "the key shows its algorithm, in any of OpenSSL's forms" {
	openssl ecparam -name secp384r1 -genkey >traditional
	openssl ec -in traditional -conv_form compressed -out compressed
	key=$(zone-keygen -K a --ksk --import traditional example.test)
	[[ $key == *+014+* ]]
	same "$(zone-keygen -K b --ksk --import - example.test <compressed)" "b/${key#a/}"
	zone-sign -q -K b "$TESTDATA/example.zone" | ldns-verify-zone
}

@test "a PEM that cannot serve is refused with the cause, and nothing is written" {
	openssl genpkey -algorithm ed25519 -out good
	openssl pkey -in good -aes128 -passout pass:secret -out encrypted
	openssl pkey -in good -pubout -out public
	openssl genpkey -algorithm x25519 -out unknown
	openssl ecparam -name secp256k1 -genkey -out curve
	openssl genrsa -out rsa 1024
	openssl genrsa -out small 512
	openssl genrsa -out primes -primes 3 1024
	head -c 60 good >short
	echo text >text
	mkdir keys
	for case in encrypted:encrypted 'public:only a public' 'unknown:no DNSSEC algorithm' \
		'curve:no DNSSEC algorithm' 'rsa:give it with -a' short:damaged 'text:no private key'; do
		refuses "${case%:*}: .*${case#*:}" zone-keygen -K keys --import "${case%:*}" example.test
	done
	refuses 'not of algorithm 13' zone-keygen -K keys -a 13 --import good example.test
	refuses '4096 bits, not 512' zone-keygen -K keys -a 8 --import small example.test
	refuses 'two primes' zone-keygen -K keys -a 8 --import primes example.test
	silent ls -A keys
}
