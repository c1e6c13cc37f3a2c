#!/usr/bin/env bats
# Zones that come with keys, and settings that a run leaves out.

load ../helpers
load ../publish
load ../captures

# old_key DIR [OPTION...]
old_key() {
	mkdir -p "$1"
	zone-keygen -K "$1" --now "$(day -60)" "${@:2}" example.test
}

# signed_by DIR [OPTION...]: the zone as another signer has left it.
signed_by() {
	zone-sign -q --now "$(day 0)" -K "$@" "$TESTDATA/example.zone"
}

# The algorithms of the keys, and which of the optional types the zone has.
traits() {
	rdata "$SIGNED" - DNSKEY | cut -d ' ' -f 1,3 | sort | xargs
	cut -f 4 "$SIGNED" | grep -Ex 'NSEC|NSEC3|ZONEMD' | sort -u
	rdata "$SIGNED" - NSEC3 | cut -d ' ' -f 1-4 | sort -u
}

gets_no_keys() {
	exits 1 publish 0
	rule new-keys
	[[ ! -e $SIGNED ]]
	exits 1 compgen -G "$KEYS/*.key"
}

@test "a run without --policy changes nothing, and a change of settings is printed" {
	echo 'dnssec-policy p { keys { ksk lifetime unlimited algorithm 15;
		zsk lifetime unlimited algorithm 15; }; nsec3param; };' >policy
	establish --policy policy --zonemd
	wanted=$(traits) files=$(ls "$KEYS")
	silent publish 3
	roll 3 example.test >/dev/null
	exits 0 publish 12
	same "$(traits) $(ls "$KEYS")" "$wanted $files"
	sed -i 's/nsec3param;/zonemd none;/' policy
	exits 0 publish 12 --policy policy
	has zonemd out
	same "$(traits | xargs)" '256 15 257 15 NSEC'
}

@test "a refused run stores no settings" {
	establish
	wanted=$(traits) files=$(ls "$KEYS")
	write_policy 'nsec3param;'
	echo 'shop CNAME lb.example.net' >>zones/example.zone
	exits 1 publish 3 --policy policy --zonemd
	cp "$TESTDATA/example.zone" zones
	exits 0 publish 12
	same "$(traits) $(ls "$KEYS")" "$wanted $files"
}

@test "adopted keys, chain and digest stay without a policy" {
	old_key "$KEYS" -a 8 --ksk && old_key "$KEYS" -a 8
	mkdir signed
	signed_by "$KEYS" --nsec3 --opt-out --zonemd >"$SIGNED"
	wanted=$(traits)
	for today in 0 4 12; do
		exits 0 publish $today
		same "$(traits)" "$wanted"
	done
	good_on 16 "$SIGNED"
}

@test "a zone whose only key has flags 256 is kept signed" {
	key=$(old_key "$KEYS")
	mkdir signed
	signed_by "$KEYS" --no-ksk >"$SIGNED"
	dsso-gen --ds --all "$key" >ds
	for today in 8 16 24; do exits 0 publish $today --parent-ds ds; done
	good_on 28 --anchor ds "$SIGNED"
	same "$(traits | xargs)" '256 13 NSEC'
}

@test "the first signed serial is later than the source's" {
	publish 0
	same "$(serial)" $(($(serial <(zone-cat zones/example.zone)) + 1))
}

