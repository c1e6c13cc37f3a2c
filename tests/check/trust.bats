#!/usr/bin/env bats
# Signatures that are mathematically right, and wrong in just one other way.

load ../helpers

Z=example.test.
WWW=www.$Z

prepare() {
	make_keys $Z
	cp "$TESTDATA/example.zone" zone
	zone-sign -K keys zone >signed
	dsso-gen --ds signed >anchor
}

# forge KEY OWNER TYPE [FIELD=VALUE...]: "forged" has that RRSIG for the real ones.
forge() {
	{
		grep -vP "^\Q$2\E\t.*\tRRSIG\t$3 " signed
		"$PYTHON" "$ROOT/tests/oracle/rrsig.py" "$@" <signed
	} >forged
}

# odd_key FLAGS PROTOCOL: the files "odd", whose key the zone then publishes.
odd_key() {
	local key

	key=$(zone-keygen -K "$(mktemp -d -p .)" --seed odd $Z)
	sed "s/DNSKEY 256 3/DNSKEY $1 $2/" "$key.key" >odd.key
	cp "$key.private" odd.private
	zone-sign -q -K keys zone odd.key >signed
}

# validators STATUS [FILE]: what each makes of the address of www.
validators() {
	local file=${2:-forged}

	exits "$1" deleg-validate --anchor anchor $WWW A "$file"
	exits "$1" so-validate --digests sha1,sha256 --anchor anchor $WWW A "$file"
	exits "$1" zone-prove --check --anchor anchor $WWW A "$file"
}

# rejected RULE: by the validators, and by zone-verify under that rule.
rejected() {
	validators 1
	exits 1 zone-verify --anchor anchor forged
	has "\[$1\]" err
}

# reused: whether the signer keeps the forged signature on the address of www.
reused() {
	zone-sign -K keys --previous forged zone >again
	grep -qF -- "$(tail -n 1 forged | sed 's/.* //')" again
}

@test "the forger's own signatures are good" {
	odd_key 256 3
	forge odd $WWW A
	validators 0
	zone-verify --anchor anchor forged
}

@test "Labels must fit the owner" {
	for labels in 4 1 0; do
		forge "$ZSK" $WWW A labels=$labels
		rejected signature-labels
	done
	# This one claims a wildcard, which the chain denies.
	forge "$ZSK" $WWW A labels=2
	exits 1 deleg-validate --anchor anchor $WWW A forged
	exits 1 zone-verify forged
	forge "$KSK" $Z DNSKEY labels=3
	rejected signature-labels
	forge "$KSK" $Z DNSKEY labels=1
	rejected signature-labels
}

@test "the signer must be the zone" {
	forge "$ZSK" $WWW A signer=test.
	rejected signature-signer
}

@test "a signature holds only between its times" {
	forge "$ZSK" $WWW A inception=600
	rejected signature-early
	forge "$ZSK" $WWW A expiration=-600
	rejected signature-expired
}

@test "a key must be of protocol 3" {
	odd_key 256 2
	forge odd $WWW A
	rejected unsigned
	has '\[key-malformed\]' err
}

@test "a key must have the zone flag, and not be revoked" {
	for flags in 0 1 384; do
		odd_key $flags 3
		forge odd $WWW A
		rejected unsigned
	done
}

@test "such keys are no way into a zone either" {
	for fields in '257 2' '1 3' '385 3'; do
		# shellcheck disable=SC2086 # two words
		odd_key $fields
		forge odd $Z DNSKEY
		cp odd.key anchor
		rejected anchor
		exits 0 dsso-gen --ds --all signed
		same "$(wc -l <out)" 2
	done
}

@test "a SHA-1 DS does not count beside a stronger one" {
	dsso-gen -q --ds --digest sha1 signed >anchor
	validators 0 signed
	other=$(zone-keygen -K other --ksk $Z)
	dsso-gen --ds "$other.key" >>anchor
	validators 1 signed
	exits 0 deleg-validate --digests sha1 --anchor anchor $WWW A signed
}

@test "an old signature is reused only if it is the one that is due" {
	forge "$ZSK" $WWW A
	reused
	for change in ttl=7 inception=600 expiration=600 labels=2 labels=4 signer=test.; do
		echo $change
		forge "$ZSK" $WWW A $change
		exits 1 reused
		zone-verify again
	done
}

@test "an offline signature stays only if it is in order" {
	mkdir zsk && cp "$ZSK".* zsk
	forge "$KSK" $Z DNSKEY
	zone-sign -q -K zsk --keyset forged zone | zone-verify
	for change in ttl=7 inception=600 expiration=-600 labels=1 signer=test.; do
		forge "$KSK" $Z DNSKEY $change
		refuses 'no key set' zone-sign -K zsk --keyset forged zone
	done
	forge "$ZSK" $Z DNSKEY
	refuses 'no key set' zone-sign -K zsk --keyset forged zone
	for fields in '1 3' '257 2'; do
		# shellcheck disable=SC2086 # two words
		odd_key $fields
		forge odd $Z DNSKEY
		refuses 'no key set' zone-sign -K zsk --keyset forged zone
	done
}

