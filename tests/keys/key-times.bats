#!/usr/bin/env bats
# What times and named's .state files say of keys, wherever keys are read.

load ../helpers

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
}

# another NAME [OPTION...]: one more key, made in 2000.
another() {
	zone-keygen -K "${DIR:-keys}" --seed "$1" --now 2000-01-01 "${@:2}" example.test
}

# state KEY ROLES FIELD=STATE...
state() {
	local field ksk=no zsk=no

	[[ $2 == zsk ]] || ksk=yes
	[[ $2 == ksk ]] || zsk=yes
	printf '%s\n' '; state' 'Algorithm: 13' 'Length: 256' "KSK: $ksk" "ZSK: $zsk" >"$1.state"
	for field in "${@:3}"; do
		echo "${field%=*}State: ${field#*=}"
	done >>"$1.state"
}

# signers FILE TYPE
signers() {
	rdata "$1" example.test. RRSIG | awk -v type="$2" '$1 == type { print $7 }' | sort -n | xargs
}

published() {
	zone-cat --type DNSKEY "$1" | dsso-gen --all | cut -f 5 | cut -d ' ' -f 1 | sort -n | xargs
}

tags() {
	for key; do tag "$key"; done | sort -n | xargs
}

# as_bind: dnssec-signzone -S agrees.  Unlike named, it ignores KRRSIGState.
as_bind() {
	zone-sign -K keys example.zone >ours
	dnssec-signzone -q -P -S -x -K keys -o example.test -f theirs example.zone >/dev/null
	zone-cat theirs >binds
	same "$(published ours)" "$(published binds)"
	same "$(signers ours SOA)" "$(signers binds SOA)"
	diff <(rdata ours - CDNSKEY) <(rdata binds - CDNSKEY)
}

@test "states outrank times, as in BIND" {
	old=$(another old --ksk --inactive 2001-01-01 --delete 2001-01-01)
	state "$old" ksk DNSKEY=omnipresent KRRSIG=omnipresent DS=omnipresent Goal=hidden
	state "$KSK" ksk DNSKEY=omnipresent KRRSIG=rumoured DS=hidden Goal=omnipresent
	next=$(another next)
	state "$next" zsk DNSKEY=rumoured ZRRSIG=hidden Goal=omnipresent
	gone=$(another gone)
	state "$gone" zsk DNSKEY=unretentive ZRRSIG=hidden Goal=hidden
	as_bind
	same "$(published ours)" "$(tags "$old" "$KSK" "$ZSK" "$next")"
	same "$(signers ours DNSKEY)" "$(tags "$old" "$KSK")"
	same "$(signers ours SOA)" "$(tag "$ZSK")"
	same "$(rdata ours - CDS)" "$(dsso-gen --ds "$old.key" | cut -f 5)"
}

@test "each role of a CSK has a state of its own" {
	rm "$ZSK".*
	new=$(another new --ksk)
	state "$KSK" csk DNSKEY=omnipresent KRRSIG=omnipresent ZRRSIG=unretentive DS=unretentive
	state "$new" csk DNSKEY=omnipresent KRRSIG=omnipresent ZRRSIG=rumoured DS=rumoured
	zone-sign -K keys example.zone >ours
	same "$(signers ours DNSKEY)" "$(tags "$KSK" "$new")"
	same "$(signers ours SOA)" "$(tag "$new")"
}

@test "a time in .state prevails, and a damaged one is refused" {
	next=$(another next)
	state "$ZSK" zsk
	echo 'Retired: 20010101000000 (Mon Jan  1 00:00:00 2001)' >>"$ZSK.state"
	as_bind
	same "$(signers ours SOA)" "$(tag "$next")"
	state "$ZSK" zsk DNSKEY=everywhere
	refuses 'state: DNSKEYState is not hidden' zone-sign -K keys example.zone
	echo 'Algorithm: 8' >"$ZSK.state"
	refuses 'state: its Algorithm' zone-sign -K keys example.zone
}

@test "--set and --revoke keep .state in step" {
	next=$(another next)
	state "$ZSK" zsk DNSKEY=omnipresent ZRRSIG=omnipresent Goal=omnipresent
	zone-keygen --set "$ZSK" --inactive +1d --delete 2060-01-01
	has '^Removed: 20600101000000' "$ZSK.state"
	as_bind
	same "$(signers ours SOA)" "$(tags "$ZSK" "$next")"
	zone-sign --now +2d -K keys example.zone >later
	same "$(signers later SOA)" "$(tag "$next")"

	state "$next" zsk DNSKEY=rumoured ZRRSIG=hidden
	exits 0 zone-keygen --set "$next" --inactive +1y
	has 'ZRRSIGState is hidden, which outranks' err
	has '^ZRRSIGState: hidden' "$next.state"

	state "$KSK" ksk DNSKEY=omnipresent KRRSIG=omnipresent DS=omnipresent
	twin=$(zone-keygen --revoke "$KSK")
	has "state of key $(tag "$twin")," "$twin.state"
	has '^Revoked: ' "$twin.state"
	has '^DNSKEYState: omnipresent' "$twin.state"
}

