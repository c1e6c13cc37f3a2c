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

@test "a faulty EdDSA signature below the apex is withheld" {
	faulty() {
		env FAULT_AT=20 LD_PRELOAD="$ZW_BUILD/shim/eddsa.so" "$@" "$TESTDATA/example.zone"
	}
	for algorithm in 15 16; do
		rm -rf keys state
		make_keys example.test -a $algorithm
		refuses 'does not verify' faulty zone-sign -K keys -j 1
		exits 1 faulty "$ZW_BUILD/compat/dnssec-signzone" -SP -n 1 -K keys -o example.test -f -
		empty out
		mkdir -p state/example.test
		cp -r keys state/example.test
		echo "dnssec-policy p { keys { csk lifetime unlimited algorithm $algorithm; }; };" >policy
		exits 1 faulty zone-publish --state state --out signed --policy policy -j 1
		has signature-bad err
		[[ ! -e signed/example.test.signed ]]
	done
}
