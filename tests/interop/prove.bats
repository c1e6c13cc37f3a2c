#!/usr/bin/env bats
# zone-prove against what NSD answers, as dig prints it.

load ../helpers
load ../servers

# The RFCs' zones are not part of the project.
needs_data() {
	[[ -d $ZW_DATA ]] || skip 'there is no public data'
}

links() {
	zone-cat --sort --type NSEC,NSEC3 "$1" | cut -f 1 | tr '[:upper:]' '[:lower:]'
}

# agree ZONE FILE TIME: for each "verdict name type" on standard input, NSD's
# answer and ours get that verdict, and ours has no link that NSD's has not.
agree() {
	local check=(zone-prove --check --anchor anchor --now "$3") word name type

	start_nsd "$1" "$2"
	dsso-gen --ds "$2" >anchor
	ask +dnssec +norec +multiline "$1" DNSKEY >keyset
	while read -r word name type; do
		ask +dnssec +norec "$name" "$type" </dev/null >theirs
		same "$name $type $("${check[@]}" "$name" "$type" theirs keyset)" "$name $type $word"
		[[ $word == BOGUS ]] && continue
		zone-prove "$name" "$type" "$2" >ours
		same "$name $type $("${check[@]}" "$name" "$type" ours)" "$name $type $word"
		silent comm -23 <(links ours | sort) <(links theirs | sort)
	done
	stop_servers
}

# The last question is put to the child, which cannot answer it (C.8).
@test "the questions of RFC 4035 appendix B" {
	needs_data
	agree example. "$ZW_DATA/rfc/rfc4035-appendix-a.zone" 20040411000000 <<-END
		ANSWER x.w.example MX
		NXDOMAIN ml.example A
		NODATA ns1.example MX
		REFERRAL mc.a.example MX
		REFERRAL mc.b.example MX
		WILDCARD a.z.w.example MX
		NODATA a.z.w.example AAAA
		BOGUS example DS
	END
}

# Every link of this zone opts out, so only matching ones are secure (9.2).
@test "the questions of RFC 5155 appendix B" {
	needs_data
	agree example. "$ZW_DATA/rfc/rfc5155-appendix-a.zone" 20051023000000 <<-END
		INSECURE a.c.x.w.example A
		NODATA ns1.example MX
		NODATA y.w.example A
		INSECURE mc.c.example MX
		INSECURE a.z.w.example MX
		INSECURE a.z.w.example AAAA
		BOGUS example DS
	END
}

@test "the same questions without opt-out" {
	needs_data
	make_keys example.
	zone-cat --strip "$ZW_DATA/rfc/rfc5155-appendix-a.zone" | grep -v DNSKEY |
		zone-sign -q -K keys --nsec3 --salt aabbccdd --iterations 12 >signed
	agree example. signed now <<-END
		NXDOMAIN a.c.x.w.example A
		NODATA ns1.example MX
		NODATA y.w.example A
		REFERRAL mc.c.example MX
		WILDCARD a.z.w.example MX
		NODATA a.z.w.example AAAA
	END
}

@test "aliases, empty wildcards and cuts" {
	make_keys example.test
	for chain in --nsec --nsec3; do
		zone-cat "$TESTDATA/denial.zone" | grep -v ^hidden | zone-sign -K keys $chain >signed
		agree example.test signed now <<-END
			ANSWER alias.example.test MX
			ANSWER x.moved.example.test A
			WILDCARD x.aliases.example.test A
			NODATA x.hollow.example.test A
			NODATA empty.example.test A
			NODATA plain.example.test DS
			REFERRAL ns.secure.example.test A
			NXDOMAIN x.y.empty.example.test A
		END
	done
}

@test "NSD serves an NSEC2 zone in generic form, and its transfer verifies" {
	make_keys example.test
	zone-cat "$TESTDATA/denial.zone" | grep -v ^hidden |
		zone-sign -K keys --nsec2 --generic --zonemd >signed
	start_nsd example.test signed
	ask example.test AXFR | zone-verify --anchor "$KSK.key"
	ask +dnssec example.test DNSKEY empty.example.test TYPE65347 >answers
	same "$(zone-prove --check --anchor "$KSK.key" empty.example.test EXIST answers)" ANSWER
}
