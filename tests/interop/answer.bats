#!/usr/bin/env bats
# zone-answer beside NSD and Knot, and behind socat.

load ../helpers
load ../servers
load ../deleg

# start_socat ZONE FILE...: zone-answer with the files at PORT, as its page has it.
start_socat() {
	new_server
	launch socat -t 5 "UDP4-RECVFROM:$PORT,bind=127.0.0.1,fork" EXEC:"zone-answer ${*:2}"
	launch socat -t 5 "TCP4-LISTEN:$PORT,bind=127.0.0.1,reuseaddr,fork" \
		EXEC:"zone-answer --tcp ${*:2}"
	await_zones "$1" "$2"
}

@test "10,000 seeded questions get the response of NSD or Knot, or differ for a listed reason" {
	local zones=() files=() origin options nsd

	while read -r origin options; do
		# shellcheck disable=SC2086,SC2094 # several options; key reads no zone
		{
			grep -v ^hidden "$TESTDATA/denial.zone" | sed "s/example.test/$origin/"
			printf '%s\n' 'gone CNAME none' 'loop CNAME loop' 'chain CNAME x.aliases' \
				'down CNAME www.plain' 'across CNAME www.nsec.test.' 'mail MX 1 www' \
				'near DNAME wild'
		} | if [[ $options ]]; then
			zone-sign -q -k "$(key "$origin" --ksk)" $options
		else
			zone-cat -q
		fi >"$origin"
		zones+=("$origin" "$origin")
	done <<-END
		nsec.test --nsec
		secure.nsec.test --nsec3
		nsec3.test --nsec3 --salt ab --iterations 2
		optout.test --nsec3 --opt-out
		unsigned.test
	END
	if [[ -d $ZW_DATA ]]; then
		zone-cat -q --generic "$ZW_DATA/real/root-2026010500.zone" >root
		zone-cat -q "$ZW_DATA/rfc/rfc4035-appendix-a.zone" >example
		zones+=(. root example example)
	fi
	for ((i = 1; i < ${#zones[@]}; i += 2)); do files+=("${zones[i]}"); done
	start_nsd "${zones[@]}"
	nsd=$PORT
	start_knot "${zones[@]}"
	timeout 100 "$PYTHON" "$ROOT/tests/oracle/answers.py" 10000 "$nsd" "$PORT" "${files[@]}" >tally ||
		{ cat tally && false; }
	sed 's/^/# /' tally >&3
}

@test "Unbound validates through socat and zone-answer" {
	local name type status text

	text=$(printf '%0200d' 0)
	SIGNING=--nsec3 signed c.test '*.wild A 192.0.2.2' 'moved DNAME test.' "big TXT $text "{1..7}
	signed test 'c NS ns' "$(cat c.test.ds)" 'alias CNAME www.c' 'bad A 192.0.2.3'
	sed -i s/192.0.2.3/192.0.2.4/ test.signed
	start_socat test test.signed c.test.signed
	start_unbound test.ds test
	while read -r name type status; do
		ask +dnssec "$name" "$type" </dev/null >answer
		has "status: $status" answer
		[[ $status == SERVFAIL ]] || has 'flags:[a-z ]* ad' answer
	done <<-END
		alias.test A NOERROR
		none.test A NXDOMAIN
		www.test MX NOERROR
		none.c.test A NXDOMAIN
		x.wild.c.test A NOERROR
		x.wild.c.test MX NOERROR
		www.moved.c.test A NOERROR
		big.c.test TXT NOERROR
		bad.test A SERVFAIL
	END
}

@test "the recipe makes a resolver of dig, with zone-answer and with NSD" {
	local own

	manual_fixtures
	dsso-gen --ds example.signed >example.ds
	dsso-gen child.signed | zone-sign -K keys --generic example.zone - >parent.signed
	"$ROOT/tests/tools/examples" "$ROOT/man/so-dnssec.7" 'A resolver made of dig' >recipe
	resolves() {
		sed "s/-p 5300/-r -p $PORT/; s/so-validate/$1/" recipe | bash -e | tail -n 1
	}
	start_socat example.test parent.signed child.signed
	same "$(resolves so-validate)" Validated
	same "$(resolves deleg-validate)" Insecure

	# NSD sends no DSSO, and no OSIG unless asked.
	start_nsd example.test parent.signed child.example.test child.signed
	same "$(resolves so-validate)" Unvalidated
	osig-sign -k "$KSK" child.signed | so-signzone -K keys --generic child.zone - >vouched
	start_nsd example.test parent.signed child.example.test vouched
	same "$(resolves so-validate)" Validated
	has '^;child.example.test.*TYPE65344' responses

	own=$(zone-sign -K keys child.zone | tee child.signed | deleg-ds-encode --parent example.test)
	zone-sign -K keys --generic example.zone - <<<"$own" >parent.signed
	start_nsd example.test parent.signed child.example.test child.signed
	same "$(resolves deleg-validate)" Secure
	ask +dnssec +multiline +qr -f <(grep '^;[a-z_].*\sIN\s' responses | cut -c 2-) >again
	same "$(deleg-validate --anchor example.ds --responses again www.child.example.test A)" Secure
}
