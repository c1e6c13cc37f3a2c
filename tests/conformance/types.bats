#!/usr/bin/env bats
# Other people's samples of record types and of hand-written syntax.

load ../helpers

# agrees ZONE FILE: BIND finds the same records in our text and in our octets.
agrees() {
	as_bind_reads "$1" "$2" >theirs
	for form in --quiet --generic --generic-all; do
		zone-cat "$form" -o "$1" "$2" >ours
		as_bind_reads "$1" ours | diff theirs -
	done
}

@test "Knot's zone of many types" {
	agrees records. "$ZW_DATA/types/knot-records.zone"
}

@test "FOSDEM's hand-written zone" {
	agrees n.fosdem.net. "$ZW_DATA/real/db.n.fosdem.net"
}

@test "BIND's transfer of every type, but for its compressed names" {
	zone=$ZW_DATA/types/bind-xfer-response1.zone
	exits 2 zone-cat "$zone"
	same "$(cut -d ' ' -f 3 err | sort -u | xargs)" 'MG MINFO MR'
	sed "$(cut -d : -f 3 err | sed 's/$/d/')" "$zone" >rest
	agrees example. rest
	exits 1 as_bind_reads example. "$zone"
}

@test "SIDN's TALINK records keep their signatures" {
	exits 0 zone-cat --generic "$ZW_DATA/types/sidn-workbench-talink.rrs"
	"$PYTHON" - <<-'END'
		import dns.dnssec, dns.zonefile
		sets = dns.zonefile.read_rrsets(open("out").read(), rdclass=None)
		keys = {s.name: s for s in sets if s.rdtype == 48}
		links = [s for s in sets if s.rdtype == 58]
		assert len(links) == 2
		for link in links:
		    sigs, = [s for s in sets if s.name == link.name and s.covers == 58]
		    dns.dnssec.validate(link, sigs, keys, now=1380672000)
	END
}

@test "RFC 9460's vectors give its octets, also from our text" {
	count=0
	while IFS=$'\t' read -r file type _ wire; do
		zone-cat "$ZW_DATA/rfc/rfc9460/$file" | zone-cat --generic-all >ours
		same "$(rdata ours - "$type")" "\\# $((${#wire} / 2)) ${wire^^}"
		count=$((count + 1))
	done < <(tail -n +2 "$ZW_DATA/rfc/rfc9460/valid-wire.tsv")
	same "$count" 10
}

@test "RFC 9460's failures are refused" {
	for number in {01..10}; do
		refuses "failure-$number.zone:4: SVCB" zone-cat "$ZW_DATA/rfc/rfc9460/failure-$number.zone"
	done
}
