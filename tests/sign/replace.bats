#!/usr/bin/env bats
# What a signer's -f replaces is the previous version.

load ../helpers

Z=example.test

prepare() {
	cp "$TESTDATA/example.zone" zone
	make_keys $Z
	dsso-gen --ds "$KSK.key" >ds
}

sign() {
	zone-sign -K keys -f signed "$@" zone
}

serial() {
	rdata signed - SOA | cut -d ' ' -f 3
}

# signers TYPE: the tags on that RRset at the apex.
signers() {
	rdata signed $Z. RRSIG | awk -v type="$1" '$1 == type { print $7 }' | xargs
}

@test "the serial moves when the zone does, and only then" {
	sign --now -25d
	first=$(serial)
	sign
	same "$(serial)" $((first + 1))
	cp signed before
	silent sign
	cmp before signed
	echo 'new A 192.0.2.9' >>zone
	exits 2 sign --serial keep
	has '\[serial\]' err
	cmp before signed
	sign
	same "$(serial)" $((first + 2))
	peers_accept $Z signed
	rm signed
	sign
	same "$(serial)" "$first"
}

@test "a job of any interval within the validity keeps the zone valid" {
	for interval in 4 9 11 15 22 29; do
		rm -f signed
		for ((day = 0; day < 60; day += interval)); do
			sign --now +${day}d
			zone-verify -q --now +$((day + interval))d signed
		done
	done
}

@test "chain, CDS and ZONEMD carry over, and each can be turned off" {
	sign --nsec3 --opt-out --cds --zonemd=sha512
	echo 'new A 192.0.2.9' >>zone
	silent sign
	has $'\tNSEC3\t1 1 ' signed
	has $'\tZONEMD\t[0-9]+ 1 2 ' signed
	same "$(rdata signed - CDS)" "$(cut -f 5 ds)"
	zone-sign -K keys --previous signed zone | cmp - signed
	sign --nsec --no-cds --zonemd=none
	sign --now +20d
	lacks $'\t(NSEC3|ZONEMD|CDS|CDNSKEY)\t' signed
}

@test "a CDS from the source or from key times asks for no other" {
	zone-keygen -K keys --ksk --now -9d $Z
	dsso-gen --cds "$KSK.key" >cds
	sign cds
	sign cds
	same "$(rdata signed - CDS)" "$(cut -f 5 ds)"
	sign
	lacks $'\tCDS\t' signed
	zone-keygen --set "$KSK" --sync-publish -1d
	sign
	sign
	same "$(rdata signed - CDS)" "$(cut -f 5 ds)"
}

@test "a ZSK that is too young waits, while edits and renewals go out" {
	sign --now -25d
	new=$(zone-keygen -K keys --activate +10mi $Z)
	zone-keygen --set "$ZSK" --inactive +10mi
	sign
	echo 'new A 192.0.2.9' >>zone
	exits 1 sign --now +20mi
	has '\[key-early\]' err
	has '^new' signed
	same "$(signers SOA)" "$(tag "$ZSK")"
	zone-verify -q --now +20d --anchor ds signed
	sign --now +2d
	same "$(signers SOA)" "$(tag "$new")"
}

@test "keys that are swapped at once are put off, until that is allowed" {
	sign --now -25d --cds
	keys=$(rdata signed - DNSKEY)
	new=$(zone-keygen -K keys --ksk --now -1d $Z)
	zone-keygen -K keys --now -1d $Z
	for key in "$KSK" "$ZSK"; do zone-keygen --set "$key" --inactive -1h --delete -1h; done
	exits 1 sign
	has '\[ds-path\]' err
	same "$(rdata signed - DNSKEY)" "$keys"
	same "$(rdata signed - CDS)" "$(cut -f 5 ds)"
	zone-verify -q --now +20d --anchor ds signed
	peers_accept $Z signed
	zone-sign -K keys --previous signed zone >/dev/null
	sign --allow ds-path --allow key-early --allow key-gone --allow cds-early
	same "$(signers DNSKEY)" "$(tag "$new")"
}

