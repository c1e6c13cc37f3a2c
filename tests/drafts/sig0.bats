#!/usr/bin/env bats
# sig0-sign and sig0-verify
# shellcheck disable=SC2030,SC2031 # a test may change KEY for itself

load ../helpers

NOW=1800000000

oracle() {
	"$PYTHON" "$ROOT/tests/oracle/sig0.py" "$@"
}

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	oracle samples
	zone-keygen --host -a ED25519 --seed test Host.example.test >name
	oracle forge "$(cat name)"
}

prepare() {
	cp -p "$BATS_FILE_TMPDIR"/* .
	KEY=$(cat name)
}

sign() {
	sig0-sign --now $NOW -k "$KEY" "$@"
}

verify() {
	sig0-verify --now $NOW --key "$KEY.key" "$@"
}

# rejects CAUSE ARGUMENT...
rejects() {
	exits 1 verify "${@:2}" && has "$1" err
}

@test "every algorithm signs requests, transactions and streams by the RFC's formulas" {
	local checks=() size=(-b 1024)

	for n in 5 7 8 10 13 14 15 16; do
		if ((n > 10)); then size=(); fi
		KEY=$(zone-keygen -q --host -a $n "${size[@]}" Host.example.test)
		sign -q query >$n.query
		sign -q --request $n.query response >$n.response
		sign -q --request $n.query --tcp responses >$n.tcp
		verify $n.query
		verify --request $n.query $n.response
		verify --request $n.query --tcp $n.tcp
		checks+=("$KEY" - "$n.query" "$KEY" "$n.query" "$n.response" "$KEY" "$n.query" "$n.tcp")
	done
	oracle verify "${checks[@]}"
}

@test "a response is bound to its query" {
	sign --request query response >signed
	rejects 'answers another request' --request other signed
	rejects 'give --request' signed
	sign query >signed-query
	rejects 'answers another request' --request signed-query signed
	verify --request <(printf '\0\55' && cat query) signed
	refuses 'not a response with the ID' sign --request query query
	tail -c +3 query | cat <(printf xx) - >new-id
	refuses 'not a response with the ID' sign --request new-id response
	refuses 'response is a response' sign --request response response
	refuses 'more follows the one message' sign --request queries response
}

@test "a response that covers no query is neither signed nor accepted" {
	refuses 'must cover its query' sign response
	sign -q --allow no-request response >signed
	rejects 'nothing ties this response' signed
	rejects 'answers another request' --request query signed
	verify --allow no-request signed
	for form in --tcp --each; do
		refuses 'must cover its query' sign $form responses
		sign -q --allow no-request $form responses >stream
		rejects 'message 1: nothing ties' $form stream
		verify --allow no-request $form stream
	done
	# A request in front of it is not taken for its query.
	cat queries responses >mixed
	refuses 'must cover its query' sign --tcp mixed
	sign -q --allow no-request --tcp mixed >stream
	rejects 'nothing ties' --tcp stream
	sign query >signed
	rejects 'is not a response' --request query signed
}

@test "a stream fails with a message dropped, swapped, repeated or by another signer" {
	sign --tcp --request query responses | split -d -a 1 -b 372 - m
	cat m0 m1 m2 m3 | verify --tcp --request query
	for order in 'm0 m2 m3' 'm0 m2 m1 m3' 'm0 m0'; do
		# shellcheck disable=SC2086 # a list of files
		cat $order >stream
		rejects 'message 2: .* not chained' --tcp --request query stream
	done
	rejects 'message 1: .* wrong' --tcp --request query m1
	cat m0 responses >stream
	rejects 'message 2: has no SIG\(0\)' --tcp --request query stream
	other=$(zone-keygen --host other.test)
	sig0-sign --request query --now $NOW -k "$other" --tcp responses | cat m0 - >stream
	rejects 'other.test. signed it, but host' -k "$other" --tcp --request query stream
}

@test "with --each, the messages of a stream stand alone" {
	sign --each queries >stream
	verify --each stream
	verify --tcp stream
	sign other | cmp - <(tail -c "$(sign other | wc -c)" stream)
}

@test "--tcp signs each update alone, as a server checks it" {
	printf '\0\14\0\1\50\0\0\0\0\0\0\0\0\0' >update
	cat update update >updates
	exits 0 sign --tcp updates
	empty err
	tail -c +3 update | sign >alone
	tail -c "$(wc -c <alone)" out | cmp - alone
	oracle verify "$KEY" - alone
}

@test "a response that is too large becomes its question, with TC and NOERROR" {
	sign --request query --max-size 370 response | cmp - <(sign --request query response)
	exits 0 sign --request query --max-size 369 -f short response
	has truncated err
	oracle verify "$KEY" query short
	exits 0 verify --request query --print short
	has 'status: NOERROR, id: 4660' out
	has 'flags: qr tc rd; QUERY: 1, ANSWER: 0, AUTHORITY: 0, ADDITIONAL: 1' out
	has $'^\\.\t0\tANY\tSIG\t(TYPE)?0 15 0 0 20270115080500 20270115075500 ' out
	refuses 'needs 146 octets' sign --request query --max-size 145 response
	refuses 'needs 157 octets' sign --max-size 156 query
	refuses 'message 1: needs 370' sign --request query --max-size 369 --tcp responses
}

@test "the time bracket holds both of its ends, and has a longest length" {
	sign query >signed
	verify --now $((NOW - 300)) signed
	verify --now $((NOW + 300)) signed
	rejects 'not yet valid' --now $((NOW - 301)) signed
	rejects 'expired at 2027-01-15T08:05:00Z' --now $((NOW + 301)) signed
	verify --now 2030-01-01 --ignore-time signed
	rejects 'has no times' no-times
	verify --ignore-time no-times
	rejects 'seconds long' from-1970
	exits 0 sign --window 13h -f long query
	has replay err
	rejects '93600 seconds long' long
	verify --max-bracket 26h long
	sign --now 2106-02-07T06:28:00Z query | verify --now 2106-02-07T06:30:00Z
}

@test "the clock is read once the message has come" {
	{ sleep 1 && sig0-sign -k "$KEY" --now +5mi query; } | sig0-verify --key "$KEY"
}

@test "what other signers send is accepted" {
	for file in good.as-sent good.lowered good.compressed good.no-tag good.record; do
		verify $file
	done
}

@test "a missing, misplaced or repeated SIG(0), or one beside a TSIG, is exit 1" {
	rejects 'query: has no SIG\(0\)$' --print query
	has '^;www.Example.test.' out
	rejects 'only a TSIG' tsig
	rejects 'TSIG beside' beside-tsig
	rejects 'more than one' twice
	rejects 'not the last' before-opt
	rejects 'not the last' in-answer
	sign query | tail -c +2 | cat <(printf x) - >new-id
	rejects 'message was changed' new-id
}

@test "a message is signed once" {
	refuses 'already has a TSIG' sign tsig
	refuses 'already has a SIG\(0\)' sign before-opt
	echo kept >file
	refuses 'already has a SIG\(0\)' sign -f file good.record
	same "$(cat file)" kept
}

@test "a malformed message is exit 2" {
	head -c 40 query >short
	cat query <(echo) >long
	printf '\0\0\0\0\0\1\0\0\0\0\0\0\300\14\0\1\0\1' >loop
	printf '\0\0\0\0\0\0\377\377\0\0\0\0' >counts
	for command in sign verify; do
		refuses 'short: additional record 1 of 1, at octet 34: cut off' $command short
		refuses 'trailing octets' $command long
		refuses 'pointer loops' $command loop
		refuses 'counts are false' $command counts
		refuses 'no message' $command --tcp /dev/null
		refuses 'give --tcp' $command queries
		refuses 'query: this is one message without a TCP length' $command --tcp query
		refuses 'message 2: cut off' $command --tcp <(head -c -1 queries)
		refuses 'one file' $command query query
	done
}

@test "only a fit KEY of the signer counts" {
	sign query >signed
	zone-cat "$TESTDATA/example.zone" "$KEY.key" >zone
	sig0-verify --now $NOW --key zone signed
	KEY=edited
	sed 's/512 3/512 255/' zone >edited.key
	verify good.no-tag
	rejects 'no such KEY' signed
	sed 's/^Host/guest/' zone >edited.key
	rejects 'no such KEY' signed
	sed 's/512 3/512 2/' zone >edited.key
	rejects 'protocol is neither' good.no-tag
	sed 's/512 3/33280 3/' zone >edited.key
	rejects 'forbid authentication' good.no-tag
	seq -f 'host.example.test. 1 KEY 512 3 15 %043g=' 0 4 32 | sed 's/.=$/A=/' |
		cat - zone >edited.key
	rejects 'more than 8 keys' good.no-tag
	KEY=$(zone-keygen host.example.test)
	refuses 'no KEY record' verify signed
	refuses 'it is a DNSKEY' sign query
	refuses 'private key' sig0-verify -k "$KEY.private" signed
	refuses 'give one key' sig0-sign query
	refuses 'give the trusted keys' sig0-verify signed
}

@test "no binary goes to a terminal" {
	cp "$TESTDATA/example.zone" zone
	for command in "sig0-sign -k $KEY query" 'zone-diff --wire zone zone'; do
		exits 2 script -qec "$command" /dev/null </dev/null
		has 'binary data to a terminal' out
	done
}

@test "the recipes run as printed" {
	manual_fixtures
	run_examples sig0.7 'Review a change before publishing' >review
	has '^\+www.example.test.*192.0.2.81$' review
	run_examples sig0.7 'Sign one changed RRset, as a signed update' >update
	same "$(awk -F '\t' '$4 ~ /^(A|SOA|RRSIG)$/ { print $3, $4 }' update | xargs)" \
		'IN SOA IN SOA NONE A NONE RRSIG IN A IN RRSIG NONE RRSIG IN SOA IN RRSIG'
	zone-verify --so patched.signed
	run_examples sig0.7 'Sign a change that needs several messages'
}

@test "only a response that opens a stream is said to lack its request" {
	sign query | sed 's/\x03www/\x03xxx/' >changed
	exits 1 verify changed
	lacks 'give --request' err
	sign -q --allow no-request --tcp responses >stream
	{ head -c -1 stream && tail -c 1 stream | tr '\0-\377' '\1-\377\0'; } >changed
	exits 1 verify --allow no-request --tcp changed
	lacks '^sig0-verify: [^w].*give --request' err
}

@test "--signer accepts no other holder of a trusted key" {
	local other

	other=$(zone-keygen --host -a ED25519 other.example.test)
	sign query >signed
	verify --key "$other.key" --signer HOST.example.test signed
	rejects 'is by host.example.test., not by other.example.test.' \
		--key "$other.key" --signer other.example.test signed
	refuses 'only once' verify --signer a --signer b signed
}
