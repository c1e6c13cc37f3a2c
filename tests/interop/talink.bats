#!/usr/bin/env bats
# Trust histories through real servers.

load ../helpers
load ../servers

# through_server START HISTORY: as the provider's zone comes back, in transferred.
through_server() {
	zone-sign -K keys --generic "$TESTDATA/example.zone" "$2" >signed
	timeout 60 ldns-verify-zone -V 1 signed
	"$1" example.test signed
	ask example.test AXFR >transferred
	zone-verify transferred
}

key_tags() {
	ldns-key2ds -n -2 "$1" | awk '{ print $5 }' | xargs
}

# await_line PATTERN FILE: for 30 seconds.
await_line() {
	local end=$((SECONDS + 30))

	until grep -Eq "$1" "$2" || ((SECONDS > end)); do
		sleep 0.05
	done
	has "$1" "$2"
}

# tracking_unbound FILE ZONE: one that keeps FILE by RFC 5011, until it has
# probed the server at PORT once.
tracking_unbound() {
	ANCHOR_OPTION=auto-trust-anchor-file start_unbound "$1" "$2"
	await_line '^;;last_success: [1-9]' "$1"
}

@test "the root's history, or without its polls a generated one, walks after a transfer from NSD" {
	local polls=("$ZW_DATA"/root-dnskey/*.rrs) common=(--provider ta.example.test)

	make_keys example.test
	if [[ -d $ZW_DATA ]]; then
		common+=(--now 2026-07-15)
		dsso-gen --ds "${polls[0]}" >first
		has $'DS\t19036 8 2 ' first
		entries=5 tags='20326 38696'
	else
		run_examples talink.5 'Generate a back-dated test history'
		polls=(polls/* live)
		cp ksk.0 first
		entries=52 tags=$(key_tags ksk.51)
	fi
	talink-append "${common[@]}" "${polls[@]}" >ta
	through_server start_nsd ta
	same "$(grep -c '^h[0-9].*IN[[:space:]]TALINK' transferred)" "$entries"
	talink-walk "${common[@]}" --anchor first --history transferred "${polls[-1]}" >anchor
	same "$(key_tags anchor)" "$tags"
}

@test "a history walks after a transfer from NSD or Knot" {
	make_keys example.test
	run_examples talink.5 'Generate a back-dated test history'
	for start in start_nsd start_knot; do
		through_server "$start" history
		talink-walk --provider ta.example.test --anchor ksk.0 --history transferred live >anchor
		same "$(zone-cat anchor)" "$(zone-cat ksk.51)"
		talink-append --provider ta.example.test --history transferred polls/* |
			zone-cat | cmp - history
	done
}

@test "Unbound validates with the anchor that a walk recovers from dig's output" {
	local zone=child.example.test old new

	old=$(zone-keygen --ksk -K keys "$zone")
	new=$(zone-keygen --ksk -K keys "$zone")
	zone-sign --now -60d -k "$old" -k "$new" "$TESTDATA/child.zone" >during
	zone-sign -k "$new" "$TESTDATA/child.zone" >signed
	start_nsd "$zone" signed
	ask +dnssec "$zone" DNSKEY >poll
	ask +dnssec +multiline "$zone" DNSKEY >live
	talink-append --provider ta.test during poll >ta
	talink-walk --provider ta.test --anchor "$old.key" --history ta -f anchor live
	start_unbound anchor "$zone"
	ask +dnssec "$zone" SOA >answer
	has 'flags:.* ad' answer
}

@test "a file that Unbound keeps is an anchor, and Unbound takes it back after a walk" {
	local zone=child.example.test old pending new

	old=$(zone-keygen --ksk -K keys "$zone")
	pending=$(zone-keygen --ksk -K keys "$zone")
	new=$(zone-keygen --ksk -K keys "$zone")
	zone-sign --now -2d -k "$old" "$TESTDATA/child.zone" "$pending.key" >first
	zone-sign --now -1d -k "$pending" -k "$new" "$TESTDATA/child.zone" >second
	zone-sign -k "$new" "$TESTDATA/child.zone" >live
	talink-append --provider ta.test first second live >ta
	start_nsd "$zone" first
	cp "$old.key" root.key
	tracking_unbound root.key "$zone"
	stop_servers
	has "id = $(tag "$old") .*state=2" root.key
	has "id = $(tag "$pending") .*state=1" root.key
	zone-verify --anchor "$pending.key" second
	exits 1 zone-verify --anchor root.key second
	exits 1 deleg-validate --anchor root.key "$zone" SOA second
	deleg-validate --anchor root.key "$zone" SOA first

	talink-append --provider ta.test --history ta --keep 2 live >short
	talink-walk --provider ta.test --anchor "$pending.key" --history short live
	exits 1 talink-walk --provider ta.test --anchor root.key --history short --allow probing live
	exits 1 talink-walk --provider ta.test --anchor root.key --history ta -f root.key live
	has 'RFC 5011 is still in charge' err
	talink-walk --provider ta.test --anchor root.key --history ta --allow probing -f root.key live
	start_nsd "$zone" live
	tracking_unbound root.key "$zone"
	same "$(grep -o 'id = .*state=.' root.key | sed 's/(.*;;//')" "id = $(tag "$new") state=2"
	await 'flags:[a-z ]* ad' +dnssec "$zone" SOA
}

@test "--next and dig fetch a history from NSD or Knot without a transfer" {
	local walk=(talink-walk --provider ta.example.test --anchor ksk.0 --history answers live)

	make_keys example.test
	run_examples talink.5 'Generate a back-dated test history'
	for start in start_nsd start_knot; do
		through_server "$start" history
		: >answers
		for _ in {1..60}; do
			"${walk[@]}" --next >questions || break
			ask -f questions >>answers
		done
		same "$(grep -c HEADER answers)" 103 # the entry point, and two for each of 51 entries
		same "$("${walk[@]}" | zone-cat)" "$(zone-cat ksk.51)"
	done
}