# resigned OWNER TYPE SED-SCRIPT: "forged" has that edit, truly signed.
resigned() {
	cp signed whole
	sed -i "/^$1\t[0-9]*\tIN\t$2\t/ { $3; }" signed
	exits 1 cmp -s signed whole
	forge "$ZSK" "$1" "$2"
	mv whole signed
}

# denies STATUS NAME TYPE: by both validators of denials.
denies() {
	exits "$1" deleg-validate --anchor anchor "$2" "$3" forged
	exits "$1" zone-prove --check --anchor anchor "$2" "$3" forged
}

@test "a denial needs its SOA" {
	forge "$ZSK" $Z SOA
	denies 0 nowhere.$Z A
	forge "$ZSK" $Z SOA expiration=-600
	denies 1 nowhere.$Z A
}

@test "an NSEC must be the zone's own, and alone" {
	resigned $WWW NSEC 's/ AAAA / AAAA LOC /'
	denies 0 $WWW TXT
	for edit in 's/ AAAA / SOA AAAA /' 's/NSEC\t[^ ]*/NSEC\tzz.other./' \
		"s/NSEC\t[^ ]*/NSEC\tmail.$Z/" 'p; s/ AAAA / AAAA LOC /'; do
		resigned $WWW NSEC "$edit"
		denies 1 $WWW TXT
		exits 1 zone-verify forged
	done
	resigned $Z NSEC 's/ SOA / /'
	denies 1 $Z SRV
}

@test "an NSEC3 with unknown flags is of no use" {
	zone-sign -K keys --nsec3 zone >signed
	owner=$(zone-prove $WWW TXT signed | awk '$4 == "NSEC3" { print $1 }')
	resigned "$owner" NSEC3 's/\t1 0 0/\t1 2 0/'
	denies 1 $WWW TXT
	has 'is of no use' err
}

@test "an anchor counts only at its owner, and once it is trusted" {
	zone-verify --anchor "$KSK.key" signed
	zone-cat "$KSK.key" | sed 's/^/other./' >anchor
	exits 1 zone-verify --anchor anchor signed
	zone-cat "$KSK.key" >>anchor
	validators 0 signed
	{ zone-cat "$KSK.key" | sed 's/^/other./' && zone-cat "$ZSK.key"; } >anchor
	validators 1 signed
	zone-cat "$KSK.key" | sed 's/$/ ;;state=1 [ ADDPEND ]/' >anchor
	exits 1 zone-verify --anchor anchor signed
	has '\[anchor\]' err
}

@test "a spare DS beside one that works is no cause for a warning" {
	dsso-gen --ds --all signed >anchor
	silent zone-verify --anchor anchor signed
	tac anchor >reversed
	silent zone-verify --anchor reversed signed
}

@test "glue and absent RRsets have no signatures" {
	forge "$ZSK" ns.child.$Z A
	exits 1 zone-verify forged
	has 'A: .*not the zone.s own \[signature-stray\]' err
	grep -vP "^$WWW\t.*\tIN\tA\t" signed >forged
	exits 1 zone-verify forged
	has 'A: .*not there \[signature-stray\]' err
}

@test "each fault is named once, for its cause" {
	grep -vP '\tRRSIG\tDNSKEY ' signed >forged
	exits 1 zone-verify --json forged
	same "$(jq -r '.faults[].rule' out)" unsigned
	grep -vP '\tRRSIG\t' signed >forged
	exits 1 zone-verify --json forged
	lacks 'nothing is signed' out
}

@test "the earliest expiration is found wherever it is" {
	for type in A AAAA NSEC; do
		forge "$ZSK" $WWW $type expiration=7200
		exits 3 zone-verify --margin 3h forged
		exits 0 zone-verify --margin 1h forged
	done
}

@test "only the apex announces an OSIG" {
	other=$(zone-keygen -K other --ksk sub.$Z)
	osig-sign -k "$KSK" "$other.key" | zone-sign -q -K keys zone "$other.key" - >out
	has "^sub.$Z.*OSIG" out
	lacks ' AA==$' out
}

@test "a zone is not trusted for lying below one that is" {
	make_keys sub.$Z
	printf '@ 60 SOA . . 1 1 1 1 1\n@ 60 NS .\n' | zone-sign -o sub.$Z -K keys >sub
	exits 1 so-validate -v --anchor anchor sub.$Z SOA signed sub
	has 'there is no delegation' out
}

@test "an NSEC that points beyond its zone is of no use" {
	resigned $WWW NSEC 's/NSEC\t[^ ]*/NSEC\tzzz./'
	denies 1 $WWW TXT
}

@test "anchors that cannot be used leave a zone insecure, or are none" {
	echo "$Z DS 1 200 2 $(printf %064d 0)" >anchor
	exits 3 deleg-validate -v --anchor anchor $WWW A signed
	has 'no algorithm and digest is supported' out
	echo "$Z TYPE65345 \\# 1 00" >anchor
	refuses 'anchor' so-validate --anchor anchor $WWW A signed
}