@test "the old KSK stays until someone vouches for the parent's DS" {
	new=$(zone-keygen -K keys --ksk --now -9d $Z)
	sign --now -8d
	zone-keygen --set "$KSK" --inactive -1h --delete -1h
	exits 1 sign
	has '\[ds-unseen\]' err
	zone-verify -q --anchor ds signed
	sign --allow ds-unseen
	same "$(signers DNSKEY)" "$(tag "$new")"
}

@test "without the previous keys, the file stays" {
	sign
	cp signed before
	zone-keygen -K other --ksk $Z
	exits 1 zone-sign -K other -f signed zone
	exits 1 zone-sign -K other --previous signed -f signed zone
	echo 'dnssec-policy p { };' >policy
	zone-roll -K planned --policy policy --ledger ledger $Z
	exits 1 zone-sign -K planned --policy policy -f signed zone
	cmp before signed
}

@test "a chain is not dropped unless that is allowed" {
	sign --nsec3
	echo 'new A 192.0.2.9' >>zone
	exits 1 so-signzone -K keys --only-types MX -f signed zone
	has '\[chain-dropped\]' err
	exits 1 sign --nsec2
	has $'\tNSEC3\t' signed
	has '^new' signed
	peers_accept $Z signed
	so-signzone -K keys --allow chain-dropped -f signed zone
	lacks $'\tNSEC3\t' signed
}

@test "over an unsigned zone, only the CDS waits" {
	zone-cat zone >signed
	exits 1 sign --cds
	has '\[cds-early\]' err
	lacks $'\tCDS\t' signed
	zone-verify --anchor ds signed
}

@test "a file that is no zone is replaced, and a damaged zone is kept" {
	echo old >signed
	silent sign
	sed -i '$d' signed
	cp signed before
	exits 2 sign
	has 'move it away' err
	cmp before signed
}

@test "no file gets signatures that are brief, or not valid now" {
	sign
	cp signed before
	echo 'new A 192.0.2.9' >>zone
	for times in '--inception +1d' '--inception -2d --expiration -1d' '--expiration +6mi'; do
		# shellcheck disable=SC2086 # options and their values
		exits 2 sign $times
		has '\[validity\]' err
		cmp before signed
	done
	zone-sign -q -K keys --inception -1mi --expiration +6mi zone >brief
	exits 1 zone-verify --pass -f passed brief
	has '\[validity\]' err
	zone-verify -q --pass brief >passed
	# What is published already is no reason to refuse.
	sign --expiration +6mi --refresh 99d --allow validity --serial 2100000000
	cp brief signed
	sign --now +5mi --inception -1mi --expiration +6mi
	zone-verify -q --now +5mi --previous passed --pass -f passed signed
}

@test "zone-publish starts no zone with brief signatures" {
	echo 'dnssec-policy p { signatures-validity 6m; signatures-refresh 1m;
		signatures-jitter 0; };' >policy
	exits 1 zone-publish --state state --out out.d --policy policy zone
	has '\[validity\]' err
	[[ ! -e out.d/$Z.signed ]]
}

@test "a zone without NSEC or NSEC3 gets no CDS but the delete form" {
	zone-keygen --set "$KSK" --sync-publish -1d
	dsso-gen --cds "$KSK.key" >cds
	so-signzone --fragment -K keys --cds </dev/null >keyset
	# shellcheck disable=SC2086 # commands, options and their values
	for signer in so-signzone 'zone-sign --nsec2'; do
		for how in '' --cds cds '--keyset keyset'; do
			exits 0 $signer -K keys $how zone
			lacks $'\t(CDS|CDNSKEY)\t|RRSIG\tCD' out
		done
		exits 0 $signer -K keys --allow ds-no-chain zone
		same "$(rdata out - CDS)" "$(cut -f 5 ds)"
		echo "$Z. 60 CDS 0 0 0 00" | exits 0 $signer -K keys zone -
		same "$(rdata out - CDS)" '0 0 0 00'
	done
}
