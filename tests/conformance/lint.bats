#!/usr/bin/env bats
# zone-lint beside its peers, and the root's anchors as they are shipped.

load ../helpers

# A peer's words, and the rules of which one must then be among our findings.
SAME='no address records|missing glue=no-address|sibling-glue
check-names=host-name
beside DNAME=ns-dname
under DNAME=hidden-data
CNAME and other data|beside CNAME=cname-conflict
singleton type|multiple [CD]NAME=singleton
at top of zone=ds-at-apex
has no NS records|missing NS at=no-ns
missing SOA=no-soa
deprecated=retired-algorithm|retired-digest
weak RSA=weak-key
invalid algorithm in DS=ds-unknown
old style DNSSEC=obsolete-type
out-of-zone=out-of-zone
prior TTL=mixed-ttl
RFC1035 TTL=ttl-inherited
using SOA MINTTL=ttl-missing
not end with newline=last-line
CDS|CDNSKEY=cds|dnssec
NSEC.*(chain|record|bitmap|opt-out)|no valid signature|invalid DNSKEY|NSEC3PARAM=dnssec
unknown RR type|dns_rdata_fromtext|bad class=syntax'

@test "zone-lint finds what named-checkzone and kzonecheck find" {
	compared=0
	for folder in checker real rfc zonemd types; do
		while IFS=$'\t' read -r file origin _ time _; do
			[[ $folder == checker || $file == *.zone ]] || continue
			file=$ZW_DATA/$folder/$file time=${time/-/20260807}
			zone-lint --now "${time:0:8}" -o "$origin" "$file" >ours || true
			{
				named-checkzone -i none -k warn "$origin" "$file" || true
				kzonecheck -o "$origin" -t "$(date -ud "${time:0:8}" +%s)" "$file" || true
			} >peers 2>&1
			said=$(<peers)
			while IFS='=' read -r words rules; do
				[[ $said =~ $words ]] || continue
				echo "$file: $words"
				has "\\[($rules)\\]$" ours
				compared=$((compared + 1))
			done <<<"$SAME"
		done < <(tail -n +2 "$ZW_DATA/$folder/MANIFEST.tsv")
	done
	((compared > 100))
}

@test "a public zone is unloadable just if named, NSD or Knot refuses it" {
	refused=0
	for folder in checker real rfc zonemd types; do
		while IFS=$'\t' read -r file origin _; do
			[[ $folder == checker || $file == *.zone ]] || continue
			zone-cat -q --sort --generic -o "$origin" "$ZW_DATA/$folder/$file" >zone 2>err || continue
			zone-lint --allow dnssec -o "$origin" zone >ours || true
			grep -qE '\[(no-soa|out-of-zone|host-name|cname-conflict|singleton|ds-at-apex)\]$' ours && continue
			printf '%s\n' server: "  rundir: $WORK" database: "  storage: $WORK" zone: \
				"  - domain: \"$origin\"" "    file: $WORK/zone" >knot.conf
			echo "$folder/$file"
			if named-checkzone -i none -k fail "$origin" zone && nsd-checkzone "$origin" zone &&
				knotc -c knot.conf zone-check "$origin"; then
				same "$(grep -v max-records-per-type ours | grep -c '\[unloadable\]$')" 0
			else
				has '\[unloadable\]$' ours
				refused=$((refused + 1))
			fi >said 2>&1
		done < <(tail -n +2 "$ZW_DATA/$folder/MANIFEST.tsv")
	done
	((refused > 5))
}

@test "the catalogs that named refuses are broken, and those of Knot and RFC 9432 are not" {
	for file in "$ZW_DATA"/catalog/*.zone; do
		origin=$(awk '$1 == "$ORIGIN" || (/SOA/ && $1 ~ /\.$/) { print $2 ~ /\.$/ ? $2 : $1; exit }' "$file")
		zone-lint -o "${origin:-catalog.test}" "$file" >ours || (($? == 1))
		same "$(grep -c '\[catalog\]$' ours)" "$([[ $file == *bad* ]] && echo 1 || echo 0)"
	done
}

@test "in the root zone it finds only the retired algorithms and digests that are there" {
	root=$ZW_DATA/real/root-2026010500.zone
	exits 1 zone-lint --now 20260107 "$root"
	lacks '\[[^r].*[^1]\]$' out
	same "$(cut -d : -f 2 out | uniq)" \
		"$(awk '$4 == "DS" && ($6 == 5 || $6 == 7 || $7 == 1) { print NR }' "$root")"
}

@test "IANA's and BIND's files give the root's DS records, and anchor the root zone" {
	for file in "$ZW_DATA"/anchors/{*.xml,bind.keys}; do
		same "$(dsso-gen --ds --now 20260107 "$file")" "$(zone-cat "$ZW_DATA/anchors/root.ds")"
		zone-verify -q --now 20260107 --anchor "$file" "$ZW_DATA/real/root-2026010500.zone"
	done
	zone-verify -q --now 20110304 --anchor "$ZW_DATA/anchors/root-anchors.xml" \
		"$ZW_DATA/real/root-2011030200.zone"
}