@test "a zone that shows keys elsewhere gets no new ones" {
	key=$(old_key old --ksk)
	signed_by old >live
	cp live zones/example.zone && gets_no_keys
	exits 0 zone-publish --state none --out signed --now "$(day 0)" --dry-run zones
	rule new-keys

	cp "$TESTDATA/example.zone" zones
	for sign in "$key.key zones" "$key.private zones" 'live zones/example.zone.signed' \
		"$key.private $KEYS"; do
		rm -rf state zones && prepare && mkdir -p "$KEYS"
		cp "${sign% *}" "${sign#* }"
		gets_no_keys
	done
	cp old/* "$KEYS"
	exits 0 publish 0
	good_on 0 --anchor "$key.key" "$SIGNED"
}

@test "nor does a child whose parent has a DS for it" {
	dsso-gen --ds "$(zone-keygen -K old --ksk child.example.test)" | tee ds >>zones/example.zone
	cp "$TESTDATA/child.zone" zones
	exits 1 publish 0
	rule new-keys
	[[ ! -e $CHILD ]]
	same "$(rdata "$SIGNED" - DS)" "$(cut -f 5 ds)"
}

@test "a refused first run leaves no key, so the real one stays" {
	dsso-gen --ds "$(old_key old --ksk)" >ds
	exits 1 publish 0 --parent-ds ds
	mkdir -p "$KEYS" && cp old/* "$KEYS"
	for today in 1 2; do exits 0 publish $today --parent-ds ds; done
	same "$(traits | xargs)" '257 13 NSEC'
	good_on 2 --anchor ds "$SIGNED"
}

@test "a stolen key does not return from a signed source once it is archived" {
	old_key "$KEYS" --ksk
	stolen=$(old_key "$KEYS")
	public=$(zone-cat "$stolen.key" | cut -f 5)
	mkdir signed
	signed_by "$KEYS" | tee "$SIGNED" >zones/example.zone
	write_policy
	publish 0 --policy policy
	roll 0 example.test --compromised "$stolen"
	for today in 0 1 2 3 50 95 96 97; do publish $today; done
	[[ ! -e $stolen.key ]]
	exits 1 grep -F "$public" "$SIGNED"
	good_on 97 "$SIGNED"
}

@test "the chain stays while the parent has a DS" {
	secure
	for option in --so --nsec2; do
		exits 1 at 101 $option
		rule chain-dropped
		same "$(traits | xargs)" '257 13 NSEC'
	done
	silent at 102
}

@test "a child with NSEC2 gets a DSSO, and neither CDS nor DS" {
	cp "$TESTDATA/child.zone" zones
	publish 0 --nsec2 && publish 2
	lacks $'\t(CDS|CDNSKEY|DS)\t' "$SIGNED"
	lacks $'\t(CDS|CDNSKEY)\t' "$CHILD"
	same "$(rdata <(zone-cat "$SIGNED") - DSSO)" "$(dsso-gen "$CHILD" | cut -f 5)"
}

@test "a KSK in its key store's directory is the zone's" {
	ksk=$(old_key ksks --ksk)
	old_key "$KEYS"
	echo "key-store safe { directory \"$WORK/ksks\"; }; dnssec-policy p { keys {
		ksk key-store safe lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; }; };" >policy
	roll 0 example.test --policy policy --dry-run >said 2>&1 || true
	has ksks said

	mv "$KEYS" zsks && rm -r state
	echo 'zone example.test { type primary; file "zones/example.zone"; key-directory "zsks";
		dnssec-policy p; };' >>policy
	exits 0 publish_only 0 --zones policy
	lacks ': make ' out
	good_on 0 --anchor "$ksk.key" "$SIGNED"
}

@test "a key that only named would retire stays, with a warning" {
	ksk=$(old_key "$KEYS" --ksk -a 8 -b 3072)
	old_key "$KEYS" -a 8 -b 2048
	write_policy && sed -i 's/algorithm 13/algorithm 8/g' policy
	exits 0 publish 0 --policy policy
	has "$(tag "$ksk").*named" err
	same "$(traits | xargs)" '256 8 257 8 NSEC'
}

@test "the policy that the options name outranks the only one that is defined" {
	echo 'dnssec-policy p { keys { csk lifetime unlimited algorithm 15; }; };
		options { dnssec-policy default; };' >policy
	publish 0 --policy policy
	same "$(traits | xargs)" '257 13 NSEC'
}

@test "a key-directory that cannot be read gives no new keys" {
	((EUID != 0)) || plain=(setpriv --bounding-set '-dac_override,-dac_read_search')
	old_key keys --ksk
	echo 'zone example.test { type primary; file "zones/example.zone"; key-directory "keys";
		dnssec-policy default; };' >named.conf
	chmod 0 keys
	"${plain[@]}" zone-publish --state state --out signed --zones named.conf 2>err || true
	chmod 700 keys
	has 'keys.*Permission denied' err
	[[ ! -e $SIGNED ]]
}
