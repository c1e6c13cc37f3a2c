#!/usr/bin/env bats
# What release 1.0.0 wrote must open in every later one.  Never make it anew.

load ../helpers

NOW=(--now 2027-01-02)

prepare() {
	cp -r "$TESTDATA/1.0.0/." .
	chmod 600 keys/*.private
}

@test "its zones verify, and their generic records keep their meaning" {
	zone-verify "${NOW[@]}" example.signed
	zone-verify "${NOW[@]}" --so child.signed
	zone-cat example.signed child.signed >records
	for type in DELEG DSSO EXIST NSEC2 OSIG TALINK; do
		has "IN\s$type(\s|$)" records
	done
	has 'DELEG\s1 \. ds="44503:15:2:[0-9A-F]{64}" dnskeyref="keys.example.test."' records
}

@test "its keys and their times find nothing to change in its zones" {
	zone-sign "${NOW[@]}" -K keys --generic --previous example.signed example.signed |
		cmp - example.signed
	so-signzone "${NOW[@]}" -K keys --generic --previous child.signed child.signed |
		cmp - child.signed
}

@test "its seeds give the same keys" {
	key=$(zone-keygen --seed stored -K again example.test)
	same "$(zone-cat "$key.key")" "$(zone-cat "keys/${key#*/}.key")"
}

@test "its DSSO and its OSIG each lead to the child" {
	dsso-gen --ds keys/Kexample.test.*.key >anchor
	question=("${NOW[@]}" --anchor anchor www.child.example.test A)
	grep -v TYPE65344 child.signed | so-validate "${question[@]}" example.signed -
	grep -v TYPE65345 example.signed | so-validate "${question[@]}" - child.signed
}

@test "its history walks, and can be carried on" {
	provider=("${NOW[@]}" --provider ta.example.test)
	for history in history example.signed; do
		talink-walk "${provider[@]}" --history $history \
			--anchor keys/Kchild.example.test.+015+56275.key child.signed >anchor
		same "$(dsso-gen anchor)" "$(dsso-gen keys/Kchild.example.test.+015+44503.key)"
	done
	talink-append "${provider[@]}" --history history child.signed | cmp - history
}
