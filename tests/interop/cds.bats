#!/usr/bin/env bats
# zone-cds beside dnssec-cds, and between dig and nsupdate.

load ../helpers
load ../servers

prepare() {
	"$PYTHON" "$ROOT/tests/oracle/cds.py" "$(date +%s)"
}

# The rows on which dnssec-cds 9.18 departs from the RFCs.
DEPARTS=(
	# RFC 8078 4: it refuses the delete form, passes over it, or makes a DS of it.
	delete delete-cdnskey delete-pair delete-and-key delete-half delete-cdnskey-inexact
	# RFC 7344 4: it does not compare CDS with CDNSKEY.
	mismatch more-cds more-cdnskey mismatched-digest
	# RFC 5011 2.1 and RFC 4034 2.1.1: it lets such keys sign.
	by-revoked-key key-revoked by-no-zone-key
	# RFC 7344 4.1: the delegation breaks for validators that prefer SHA-384.
	one-wrong-digest
)

@test "dnssec-cds makes the same of each request" {
	exits 1 zone-cds --parent parent --since -1d --allow delete --json -f new ./*.dig
	jq -r '[.child, .verdict] | join(" ")' out >judged
	while read -r child verdict; do
		name=${child%.test.}
		[[ -s $name.ds ]] || continue
		ours=$(rdata new "$child" DS | sort)
		[[ $verdict != refused ]] || ours=refused
		digests=(-a SHA-256)
		[[ $name != *-digest* ]] || digests+=(-a SHA-384)
		theirs=$(dnssec-cds "${digests[@]}" -s now-86400 -f "$name.dig" -d "$name.ds" \
			"$child" 2>"$name.log" | sed 's/.* DS //' | sort) || theirs=refused
		[[ $ours == "$theirs" || " ${DEPARTS[*]} " == *" $name "* ]] ||
			echo "$name: ours: $ours; theirs: $theirs $(<"$name.log")"
	done <judged >differences
	same "$(wc -l <judged)" "$(wc -l <verdicts)"
	empty differences
}

@test "what dig and drill fetch becomes an update that named applies once" {
	echo 'roll._deleg.test. 60 DELEG 1 . ds="'"$(rdata roll.ds - DS | tr ' ' :)"'"' >>parent
	zone-cat --generic parent >served
	zones=()
	for name in roll first delete silent; do
		# Knot serves RRSIGs only from a zone whose SOA has one.
		printf '%s\n' '@ 60 SOA ns.example. host.example. 1 1 1 1 1' '@ 60 NS ns.example.' \
			'@ 60 RRSIG SOA 13 2 60 20300101000000 20200101000000 1 @ AAAA' |
			cat - $name.dig >$name.zone
		zones+=("$name.test" "$name.zone")
	done
	start_knot "${zones[@]}"
	for name in roll first delete silent; do
		questions=("$name.test" DNSKEY "$name.test" CDS "$name.test" CDNSKEY)
		for layout in +cmd +qr +multiline '+noall +answer'; do
			# shellcheck disable=SC2086 # a layout may be two words
			ask +dnssec +norec $layout "${questions[@]}" >"$name.${layout##*+}.got"
		done
		for type in DNSKEY CDS CDNSKEY; do
			drill -D -p "$PORT" @127.0.0.1 "$name.test" $type
		done >$name.drill.got
	done
	allowed=(--allow delete --allow bootstrap)
	exits 0 zone-cds --parent served "${allowed[@]}" -f new ./*.got
	same "$(cut -d : -f 3 err | paste -sd '')" ' changed changed changed unchanged'

	start_named test served
	{
		echo "server 127.0.0.1 $PORT"
		ask test AXFR | zone-cds -q --since -1w --parent - "${allowed[@]}" --nsupdate ./*.got
	} >script
	timeout 60 nsupdate -v script
	ask test AXFR | zone-cat --sort --generic | grep -v SOA | diff <(grep -v SOA new) -
	exits 2 timeout 60 nsupdate -v script
	same "$(grep -c 'update failed: [NY]XRRSET' err)" 3
}
