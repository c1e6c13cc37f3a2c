#!/usr/bin/env bats
# zonewright-recipes(7), as it is printed.

load helpers
load recipes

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
	recipe 'First signing' >out
	has $'\tDS\t' out
	peers_accept example.test example.signed
	cp example.signed first
	recipe 'Daily signing'
	cmp first example.signed
	for day in 18 36 54; do
		on_day $day recipe 'Daily signing'
	done
	zone-verify --now +61d example.signed
}

@test "daily signing leaves the zone alone when the source is cut short" {
	recipe 'First signing'
	cp example.signed first
	head -n 7 "$TESTDATA/example.zone" >example.zone
	exits 2 recipe 'Daily signing'
	cmp first example.signed
}

@test "ZSK rollover" {
	roll zsk note_day
	same "$(cat days)" '0: 256/13 256/13 257/13 13
3: 256/13 256/13 257/13 13
6: 256/13 257/13 13'
}

@test "KSK rollover" {
	roll ksk note_day
	same "$(cat days)" '0: 256/13 257/13 257/13 13
3: 256/13 257/13 257/13 13
7: 256/13 257/13 13'
	same "$(rdata example.signed - CDS)" \
		"$(dsso-gen --ds "$(grep -l SyncPublish keys/*.key)" | cut -f 5)"
}

@test "algorithm rollover" {
	roll algorithm note_day
	same "$(cat days)" '0: 256/13 257/13 13 15
3: 256/13 256/15 257/13 257/15 13 15
6: 256/13 256/15 257/13 257/15 13 15
10: 256/15 257/15 15'
}

@test "offline KSK" {
	recipe 'Offline KSK'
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

@test "zones from git, with the monitor" {
	clone_zones 12
	recipe 'Many zones from git'
	cp signed/z2.test before
	echo 'www A bad' >>zones/z2.test.zone
	echo 'www A 192.0.2.1' >>zones/z3.test.zone
	rm -r keys/z4.test
	exits 0 recipe 'Many zones from git'
	has 'z4.test was not updated' err
	has 'z2.test was not updated' err
	cmp before signed/z2.test
	recipe 'Expiry monitor'
	same "$(jq -sc 'map(select(.status == "ok").serial) | [length, add]' status.json)" '[12,13]'
	exits 3 on_day 26 recipe 'Expiry monitor'
	has '"expiring"' status.json
}

@test "no recipe brings back a key that was deleted long ago" {
	recipe 'First signing'
	gone=$(zone-keygen -K keys --ksk --now -9d --sync-delete +2d --delete +3d example.test)
	cp "$gone.private" before
	for heading in 'KSK rollover' 'Ending a KSK rollover' 'Algorithm rollover' \
		'Ending an algorithm rollover'; do
		recipe "$heading"
	done
	cmp before "$gone.private"
}

@test "the offline and parallel recipes move the serial" {
	recipe 'Offline KSK'
	echo 'new A 192.0.2.9' >>example.zone
	rm -r ksk zsk
	recipe 'Offline KSK'
	has ' 2026010101 ' example.signed

	make_zones zones 2
	mkdir keys
	for zone in z1.test z2.test; do zone-keygen --ksk -K keys/$zone $zone; done
	recipe 'Many zones in parallel'
	echo 'www A 192.0.2.1' >>zones/z1.test.zone
	recipe 'Many zones in parallel'
	same "$(zone-verify --each --json signed/* | jq -sc 'map(.serial)')" '[2,1]'
}
