#!/usr/bin/env bats
# The signature-only validator.

load ../helpers
load ../sigonly

Q=(www.c.b.a A)

# a -DSSO-> b.a -DS-> c.b.a, and the off-tree zone auth.  Each of the signers
# has an algorithm of its own, except that auth and the certificate share one.
hierarchy() {
	zone a -a 13
	zone b.a -a 15
	zone c.b.a -a 14
	zone auth -a 16
	delegate a b.a
	delegate b.a c.b.a --ds
	sign auth
	sign b.a
	sign c.b.a
}

# breaks ZONE REASON EDIT-ARGUMENT...: with TRUST, after that edit.
breaks() {
	echo "breaking: $*"
	mv "$1.signed" whole
	edit whole "${@:3}" >"$1.signed"
	unvalidated "$2" "${TRUST[@]}" "${Q[@]}" ./*.signed
	mv whole "$1.signed"
}

# breaks_rrsig ZONE OWNER TYPE: removed, altered, and truly signed but expired.
breaks_rrsig() {
	local link="-> $2. $3: "

	breaks "$1" "$link(it is not signed|no RRSIG)" "$2" RRSIG "$3" next
	breaks "$1" "$link.*signature is wrong" "$2" RRSIG "$3" 'spoil()'
	[[ -e $1.old ]] ||
		so-signzone -q -K "$1.keys" --now -40d "$1.signed" >"$1.old"
	mv "$1.signed" whole
	{
		edit whole "$2" RRSIG "$3" next
		grep -P "^$2\\.\\t.*\\tRRSIG\\t$3 " "$1.old"
	} >"$1.signed"
	unvalidated "$link.*expired at" "${TRUST[@]}" "${Q[@]}" ./*.signed
	mv whole "$1.signed"
}

# every_link_counts ALGORITHM...: from a's key set down.
every_link_counts() {
	local all=" $* " rest

	validated "${TRUST[@]}" --algorithms "$(tr ' ' , <<<"$*")" "${Q[@]}" ./*.signed
	for algorithm; do
		read -ra rest <<<"${all/ $algorithm / }"
		unvalidated "algorithm $algorithm .*outside the policy" "${TRUST[@]}" \
			--algorithms "$(tr ' ' , <<<"${rest[*]}")" "${Q[@]}" ./*.signed
	done
	for name in a b.a c.b.a; do
		breaks_rrsig "$name" "$name" DNSKEY
		breaks "$name" 'no such set|has no key' "$name" DNSKEY - next
	done
	breaks_rrsig a b.a DSSO
	breaks_rrsig b.a c.b.a DS
	breaks_rrsig c.b.a www.c.b.a A
	breaks a 'no DS or DSSO' b.a DSSO - next
	breaks a 'signature is wrong' b.a DSSO - 'spoil()'
	breaks b.a 'no DS or DSSO' c.b.a DS - next
	breaks b.a 'signature is wrong' c.b.a DS - 'spoil()'
	breaks c.b.a 'signature is wrong' www.c.b.a A - 'sub(/1$/, 2)'
	unvalidated 'zone b.a. is not given' "${TRUST[@]}" "${Q[@]}" a*.signed c.b.a.signed
	unvalidated 'zone c.b.a. is not given' "${TRUST[@]}" "${Q[@]}" [ab]*.signed
}

# the_osig_counts OSIG-SIGN-OPTION...
the_osig_counts() {
	breaks a 'no anchor or OSIG' a OSIG - next
	breaks a 'OSIG for key.*signature is wrong' a OSIG - 'spoil()'
	breaks a 'OSIG for key.*signature is wrong' a OSIG - "\$8 = \"20200101000000\""
	osig-sign -q "$@" --inception -2d --expiration -1d "${KSKS[a]}.key" | sign a -
	unvalidated 'OSIG for key.*expired' "${TRUST[@]}" "${Q[@]}" ./*.signed
	osig-sign "$@" --inception +1d "${KSKS[a]}.key" | sign a -
	unvalidated 'OSIG for key.*not valid before' "${TRUST[@]}" "${Q[@]}" ./*.signed
}

@test "the chain from an anchor needs every link" {
	hierarchy
	sign a
	dsso-gen a.signed >a.dsso
	dsso-gen --ds "${KSKS[a]}.key" >a.ds
	for anchor in a.dsso a.ds "${KSKS[a]}.key"; do
		exits 0 so-validate --anchor "$anchor" "${Q[@]}" c.b.a.signed a.signed b.a.signed
		same "$(cat out err)" Validated
	done
	TRUST=(--anchor a.ds)
	every_link_counts 13 14 15
	edit a.ds a DS - 'spoil()' >bad.ds
	unvalidated 'no key of the set matches' --anchor bad.ds "${Q[@]}" ./*.signed
	unvalidated 'no RRSIG is by' --anchor "${ZSKS[a]}.key" "${Q[@]}" ./*.signed
	unvalidated 'zone a. is not given' --anchor a.ds "${Q[@]}" [bc]*.signed
	exits 1 so-validate --anchor bad.ds "${Q[@]}" ./*.signed
	same "$(cat out err)" Unvalidated
}

@test "the chain from an off-tree key needs every link" {
	hierarchy
	osig-sign -k "${ZSKS[auth]}" "${KSKS[a]}.key" | sign a -
	TRUST=(--anchor "${KSKS[auth]}.key")
	every_link_counts 13 14 15 16
	breaks_rrsig auth auth DNSKEY
	unvalidated "signer's zone is not given" "${TRUST[@]}" "${Q[@]}" ./*a.signed
	the_osig_counts -k "${ZSKS[auth]}"
}

@test "the chain from a certificate needs every link" {
	hierarchy
	cert ca ed448
	cert other ed448
	osig-sign --cert ca.pem --cert-key ca.priv --inception -3d "${KSKS[a]}.key" | sign a -
	cat other.pem ca.pem >bundle.pem
	TRUST=(--cert bundle.pem)
	every_link_counts 13 14 15 16
	unvalidated 'no trusted certificate' --cert other.pem "${Q[@]}" ./*.signed
	unvalidated 'certificate in ca.pem expired' --cert ca.pem --now +11d "${Q[@]}" ./*.signed
	unvalidated 'certificate in ca.pem is not valid before' --cert ca.pem --now -1800 \
		"${Q[@]}" ./*.signed
	breaks a 'does not fit the certificate' a OSIG - "\$6 = 15"
	breaks a 'name type 3 is unknown' a OSIG - "\$7 = 3"
	the_osig_counts --cert ca.pem --cert-key ca.priv
}

@test "certificates of each kind of key, under each reading of their name" {
	zone a
	cert rsa rsa:1024
	cert p256 ec -pkeyopt ec_paramgen_curve:P-256
	cert p521 ec -pkeyopt ec_paramgen_curve:P-521
	for signer in 'rsa -a 10' rsa p256; do
		read -r name options <<<"$signer"
		# shellcheck disable=SC2086 # the options are words
		osig-sign --cert "$name.pem" --cert-key "$name.priv" $options "${KSKS[a]}.key" |
			sign a -
		validated --cert p521.pem --cert "$name.pem" www.a A a.signed
		has 'p521.pem: DNSSEC has no algorithm' err
	done
	for change in "\$11 = tolower(\$11)" "sub(/^4/, \"\", \$11)" "sub(/^4/, \"A\", \$11)"; do
		edit a.signed a OSIG - "$change" >renamed
		validated --cert p256.pem www.a A renamed
	done
	for change in "\$11 = \$11 \"a.\"" "sub(/^4/, \"G\", \$11)" "\$11 = \".\""; do
		edit a.signed a OSIG - "$change" >renamed
		unvalidated 'no trusted certificate' --cert p256.pem www.a A renamed
	done
}

@test "an OSIG is ignored unless its signer is a trust point that its anchor signs" {
	zone a
	zone auth
	zone sub.auth
	zone top
	delegate auth sub.auth
	sign top
	sign sub.auth
	osig-sign -k "${KSKS[top]}" "${KSKS[auth]}.key" | sign auth -
	TRUST=(--anchor "${KSKS[top]}.key")
	validated "${TRUST[@]}" www.sub.auth A ./*.signed

	osig-sign -k "${KSKS[sub.auth]}" "${KSKS[a]}.key" | sign a -
	unvalidated 'not a trust point' --anchor "${KSKS[auth]}.key" www.a A ./*.signed
	validated --anchor "${KSKS[sub.auth]}.key" www.a A ./*.signed

	# A second hop, also where a stale anchor makes the signer a trust point.
	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" | sign a -
	unvalidated 'not a trust point' "${TRUST[@]}" www.a A ./*.signed
	stale=$(zone-keygen --ksk auth)
	TRUST+=(--anchor "$stale.key")
	validated "${TRUST[@]}" www.auth A ./*.signed
	unvalidated "signer's keys are not authenticated" "${TRUST[@]}" www.a A ./*.signed

	osig-sign -k "$stale" "${KSKS[a]}.key" | sign a -
	unvalidated 'the signer has no key' --anchor "${KSKS[auth]}.key" --anchor "$stale.key" \
		www.a A ./*.signed
}

@test "an OSIG counts at the apex alone, for a key that signs the key set" {
	zone a
	zone auth
	zone www.a
	sign auth
	TRUST=(--anchor "${KSKS[auth]}.key")
	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" >a.osig
	sign a a.osig
	edit a.signed a RRSIG OSIG next >bare
	validated "${TRUST[@]}" www.a A bare auth.signed

	sed 's/^a\./www.a./' a.osig | sign a -
	unvalidated 'no anchor or OSIG' "${TRUST[@]}" www.a A ./*.signed
	# All that a zone www.a would need, but without a cut.
	osig-sign -k "${KSKS[auth]}" "${KSKS[www.a]}.key" >www.osig
	echo 'www.a. 60 TXT x' | so-signzone --fragment -K www.a.keys - www.osig |
		sed '/^;/d' | cat a.zone - >inside
	unvalidated 'no anchor or OSIG' "${TRUST[@]}" www.a TXT inside auth.signed

	osig-sign -k "${KSKS[auth]}" --tag "$(tag "${ZSKS[a]}")" a.signed >zsk.osig
	sign a zsk.osig
	unvalidated 'OSIG -> a. DNSKEY: no RRSIG is by' "${TRUST[@]}" www.a A ./*.signed
	sign a zsk.osig a.osig
	validated "${TRUST[@]}" www.a A ./*.signed
}

@test "a key without the zone flag, or a revoked one, is no link" {
	zone a
	zone b.a
	plain=$(zone-keygen --ref --seed x b.a)
	revoked=$(zone-keygen --revoke "$(zone-keygen --ksk --seed x b.a)")
	for case in "$plain lacks the zone flag" "$revoked is revoked"; do
		key=${case%% *}
		{
			echo 'b.a. NS ns.invalid.'
			"$PYTHON" "$ROOT/tests/oracle/selfsign.py" "$key" "${ZSKS[b.a]}.key" b.a.keyset
		} | sign a -
		{
			cat b.a.zone b.a.keyset
			so-signzone --fragment -k "${ZSKS[b.a]}" <<<'www 1h A 192.0.2.1'
		} >b.a.signed
		unvalidated "DSSO -> b.a. DNSKEY: key [0-9]+ ${case#* }" \
			--anchor "${KSKS[a]}.key" www.b.a A ./*.signed
	done
	# The same construction holds with a zone key.
	"$PYTHON" "$ROOT/tests/oracle/selfsign.py" "${KSKS[b.a]}" "${ZSKS[b.a]}.key" keyset >b.dsso
	cat b.a.zone keyset >b.a.signed
	validated --anchor b.dsso b.a DNSKEY b.a.signed
}

@test "the hint is never a signature" {
	zone a
	zone auth
	sign auth
	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" | sign a -
	edit a.signed a RRSIG DNSKEY next >hinted
	edit a.signed a RRSIG DNSKEY "\$11 = 0; \$NF = \"AA==\"" >disguised
	for file in hinted disguised; do
		has 'RRSIG.DNSKEY .* AA==$' "$file"
		for anchor in a auth; do
			unvalidated 'no RRSIG is by' --anchor "${KSKS[$anchor]}.key" a DNSKEY \
				"$file" auth.signed
		done
		exits 1 zone-verify --so "$file"
	done
}

@test "any one way is enough: DS or DSSO, a lower anchor, an OSIG under a broken parent" {
	zone a
	zone b.a
	zone auth
	sign auth
	sign b.a
	TRUST=(--anchor "${KSKS[a]}.key")
	dsso-gen "${KSKS[b.a]}.key" >good.dsso
	dsso-gen --ds "${KSKS[b.a]}.key" >good.ds
	edit good.dsso b.a DSSO - 'spoil()' >bad.dsso
	edit good.ds b.a DS - 'spoil()' >bad.ds
	echo 'b NS ns.invalid.' >>a.zone
	sign a --allow ds-and-dsso bad.dsso good.ds
	validated "${TRUST[@]}" www.b.a A ./*.signed
	sign a --allow ds-and-dsso good.dsso bad.ds
	validated "${TRUST[@]}" www.b.a A ./*.signed
	validated "${TRUST[@]}" b.a DS ./*.signed
	validated "${TRUST[@]}" b.a DSSO a.signed
	unvalidated 'none of the given zones' --anchor good.ds b.a DS b.a.signed

	sign a bad.ds
	unvalidated 'no key of the set matches' "${TRUST[@]}" www.b.a A ./*.signed
	validated "${TRUST[@]}" --anchor good.ds www.b.a A ./*.signed
	osig-sign -k "${KSKS[auth]}" b.a.signed >b.osig
	sign b.a b.osig
	validated "${TRUST[@]}" --anchor "${KSKS[auth]}.key" www.b.a A ./*.signed
	same "$(grep -c . out)" 5

	dsso-gen -q --digest sha1 "${KSKS[b.a]}.key" | sign a -
	unvalidated 'digest type 1 is outside' "${TRUST[@]}" www.b.a A ./*.signed
	validated "${TRUST[@]}" --digests sha1,sha256 www.b.a A ./*.signed
}

@test "one good signature of an accepted algorithm is enough, and a parent's is none" {
	zone a -a 15
	zone a -a 13
	zone b.a
	cat a.keys/*.key >anchors
	delegate a b.a
	sign a
	sign b.a
	edit a.signed www.a RRSIG A "if (\$6 == 13) spoil()" >half
	validated --anchor anchors www.a A half
	unvalidated 'signature is wrong' --anchor anchors --algorithms ecdsap256sha256 www.a A half

	so-signzone --fragment -k "${ZSKS[a]}" <<<'x.b.a. 60 TXT x' >stray
	cat stray >>a.signed
	cat stray >>b.a.signed
	unvalidated 'zone b.a. is not given' --anchor anchors x.b.a TXT a.signed
	unvalidated 'no RRSIG is by' --anchor anchors x.b.a TXT a.signed b.a.signed
}

@test "aliases are followed through the zones, and each step is validated" {
	zone a
	zone b
	long=$(printf '%063d.' 0 0 0)
	printf '%s\n' 'c CNAME www.d' 'd DNAME b.' 'out CNAME x.invalid.' 'loop CNAME loop.b.' \
		'grow DNAME x.grow' "long DNAME ${long}b." 'n0 CNAME www' >>a.zone
	for i in {1..16}; do echo "n$i CNAME n$((i - 1))"; done >>a.zone
	echo 'loop CNAME loop.a.' >>b.zone
	sign a
	sign b
	cat "${KSKS[a]}.key" "${KSKS[b]}.key" >anchors
	TRUST=(--anchor anchors)
	Q=(C.A A)
	validated "${TRUST[@]}" "${Q[@]}" ./*.signed
	has 'c.a. CNAME -> d.a. DNAME' out
	has 'd.a. DNAME -> www.b. A' out
	Q=(c.a A)
	breaks a 'not signed' c.a RRSIG CNAME next
	breaks a 'not signed' d.a RRSIG DNAME next
	breaks b 'not signed' www.b RRSIG A next
	unvalidated 'no anchor' --anchor "${KSKS[a]}.key" c.a A ./*.signed
	validated "${TRUST[@]}" out.a CNAME a.signed
	validated "${TRUST[@]}" www.d.a CNAME a.signed
	unvalidated 'none of the given zones' "${TRUST[@]}" out.a A ./*.signed
	unvalidated 'no such set' "${TRUST[@]}" d.a A ./*.signed
	unvalidated 'too long' "${TRUST[@]}" "${long}long.a" A ./*.signed
	validated "${TRUST[@]}" n15.a A a.signed
	for name in n16.a loop.a y.grow.a; do
		unvalidated 'cap of 16 aliases' "${TRUST[@]}" "$name" A ./*.signed
	done
}

@test "wildcards validate with a warning, and absence never does" {
	zone a
	printf '%s\n' '* TXT any' 'x.empty TXT x' '*.c CNAME www' >>a.zone
	zone-sign --nsec3 -K a.keys a.zone >a.hashed
	sign a
	TRUST=(--anchor "${KSKS[a]}.key")
	hashed=$(awk '$4 == "NSEC3" { print $1; exit }' a.hashed)
	validated "${TRUST[@]}" "$hashed" TXT a.hashed
	for question in 'p.q.a TXT' 'p.c.a A'; do
		validated "${TRUST[@]}" "${question% *}" "${question#* }" a.signed
		has "${question% *}. comes from a wildcard" err
	done
	validated "${TRUST[@]}" '*.a' TXT a.signed
	empty err
	for file in a.signed a.hashed; do
		unvalidated 'no such set' "${TRUST[@]}" www.a TXT "$file"
		unvalidated 'no such set' "${TRUST[@]}" empty.a TXT "$file"
		unvalidated 'no such set' "${TRUST[@]}" p.a A "$file"
		unvalidated 'no such name' "${TRUST[@]}" y.empty.a TXT "$file"
	done
	sed 's/^\*\.a\./www.a./' a.signed >replayed
	validated "${TRUST[@]}" www.a TXT replayed
	has 'comes from a wildcard' err
}

@test "a DSSO from a wildcard is no link" {
	zone a
	zone b.a
	sign b.a
	dsso-gen b.a.signed | sed 's/^b/*/' | sign a --allow orphan-ds -
	{ sed 's/^\*/b/' a.signed && echo 'b.a. 60 NS ns.invalid.'; } >replayed
	unvalidated 'may not come from a wildcard' --anchor "${KSKS[a]}.key" www.b.a A \
		replayed b.a.signed
}

