#!/usr/bin/env bats
# zone-verify

load ../helpers

Z=example.test.

prepare() {
	make_keys example.test
	cp "$TESTDATA/example.zone" zone
	printf '%s\n' 'a.b.c NS ns1' 'd.e NS ns1' "d.e DS 1 13 2 $(printf %064d 0)" '*.w TXT w' >>zone
}

# finds FAULT [OPTION...]: in the zone on standard input.
finds() {
	exits 1 zone-verify "${@:2}"
	has "$1" err
}

# Signs every set as it stands, so that only the rule in question is broken.
as_it_stands() {
	grep -v $'\tRRSIG\t' | so-signzone -q --fragment -k "$KSK" -k "$ZSK"
}

@test "it accepts what BIND, ldns and Knot sign, with each chain" {
	mkdir bind ldns
	dnssec-signzone -q -S -K keys -o $Z -f bind/nsec zone
	dnssec-signzone -q -S -K keys -3 AB -H 1 -o $Z -f bind/nsec3 zone
	dnssec-signzone -q -S -K keys -3 - -A -o $Z -f bind/opt-out zone
	ldns-signzone -z 1:1 -f ldns/nsec zone "$KSK" "$ZSK"
	ldns-signzone -n -f ldns/nsec3 zone "$KSK" "$ZSK"
	ldns-signzone -n -p -f ldns/opt-out zone "$KSK" "$ZSK"
	for policy in 'nsec3: off' 'nsec3: on' $'nsec3: on\n   nsec3-opt-out: on'; do
		dir=$(mktemp -d "$WORK/knot.XXX")
		printf '%s\n' database: " storage: $dir" policy: ' - id: p' "   $policy" zone: \
			" - domain: $Z" "   file: $WORK/zone" '   dnssec-signing: on' \
			'   dnssec-policy: p' '   zonemd-generate: zonemd-sha512' >conf
		kzonesign -c conf -o "$dir" $Z
	done
	exits 0 zone-verify --each --json bind/* ldns/* knot.*/zone
	same "$(grep -c '"status":"ok"' out)" 9
}

