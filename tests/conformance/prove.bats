#!/usr/bin/env bats
# Proofs from zones that others have signed.

load ../helpers

# links FILE NAME TYPE: the first labels of the links in the proof, cut short.
links() {
	zone-prove "$2" "$3" "$ZW_DATA/rfc/$1-appendix-a.zone" |
		awk '$4 ~ /^NSEC3?$/ { print substr($1, 1, 4) }' | sort | xargs
}

@test "the links of RFC 4035 appendix B" {
	same "$(links rfc4035 ml.example A)" 'b.ex exam'
	same "$(links rfc4035 ns1.example MX)" 'ns1.'
	silent links rfc4035 mc.a.example MX
	same "$(links rfc4035 mc.b.example MX)" 'b.ex'
	same "$(links rfc4035 a.z.w.example MX)" 'x.y.'
	same "$(links rfc4035 a.z.w.example AAAA)" '*.w. x.y.'
}

@test "the links of RFC 5155 appendix B" {
	same "$(links rfc5155 a.c.x.w.example A)" '0p9m 35mt b4um'
	same "$(links rfc5155 ns1.example MX)" '2t7b'
	same "$(links rfc5155 y.w.example A)" 'ji6n'
	same "$(links rfc5155 mc.c.example MX)" '0p9m 35mt'
	same "$(links rfc5155 a.z.w.example MX)" 'q04j'
	same "$(links rfc5155 a.z.w.example AAAA)" 'k8ud q04j r53b'
}

@test "the real root proves a referral and denials" {
	read -r file time < <(awk -F '\t' '$2 == "." && $3 == "secure" { print $1, $4; exit }' \
		"$ZW_DATA/real/MANIFEST.tsv")
	dsso-gen --ds "$ZW_DATA/real/$file" >anchor
	while read -r word name type; do
		same "$(zone-prove "$name" "$type" "$ZW_DATA/real/$file" |
			zone-prove --check --anchor anchor --now "$time" "$name" "$type")" "$word"
	done <<-END
		REFERRAL a.root-servers.net A
		NXDOMAIN example.test A
		NXDOMAIN zzzz A
		NODATA . DS
	END
}
