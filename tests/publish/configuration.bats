#!/usr/bin/env bats
# zone-publish --zones, and --policy with a named.conf.

load ../helpers
load ../publish
load ../captures

# conf LINE...: a named.conf that works in the folder "zones".  FILE stands for the template.
conf() {
	small_zone >zones/template
	printf '%s\n' "options { directory \"$WORK/zones\"; ${OPTIONS-} };" \
		'dnssec-policy ed { keys { csk lifetime unlimited algorithm 15; }; };' "$@" |
		sed 's/FILE/type primary; file "template";/' >named.conf
}

# configured HOUR [ARGUMENT...]
configured() {
	zone-publish --state state --out signed --now "$(hour "$1")" --zones named.conf "${@:2}"
}

# Each published zone, with its algorithm.
published() {
	awk '$4 == "RRSIG" && $5 == "SOA" { print $1 $6 }' signed/*.signed | xargs
}

@test "primary zones with a policy are signed, and the others are left to the server" {
	conf 'zone a.test { FILE dnssec-policy ed; };' 'zone B.test. { FILE dnssec-policy default; };' \
		'zone c.test { FILE };' 'zone d.test { FILE dnssec-policy none; };' \
		'zone e.test { type secondary; primaries { ::1; }; file "e"; dnssec-policy ed; };' \
		'zone . { type hint; file "missing"; };' 'zone f.test { type primary; file "missing"; };'
	exits 0 configured 0
	empty err
	same "$(published)" 'a.test.15 b.test.13'
	same "$(echo state/*)" 'state/a.test state/b.test'
	silent configured 1
}

@test "--policy is for the zones that have none, and not for one that declines" {
	conf 'zone a.test { FILE dnssec-policy ed; };' 'zone b.test { FILE };' \
		'zone c.test { FILE dnssec-policy none; };'
	exits 0 configured 0 --policy default
	same "$(published)" 'a.test.15 b.test.13'
	exits 0 configured 1 --policy default
	empty err
}

@test "policies come through includes, templates, views and options" {
	echo 'zone c.test { template plain; };' >zones/more.conf
	small_zone >zones/c.test.db
	# shellcheck disable=SC2016 # $name is named's
	OPTIONS='dnssec-policy ed;' conf 'template plain { type primary; file "$name.db"; };' \
		'view one { zone a.test { FILE }; };' \
		'view two { dnssec-policy default; zone b.test { FILE }; include "more.conf"; };'
	exits 0 configured 0
	same "$(published)" 'a.test.15 b.test.13 c.test.13'
}

@test "operands are zones, so that a waiver is for one" {
	conf 'zone a.test { FILE dnssec-policy ed; };' 'zone b.test { FILE dnssec-policy ed; };'
	for n in {1..30}; do echo "n$n A 192.0.2.1"; done >>zones/template
	configured 0 >/dev/null
	small_zone >zones/template
	exits 0 configured 1 --allow shrunk A.test
	lacks ^n1 signed/a.test.signed
	has ^n1 signed/b.test.signed
	exits 1 configured 1 c.test
	has c.test err
	[[ ! -e state/c.test ]]
}

@test "a named zone that is left to the server is not passed over in silence" {
	conf 'zone a.test { FILE };'
	configured 0 a.test >out 2>err || true
	has a.test err
}

@test "keys in a key-directory are copied, and never rolled there" {
	make_keys a.test
	cp -a keys before
	conf 'zone a.test { FILE dnssec-policy split; key-directory "../keys"; };' \
		'include "../policy";'
	write_policy
	exits 0 configured 0
	lacks ': make' out
	same "$(signers signed/a.test.signed)" "$(tag "$ZSK")"
	roll_at 1 --start zsk >/dev/null
	for hour in 1 30 60 250 400 500; do exits 0 configured $hour; done
	[[ $(signers signed/a.test.signed) != "$(tag "$ZSK")" ]]
	same "$(rdata signed/a.test.signed - DNSKEY | wc -l)" 2
	diff -r before keys
}

@test "no configuration unsigns a zone by omission" {
	hour=0
	conf 'zone a.test { FILE dnssec-policy ed; };'
	configured 0 >/dev/null
	for zone in 'zone a.test { FILE };' 'zone a.test { FILE dnssec-policy none; };' '' \
		'zone a.test { type secondary; primaries { ::1; }; };'; do
		conf "$zone"
		exits 0 configured $((hour += 240))
		rule no-policy
		same "$(published)" a.test.15
		good_on $((hour / 24 + 4)) signed/a.test.signed
	done
	conf 'zone a.test { FILE dnssec-policy insecure; };'
	exits 0 configured $((hour + 1))
	same "$(rdata signed/a.test.signed - CDS)" '0 0 0 00'
}

@test "a mistake gives file, line and cause, and every zone is still renewed" {
	hour=0
	conf 'zone a.test { FILE dnssec-policy ed; };'
	configured 0 >/dev/null
	for mistake in 'zone b.test { FILE ' 'include "missing";' 'zone a.test { FILE };' \
		'zone b.test { FILE dnssec-policy undefined; };' 'zone b..test { FILE };' \
		'dnssec-policy bad { dnskey-ttl soon; };' 'zone b.test { template undefined; };'; do
		conf 'zone a.test { FILE dnssec-policy ed; };' "$mistake"
		configured $((hour += 240)) >out 2>err && false
		has 'named.conf:[45]: ' err
		good_on $((hour / 24 + 4)) signed/a.test.signed
	done
	rm named.conf
	exits 2 configured $((hour += 240))
	good_on $((hour / 24 + 4)) signed/a.test.signed
}

@test "a zone with two sources is refused, and --view picks one" {
	conf 'view in { zone example.test { FILE dnssec-policy ed; }; };' \
		'view out { zone example.test { type primary; file "example.zone"; dnssec-policy ed; }; };'
	exits 1 configured 0
	rule views
	has recipes err
	exits 0 configured 0 --view out
	has ^www "$SIGNED"
	exits 2 configured 1 --view none
	has none err
}

@test "another view does not take the place of the one that is published" {
	conf 'view in { zone example.test { FILE dnssec-policy ed; }; };' \
		'view out { zone example.test { type primary; file "example.zone"; dnssec-policy ed; }; };'
	configured 0 --view out >/dev/null
	exits 1 zone-publish --state state --out inner --now "$(hour 1)" --zones named.conf --view in
	rule views
	[[ ! -e inner/example.test.signed ]]
	has ^www "$SIGNED"
}

@test "a configuration that includes our list does not sign the output" {
	conf 'zone a.test { FILE dnssec-policy ed; };'
	configured 0 --list named=list >/dev/null
	conf "include \"$WORK/list\";"
	exits 1 configured 240
	good_on 14 signed/a.test.signed
	refuses 'would overwrite' configured 241 --list named=named.conf
}

@test "--policy with a named.conf names the zones of the sources" {
	conf 'zone a.test { FILE dnssec-policy ed; };' 'zone b.test { FILE dnssec-policy default; };' \
		'zone example.test { type primary; file "example.zone"; };' \
		'zone c.test { type primary; file "/elsewhere"; dnssec-policy ed; };'
	exits 0 at 0 --policy named.conf
	same "$(published)" 'a.test.15 b.test.13'
}

@test "a policy outside named's limits is refused with its place" {
	conf 'dnssec-policy odd { nsec3param iterations 500; };' 'zone a.test { FILE dnssec-policy odd; };'
	configured 0 >out 2>err && false
	has 'named.conf:3: ' err
	[[ ! -e signed/a.test.signed ]]
}