@test "a KSK does not take over the data in silence" {
	exits 0 zone-sign example.zone "$KSK" "$ZSK.key"
	has "KSK $(tag "$KSK") signs the data in place of ZSK $(tag "$ZSK")" err
	mv "$ZSK.private" secret
	exits 0 zone-sign -K keys example.zone
	has 'whose private key is missing' err
	zone-keygen -q --set "$ZSK" --activate +1d
	exits 0 zone-sign -K keys example.zone
	empty err
	rm "$ZSK.key"
	mv secret "$ZSK.private"
	exits 0 zone-sign -K keys example.zone
	has 'private has no .key beside it' err
}

@test "deleted, revoked and pending keys get no DS, ds or OSIG" {
	another gone --ksk --delete 2001-01-01
	ahead=$(another ahead --ksk --publish 2080-01-01)
	zone-keygen --revoke "$(another revoked --ksk)"
	dsso-gen --ds "$KSK.key" "$ahead.key" >wanted
	dsso-gen --ds keys/*.key | cmp - wanted
	deleg-ds-encode --parent test keys/*.key | deleg-ds-encode --parent test --decode | sort | cmp - <(sort wanted)
	same "$(osig-sign -k "$KSK" keys/*.key | wc -l)" 2
	for n in 1 5; do
		echo "$(tail -n 1 "$ahead.key") ;;state=$n [ X ]" >root.key
		same "$(dsso-gen --ds root.key "$KSK.key")" "$(dsso-gen --ds "$KSK.key")"
	done
	state "$KSK" ksk DNSKEY=unretentive
	refuses 'neither deleted nor pending' dsso-gen "$KSK.key" "$ZSK.key"
}

@test "dsso-gen warns when the zone's CDS says something else" {
	echo '@ CDS 0 0 0 00' | zone-sign -K keys example.zone - >signed
	exits 0 dsso-gen --ds signed
	has 'asks for its DS to be deleted' err
	zone-sign -K keys --cds example.zone >signed
	exits 0 dsso-gen --ds signed
	empty err
	another next --ksk --sync-publish 2080-01-01
	zone-sign -K keys --cds example.zone >signed
	exits 0 dsso-gen --ds signed
	has 'asks for other keys' err
}

@test "another operator's deleted key is not published" {
	theirs=$(DIR=other another theirs)
	DIR=other another gone --delete 2001-01-01
	zone-sign -K keys example.zone other/*.key >signed
	same "$(published signed)" "$(tags "$KSK" "$ZSK" "$theirs")"
}

@test "an algorithm rollover does not start by accident" {
	exits 0 zone-keygen -K ed -a 15 a.test
	exits 0 zone-keygen -K ed --import "$ZSK.private" a.test
	has '\[new-algorithm\]' err
}

@test "an external key is published, and a comment is no time" {
	theirs=$(another theirs)
	sed -i 's/^PrivateKey:.*/External:/' "$theirs.private"
	echo '; Inactive: 20010101000000' >>"$ZSK.private"
	zone-sign -K keys example.zone >signed
	same "$(published signed)" "$(tags "$KSK" "$ZSK" "$theirs")"
	same "$(signers signed SOA)" "$(tag "$ZSK")"
	refuses 'is external' zone-sign -k "$KSK" -k "$theirs" example.zone
}

@test "--set warns when it undoes a step that has been taken" {
	gone=$(another gone --inactive 2001-01-01 --delete 2001-01-01)
	exits 0 zone-keygen --set "$gone" --inactive +3d --delete +3d --allow key-revived
	has 'the deleted key is back in the zone' err
	has 'the key signs again' err
	exits 0 zone-keygen --set "$ZSK" --inactive +3d --delete +3d
	empty err
}

@test "a key file whose times cannot be read is used, with a warning" {
	other=$(DIR=other another other --ksk)
	echo nonsense >"$other.state"
	exits 0 dsso-gen --ds "$other.key"
	has 'times are not heeded' err
	has "$(tag "$other") 13 2" out
	exits 0 zone-sign -K keys example.zone "$other.key"
	same "$(published out)" "$(tags "$KSK" "$ZSK" "$other")"
}

@test "a DS that named holds, or has withdrawn, is not passed over" {
	state "$KSK" ksk DNSKEY=omnipresent KRRSIG=omnipresent DS=omnipresent
	exits 0 zone-keygen --set "$KSK" --delete +3d --allow last-ksk
	has "shows the key's DS in the parent" err
	state "$KSK" ksk DNSKEY=omnipresent DS=hidden Goal=hidden
	exits 0 dsso-gen --ds "$KSK.key"
	has 'its DS is to go' err
	zone-keygen --set "$ZSK" --delete -1d
	state "$ZSK" zsk DNSKEY=omnipresent
	exits 0 zone-keygen --set "$ZSK" --delete +3d
	empty err
}
