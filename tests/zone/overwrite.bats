#!/usr/bin/env bats
# -f destroys nothing that cannot be made again.
# shellcheck disable=SC2016,SC2094 # directives, and a file that is read and named

load ../helpers

prepare() {
	manual_fixtures
	zone-cat example.zone >plain
}

# spares FILE COMMAND...: the command refuses to write to FILE.
spares() {
	cp "$1" before
	exits 2 "${@:2}" -f "$1"
	has '\[overwrite\]' err
	cmp before "$1"
}

@test "an input with a directive, a relative name or a comment is spared" {
	for line in '$TTL 1h' 'x 60 A 192.0.2.1' 'x.example.test. 60 MX 1 y' '; ticket' \
		'x.example.test. 60 TXT "a\"" ; ticket'; do
		{ cat plain && echo "$line"; } >hand
		spares hand zone-sign -K keys -o example.test hand
	done
	echo '; ticket' >>example.signed
	spares example.signed zone-sign -K keys example.signed
}

@test "so it is by any way in, and in any command" {
	ln -s example.zone link
	echo '$INCLUDE example.zone' >outer
	echo 'dnssec-policy p { };' >policy
	spares example.zone zone-sign -K keys link
	spares example.zone zone-sign -K keys outer
	spares example.zone zone-sign -K keys <example.zone
	spares example.zone zone-cds --parent example.zone child.signed
	spares example.zone zone-lint example.zone
	spares policy zone-sign -K keys --policy policy example.zone
	{ dsso-gen --ds example.signed && echo '; sent today'; } >ds
	spares ds zone-verify --json --anchor ds example.signed
}

@test "our own output is updated in place, and zone-cat may normalise" {
	printf '%s\n' 'x TXT "a;b" c\;d' 'x._deleg DELEG 1 ns1' >>example.zone
	zone-cat -f example.zone example.zone
	zone-sign -K keys -f example.zone example.zone
	has ' ; DELEG ' example.zone
	zone-sign -K keys --now +25d -f example.zone example.zone
	zone-verify --now +40d example.zone
}

@test "a zone by BIND is the previous one, comments and all" {
	dnssec-signzone -q -S -K keys -o example.test -f signed example.zone
	zone-sign -K keys -f signed example.zone
	zone-verify signed
}

@test "another zone is spared, and a zone from output that is none" {
	spares example.signed zone-sign -K keys child.zone
	spares example.signed zone-cat child.zone
	spares example.zone zone-cat child.zone
	spares example.signed dsso-gen child.signed
	spares example.signed zone-cat --type NS example.signed
	zone-prove nowhere.example.test A example.signed -f proof
	zone-prove www.example.test A example.signed -f proof
}

@test "so is each file of a key, under any name" {
	pem=$(zone-keygen --export-pem "$KSK")
	cp "$KSK.private" exported
	rm "$ZSK.private"
	for file in "$KSK.key" "$KSK.private" "$ZSK.key" "$pem" exported; do
		spares "$file" zone-cat plain
	done
	exits 2 zone-cat -f "$KSK.state" plain
	[[ ! -e $KSK.state ]]
}

@test "talink-append continues the history that it replaces" {
	append=(talink-append --provider ta.test)
	old=$(zone-keygen --ksk -K k example.test)
	new=$(zone-keygen --ksk -K k example.test)
	so-signzone --now -60d -k "$old" example.zone >first
	so-signzone -k "$old" -k "$new" example.zone >second
	silent "${append[@]}" -f history first
	"${append[@]}" -f history second
	"${append[@]}" first second | cmp - history
	exits 2 "${append[@]}" --advertise -f history second
	exits 2 talink-append --provider other.test -f history second
	"${append[@]}" first second | cmp - history
}
