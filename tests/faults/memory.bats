#!/usr/bin/env bats
# Injected faults: one allocation fails.

load ../helpers
load ../faults

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
	SIGN=(zone-sign -K keys --now 2027-01-01)
}

# OpenSSL does not survive each of its own allocations failing.
right_or_dead() {
	(($1 != 0)) || holds out wanted
}

@test "a failed allocation never changes what a signer writes" {
	"${SIGN[@]}" --nsec3 --zonemd --cds example.zone >wanted
	sweep alloc 3 right_or_failed "${SIGN[@]}" -j 1 --nsec3 --zonemd --cds example.zone
	sweep crypto 397 right_or_dead "${SIGN[@]}" -j 1 --nsec3 --zonemd --cds example.zone
}

@test "a failed allocation never changes a zone that is signed again" {
	"${SIGN[@]}" example.zone >previous
	echo 'added A 192.0.2.9' >>example.zone
	"${SIGN[@]}" --previous previous example.zone >wanted
	sweep alloc 7 right_or_failed "${SIGN[@]}" -j 2 --previous previous example.zone
}

@test "a failed allocation never changes what the other filters write" {
	"${SIGN[@]}" --nsec3 --zonemd example.zone >signed
	for command in 'zone-verify --now 2027-01-01 --pass' 'zone-cat --json' \
		'zone-cat --sort --generic-all' dsso-gen; do
		read -ra words <<<"$command -j 1 signed"
		"${words[@]}" >wanted
		sweep alloc 5 right_or_failed "${words[@]}"
	done
}

@test "a failed allocation never changes the answer of a draft's command" {
	"${SIGN[@]}" example.zone >signed
	host=$(zone-keygen --host --now 2000-01-01 host.example.test)
	sed 's/192.0.2.80/192.0.2.81/' example.zone >edited.zone
	zone-diff -q --wire example.zone edited.zone >update
	sig0-sign --now 2027-01-01 -k "$host" update >update.signed
	talink-append --now 2027-01-01 --provider ta.test signed >entries
	for command in "so-validate --anchor $KSK.key www.example.test A signed" \
		"deleg-validate --anchor $KSK.key www.example.test A signed" \
		'deleg-ds-encode --parent test signed' "osig-sign -k $ZSK $KSK.key" \
		'nsec2-hash --chain example.zone' 'zone-prove none.example.test A signed' \
		'talink-append --provider ta.test signed' \
		"talink-walk --anchor $KSK.key --provider ta.test --history entries signed" \
		'zone-diff -q --nsupdate example.zone edited.zone' "sig0-sign -k $host update" \
		"sig0-verify --key $host --print update.signed"; do
		read -ra words <<<"$command --now 2027-01-01"
		"${words[@]}" >wanted
		sweep alloc 23 right_or_failed "${words[@]}"
	done
}

@test "a failed allocation never lets a bad zone pass" {
	"${SIGN[@]}" example.zone | sed 's/192.0.2.80/192.0.2.81/' >forged
	for ((n = 1; n == 1 || hit; n += ${FAULT_STEP:-5})); do
		inject alloc "$n" zone-verify -j 1 --now 2027-01-01 --pass forged >out 2>err && false
		[[ ! -s out ]]
		if [[ -e hit.$n ]]; then hit=1; else hit=0; fi
	done
	has 'www.example.test' err
}

@test "a failed allocation drops no option, and leaves both files of a key or neither" {
	mkdir new
	sweep alloc 1 both_files_or_none zone-keygen -K new example.test
}
