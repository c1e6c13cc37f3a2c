#!/usr/bin/env bats
# zone-ksr, and zone-sign --keyset with a response.

load ../helpers
load ../ksr

prepare() {
	split_policy
	request --now 2027-01-01 --until 2027-02-15 >ksr
	zone-ksr sign -q -K ksks ksr >skr
}

# bundles FILE: the time of each, and how many ZSKs it has.
bundles() {
	awk '/^;;/ { if (t) printf "%s:%d ", t, n; t = $4; n = 0 } /DNSKEY\t256/ { n++ }' "$1"
}

# edited FILE SED-SCRIPT: without the digest, as the peers' files are.
edited() {
	sed -E "s/ sha256:.*//; $2" "$1"
}

check() {
	zone-ksr check --anchor "$KSK.key" "$@"
}

sign_at() {
	zone-sign --now "$1" -K zsks --policy split.conf --keyset "${2:-skr}" "${@:3}" \
		"$TESTDATA/example.zone"
}

@test "a request publishes the successor a refresh period early, and is repeatable" {
	same "$(bundles ksr)" '20270101000000:1 20270125215500:2 20270210010500:1 20270215000000:1 '
	request --now 2027-01-01 --until 2027-02-15 | cmp - ksr
}

@test "sign shows the keys and the request's digest, and --dry-run needs no secret" {
	exits 0 zone-ksr sign -K ksks ksr
	has "request $(grep -o 'sha256:.*' ksr)" err
	has "^2027-01-01T00:00:00Z  ZSK [0-9]+  KSK $(tag "$KSK")  by .* to 2027-01-15T00:00:00Z" err
	sed -i /^PrivateKey/d "$KSK.private"
	zone-ksr sign -K ksks --dry-run ksr | cmp - err
}

@test "a bad request is refused with the cause, and nothing is written" {
	key=$(zone-cat "$KSK.key")
	while IFS='|' read -r cause script; do
		edited ksr "$script" >bad
		refuses "$cause" zone-ksr sign -K ksks -f never bad
		exits 1 check bad skr
	done <<-END
		cut off|\$d
		no KSK|2a $key
		one of the KSKs|2a ${key/257/256}
		has no key|2d
		overlap too briefly|s/20270210010500/20270126230459/
		overlap too briefly|3,5d
		follows that of|s/20270210010500/20270110010500/
		in no bundle|1d
		not of example.test|4s/^/x/
		no record of this type|2a example.test. 60 A 192.0.2.1
		not of version 1.0|1s/1\\.0/2.0/
		bad:2: |2s/ 13 .{8}/ 13 AAAAAAAA/
	END
	sed s/20270210010500/20270210010501/ ksr >bad
	refuses 'has been altered' zone-ksr sign -K ksks -f never bad
	refuses 'is not a request' zone-ksr sign -K ksks -f never skr
	edited ksr s/20270210010500/20270126230500/ | zone-ksr sign -q -K ksks - >/dev/null
	zone-keygen --set "$KSK" --inactive 2027-02-01 --allow last-ksk
	refuses 'a gap: at 2027-02-01T00:00:00Z no KSK' zone-ksr sign -K ksks -f never ksr
	[[ ! -e never ]]
}

@test "check finds each fault of a response" {
	zone-ksr check -q --anchor "$KSK.key" ksr skr
	while IFS='|' read -r cause script; do
		edited skr "$script" >bad
		exits 1 check ksr bad
		has "$cause" err
	done <<-'END'
		cut off|$d
		does not verify|4s/ 20270115/ 20270116/
		a gap|4d
		a gap|5,8d
		only the request|1,4d
		lacks a ZSK|s/1.0 20270125215500/1.0 20270125215501/
		was not requested|s/1.0 20270125215500/1.0 20270125215459/
		only the response|s/1.0 20270101000000/1.0 20261231235959/
		does not verify|2,3s/\t3600\t/\t60\t/
	END
	echo "example.test. 60 CDS 1 13 2 $(printf '%064d' 1)" |
		so-signzone -q --fragment --now 2027-01-01 -k "$KSK" | grep -w CDS >stray
	edited skr '4r stray' >bad
	exits 1 check ksr bad
	has 'matches no key' err
	other=$(zone-keygen --ksk -K other example.test)
	exits 1 zone-ksr check --anchor "$other.key" ksr skr
	has 'no key that an anchor names' err
	exits 1 check --until 2027-04-01 ksr skr
	exits 2 check ksr missing
	exits 2 zone-ksr check ksr skr
	has 'needs --anchor' err
}

