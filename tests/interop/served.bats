#!/usr/bin/env bats
# zone-publish sees real servers through dig, with TTLs of a second.  What takes
# hours is done before the real time, with --now.

load ../helpers
load ../servers
load ../live

SIGNED=signed/example.test.signed

prepare() {
	mkdir zones
	live_zone 1 1
	sed 's/ 1h 1h 1h / 1h 1h 1w /' zone >zones/example.test.zone
	cat >policy <<-END
		dnssec-policy fast {
		 keys { ksk lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; };
		 dnskey-ttl 1; max-zone-ttl 1; parent-ds-ttl 1; publish-safety 1; retire-safety 1;
		 zone-propagation-delay 1; parent-propagation-delay 1;
		 signatures-refresh 1h; signatures-jitter 0;
		 signatures-validity 4d; signatures-validity-dnskey 4d;
		};
	END
	for hours in 9 8 7; do publish --now -${hours}h >/dev/null; done
}

publish() {
	zone-publish --state state --out signed --policy policy "${COMMANDS[@]}" "$@" zones
}

# look RESOLVER-PORT SERVER-PORT...: writes the capture "seen".
look() {
	local each servers=()

	for each in "${@:2}"; do servers+=(--server "127.0.0.1@$each"); done
	zone-keys --state state --queries --resolver "127.0.0.1@$1" "${servers[@]}" >queries
	dig -r -f queries >seen || (($? == 9))
}

# seen_earlier HOURS: without its times, a capture counts at the run's.
seen_earlier() {
	sed -i '/^;; WHEN/d' seen
	publish --now "-$1h" --served seen
}

serve_by_nsd() {
	start_nsd example.test $SIGNED
	NSD=$PORT
	COMMANDS=(--run "nsd-control -c $SERVER/conf reload {zone}")
}

signer() {
	rdata $SIGNED - RRSIG | awk '$1 == "SOA" { print $7 }'
}

keys() {
	rdata $SIGNED - DNSKEY | wc -l
}

@test "a secondary that stops transferring holds a ZSK rollover, and Unbound never fails" {
	serve_by_nsd
	new_server
	run_knot "remote:
 - id: primary
   address: 127.0.0.1@$NSD
zone:
 - domain: example.test
   storage: $SERVER
   master: primary
   refresh-max-interval: 2"
	await_zones example.test -
	knot=$PORT control=(knotc -b -c "$SERVER/conf")
	dsso-gen --ds $SIGNED >anchor
	UNBOUND_OPTIONS=$'val-bogus-ttl: 1\nstub-zone:\n name: example.test\n'$(
		printf ' stub-addr: 127.0.0.1@%s\n' "$NSD" "$knot"
	) start_unbound anchor
	look "$NSD" "$NSD" "$knot"
	seen_earlier 3

	old=$(signer)
	"${control[@]}" zone-freeze example.test
	zone-roll --state state --now -2h --start zsk
	seen_earlier 2
	for _ in {1..20}; do
		look "$NSD" "$NSD" "$knot"
		exits 1 publish --served seen
		has "127.0.0.1@$knot .*\[server-behind\]" err
		lacks 'sign with ZSK' out
		validates
		sleep 0.3
	done
	same "$(signer) $(keys)" "$old 3"

	"${control[@]}" zone-thaw example.test
	end=$((SECONDS + 60))
	until (($(keys) == 2)); do
		((SECONDS < end))
		look "$NSD" "$NSD" "$knot"
		publish --served seen >out 2>err || has server-behind err
		# Once the new key signs, this makes all signatures of the old one due.
		! grep -q 'sign with ZSK' out || sed -i 's/refresh 1h/refresh 5d/; s/ 4d/ 8d/g' policy
		validates
		sleep 0.2
	done
	for _ in {1..15}; do validates && sleep 0.2; done
	look "$NSD" "$NSD" "$knot"
	silent publish --served seen
	[[ $(signer) != "$old" ]]
}

@test "a zone that NSD refuses is reported, though its reload has succeeded" {
	serve_by_nsd
	printf '%s\n' 'old 1 DNAME example.' 'www.old 1 A 192.0.2.1' >>zones/example.test.zone
	exits 0 publish --now -1mi --allow unloadable
	await SERVFAIL example.test SOA
	look "$NSD" "$NSD"
	exits 1 publish --served seen
	has "127.0.0.1@$NSD .*\[server-refuses\]" err
}

@test "failed queries are read as silence of the right server, wherever they come" {
	new_server && first=$PORT
	new_server && last=$PORT
	serve_by_nsd
	look "$last" "$first" "$NSD" "$last"
	seen_earlier 1
	look "$last" "$first" "$NSD" "$last"
	sed -i '/^;; WHEN/d' seen
	exits 1 publish --now +1d --served seen --parent-ds seen
	same "$(sed -n 's/.*@\([0-9]*\) .*\[server-silent\]/\1/p' err | sort)" "$(printf '%s\n' "$first" "$last" | sort)"
	lacks "@$NSD " err
	same "$(zone-keys --state state --now +1d --json | jq .parent.seen)" null
}

@test "an answer that needs TCP, and a time zone that is not UTC, are read" {
	sed -i 's/algorithm 13/algorithm 8 4096/g' policy
	rm -r state signed
	export TZ=AAA-11
	publish --now -1h
	serve_by_nsd
	look "$NSD" "$NSD"
	has '\(TCP\)' seen
	# Had its time not been read, the capture would count as fresh.
	exits 1 publish --now +25h --served seen
	has server-silent err
}

@test "a KSK rollover ends with no hand, through --on ds and a parent that takes updates" {
	new_server
	printf '%s\n' '@ 1 SOA ns.example. h 1 1h 1h 1h 1' '@ 1 NS ns.example.' \
		'example 1 NS ns.example.' >"$SERVER/zone"
	run_named '' 'zone test { type primary; file "zone"; dnssec-policy default;
		allow-update { 127.0.0.1; }; };'
	await RRSIG +dnssec example.test NSEC
	parent=$PORT
	dsso-gen --ds "$SERVER"/K*.key >anchor
	cat >registrar <<-END
		#!/bin/sh
		cat >>told
		{ echo server 127.0.0.1 $parent; echo zone test; zone-keys --state state --nsupdate "\$1"; } | nsupdate
	END
	chmod +x registrar
	serve_by_nsd
	COMMANDS+=(--on 'ds=./registrar {zone}')
	publish
	PORT=$parent await 'RRSIG.DS' +dnssec example.test DS
	UNBOUND_OPTIONS=$'val-bogus-ttl: 1\nstub-zone:\n name: test\n'" stub-addr: 127.0.0.1@$parent" \
		start_unbound anchor example.test
	look "$PORT" "$NSD"
	exits 0 publish --served seen --parent-ds seen
	has 'is secure' out

	old=$(rdata $SIGNED - CDS)
	zone-roll --state state --start ksk
	end=$((SECONDS + 60))
	until grep -q "remove KSK ${old%% *}" out; do
		((SECONDS < end))
		look "$PORT" "$NSD"
		exits 0 publish --served seen --parent-ds seen
		validates
		sleep 0.2
	done
	for _ in {1..10}; do validates && sleep 0.2; done
	same "$(cut -f 5 told)" "$(echo "$old" && rdata $SIGNED - CDS)"
	same "$(PORT=$parent ask +short +nosplit example.test DS)" "$(rdata $SIGNED - CDS)"
}