@test "piles of keys, RRSIGs and OSIGs end at a cap" {
	zone a
	zone auth
	sign auth
	TRUST=(--anchor "${KSKS[a]}.key")
	"$PYTHON" "$ROOT/tests/oracle/osig.py" pile 200 "${ZSKS[a]}.key" >twins
	head -n 7 twins >few
	sign a twins
	unvalidated 'cap of 8 keys with one tag' "${TRUST[@]}" www.a A a.signed
	for i in {1..3}; do echo "n$i CNAME n$((i + 1))"; done >>a.zone
	echo 'n4 CNAME www' >>a.zone
	sign a few
	validated "${TRUST[@]}" n1.a A a.signed

	# Copies with lower Original TTLs sort first, and are wrong.
	copies() { echo "for (n = 0; n < $1; n++) { \$8 = n; print }; \$8 = 3600"; }
	edit a.signed www.a RRSIG A "$(copies 64)" >many
	unvalidated 'cap of 64 RRSIGs' "${TRUST[@]}" www.a A many
	edit a.signed www.a RRSIG A "$(copies 63)" >many
	validated "${TRUST[@]}" n1.a A many
	edit many n2.a RRSIG CNAME "$(copies 63)" >too-many
	unvalidated 'cap of 1024 verifications' "${TRUST[@]}" n1.a A too-many

	osig-sign -k "${KSKS[auth]}" "${KSKS[a]}.key" | sign a -
	edit a.signed a OSIG - "t = \$5; for (n = 0; n < 64; n++) { \$5 = n; print }; \$5 = t" >many
	unvalidated 'cap of 64 OSIGs' --anchor "${KSKS[auth]}.key" www.a A many auth.signed
}

