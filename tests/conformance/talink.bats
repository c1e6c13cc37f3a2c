#!/usr/bin/env bats
# A trust history of the root's real keys.

load ../helpers

POLLS=("$ZW_DATA"/root-dnskey/*.rrs)
COMMON=(--now 2026-07-15 --provider ta.example.test)

prepare() {
	talink-append "${COMMON[@]}" "${POLLS[@]}" >ta
}

@test "57 polls of the root make five entries, at once or one by one" {
	same "${#POLLS[@]}" 57
	same "$(rdata ta ta.example.test. TALINK)" 'h0.ta.example.test. h4.ta.example.test.'
	talink-append "${COMMON[@]}" -f steps "${POLLS[0]}"
	for poll in "${POLLS[@]}"; do
		talink-append "${COMMON[@]}" --history steps -f steps "$poll"
	done
	cmp steps ta
	talink-append "${COMMON[@]}" --history ta "${POLLS[@]}" | cmp - ta
}

@test "KSK 19036, and the keys of every later poll, walk to 20326 and 38696" {
	dsso-gen --ds "${POLLS[0]}" >first.ds
	has $'DS\t19036 8 2 ' first.ds
	for anchor in first.ds "${POLLS[@]}"; do
		talink-walk "${COMMON[@]}" --anchor "$anchor" --history ta "${POLLS[-1]}" >keys
		same "$(ldns-key2ds -n -2 keys | awk '{ print $5 }' | xargs)" '20326 38696'
	done
}

@test "the history is the same once the provider's zone is signed" {
	make_keys example.test
	zone-sign -K keys --generic "$TESTDATA/example.zone" ta | zone-verify --pass >signed
	talink-append "${COMMON[@]}" --history signed "${POLLS[-1]}" | zone-cat | cmp - ta
}

@test "a tracker that slept through the rollover of 2018 says so" {
	refuses 'a rollover was missed' talink-append "${COMMON[@]}" "${POLLS[0]}" "${POLLS[-1]}"
}
