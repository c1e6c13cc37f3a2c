#!/usr/bin/env bats
# SIG(0) with Net::DNS::SEC and BIND's keys, and updates in a real named.

load ../helpers
load ../servers
load ../update

net_dns() {
	timeout 60 perl "$ROOT/tests/oracle/sig0.pl" "$@"
}

# both_ways KEY
both_ways() {
	zone-diff --wire old new | sig0-sign -k "$1" >ours
	net_dns verify "$1" ours
	net_dns sign "$1" | sig0-verify --key "$1"
}

send_wire() {
	zone-diff --wire --tcp "$1" "$2" >stream
	update_oracle send "$PORT" stream
}

send_script() {
	zone-diff --nsupdate "$1" "$2" >script
	{ echo "server 127.0.0.1 $PORT" && cat script; } | timeout 60 nsupdate -v
}

# serves FILE: as a transfer shows, and BIND reads both.
serves() {
	ask example.test AXFR +onesoa +noidnout >transfer
	diff <(as_bind_reads example.test transfer) <(as_bind_reads example.test "$1")
}

# Each form turns old into new, and is refused once the SOA has changed.
both_forms_work() {
	for send in send_wire send_script; do
		start_named example.test old
		$send old new
		serves new
		exits "$([[ $send == send_wire ]] && echo 1 || echo 2)" $send old new
		has NXRRSET err
		stop_servers
	done
}

@test "Net::DNS::SEC and we verify each other's requests, with our keys and BIND's" {
	awkward_zones
	for algorithm in RSASHA256 ECDSAP256SHA256 ED25519; do
		both_ways "$(zone-keygen --host -a $algorithm ours.example.test)"
		both_ways "$(dnssec-keygen -q -T KEY -n HOST -a $algorithm Bind.example.test)"
	done
	key=$(zone-keygen --host ours.example.test)
	zone-diff --wire old new | sig0-sign -k "$key" | tail -c +3 | cat <(printf xx) - >changed
	if net_dns verify "$key" changed; then false; fi
}

@test "both sign with a key that has lost its leading zero, as 1 in 256 of BIND's has" {
	awkward_zones
	key=$(zone-keygen --host --seed 78 short.example.test)
	sed -n 's/^PrivateKey: //p' "$key.private" | base64 -d >number
	cmp -n 1 number /dev/zero
	sed -i "s|^PrivateKey: .*|PrivateKey: $(tail -c 31 number | base64)|" "$key.private"
	both_ways "$key"
}

@test "nsupdate signs with our key, and we verify that" {
	awkward_zones
	key=$(zone-keygen --host host.example.test)
	new_server
	launch socat -u "UDP4-RECVFROM:$PORT,bind=127.0.0.1" CREATE:caught
	until [[ $(ss -Huan "sport = $PORT") ]]; do
		kill -0 "${SERVER_PIDS[-1]}"
		sleep 0.05
	done
	printf '%s\n' "server 127.0.0.1 $PORT" 'zone example.test' \
		'update add a.example.test 60 A 192.0.2.1' send >script
	exits 2 timeout 60 nsupdate -k "$key" -u 1 -r 0 script
	sig0-verify --key "$key" caught
}

@test "named takes every awkward change" {
	awkward_zones
	long_text long 240 '\010' >>new
	both_forms_work
}

@test "named takes every type that it allows in an update" {
	zone 4294967294 >old <<<$'@ NS NS1\nNS1 A 192.0.2.1'
	zone-cat --generic "$TESTDATA/types.zone" |
		awk -F '\t' '$4 !~ /^(RRSIG|NSEC.*|C?DNSKEY|CDS|TYPE24|TYPE30)$/' >new
	both_forms_work
}

@test "named takes a new TTL for the apex's NS" {
	hosts 1 a | zone 1 >old
	hosts 1 a | sed 's/^@ NS/@ 60 NS/' | zone 2 >new
	both_forms_work
}

@test "named takes a change of several messages, and ends with the new serial" {
	{ hosts 500 a && long_text big 40 a; } | zone 1 >old
	{ hosts 600 b && long_text big 40 b; } | zone 20 >new
	both_forms_work
	(($(grep -c '^send' script) > 3))
}

@test "no later message applies once the first has failed" {
	hosts 350 a | zone 1 >old
	hosts 350 a | zone 2 >meanwhile
	hosts 700 b | zone 20 >new
	start_named example.test meanwhile
	exits 2 send_script old new
	(($(grep -c NXRRSET err) > 3))
	serves meanwhile
}

@test "Knot takes sets with their RRSIGs, in several messages" {
	make_keys example.test
	hosts 400 a | zone 1 | so-signzone -K keys >old
	hosts 400 a | sed '/^h2.. /d; /^h3.. /s/TXT a/TXT b/' | zone 20 |
		so-signzone -K keys --expiration +9d >new
	start_knot example.test old
	sed -i 's/action: .*/action: [transfer, update]/' "$SERVER/conf"
	knotc -s "$SERVER/knot.sock" -b reload
	send_wire old new
	serves new
	(($(wc -c <stream) > 2 * 65535))
}

@test "the manual's way of sending reaches named" {
	awkward_zones
	start_named example.test old
	zone-diff --wire --tcp old new |
		timeout 60 socat -t 1 - "TCP:127.0.0.1:$PORT,shut-none" >reply
	serves new
	exits 1 sig0-verify --key "$(zone-keygen --host host.test)" --tcp --print reply
	has 'opcode: UPDATE, status: NOERROR' out
}
