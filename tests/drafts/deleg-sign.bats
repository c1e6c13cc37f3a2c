#!/usr/bin/env bats
# Section 4 of draft-homburg-deleg-incremental-dnssec-00, and the recipes.

load ../helpers
load ../deleg

H=BE74359954660069D5C63D200C39F5603827D7DD02B56F120EE9F3A86764247C

prepare() {
	OWN=$(key test --ksk)
}

# warns PATTERN RECORD...: both signers and zone-verify do.  "" is for silence.
warns() {
	zone test "${@:2}" >in
	exits 0 so-signzone -k "$OWN" in
	grep -v 'without a denial chain' err >so.err || true
	exits 0 zone-sign -k "$OWN" in
	mv err sign.err
	exits 0 zone-verify out
	for file in so.err sign.err err; do
		if [[ $1 ]]; then has "$1" "$file"; else empty "$file"; fi
	done
}

# forbids RULE RECORD...: both signers do.  Leaves the zone in forced.
forbids() {
	zone test "${@:2}" >in
	refuses "in:[0-9]+: .*--allow $1" zone-sign -k "$OWN" in
	refuses "in:[0-9]+: .*--allow $1" so-signzone -k "$OWN" in
	zone-sign -q -k "$OWN" --allow "$1" in >forced
}

@test "ds and dnskeyref stand only in a DELEG at a delegation" {
	for record in "_dns.op SVCB 1 . ds=1:13:2:$H" 'www HTTPS 1 . dnskeyref=k' \
		'op DELEG 1 . dnskeyref=k' '_deleg DELEG 1 . dnskeyref=k'; do
		forbids misplaced-keys "$record"
		exits 1 zone-verify --json forced
		has misplaced-keys out
	done
	warns '' 'www HTTPS 1 . key65344=theirs' '_deleg DELEG 1 ns' 'c._deleg TYPE65281 \# 0'
}

@test "a DELEG without keys may not displace a DS" {
	cut=('a.b NS ns' "a.b DS 1 13 2 $H")
	for record in 'a.b._deleg DELEG 1 ns' '*._deleg DELEG 0 op' '*.b._deleg DELEG 1 ns' \
		"a.b._deleg DELEG 1 . mandatory=key9999 key9999 ds=1:13:2:$H"; do
		forbids keyless-deleg "${cut[@]}" "$record"
		exits 0 zone-verify forced
		has 'a.b.test. has a DS, but a DELEG without' err
	done
	warns '' "${cut[@]}" 'a.b._deleg DELEG 0 .' '*._deleg DELEG 1 ns'
	warns '' "${cut[@]}" 'x.b._deleg DELEG 1 ns' '*._deleg DELEG 1 ns'
	warns '' "${cut[@]}" 'a.b._deleg DELEG 0 op' "a.b._deleg DELEG 1 . ds=1:13:2:$H"
}

@test "two operators on different priorities get a warning, a fallback none" {
	d='c._deleg DELEG'
	warns 'priority 1 shut out those at 2' "$d 1 a dnskeyref=k.a" "$d 2 b dnskeyref=k.b"
	warns 'priority 0 shut out those at 1' "$d 0 a dnskeyref=k.a." "$d 1 . dnskeyref=k.b."
	warns 'shut out' "$d 1 . ds=1:13:2:$H" "$d 2 . ds=2:13:2:$H"
	warns 'shut out' "$d 1 a ds=1:15:2:$H" "$d 2 b ds=2:13:2:$H"
	warns '' "$d 1 . ds=1:15:2:$H" "$d 2 . ds=2:13:2:$H"
	warns '' "$d 1 a dnskeyref=strong.a." "$d 2 a dnskeyref=weak.a."
	warns '' "$d 1 a dnskeyref=k.a." "$d 1 b dnskeyref=k.b." "$d 2 spare dnskeyref=k.a."
}

@test "a parent is warned of references that cannot work as meant" {
	warns 'only dnskeyref' 'c NS ns' "c DS 1 13 2 $H" 'c._deleg DELEG 1 . dnskeyref=k'
	warns 'k.c.test. is inside c.test.' 'c._deleg DELEG 1 . dnskeyref=k.c'
	warns 'are ignored' 'c._deleg DELEG 0 . dnskeyref=k'
}

@test "keys off the apex have no zone flag, and are tagged as published" {
	ref=$(key k.test --ref)
	has 'DNSKEY.0 3 13' "$ref.key"
	same "$(tag "$ref")" "$("$PYTHON" -c 'import sys, dns.dnssec, dns.rdata
print(dns.dnssec.key_id(dns.rdata.from_text("IN", "DNSKEY", sys.argv[1])))' \
		"$(zone-cat "$ref.key" | cut -f 5)")"
	warns '' "$(cat "$ref.key")"
	warns 'must not have the zone flag' "$(cat "$(key k.test).key")"
}

@test "--ref-key signs in the key set's name, and --ref checks that" {
	ref=$(key k.test --ref)
	zone c.test "$(cat "$(key c.test).key")" >in
	for signer in zone-sign so-signzone; do
		exits 0 "$signer" --ref-key "$ref" in
		empty err
		same "$(rdata out - RRSIG | cut -d ' ' -f 7,8 | sort -u)" "$(tag "$ref") k.test."
		same "$(rdata out - DNSKEY | cut -d ' ' -f 1)" 256
		mv out copy
		exits 0 zone-verify --so --ref "$ref.key" copy
		empty err
		exits 1 zone-verify --so copy
		exits 1 zone-verify --so --ref "$(key other.test --ref).key" copy
		sed -i s/192.0.2.1/192.0.2.2/ copy
		exits 1 zone-verify --so --ref "$ref.key" copy
	done
}

@test "signers and zone-verify warn of what stock software rejects" {
	short=$(key k.test --ref)
	long=$(key k.op.test --ref)
	own=$(key c.test --ksk)
	zone c.test >in
	while IFS='|' read -r pattern options; do
		read -ra words <<<"$options"
		exits 0 zone-sign in "${words[@]}"
		has "$pattern" err
		exits 0 zone-verify --ref "$short.key" --ref "$long.key" out
		has "$pattern" err
	done <<-END
		no zone key at its apex|--ref-key $short
		k.op.test. has more labels|--ref-key $long $own.key
		signed both by its own keys and by k.test|--ref-key $short -k $own
		asks for a DS|--ref-key $short --cds $own.key
	END
}

@test "the recipes of deleg(5) run as printed" {
	mkdir fixtures
	(cd fixtures && manual_fixtures)
	for recipe in 'Add DELEG to a parent' 'Share one DNSKEY RRset' 'Two operators'; do
		cp -a fixtures "$recipe"
		(cd "$recipe" && exits 0 run_examples deleg.5 "$recipe")
		has '^Secure$' out
		empty err
	done
}
