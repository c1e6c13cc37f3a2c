#!/usr/bin/env bats
# BIND's own policies, and key directories that named wrote.

load ../helpers

NOW=20261225100000

@test "each policy gets the verdict of BIND 9.20" {
	grep -E '^[^/]*\.conf'$'\t' "$ZW_DATA/policy/MANIFEST.tsv" | cut -f 1,4 >verdicts
	same "$(wc -l <verdicts)" "$(find "$ZW_DATA/policy" -name '*.conf' | wc -l)"
	while read -r file verdict; do
		# named's limit on iterations holds only for a policy that a zone is given.
		name=default
		[[ $file != kasp-bad-nsec3-iter.conf ]] || name=rsasha256-bad
		set -- zone-keys -K . --policy "$ZW_DATA/policy/$file" --policy-name $name a.test
		if [[ $verdict == valid* ]]; then exits 0 "$@"; else refuses "$file:[0-9]+: " "$@"; fi
	done <verdicts
}

@test "its default policy, written out, is ours" {
	sed 's/"default"/"written"/' "$ZW_DATA/policy/dnssec-policy.default.conf" >policy
	for policy in policy default; do
		zone-keys -K . --now $NOW --policy $policy --json a.test | jq .forecast >$policy.json
	done
	has sync-publish default.json
	cmp policy.json default.json
}

@test "named's directories are adopted with no new key, and sign as before" {
	echo 'dnssec-policy split { keys { ksk lifetime P1Y algorithm 13;
		zsk lifetime P1M algorithm 13; }; };' >policy
	echo '@ 60 SOA ns.example. h 1 1 1 1 1
		NS ns.example.' >zone
	for folder in "$ZW_DATA"/policy/state/*; do
		name=${folder##*/} policy=default
		[[ $name != zsk-roll ]] || policy=policy
		install -d "$name" && install -m 600 "$folder"/* "$name"
		zone=$(zone-keys -K "$name" --json | jq -r .zone)
		zone-sign -K "$name" --now $NOW -o "$zone" zone >before
		silent zone-roll -K "$name" --now $NOW --ledger "$name.ledger" --policy $policy "$zone"
		same "$(ls "$name")" "$(ls "$folder")"
		zone-sign -K "$name" --now $NOW -o "$zone" zone | cmp - before
	done
}
