#!/usr/bin/env bats
# A faulty deterministic signature would reveal the key, so none may get out.

load ../helpers

withholds_faults() {
	make_keys example.test -a "$1"
	seq -f 'h%g A 192.0.2.1' "$2" | cat "$TESTDATA/example.zone" - >zone
	so-signzone -K keys --now 2030-01-01 zone >good
	for value in point nonce digest inverse r s; do
		for at in 4 "$2"; do
			exits 2 env FAULT_IN=$value FAULT_AT="$at" LD_PRELOAD="$ZW_BUILD/shim/ecdsa.so" \
				so-signzone -K keys --now 2030-01-01 -j 1 zone
			has 'failed their check' err
			# shellcheck disable=SC2016 # awk's fields
			silent awk 'NR == FNR { good[$0]; next } !($0 in good) && $0 != "$ERROR"' good out
			[[ ! -s out ]] || lacks 'zonewright: end' out
		done
	done
}

@test "a P-256 batch with one fault is withheld" {
	withholds_faults 13 300
}

@test "a faulty P-384 signature is withheld" {
	withholds_faults 14 5
}