@test "it catches every single damage that DNSSEC covers, and no other" {
	for mode in --nsec '--nsec3 --cds' '--nsec3 --opt-out' '--nsec --zonemd'; do
		rm -rf copies
		mkdir copies
		# shellcheck disable=SC2086 # several options
		zone-sign -K keys $mode zone | zone-cat --generic-all >signed
		"$PYTHON" "$ROOT/tests/oracle/damage.py" signed copies
		exits 2 zone-verify -q -j 1 --each --json copies/*
		(($(wc -l <out) > 250))
		silent jq -r 'select((.status == "ok") == (.file | test("covered"))).file' out
	done
}

@test "signature times and the margin" {
	zone-sign -K keys --now 2030-01-01 zone >signed
	exits 0 zone-verify --now 2030-01-31 signed
	finds "$Z SOA: .*expired at 2030-01-31T00:00:00Z .signature-expired" --now 20300131000001 <signed
	has 'and [0-9]+ more faults' err
	finds signature-early --now 20291231225959 <signed
	exits 0 zone-verify --now 2030-01-21 --margin 10d signed
	exits 3 zone-verify --now 2030-01-21 --margin 10d1s --pass signed
	empty out
}

@test "an algorithm in use must sign every set" {
	zone-keygen -K keys -a 15 --ksk $Z
	zone-sign -K keys zone | grep -v '^www.*RRSIG.AAAA 15' >signed
	finds "www.$Z AAAA: no key of algorithm 15.*algorithm-missing" <signed
	so-signzone -K keys zone | grep -v '^www.*RRSIG.AAAA 15' | zone-verify --so
}

@test "--so relaxes only a zone without a chain" {
	for chain in --nsec --nsec3 --nsec2; do
		zone-sign -K keys $chain zone | grep -v '^www.*RRSIG.AAAA' >signed
		finds '\[unsigned\]' --so <signed
	done
	so-signzone -K keys zone | grep -v '^www.*RRSIG.AAAA' | zone-verify --so
}

@test "--nagios warns in the last tenth of the validity, unless it has a margin" {
	zone-sign -K keys --inception 2030-01-01 --expiration 2030-01-31 --now 2030-01-01 zone >signed
	exits 0 zone-verify --nagios --now 2030-01-28 signed
	has 'validity=259200s;259200:;' out
	exits 1 zone-verify --nagios --now 20300128000001 signed
	exits 0 zone-verify --nagios --now 2030-01-30 --margin 0 signed
	zone-verify --now 2030-01-30 signed
}

@test "faults of an NSEC chain, though well signed" {
	zone-sign -K keys zone >signed
	as_it_stands <signed | zone-verify
	sed '/^www.*\tNSEC\t/s/ AAAA//' signed | as_it_stands | finds "www.$Z NSEC: .*chain-bitmap"
	sed '/^mail.*\tNSEC\t/s/ns1/ns2/' signed | as_it_stands | finds "mail.$Z NSEC: .*chain-order"
	sed '/^mail.*\tNSEC\t/d' signed | as_it_stands | finds "mail.$Z NSEC: .*chain-missing"
	sed '/^mail.*\tA\t/d' signed | as_it_stands | finds "mail.$Z NSEC: .*chain-extra"
}

# Takes a name's link out of an NSEC3 chain, and closes the gap.
unlink_name() {
	local hash next

	hash=$(ldns-nsec3-hash -t 0 "$1.$Z")
	cat >chain
	next=$(rdata chain "$hash$Z" NSEC3 | cut -d ' ' -f 5)
	sed "/^$hash/d; s/ ${hash%.}/ $next/" chain
}

opt_out() {
	sed 's/\tNSEC3\t1 0/\tNSEC3\t1 1/'
}

@test "any valid opt-out chain is accepted, and no other" {
	zone-sign -K keys --nsec3 zone >signed
	opt_out <signed >full
	as_it_stands <full | zone-verify
	unlink_name plain <full | as_it_stands | zone-verify
	unlink_name a.b.c <full >partial
	unlink_name b.c <partial | as_it_stands | zone-verify
	for name in b.c e d.e www; do
		unlink_name $name <full | as_it_stands | finds " $name.$Z NSEC3: .*chain-missing"
	done
	unlink_name plain <signed | as_it_stands | finds "plain.$Z NSEC3: .*chain-missing"
}

@test "NSEC3PARAM must fit the chain" {
	zone-sign -K keys --nsec3 zone >signed
	for change in 's/NSEC3PARAM\t1 0 0/NSEC3PARAM\t1 0 1/' 's/NSEC3PARAM\t1 0/NSEC3PARAM\t1 1/' \
		'/\tNSEC3PARAM\t/d'; do
		sed "$change" signed | as_it_stands | finds chain-parameters
	done
}

@test "ZONEMD, also alone" {
	zone-sign -K keys --zonemd zone >signed
	sed s/192.0.2.53/192.0.2.54/ signed | finds zonemd-digest
	sed 's/ZONEMD\t2026010100/ZONEMD\t1/' signed | finds zonemd-serial --digest-only
	zone-verify --digest-only --now 2090-01-01 signed
	finds zonemd-missing --digest-only <zone
}

@test "CDS and CDNSKEY against the keys, and a key that is cut short" {
	zone-sign -q -K keys zone <(echo "@ CDS 1 13 2 $(printf %064d 0)") | finds 'CDS: .*cds-key'
	zone-sign -q -K keys zone <(echo '@ CDNSKEY 257 3 13 AA==') | finds 'CDNSKEY: .*cds-key'
	exits 0 zone-sign -K keys zone <(echo '@ CDS 1 0 0 00')
	has 'delete form must be exact' err
	finds cds-delete out
	zone-sign -K keys zone <(echo '@ DNSKEY 256 3 13 AAAA') | finds 'not a public key.*key-malformed'
}

@test "anchors of each type" {
	zone-sign -K keys zone >signed
	zone-verify --anchor "$KSK.key" signed
	zone-verify --anchor <(dsso-gen "$KSK.key") signed
	zone-verify --anchor <(dsso-gen --ds --digest sha384 "$KSK.key") signed
	exits 0 zone-verify --anchor <(dsso-gen --ds "$KSK.key" "$(zone-keygen -a 15 --ksk $Z).key") signed
	same "$(grep -o 'no DS of algorithm [0-9]*' err)" 'no DS of algorithm 15'
	finds 'no anchored key' --anchor "$ZSK.key" <signed
	finds 'no anchor matches' --anchor "$(zone-keygen --ksk $Z).key" <signed
}

@test "--pass writes a good zone, and nothing else" {
	zone-sign -K keys zone >signed
	zone-verify --pass signed | cmp - signed
	echo old >published
	sed s/192.0.2.80/192.0.2.66/ signed >bad
	exits 1 zone-verify --pass -f published bad
	has "^zone-verify: bad: www.$Z A: the signature by key $(tag "$ZSK") does not verify .signature-bad.$" err
	same "$(cat published out)" old
	refuses 'needs --pass' zone-verify -f published signed
	refuses 'exclude' zone-verify --pass --each signed
}

@test "an unsigned zone is bad, also with --so" {
	finds no-keys <zone
	finds no-keys --so <zone
	zone-cat zone "$KSK.key" | finds "$Z DNSKEY: .*unsigned" --so
}

@test "--each and --json report on every zone, with the gravest status" {
	zone-sign -K keys --now 2030-01-01 zone >good
	zone-sign -K keys --now 2030-01-01 --expiration +3d zone >soon
	sed s/192.0.2.80/192.0.2.66/ good >'b"ad'
	options=(--now 2030-01-01 --margin 5d --each --json)
	exits 3 zone-verify "${options[@]}" good soon
	exits 1 zone-verify "${options[@]}" 'b"ad' soon
	exits 2 zone-verify "${options[@]}" missing good soon 'b"ad'
	same "$(jq -c '[.zone, .serial, .status, .earliest_expiration, .faults[0].rule, .file]' out)" \
		'[null,null,"error",null,"input","missing"]
["example.test.",2026010100,"ok","2030-01-31T00:00:00Z",null,"good"]
["example.test.",2026010100,"expiring","2030-01-04T00:00:00Z","margin","soon"]
["example.test.",2026010100,"bad","2030-01-31T00:00:00Z","signature-bad","b\"ad"]'
	cp good 'zürich-€-𝄞'
	zone-verify "${options[@]}" zürich-* >out
	same "$(jq -r .file out)" 'zürich-€-𝄞'
}

@test "--fragment checks loose sets with their keys" {
	echo 'www 60 A 192.0.2.1' | so-signzone --fragment -k "$ZSK" >fragment
	zone-verify --fragment fragment "$ZSK.key"
	zone-verify --fragment --anchor "$ZSK.key" fragment
	finds no-keys --fragment <fragment
	sed s/192.0.2.1/192.0.2.2/ fragment | finds signature-bad --fragment - "$ZSK.key"
	so-signzone --fragment -K keys | grep -v RRSIG | finds unsigned --fragment
	printf "%s 60 DELEG 1 . ds=1:13:2:$(printf %064d 0)\n" a._deleg b |
		so-signzone -q --fragment --allow misplaced-keys -k "$ZSK" |
		finds "b.$Z DELEG: .*misplaced-keys" --fragment --anchor "$ZSK.key"
	lacks 'a\._deleg' err
}
