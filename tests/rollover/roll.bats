#!/usr/bin/env bats
# zone-roll, at the second.

load ../helpers
load ../faults
load ../roll

prepare() {
	prepare_gate
}

@test "first signing: the CDS comes when no cache has the unsigned zone" {
	policy csk
	steps 0 'make CSK,publish CSK,sign with CSK'
	same "$(stat -c %a keys keys/*.private | xargs)" '700 600'
	at $((DATA + SAFETY)) 'publish the CDS of CSK'
	has 'waiting for the parent to add the DS of CSK' out
	same "$(rdata out - DS)" "$(rdata published - CDS)"
}

@test "ZSK: pre-publication, so that the old key stops when its lifetime ends" {
	settled ksk 'zsk 30d'
	end=$((30 * DAY - WEEK))
	at $((end - KEYS - SAFETY)) 'retire ZSK,make ZSK,publish ZSK'
	at $end 'sign with ZSK,stop signing with ZSK'
	at $((end += DATA + SAFETY)) 'remove ZSK'
	same "$(rdata published - DNSKEY | wc -l)" 2
}

@test "KSK: the old key stays until the parent has changed, and its DS has expired" {
	settled ksk zsk
	old=$(tag_of KSK)
	steps 0 'retire KSK,make KSK,publish KSK' --start ksk
	at $((KEYS + SAFETY)) 'publish the CDS of KSK,withdraw the CDS of KSK'
	has "waiting for the parent to remove the DS of KSK $old" out
	steps $((400 * DAY)) ''
	cp parent both
	follow
	cp parent new
	cat both >>parent
	steps $((401 * DAY)) ''
	: >parent
	steps $((405 * DAY)) ''
	cp new parent
	steps $((410 * DAY)) ''
	at $((410 * DAY + DS + SAFETY)) 'remove KSK'
}

@test "without a look at the parent no KSK goes, and none piles up" {
	policy 'csk 20d'
	for day in 0 1 20 21 22 60 61 100; do
		plan zone-roll $((day * DAY)) && publish $((day * DAY))
	done
	same "$(rdata published - DNSKEY | wc -l)" 2
}

@test "algorithm: signatures come first and go last" {
	settled csk
	policy 'csk 0 ed25519'
	steps 0 'retire CSK,make CSK,sign with CSK'
	has 'old setting: csk .* algorithm 13$' out
	has 'new setting: csk .* algorithm 15$' out
	at $((now = DATA + SAFETY)) 'publish CSK'
	at $((now += KEYS + SAFETY)) 'publish the CDS of CSK,withdraw the CDS of CSK'
	follow
	steps $((now += 60)) ''
	at $((now += DS + SAFETY)) 'remove CSK'
	at $((now + KEYS + SAFETY)) 'stop signing with CSK'
	same "$(rdata published - RRSIG | cut -d ' ' -f 2 | sort -u)" 15
}

@test "unsigned: the delete CDS, and then no DNSSEC at all" {
	settled ksk zsk
	echo "zone $Z { dnssec-policy insecure; };" >policy
	exits 0 plan zone-roll 0
	has 'waiting for the parent to remove the DS of KSK' out
	publish 0
	same "$(rdata published - CDS)" '0 0 0 00'
	silent plan zone-keys 0 --ds
	steps "$WEEK" ''
	follow
	steps $((WEEK + 1)) ''
	steps $((WEEK + DS + SAFETY)) ''
	plan zone-roll $((WEEK + 1 + DS + SAFETY))
	publish $((WEEK + 1 + DS + SAFETY))
	same "$(zone-cat published | cut -f 4 | xargs)" 'SOA NS A A'
}

@test "a wait begins with publication, and goes by the TTL that was published" {
	settled ksk zsk
	plan zone-roll 0 --start zsk
	silent plan zone-roll "$WEEK"
	POLICY='dnskey-ttl 60;' policy ksk zsk
	publish "$WEEK"
	at $((WEEK + KEYS + SAFETY)) 'sign with ZSK,stop signing with ZSK'
}

@test "--dry-run and a second run change nothing" {
	settled ksk zsk
	snapshot >before
	exits 0 plan zone-roll 0 --start zsk --dry-run
	has 'publish the new ZSK' out
	snapshot | cmp - before
	plan zone-roll 0 --start zsk
	snapshot >before
	silent plan zone-roll 0
	exits 0 plan zone-roll 0 --start zsk
	has 'under way' err
	snapshot | cmp - before
	refuses 'policy p has no CSK' plan zone-roll 0 --start csk
	refuses 'not zsk, ksk or csk' plan zone-roll 0 --start now
}

@test "a compromised ZSK goes after one wait, with no margin" {
	settled ksk zsk
	steps 0 'retire ZSK,make ZSK,publish ZSK,sign with ZSK' --compromised "$(tag_of ZSK)"
	has "removed at $(stamp "$DATA"), .* until $(stamp $((DATA + 14 * DAY)))" out
	at "$KEYS" 'stop signing with ZSK'
	at "$DATA" 'remove ZSK'
}

