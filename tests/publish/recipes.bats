#!/usr/bin/env bats
# zonewright-recipes(7), as it is printed: single steps, and many zones.

load ../helpers
load ../recipes

prepare() {
	cp "$TESTDATA/example.zone" .
}

# Notes the flags and algorithm of each key, and the algorithms that sign the SOA.
note_day() {
	echo "$1:" "$(rdata example.signed - DNSKEY | awk '{ printf "%s/%s ", $1, $3 }')" \
		"$(rdata example.signed - RRSIG | awk '$1 == "SOA" { printf "%s ", $2 }')" |
		xargs >>days
}

@test "first signing, and then daily signing for two months" {
	establish
	has 'Send no DS to the parent yet' first
	has $'\tDS\t' first
	peers_accept example.test example.signed
	cp example.signed before
	silent recipe 'Daily signing'
	cmp before example.signed
	sign_daily true 18 36 54
	zone-verify --now +61d example.signed
}

@test "daily signing leaves the zone alone when the source is cut short" {
	establish
	cp example.signed before
	head -n 7 "$TESTDATA/example.zone" >example.zone
	exits 2 recipe 'Daily signing'
	cmp before example.signed
}

@test "daily signing renews signatures though the parent cannot be seen" {
	establish
	rm parent
	exits 0 on_day 20 recipe 'Daily signing'
	has 'DS not seen' err
	zone-verify --now +40d example.signed
}

@test "ZSK rollover" {
	establish
	recipe 'ZSK rollover'
	sign_daily note_day 0 1 2
	same "$(cat days)" '0: 256/13 256/13 257/13 13
1: 256/13 256/13 257/13 13
2: 256/13 257/13 13'
}

@test "KSK rollover" {
	establish
	cp parent before
	recipe 'KSK rollover'
	sign_daily note_day 0 1 2 3
	same "$(cat days)" '0: 256/13 257/13 257/13 13
1: 256/13 257/13 257/13 13
2: 256/13 257/13 257/13 13
3: 256/13 257/13 13'
	exits 1 cmp before parent
}

@test "algorithm rollover" {
	establish
	recipe 'Algorithm rollover'
	sign_daily note_day 0 1 2 3 4 5
	same "$(cat days)" '0: 256/13 257/13 13 15
1: 256/13 256/15 257/13 257/15 13 15
2: 256/13 256/15 257/13 257/15 13 15
3: 256/13 256/15 257/13 257/15 13 15
4: 256/15 257/15 13 15
5: 256/15 257/15 15'
}

@test "going unsigned, and back" {
	establish
	recipe 'Going unsigned'
	sign_daily note_day 0 1 2
	lacks 'RRSIG|DNSKEY|NSEC' example.signed
	mv policy.old policy
	sign_daily note_day 3 4
	same "$(cat days)" '0: 256/13 257/13 13
1: 256/13 257/13 13
2:
3: 256/13 257/13 13
4: 256/13 257/13 13'
	has $'\tDS\t' parent
}

@test "after a long outage, with the ledger lost" {
	establish
	recipe 'ZSK rollover'
	sign_daily true 0
	rm example.ledger
	on_day 60 recipe 'After a long outage'
	sign_daily note_day 60 61 62
	same "$(cat days)" '60: 256/13 256/13 257/13 13
61: 256/13 256/13 257/13 13
62: 256/13 257/13 13'
}

@test "key sets signed offline" {
	recipe 'Key sets signed offline'
	peers_accept example.test example.signed
	zone-sign -K zsk --keyset keysets --now +95d --expiration +10d example.zone |
		zone-verify --now +104d
	refuses 'no key set .* valid' zone-sign -K zsk --keyset keysets --now +112d example.zone
}

@test "two signers" {
	recipe 'Two signers'
	same "$(zone-cat --type DNSKEY,CDS a.signed)" "$(zone-cat --type DNSKEY,CDS b.signed)"
	same "$(rdata a.signed - CDS | wc -l)" 2
	peers_accept example.test b.signed
}

@test "zones from git, with CI and the monitor" {
	clone_zones 12
	recipe 'In CI'
	recipe 'Many zones from git'
	cp signed/z2.test.signed before
	echo 'www A bad' >>zones/z2.test.zone
	echo 'www A 192.0.2.1' >>zones/z3.test.zone
	rm -r state/z4.test/keys
	exits 1 recipe 'In CI'
	exits 1 recipe 'Many zones from git'
	has '^1 changed, 9 unchanged, 2 failed$' out
	has 'z4.test.*restore it' err
	cmp before signed/z2.test.signed
	recipe 'Expiry monitor'
	same "$(jq -sc 'map(select(.status == "ok").serial) | [length, add]' status.json)" '[12,25]'
	exits 3 on_day 11 recipe 'Expiry monitor'
	has '"expiring"' status.json
}

@test "the offline and parallel recipes move the serial" {
	recipe 'Key sets signed offline'
	echo 'new A 192.0.2.9' >>example.zone
	"$ROOT/tests/tools/examples" "$ROOT/man/zonewright-recipes.7" 'Key sets signed offline' |
		sed -n '/^if /,$p' | bash -e -o pipefail
	has ' 2026010101 ' example.signed

	make_zones zones 2
	recipe 'Many zones in parallel'
	echo 'www A 192.0.2.1' >>zones/z1.test.zone
	recipe 'Many zones in parallel'
	same "$(zone-verify --each --json signed/* | jq -sc 'map(.serial)')" '[3,2]'
}
