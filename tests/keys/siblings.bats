#!/usr/bin/env bats
# A key is judged by the zone's other keys.

load ../helpers

Z=example.test

@test "a new key has the zone's algorithm" {
	zone-keygen -K keys -a 15 --ksk $Z
	[[ $(zone-keygen -K keys $Z) == *+015+* ]]
	[[ $(zone-keygen -K keys other.test) == *+013+* ]]
	[[ $(zone-keygen -K keys --host $Z) == *+013+* ]]
	zone-keygen -K keys -a 14 --ksk $Z
	refuses 'give it with -a' zone-keygen -K keys $Z
	for old in keys/*+015+*.key; do zone-keygen --set "$old" --delete now; done
	[[ $(zone-keygen -K keys $Z) == *+014+* ]]
}

@test "--set does not end the only KSK" {
	make_keys $Z
	cp "$KSK.key" before
	for option in --inactive --delete --activate --publish; do
		refuses '\[last-ksk\]' zone-keygen --set "$KSK" $option +9d
	done
	zone-keygen -K keys --ksk --activate +10d $Z
	refuses '\[last-ksk\]' zone-keygen --set "$KSK" --inactive +9d
	cmp before "$KSK.key"
	zone-keygen --set "$KSK" --inactive +11d --delete +12d
	zone-keygen --set "$KSK" --inactive +1d --allow last-ksk
	zone-keygen --set "$ZSK" --inactive +1d
}

@test "--set does not revive a deleted key" {
	make_keys $Z
	zone-keygen --set "$ZSK" --inactive -2d --delete -1d
	refuses '\[key-revived\]' zone-keygen --set "$ZSK" --delete +1d
	zone-keygen --set "$ZSK" --delete -2h
	zone-keygen --set "$ZSK" --delete +1d --allow key-revived
}

@test "a bare m in a time is refused" {
	for time in +6m -6M now+1y6m +6m1d; do
		refuses ambiguous zone-keygen --inactive $time $Z
	done
	key=$(zone-keygen --now 20300101 --inactive +1h30m --delete +1mo5mi $Z)
	has 'Inactive: 20300101013000' "$key.private"
	has 'Delete: 20300131000500' "$key.private"
}

@test "a ZSK gets no DS, unless the zone has no KSK" {
	make_keys $Z
	refuses '\[ds-for-zsk\]' dsso-gen --ds "$ZSK.key"
	refuses '\[ds-for-zsk\]' deleg-ds-encode --parent test "$ZSK.key"
	same "$(dsso-gen --ds keys/*.key | cut -f 5)" "$(dnssec-dsfromkey -2 "$KSK.key" | cut -d ' ' -f 4-)"
	dsso-gen --ds --all "$ZSK.key" >all
	rm "$KSK".*
	dsso-gen --ds "$ZSK.key" | cmp - all
}

@test "a zone without NSEC or NSEC3 gets a DSSO, and no DS" {
	make_keys $Z
	for signer in so-signzone 'zone-sign --nsec2'; do
		$signer -K keys "$TESTDATA/example.zone" >signed
		refuses '\[ds-no-chain\]' dsso-gen --ds signed
		refuses '\[ds-no-chain\]' deleg-ds-encode --parent test signed
		dsso-gen signed >dsso
		refuses '\[ds-no-chain\]' deleg-ds-encode --parent test dsso
		same "$(dsso-gen --ds --allow ds-no-chain signed | cut -f 5)" "$(cut -f 5 dsso)"
	done
}

@test "a lone private file is imported, with its algorithm and its times" {
	for algorithm in 10 13 15; do
		key=$(dnssec-keygen -q -a $algorithm -f KSK -I 20400101 $Z)
		grep -vE '^(Created|Publish|Activate|Inactive):' "$key.private" |
			sed '1s/3$/2/; s/$/\r/' >lone
		same "$(zone-keygen -K keys --ksk --import lone $Z)" "keys/$key"
		zone-sign -k "keys/$key" "$TESTDATA/example.zone" >signed
		dnssec-verify -q -z -o $Z signed
		zone-keygen -K timed --ksk --import - $Z <"$key.private"
		has '^Inactive: 20400101000000' "timed/$key.private"
	done
	refuses 'of algorithm 15, not 13' zone-keygen -a 13 --import lone $Z
	sed -i /^PrivateKey/d lone
	refuses 'lone: the field PrivateKey is missing' zone-keygen --import lone $Z
}