@test "a compromised KSK is at risk until its DS has expired" {
	settled ksk zsk
	steps 0 'retire KSK,make KSK,publish KSK' \
		--compromised "$(shown 0 '.keys[] | select(.role == "KSK").file').private"
	has "until $(stamp $((KEYS + DS))), if the parent is prompt" out
	at "$KEYS" 'publish the CDS of KSK,withdraw the CDS of KSK'
	refuses '70000 is no key of example.test' plan zone-roll "$KEYS" --compromised 70000
}

@test "a ZSK waits for the other signer to publish it" {
	settled ksk zsk
	cp published peer
	plan zone-roll 0 --start zsk
	publish 0
	gate 0 --peer peer
	silent plan zone-roll "$WEEK"
	same "$(shown "$WEEK" '.keys[] | select(.status == "incoming").waits_for')" peer
}

@test "manual-mode starts nothing by itself" {
	POLICY='manual-mode yes;' settled 'csk 30d'
	steps $((99 * DAY)) ''
	steps $((99 * DAY)) 'retire CSK,make CSK,publish CSK' --start csk
}

@test "a key that is gone moves to the archive, whole" {
	POLICY='purge-keys 2d;' settled ksk zsk
	old=$(shown 0 '.keys[] | select(.role == "ZSK").file')
	grep PrivateKey "$old.private" >secret
	for day in 0 1 2; do
		# shellcheck disable=SC2046 # two words or none
		plan zone-roll $((day * DAY)) $( ((day > 0)) || echo --start zsk)
		publish $((day * DAY))
	done
	at $((4 * DAY + KEYS + SAFETY)) 'archive ZSK'
	only keys/archive "${old#keys/}".{key,private,state}
	grep -Ff secret keys/archive/*.private
}

@test "new keys have the policy's size and tags" {
	policy 'ksk 0 rsasha256 1536' 'zsk 0 8 1024' 'csk 0 13 tag-range 1000 3000'
	plan zone-roll 0
	same "$(sed -n 's/^Length: //p' keys/*.state | sort -n | xargs)" '256 1024 1536'
	same "$(shown 0 '.keys[] | select(.role == "CSK").tag | . >= 1000 and . <= 3000')" true
	silent plan zone-roll 1
}

@test "keys of release 1.0.0 and of dnssec-keygen are adopted as they are" {
	policy ksk zsk
	mkdir keys
	dnssec-keygen -q -K keys -a 13 -P 20200101 -A 20200101 -f KSK "$Z"
	dnssec-keygen -q -K keys -a 13 -P 20200101 -A 20200101 "$Z"
	steps 0 ''
	same "$(shown 0 '[.keys[].status] | join(" ")')" 'active active'

	rm -r keys ledger published
	cp -r "$TESTDATA/1.0.0/keys" . && chmod -R u+w,go= keys
	steps 0 ''
	same "$(rdata published "$Z" DNSKEY)" "$(rdata "$TESTDATA/1.0.0/example.signed" "$Z" DNSKEY)"
}

@test "a lone key is a CSK" {
	policy csk
	zone-keygen -K keys --now 2020-01-01 --ksk "$Z"
	steps 0 ''
}

@test "hand-set times hold, but are put off after an outage" {
	policy ksk zsk
	zone-keygen -K keys --now $((START - WEEK)) --ksk "$Z"
	zone-keygen -K keys --now $((START - WEEK)) --inactive +10d --delete +13d "$Z"
	zone-keygen -K keys --now $((START - WEEK)) --publish +8d --activate +10d "$Z"
	steps 0 ''
	cp -r keys ledger published "$(mkdir saved && echo saved)"
	steps $((DAY - 1)) 'publish the CDS of KSK'
	steps "$DAY" 'retire ZSK,publish ZSK'
	at $((3 * DAY)) 'sign with ZSK,stop signing with ZSK'
	at $((6 * DAY)) 'remove ZSK'

	rm -r keys && cp -r saved/. .
	steps "$WEEK" 'retire ZSK,publish ZSK,publish the CDS of KSK'
	at $((WEEK + KEYS + SAFETY)) 'sign with ZSK,stop signing with ZSK'
	at $((WEEK + KEYS + DATA + 2 * SAFETY)) 'remove ZSK'
}

@test "a spare is left alone, and then is the successor" {
	settled ksk zsk
	spare=$(dnssec-keygen -q -K keys -a 13 -G "$Z")
	steps 0 ''
	[[ ! -e keys/$spare.state ]]
	steps 0 'retire ZSK,publish ZSK' --start zsk
	has "publish ZSK $(tag "keys/$spare")\$" out
}

@test "missing keys, a read-only folder and a damaged ledger change nothing" {
	settled ksk zsk
	zsk=$(shown 0 '.keys[] | select(.role == "ZSK").file')
	mv "$zsk.private" secret
	snapshot >before
	refuses 'private is missing' plan zone-roll 0 --start ksk
	snapshot | cmp - before
	mv secret "$zsk.private"

	mv keys lost
	refuses 'ledger shows example.test. signed with key' plan zone-roll 0
	[[ ! -e keys ]]
	mv lost keys

	snapshot >before
	chmod 500 keys
	refuses 'cannot write in keys' unprivileged zone-roll -K keys --ledger ledger \
		--now "$START" --start zsk "$Z"
	chmod 700 keys
	snapshot | cmp - before

	echo >>ledger && sed -i 2d ledger
	snapshot >before
	refuses 'ledger' plan zone-roll 0 --start zsk
	snapshot | cmp - before
}
