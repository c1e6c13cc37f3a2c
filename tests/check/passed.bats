#!/usr/bin/env bats
# Signatures that the gate has verified once are not verified again; all others are.

load ../helpers

Z=example.test
AGAIN=(-v --now 2030-01-02 --previous published --ledger ledger)

prepare() {
	cp "$TESTDATA/example.zone" zone
	make_keys $Z
}

first() {
	zone-sign --now 2030-01-01 -K keys zone >first
}

publish() {
	zone-verify --now 2030-01-01 --ledger ledger --pass -f published "$@" first
}

# spoil PATTERN FILE: changes the signature on the lines that match.
spoil() {
	sed -Ei "/$1/ s/ [A-Za-z0-9+/]{8}([^ ]{80})\$/ AAAAAAAA\\1/" "$2"
	has AAAAAAAA "$2"
}

# all_verified [OPTION...]: by the signer and by the gate.
all_verified() {
	exits 0 zone-sign "${AGAIN[@]}" -K keys "$@" zone
	lacks 'passed the gate' err
	mv out next
	exits 0 zone-verify "${AGAIN[@]}" "$@" next
	exits 1 grep 'were verified' err
}

@test "the ledger has the file's SHA-256, and only what is new is verified" {
	first && publish
	has "^served .* $(sha256sum <published | cut -d ' ' -f 1) " ledger
	echo 'www TXT new' >>zone
	exits 0 zone-sign "${AGAIN[@]}" -K keys zone
	has 'passed the gate' err
	mv out next
	zone-sign "${AGAIN[@]}" --full -K keys zone | cmp - next
	exits 0 zone-verify "${AGAIN[@]}" --pass -f published next
	total=$(grep -c $'\tRRSIG\t' next)
	# The new RRset, its NSEC, the SOA and the keys.
	has " $((total - 4)) of $total signatures were verified" err
	has " $(sha256sum <published | cut -d ' ' -f 1) " ledger
	ldns-verify-zone -t 20300102000000 published
}

@test "damage in the previous file is neither reused nor passed" {
	first && publish
	spoil '^www.*RRSIG\tA ' published
	all_verified
	lacks AAAAAAAA next
	exits 1 zone-verify "${AGAIN[@]}" published
	has 'www.*signature-bad' err
}

@test "damage in the new version is caught" {
	first && publish
	cp published signature && spoil '^www.*RRSIG\tA ' signature
	sed s/192.0.2.80/192.0.2.66/ published >data
	sed 's/\tIN\t/\tCH\t/' published >class
	for file in signature data class; do
		exits 1 zone-verify "${AGAIN[@]}" $file
		has 'www.*signature-bad' err
	done
	exits 1 zone-verify "${AGAIN[@]}" --now 2030-03-01 published
	has signature-expired err
}

@test "other options, other keys, an override or --full bring the whole work" {
	first && publish
	all_verified --full
	all_verified --plain-crypto
	all_verified --code dsso=65400
	zone-keygen -K keys --publish 2030-01-02 --activate 2030-02-01 $Z
	all_verified
	rm keys/* && make_keys $Z
	for option in --so --allow=serial "--ref=$ZSK.key"; do
		rm ledger && publish "$option"
		all_verified
	done
	echo damage >>ledger
	exits 0 zone-sign "${AGAIN[@]}" -K keys zone
	has 'warning: --ledger: .*checksum' err
	refuses 'needs --previous' zone-sign -K keys --ledger ledger zone
}

@test "a signature by a key that was not published is never trusted" {
	early=$(zone-keygen -K keys --publish 2030-01-03 --activate 2000-01-01 $Z)
	first && spoil "^www.*RRSIG\\tA .* $(tag "$early") " first && publish
	zone-sign "${AGAIN[@]}" -K keys zone >next
	lacks AAAAAAAA next
	zone-sign "${AGAIN[@]}" --now 2030-01-04 -K keys zone >next
	lacks AAAAAAAA next
	sed -i "/^www.*RRSIG\\tA .* $(tag "$early") /d" next
	grep AAAAAAAA published >>next
	exits 1 zone-verify "${AGAIN[@]}" --now 2030-01-04 next
	has 'www.*signature-bad' err
}

@test "nor is one of two keys with one tag" {
	keys=(--no-ksk -k "$(zone-keygen -K a --seed 6 $Z)" -k "$(zone-keygen -K b --seed 82 $Z)")
	zone-sign --now 2030-01-01 "${keys[@]}" zone >first && publish
	zone-sign "${AGAIN[@]}" "${keys[@]}" zone | cmp - published
}

@test "zone-publish takes the short way by itself" {
	run_at() {
		exits 0 zone-publish -v --state state --out signed --now "2030-01-01T00:00:0$1" "${@:2}" zone
	}
	run_at 0
	echo 'new A 192.0.2.9' >>zone
	run_at 1
	has 'passed the gate' err
	echo 'newer A 192.0.2.9' >>zone
	run_at 2 --full
	has '^1 changed' out
	exits 1 grep 'passed the gate' err
}
