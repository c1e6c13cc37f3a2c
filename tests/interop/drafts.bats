#!/usr/bin/env bats
# The table of stock servers in zonewright(7), row by row.

load ../helpers
load ../servers

ZONES=(so osig dsso talink deleg nsec2)

# zone NAME SIGNER [OPTION...]: NAME.test, with more records on standard input.
zone() {
	{
		printf '%s\n' "\$ORIGIN $1.test." "\$TTL 60" '@ SOA ns.example. h 1 1 1 1 1' \
			'@ NS ns.example.' 'www A 192.0.2.1'
		cat
	} | "$2" -K keys --generic "${@:3}" >"$1"
	SERVED+=("$1.test" "$1")
}

prepare() {
	local -A ksk

	for name in "${ZONES[@]}" kid.dsso kid.deleg; do
		ksk[$name]=$(zone-keygen -K keys --ksk "$name.test")
	done
	zone so so-signzone </dev/null
	zone osig zone-sign -q < <(osig-sign -k "${ksk[so]}" "${ksk[osig]}.key")
	zone dsso zone-sign < <(echo 'kid NS ns.example.' && dsso-gen "${ksk[kid.dsso]}.key")
	zone talink zone-sign < <(talink-append --provider h.talink.test so)
	zone deleg zone-sign < <(deleg-ds-encode --parent deleg.test "${ksk[kid.deleg]}.key")
	zone nsec2 zone-sign --nsec2 <<<'a.b A 192.0.2.2'
}

# answers PATTERN NAME TYPE
answers() {
	ask +dnssec +noall +answer +authority +norec "$2" "$3" >answer
	if grep -Eq "$1" answer; then echo yes; else echo no; fi
}

# matches_table SERVER COLUMN
matches_table() {
	"start_$1" "${SERVED[@]}"
	for name in "${ZONES[@]}"; do
		ask "$name.test" AXFR >transfer
		zone-diff transfer "$name"
	done
	same "$(
		answers 'RRSIG.A ' www.so.test A
		[[ $(answers 'IN[[:blank:]]TYPE65344' osig.test TYPE65344) == yes ]] &&
			answers 'RRSIG.DNSKEY 253' osig.test DNSKEY
		answers 'IN[[:blank:]]TYPE65345' kid.dsso.test TYPE65345
		[[ $(answers 'IN[[:blank:]]TALINK' h.talink.test TYPE58) == yes ]] &&
			answers 'RRSIG.DNSKEY .* so.test' h0.h.talink.test DNSKEY
		answers 'IN[[:blank:]]TYPE65280' kid._deleg.deleg.test TYPE65280
		answers TYPE65346 none.nsec2.test A
	)" "$(sed -n '/^.It Sy Answers with/,/^.El/p' "$ROOT/man/zonewright.7" |
		awk -F ' Ta ' -v column="$2" 'NR > 1 && NF > 1 { print $column }')"
}

@test "named transfers the drafts' zones unchanged, and answers as the manual says" {
	matches_table named 2
}

@test "NSD transfers the drafts' zones unchanged, and answers as the manual says" {
	matches_table nsd 3
}

@test "Knot transfers the drafts' zones unchanged, and answers as the manual says" {
	matches_table knot 4
}
