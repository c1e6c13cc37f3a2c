#!/usr/bin/env bats
# Zones and ceremonies that pass between us, Knot and BIND.

load ../helpers
load ../ksr

# knot DIR POLICY-LINE...: a configuration and an empty key store there.
knot() {
	mkdir "$1"
	export conf=$WORK/$1/conf
	{
		printf '%s\n' database: "  storage: $WORK/$1" policy: '  - id: own'
		printf '    %s\n' "${@:2}"
		printf '%s\n' zone: '  - domain: example.test' "    file: $WORK/$1/zone" \
			'    dnssec-signing: on' '    dnssec-policy: own'
	} >"$conf"
}

# knot_signs FILE OUTPUT
knot_signs() {
	cp "$1" "${conf%/*}/zone"
	mkdir "${conf%/*}/out"
	kzonesign -c "$conf" -o "${conf%/*}/out" example.test
	mv "${conf%/*}"/out/* "$2"
}

keys() {
	keymgr -c "$conf" example.test "$@"
}

@test "a zone moves from Knot and back, and passes the gate each time" {
	for policy in 'algorithm: ecdsap256sha256' 'algorithm: rsasha256' 'single-type-signing: on'; do
		rm -rf keys first second state signed
		cp "$TESTDATA/example.zone" .
		knot first "$policy"
		knot_signs example.zone knot.signed
		cp knot.signed first/zone
		zone-import -q --from knot --state state --out signed -f zones.conf "$conf"
		zone-publish -q --state state --out signed --zones zones.conf
		cp -r state/example.test/keys . && cp signed/example.test.signed example.signed
		same "$(rdata example.signed - DNSKEY)" "$(rdata <(zone-cat --sort knot.signed) - DNSKEY)"
		knot second "$policy" 'manual: on'
		run_examples zonewright-migrating.7 'Back to Knot'
		echo 'new.example.test. 60 A 192.0.2.9' | zone-cat example.signed - |
			sed -E '/\tSOA\t/s/ 20260101.. / 2026010200 /' >changed
		knot_signs changed back.signed
		zone-verify --previous example.signed back.signed
	done
}

@test "Knot takes an exported key" {
	make_keys example.test
	knot knot 'manual: on'
	keys import-pem "$(zone-keygen --export-pem "$KSK")" algorithm=13 ksk=yes
	keys list | grep -w "$(tag "$KSK")"
}

@test "keymgr signs our request" {
	split_policy
	request --layout knot --until +60d >ksr
	knot knot 'manual: on' 'offline-ksk: on' 'rrsig-refresh: 5d' 'dnskey-ttl: 1h'
	keys import-bind "$KSK.key"
	keys sign-ksr ksr >skr
	zone-ksr check --anchor "$KSK.key" ksr skr
	zone-sign -q -K zsks --keyset skr "$TESTDATA/example.zone" >signed
	peers_accept example.test signed
}

@test "keymgr imports our response to its request, and Knot signs with it" {
	split_policy
	knot knot 'manual: on' 'offline-ksk: on' 'zsk-lifetime: 30d' 'dnskey-ttl: 1h' \
		'zone-max-ttl: 1d' 'propagation-delay: 1d'
	keys pregenerate +60d
	keys generate-ksr +0 +60d >ksr
	zone-ksr sign -K ksks ksr >skr
	exits 0 keys validate-skr skr
	same "[$(cat out err | grep -v '^OK')]" '[]'
	keys import-skr skr
	knot_signs "$TESTDATA/example.zone" signed
	zone-verify --anchor "$KSK.key" signed
}

@test "dnssec-ksr signs our request, and we sign its own" {
	command -v dnssec-ksr || skip 'dnssec-ksr comes with BIND 9.20'
	split_policy
	bind=(dnssec-ksr -l split.conf -k split -i now -e +60d)
	mkdir theirs
	"${bind[@]}" -K theirs keygen example.test
	"${bind[@]}" -K theirs request example.test >their.ksr
	zone-ksr sign -K ksks --until +60d their.ksr >our.skr
	zone-ksr check --anchor "$KSK.key" their.ksr our.skr
	request --until +60d >our.ksr
	"${bind[@]}" -K ksks -f our.ksr sign example.test >their.skr
	zone-ksr check --anchor "$KSK.key" our.ksr their.skr
}