@test "-v gives the chain link by link, or stops at the first broken one" {
	zone a
	zone b.a -a 15
	delegate a b.a
	sign a
	sign b.a
	cat >wanted <<-END
		Validated
		good	anchor a. -> a. DNSKEY: RRSIG by key $(tag "${KSKS[a]}"), algorithm 13
		good	a. DNSKEY -> b.a. DSSO: RRSIG by key $(tag "${ZSKS[a]}"), algorithm 13
		good	b.a. DSSO -> b.a. DNSKEY: RRSIG by key $(tag "${KSKS[b.a]}"), algorithm 15
		good	b.a. DNSKEY -> www.b.a. A: RRSIG by key $(tag "${ZSKS[b.a]}"), algorithm 15
	END
	validated --anchor "${KSKS[a]}.key" www.b.a A ./*.signed
	diff wanted out
	edit a.signed b.a RRSIG DSSO next >bare
	unvalidated 'not signed' --anchor "${KSKS[a]}.key" www.b.a A bare b.a.signed
	same "$(cut -f 1 out | xargs)" 'Unvalidated good broken'
}

@test "--dot tells broken links apart, and names stay text" {
	zone a
	name='x\"];<b>&amp\;\\N\200.a.'
	name=${name/;/\\;}
	echo "$name CNAME missing" >>a.zone
	sign a
	exits 1 so-validate --dot --anchor "${KSKS[a]}.key" "$name" A a.signed
	same "$(grep -c 'class=good' out) $(grep -c 'class=broken.*style=dashed' out)" '3 1'
	dot -Tjson out >drawn
	NAME=${name,,} "$PYTHON" -c '
import json, os
graph = json.load(open("drawn"))
texts = [op["text"] for node in graph["objects"] for op in node["_ldraw_"] if "text" in op]
assert texts == ["anchor a.", "a. DNSKEY", os.environ["NAME"] + " CNAME", "missing.a. A"], texts'
}

@test "misuse and malformed files are exit 2" {
	zone a
	sign a
	cert ca ed25519
	TRUST=(--anchor "${KSKS[a]}.key")
	refuses 'give a name and a type' so-validate "${TRUST[@]}" www.a
	refuses 'nothing is trusted' so-validate www.a A a.signed
	refuses 'not a record type' so-validate "${TRUST[@]}" www.a a.signed
	refuses 'no signed RRset of type ANY' so-validate "${TRUST[@]}" www.a ANY a.signed
	refuses 'the name: ' so-validate "${TRUST[@]}" a..b A a.signed
	refuses '"3" is unknown' so-validate "${TRUST[@]}" --algorithms 13,3 www.a A a.signed
	refuses 'a.zone: no DNSKEY, DS or DSSO' so-validate --anchor a.zone www.a A a.signed
	refuses 'zone a. is given twice' so-validate "${TRUST[@]}" www.a A a.signed a.zone
	refuses 'not a zone' so-validate "${TRUST[@]}" www.a A "${KSKS[a]}.key"
	head -n -1 a.signed >short
	refuses 'short' so-validate "${TRUST[@]}" www.a A short
	refuses 'a.zone: no certificate' so-validate --cert a.zone www.a A a.signed
	sed 3d ca.pem | cat ca.pem - >torn.pem
	refuses 'torn.pem: cannot read a certificate' so-validate --cert torn.pem www.a A a.signed
	unvalidated 'no such set' "${TRUST[@]}" www.a A - <a.zone
}

@test "an RRSIG that counts a wildcard's asterisk is good for no other name" {
	zone a
	echo '* TXT any' >>a.zone
	sign a
	zone-break --fault wildcard-labels --at '*.a TXT' -K a.keys a.signed >broken
	unvalidated 'counts the asterisk' --anchor "${KSKS[a]}.key" p.a TXT broken
	validated --anchor "${KSKS[a]}.key" '*.a' TXT broken
}

@test "foreign data under the OSIG's code is passed over" {
	zone a
	zone auth
	sign auth
	osig-sign -k "${ZSKS[auth]}" "${KSKS[a]}.key" | sign a -
	code=$(zone-cat --generic --type OSIG a.signed | cut -f 4)
	echo "a. 60 $code \\# 1 00" >>a.signed
	validated --anchor "${KSKS[auth]}.key" www.a A a.signed auth.signed
	edit a.signed a OSIG - next >foreign
	exits 1 so-validate -v --anchor "${KSKS[auth]}.key" www.a A foreign auth.signed
	lacks 'OSIG for key' out
}
