# What dig would print of servers and parents, for suites that also load publish.bash.

hour() {
	date -ud "@$((START + $1 * 3600))" +%Y%m%d%H%M%S
}

# at HOUR [OPTION...]: publishes the folder "zones".
at() {
	zone-publish --state state --out signed --now "$(hour "$1")" "${@:2}" zones
}

# keys_at HOUR [OPTION...], roll_at HOUR [OPTION...]
keys_at() {
	zone-keys --state state --now "$(hour "$1")" "${@:2}"
}

roll_at() {
	zone-roll --state state --now "$(hour "$1")" "${@:2}"
}

# response HOUR SERVER TYPE STATUS FLAGS: with the answer section on standard input.
response() {
	local records zone=${ZONE:-example.test}

	mapfile -t records
	printf '%s\n' "; <<>> DiG 9.18 <<>> @$2 $zone. $3 +dnssec" \
		";; ->>HEADER<<- opcode: QUERY, status: $4, id: 1" \
		";; flags: $5; QUERY: 1, ANSWER: ${#records[@]}, AUTHORITY: 0, ADDITIONAL: 0" \
		';; QUESTION SECTION:' ";$zone. IN $3" ';; ANSWER SECTION:' "${records[@]}" \
		";; SERVER: 192.0.2.53#53($2) (UDP)"
	TZ=UTC printf ';; WHEN: %(%a %b %d %T UTC %Y)T\n;; MSG SIZE  rcvd: 1\n' $((START + $1 * 3600))
}

# serves HOUR SERVER [FILE]
serves() {
	local type

	for type in SOA DNSKEY; do
		awk -F '\t' -v type=$type '$4 == type || $4 == "RRSIG" && index($5, type " ") == 1' \
			"${3:-$SIGNED}" | response "$1" "$2" $type NOERROR 'qr aa'
	done
}

# refuses_zone HOUR SERVER
refuses_zone() {
	response "$1" "$2" SOA REFUSED qr </dev/null
	response "$1" "$2" DNSKEY REFUSED qr </dev/null
}

# is_down SERVER [PORT]
is_down() {
	printf "; <<>> DiG 9.18 <<>> @$1 ${2:+-p $2} example.test. %s\n;; no servers could be reached\n" \
		SOA DNSKEY
}

# parent_has HOUR [FILE]: a resolver's answer, with the DS records in FILE or with none.
parent_has() {
	response "$1" resolver DS NOERROR 'qr rd ra' <"${2:-/dev/null}"
}

# write_policy [STATEMENTS]: a KSK and a ZSK that roll only when told to.
write_policy() {
	cat >policy <<-END
		dnssec-policy split {
		 keys { ksk lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; };
		 ${1-}
		};
	END
}

# secure [OPTION...]: at hour 100 the zone is at rest, and its parent has the file "ds".
secure() {
	at 0 "$@" >/dev/null
	at 48 "$@" >/dev/null
	keys_at 48 --ds example.test >ds
	parent_has 49 ds >parent
	at 49 --parent-ds parent "$@" >/dev/null
	at 100 "$@" >/dev/null
}

# rule NAME: the last command has reported under it.
rule() {
	has "\[$1\]" "$WORK/err"
}

# The key tags that sign the SOA.
signers() {
	rdata "${1:-$SIGNED}" - RRSIG | awk '$1 == "SOA" { print $7 }'
}

# next_signers HOUR: those that an edit would get.  A new ZSK leaves the SOA alone until then.
next_signers() (
	rm -rf probe && mkdir probe && cp -a state signed zones probe && cd probe || exit
	edit probe
	at "$1" >/dev/null 2>&1
	grep -q '^probe\.' "$SIGNED" && signers "$SIGNED"
)

edit() {
	echo "$1 A 192.0.2.9" >>zones/example.zone
}

# recorder NAME: a command that appends its arguments and input to NAME.calls, and
# fails while there is a NAME.fails.
recorder() {
	cat >"$1" <<-'END'
		#!/bin/sh
		{ printf 'call %s\n' "$*" && cat; } >>"$0.calls"
		echo "${0##*/} $*" >>"${0%/*}/order"
		! test -e "$0.fails"
	END
	chmod +x "$1"
	: >"$1.calls"
}

calls() {
	grep -c '^call' "$1.calls" || true
}
