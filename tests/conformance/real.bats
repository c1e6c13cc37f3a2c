#!/usr/bin/env bats
# Real zones, the RFCs' examples, and other projects' verdicts.

load ../helpers

# manifest FOLDER VERDICTS: lines of path, origin, verdict and time.
manifest() {
	awk -F '\t' -v dir="$ZW_DATA/$1" -v verdicts="^($2)$" \
		'$3 ~ verdicts { print dir "/" $1, $2, $3, $4 }' "$ZW_DATA/$1/MANIFEST.tsv"
}

unsigned_data() {
	as_bind_reads . "$1" | grep -Ev ' IN (RRSIG|NSEC|DNSKEY|ZONEMD) '
}

@test "the root zone signs both ways with new keys, and loses nothing" {
	published=$ZW_DATA/real/root-2026010500.zone
	awk '$4 != "DNSKEY" && $4 != "ZONEMD"' "$published" >source
	zone-keygen -K keys --ksk .
	zone-keygen -K keys .
	zone-sign -K keys -f standard source
	so-signzone -K keys -f so source
	peers_accept . standard
	zone-verify standard
	zone-verify --so so
	lacks '\sNSEC' so
	same "$("$PYTHON" "$ROOT/tests/oracle/signatures.py" . so)" \
		"$(($(rdata so - RRSIG | wc -l)))"
	unsigned_data "$published" >wanted
	(($(wc -l <wanted) > 20000))
	unsigned_data standard | cmp - wanted
	unsigned_data so | cmp - wanted
}

@test "every secure or bogus verdict in the manifests is ours too" {
	count=0
	while read -r file origin verdict time; do
		options=(-o "$origin" --now "$time")
		[[ $file != *.rrs ]] || options+=(--fragment)
		exits "$([[ $verdict == secure ]] && echo 0 || echo 1)" zone-verify "${options[@]}" "$file"
		count=$((count + 1))
	done < <(for folder in real rfc checker zonemd; do manifest $folder 'secure|bogus'; done)
	((count > 50))
}

@test "the one bad signature in the nlnetlabs.nl transfer is named" {
	exits 1 zone-verify -q --now 20140129000000 "$ZW_DATA"/real/nlnetlabs.nl-*.zone
	same "$(wc -l <err)" 1
	has ': bogus.nlnetlabs.nl. TXT: .*signature-bad' err
}

@test "every digest in the manifests has its verdict" {
	count=0
	while read -r file origin verdict _; do
		status=0
		zone-verify -q --digest-only -o "$origin" "$file" 2>err || status=$?
		same "$file $((status != 0))" "$file $([[ $verdict == invalid ]] && echo 1 || echo 0)"
		count=$((count + 1))
	done < <(manifest zonemd '.*valid|secure|bogus' && manifest rfc 'valid|secure' | grep rfc8976)
	((count > 35))
}

@test "Knot's invalid zones are refused or draw a warning, and its valid ones sign" {
	zone-keygen -K keys --ksk example.com
	zone-keygen -K keys --ksk soa.relative
	while read -r file origin verdict time; do
		case ${file##*/} in
		# Deliberate differences.  This is the working group's DELEG, a type
		# that we do not know; and a DS may name an algorithm that only the
		# child's validators know.
		deleg_apex.zone | invalid_ds.signed) continue ;;
		esac
		if [[ $time == - ]]; then
			zone-sign -K keys -o "$origin" "$file" 2>err | zone-verify 2>>err || true
		else
			zone-verify -o "$origin" --now "$time" "$file" 2>&1 | grep -v 'algorithm 8' >err || true
		fi
		echo "$file"
		if [[ $verdict != valid ]]; then
			has . err
		elif [[ -s err ]]; then
			lacks '^[^:]*: [^w]' err
		fi
	done < <(manifest checker '.*valid')
}

@test "RFC 5155's example gets the same chain from us" {
	example=$ZW_DATA/rfc/rfc5155-appendix-a.zone
	zone-keygen -K keys --ksk example
	zone-sign -q -K keys "$example" | zone-cat --type NSEC3,NSEC3PARAM >ours
	zone-cat --sort --type NSEC3,NSEC3PARAM "$example" | cmp - ours
	same "$(wc -l <ours)" 13
}

@test "the RSA and EdDSA signatures of RFC 5702 and RFC 8080 are reproduced" {
	count=0
	while read -r file origin _ time; do
		zone-cat -o "$origin" "$file" >wanted
		read -r type algorithm _ _ end start tag _ < <(rdata wanted - RRSIG)
		zone-cat --type "$type" wanted |
			so-signzone -q --fragment --now "$time" --inception "$start" --expiration "$end" \
				-k "${file%/*}/$(printf 'K%s+%03d+%05d' "$origin" "$algorithm" "$tag")" >ours
		same "$(rdata ours - RRSIG)" "$(rdata wanted - RRSIG)"
		count=$((count + 1))
	done < <(manifest rfc secure | grep -E 'rfc(5702|8080)')
	same $count 6
}