@test "another zone's DS says nothing of this one's algorithms" {
	echo "other. DS 1 15 2 $(printf %064d 0)" >>anchor
	silent zone-verify --anchor anchor signed
}

@test "an ordinary CDS is not taken for a bad delete form" {
	dsso-gen --cds signed >>zone
	exits 0 zone-sign -K keys zone
	empty err
}

@test "ZONEMD takes the types of a cut in order" {
	printf '%s\n' "cut.$Z 60 NS cut.$Z" "cut.$Z 60 A 192.0.2.9" >>zone
	zone-sign -K keys --zonemd zone >signed
	"$PYTHON" "$ROOT/tests/oracle/zonemd.py" $Z signed
}

@test "more keys than can be tried are trouble" {
	for n in {1000..2030}; do echo "$Z 3600 DNSKEY 256 3 200 $n"; done | cat signed - >forged
	exits 2 zone-verify forged
	has 'more than 1024 keys' err
}

@test "an OSIG beside no keys is a bad zone" {
	osig-sign -k "$(zone-keygen -K other other.test)" "$KSK.key" >>zone
	zone-sign -q -K keys zone | grep -vP '\t(RRSIG\t)?DNSKEY[\t ]' >forged
	exits 1 zone-verify forged
	has DNSKEY err
}

@test "an OSIG for a dnskeyref key vouches for no key of the zone" {
	ref=$(zone-keygen -K other --ref --seed ref other.test)
	osig-sign -k "$ZSK" "$KSK.key" | sed "s/\\b$(tag "$KSK")\\b/$(tag "$ref")/" >>zone
	zone-sign -q -K keys --ref-key "$ref" zone >forged
	exits 1 zone-verify --ref "$ref.key" forged
	has '\[osig\]' err
}

@test "of several key sets, the latest good signature decides" {
	mkdir zsk sets && cp "$ZSK".* zsk
	forge "$KSK" $Z DNSKEY inception=-9000
	cp forged sets/older
	forge "$ZSK" $Z DNSKEY inception=-10 expiration=9000000
	tail -n 1 forged >>sets/older
	forge "$KSK" $Z DNSKEY inception=-5000
	cp forged sets/newer
	echo "$WWW 60 A 192.0.2.1" >sets/no-keys
	zone-sign -q -K zsk --keyset sets zone >again
	grep -qF -- "$(tail -n 1 forged | sed 's/.* //')" again
}

@test "one way from the parent is enough, whatever its DELEG says" {
	printf '@ 60 SOA . . 1 1 1 1 1\n@ 60 NS .\nexample 60 NS .\n' >parent
	other=$(zone-keygen -K other --ksk $Z)
	deleg-ds-encode --parent test. "$other.key" | cat - anchor >>parent
	make_keys test.
	so-signzone -q -o test. -K keys parent >parent.signed
	so-validate --anchor "$KSK.key" $WWW A parent.signed signed
}

@test "below an opt-out span, an unsigned answer is insecure and not bogus" {
	echo "open.$Z 60 NS ns.other." >>zone
	zone-sign -K keys --nsec3 --opt-out zone >signed
	{ zone-cat --type DNSKEY signed && zone-prove "nowhere.$Z" A signed; } >response
	grep -P '\tRRSIG\tDNSKEY' signed >>response
	exits 3 zone-prove --check --anchor anchor "nowhere.$Z" A response
	echo "nowhere.$Z 60 A 192.0.2.1" >>response
	exits 3 zone-prove --check --anchor anchor "nowhere.$Z" A response
}

@test "a response that proves nothing is not blamed on a lower anchor" {
	dsso-gen --ds "$(zone-keygen -K other --ksk sub.$Z).key" >>anchor
	grep -P '\t(RRSIG\t)?DNSKEY[\t ]' signed >response
	exits 1 zone-prove --check --anchor anchor www.sub.$Z A response
	cat out err >said
	lacks 'an anchor of its own' said
}

@test "an anchor for a dnskeyref key leads into no zone" {
	ref=$(zone-keygen -K other --ref --seed ref $Z)
	zone-sign -q -K keys --ref-key "$ref" zone >both
	exits 0 zone-verify --ref "$ref.key" --anchor anchor both
	exits 1 zone-verify --ref "$ref.key" --anchor "$ref.key" both
	has '\[anchor\]' err
}

@test "in a fragment, another zone's signature beside ours is no fault" {
	other=$(zone-keygen -K other other.test)
	forge "$other" $WWW A
	{ grep -P '\t(RRSIG\t)?DNSKEY[\t ]' signed && grep -h "^$WWW" signed forged; } | sort -u >loose
	has 'RRSIG.A .* other\.test\. ' loose
	exits 0 zone-verify --fragment loose
}

@test "an RRSIG on keys that are gone is no key set" {
	grep -v $'\tIN\tDNSKEY\t' signed >forged
	validators 1
	exits 1 so-validate -v --anchor anchor $WWW A forged
	has 'no such set' out
}
