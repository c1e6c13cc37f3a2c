#!/usr/bin/env bats
# Rollovers in real time, with TTLs of seconds: under a real cache, and to and from named.

load ../helpers
load ../servers
load ../live

# policy ALGORITHM
policy() {
	cat >policy <<-END
		dnssec-policy fast {
		 keys { ksk lifetime unlimited algorithm $1; zsk lifetime unlimited algorithm $1; };
		 dnskey-ttl 2; max-zone-ttl 2; parent-ds-ttl 2; publish-safety 1; retire-safety 1;
		 zone-propagation-delay 1; parent-propagation-delay 1;
		 signatures-validity 100; signatures-validity-dnskey 100;
		 signatures-refresh 89; signatures-jitter 0;
		};
	END
}

prepare() {
	live_zone 2 2
	policy 13
	PLAN=(-K keys --ledger ledger --policy policy)
}

# cycle [OPTION...]: what cron would run.
cycle() {
	local previous=()

	[[ ! -e published ]] || previous=(--previous published)
	zone-roll "${PLAN[@]}" "$@" example.test >>steps
	zone-sign -q -K keys --policy policy --expiration +1d "${previous[@]}" zone |
		zone-verify -q --ledger ledger --propagation 1 --parent-propagation 1 --pass \
			-f published
}

# The parent's zone gets the DS that zone-keys names, and a later serial.
delegate() {
	{
		printf '%s\n' "test. 2 SOA ns.test. h.test. $((++SERIAL)) 3600 1h 1h 2" \
			'test. 2 NS ns.example.' 'example.test. 2 NS ns.example.'
		zone-keys "${PLAN[@]}" --ds example.test
	} | zone-sign -q -K above -f parent
}

# finish CHECK: until only two keys do anything.  The parent follows at once.
finish() {
	local end=$((SECONDS + 60))

	while [[ $(zone-keys "${PLAN[@]}" --json | jq '[.keys[] | select(.published or .signs_data)]
		| length') != 2 ]]; do
		((SECONDS < end))
		cycle --parent-ds parent
		delegate
		"$1"
		sleep 0.2
	done
}

# Makes keys, and waits until their DS may be sent.
establish() {
	dsso-gen --ds "$(zone-keygen -K above --ksk test).key" >anchor
	for _ in {1..40}; do
		cycle
		! delegate 2>/dev/null || break
		sleep 0.5
	done
	cycle --parent-ds parent
}

serve_and_validate() {
	reload_live
	reload_live test parent
	validates
}

@test "Unbound validates without a failure through a ZSK, a KSK and an algorithm rollover" {
	establish
	start_live anchor test parent
	for kind in zsk ksk; do
		cycle --parent-ds parent --start $kind
		finish serve_and_validate
	done
	policy 15
	cycle --parent-ds parent
	finish serve_and_validate
	for _ in {1..15}; do validates && sleep 0.2; done
	same "$(grep -c ': remove' steps)" 4
	same "$(rdata published - RRSIG | cut -d ' ' -f 2 | sort -u)" 15
}

# named signs the zone by the policy, with the keys in keys/.
start_signing_named() {
	new_server
	cp zone "$SERVER/zone"
	tsig-keygen control >"$SERVER/key"
	CONTROL=$((PORT + 1))
	cat - "$SERVER/key" policy >"$SERVER/conf" <<-END
		options {
		 directory "$SERVER"; key-directory "$WORK/keys"; pid-file none; session-keyfile none;
		 listen-on port $PORT { 127.0.0.1; }; listen-on-v6 { none; };
		 recursion no; notify no; dnssec-validation no; allow-transfer { 127.0.0.1; };
		};
		controls { inet 127.0.0.1 port $CONTROL allow { 127.0.0.1; } keys { control; }; };
		zone example.test { type primary; file "zone"; inline-signing yes; dnssec-policy fast; };
	END
	launch named -g -4 -n 1 -c "$SERVER/conf"
	await RRSIG +norec +dnssec example.test SOA
}

control() {
	rndc -s 127.0.0.1 -p "$CONTROL" -k "$SERVER/key" "$@" example.test >/dev/null
}

# tags FILTER: of the keys in keys/ that pass it.
tags() {
	zone-keys -K keys --json | jq -r ".keys[] | select($1).tag"
}

# until_count COUNT FILTER: lets named work until that many keys pass it.
until_count() {
	local end=$((SECONDS + 90))

	until [[ $(tags "$2" | wc -l) == "$1" ]]; do
		((SECONDS < end)) || { tail -n 20 keys/*.state && return 1; }
		control loadkeys
		sleep 0.5
	done
}

@test "we finish a KSK rollover that named began" {
	mkdir keys
	start_signing_named
	until_count 1 .cds
	old=$(tags .cds)
	control dnssec -checkds -key "$old" published
	control dnssec -rollover -key "$old"
	until_count 3 .published
	ask example.test AXFR >published
	stop_servers
	new=$(tags ".role == \"KSK\" and .tag != $old")

	zone-keygen -K above --ksk test >/dev/null
	delegate
	finish true
	lacks ': make' steps
	has ": remove KSK $old" steps
	same "$(tags .cds)" "$new"
	peers_accept example.test published
}

@test "named finishes a ZSK and a KSK rollover of ours" {
	establish
	old=$(tags .cds)
	sleep 5
	cycle --parent-ds parent --start zsk
	cycle --parent-ds parent --start ksk
	new=$(tags '.status != "retiring"' | sort | xargs)
	start_signing_named
	until_count 1 ".cds and .tag != $old"
	control dnssec -checkds -key "$(tags ".cds and .tag != $old")" published
	control dnssec -checkds -key "$old" withdrawn
	until_count 2 .published
	same "$(tags .published | sort | xargs)" "$new"
	same "$(tags true | wc -l)" 4
	sleep 1
	ask example.test AXFR >served
	same "$(rdata <(zone-cat served) - DNSKEY | wc -l)" 2
	zone-verify served
}