@test "check wants the request's zone, and a KSK that is unrevoked and has begun to sign" {
	edited ksr 's/^example.test/other.test/' >other
	exits 1 check other skr
	has 'the request is for other.test' err
	edited ksr 's/1.0 20270101/1.0 20261201/' >early.ksr
	edited skr 's/1.0 20270101/1.0 20261201/' >early.skr
	exits 1 check early.ksr early.skr
	has 'a gap: .* from 2026-12-01' err

	# signed_by CAUSE KEY: the first bundle has just that key and the ZSK.
	signed_by() {
		cat "$2.key" <(sed -n 2p ksr) | zone-cat | sed -E 's/\t[0-9]+\t/\t3600\t/' |
			so-signzone -q --fragment --no-ksk --now 2027-01-01 -k "$2" >bundle
		edited skr $'1r bundle\n2,4d' >bad
		exits 1 check ksr bad
		has "$1" err
	}
	zsk=$(grep -lF "$(sed -n '2s/.* //p' ksr | cut -c -20)" zsks/*.key)
	signed_by 'does not verify under a KSK' "${zsk%.key}"
	signed_by 'a gap' "$(zone-keygen -q --revoke "$KSK" --now 2026-01-01)"
}

@test "--keyset takes the bundle in force, and warns before the last" {
	exits 0 sign_at 20270125215459 - <skr
	same "$(rdata out - DNSKEY | wc -l)" 2
	exits 0 sign_at 20270125215500
	same "$(rdata out - DNSKEY | wc -l)" 3
	exits 0 sign_at 2027-01-31
	has 'runs out at 2027-03-01T00:00:00Z' err
	exits 0 sign_at 2027-01-02
	empty err
	refuses 'no key set' sign_at 2027-03-02
	head -n 12 skr >short
	refuses 'cut off' sign_at 2027-01-02 short
	head -n 4 skr >single
	exits 0 sign_at 2027-01-02 single
}

@test "zone-publish follows a response, renews from it, and tells before it runs out" {
	state=state/example.test signed=signed/example.test.signed
	mkdir -p $state && cp -r zsks $state/keys && cp "$TESTDATA/example.zone" .
	publish_at() {
		zone-publish --state state --out signed --policy split.conf --now "$@" example.zone
	}
	exits 1 publish_at 2027-01-01
	has "offline-ksk: .*$state/keyset" err
	mkdir $state/keyset && cp skr $state/keyset
	publish_at 2027-01-01
	silent publish_at 2027-01-02
	echo bad >>example.zone
	for day in 01-12 01-22 01-26; do exits 1 publish_at 2027-$day; done
	has 'renewed with its last' out
	zone-verify --now 2027-02-01 --anchor "$KSK.key" $signed
	same "$(rdata $signed - DNSKEY | wc -l)" 3
	sed -i '$d' example.zone
	publish_at 2027-01-31
	exits 0 publish_at 2027-01-31 --prometheus metrics
	has 'have the next request signed.* 2027-03-01T00:00:00Z' out
	has "next_step.* $(date -ud '2027-03-01 30 days ago' +%s)" metrics
	same "$(ls $state/keys)" "$(ls zsks)"
	exits 0 zone-keys --state state --policy split.conf --now 2027-01-31
	lacks KSK out
}
