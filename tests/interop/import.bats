#!/usr/bin/env bats
# Zones that move in from the real signers.  tests/simulate has more stages of rollovers.

load ../helpers
load ../servers
load ../import

@test "OpenDNSSEC's zones go on for a year, from rest and from rollovers" {
	moves_in opendnssec 12 rsa.test zsk-1.test ksk-1.test
}

@test "so do named's" {
	moves_in bind 12 rest.test zsk-1.test ksk-1.test
}

@test "so do Knot's" {
	moves_in knot 12 rest.test zsk-0.test ksk-1.test
}

# signing_knot SETTING [SECTIONS]: Knot signs a.test, with that setting, and any sections before the zone.
signing_knot() {
	new_server
	source_of a.test >"$SERVER/a.test.zone"
	cat >knot.conf <<-END
		server:
		 listen: 127.0.0.1@$PORT
		 rundir: $SERVER
		database:
		 storage: $SERVER
		${2-}
		acl:
		 - id: local
		   address: 127.0.0.1
		   action: transfer
		zone:
		 - domain: a.test
		   storage: $SERVER
		   acl: local
		   dnssec-signing: on
		   $1
	END
	launch knotd -c knot.conf
	await RRSIG +dnssec a.test SOA
	ask a.test AXFR >served
}

@test "a zone that Knot keeps in its journal moves by a transfer, if that is the last" {
	signing_knot 'zonefile-sync: -1'
	for words in zone-begin 'zone-set new 60 A 192.0.2.9' zone-commit; do
		read -ra words <<<"$words"
		knotc -b -c knot.conf "${words[0]}" a.test "${words[@]:1}"
	done
	ask a.test AXFR >last
	stop_servers
	before=$(fingerprint "$SERVER" | grep -v lock.mdb)
	exits 1 move knot knot.conf
	has 'save a transfer of the served zone as signed/a.test.signed' err
	cp served signed/a.test.signed
	exits 1 move knot knot.conf
	has 'journal goes up to serial 3, .* only to 2' err
	cp last signed/a.test.signed
	exits 1 move knot knot.conf
	has 'first in new.a.test. A' err
	same "$(fingerprint "$SERVER" | grep -v lock.mdb)" "$before"
	echo 'new 60 A 192.0.2.9' >>"$SERVER/a.test.zone"
	move knot knot.conf
	publish
	same "$(essence signed/a.test.signed)" "$(essence last)"
}

@test "Knot's keys in a token stay there" {
	ods_start
	signing_knot 'dnssec-policy: own' "$(printf '%s\n' keystore: ' - id: hsm' '   backend: pkcs11' \
		"   config: \"pkcs11:token=the%20token;pin-value=s3%26cret $SOFTHSM\"" \
		policy: ' - id: own' '   keystore: hsm')"
	knotc -b -c knot.conf zone-flush
	stop_servers
	move knot knot.conf
	publish
	same "$(essence signed/a.test.signed)" "$(essence served)"
	same "$(grep -rl cret state sources.conf)" state/.pins/hsm.1
}

@test "keys that are rolled by hand under Knot keep their times" {
	source_of a.test >a.test.zone
	printf '%s\n' database: " storage: $WORK" policy: ' - id: own' '   manual: on' zone: \
		' - domain: a.test' "   storage: $WORK" '   dnssec-signing: on' '   dnssec-policy: own' >conf
	for key in ksk=yes 'retire=+10d remove=+30d' 'publish=+5d active=+10d'; do
		# shellcheck disable=SC2086 # a list of words
		keymgr -c conf a.test generate $key
	done
	kzonesign -c conf a.test
	move knot conf
	for day in 0 4 6 9 11 20 31; do
		publish --now +${day}d | sed -n "s/^a.test.: \(.* [KZ]SK\) .*/$day \1/p"
	done >steps
	same "$(xargs <steps)" \
		'6 retire ZSK 6 publish ZSK 11 sign with ZSK 11 stop signing with ZSK 31 remove ZSK'
}

@test "Knot's updates and online signing are reported" {
	source_of a.test >a.test.zone
	printf '%s\n' database: " storage: $WORK" acl: ' - id: out' '   action: transfer' ' - id: in' \
		'   action: [notify, update]' zone: ' - domain: a.test' "   storage: $WORK" \
		'   dnssec-signing: on' '   acl: [out, in]' ' - domain: b.test' '   module: mod-onlinesign' >conf
	keymgr -c conf a.test generate ksk=yes
	keymgr -c conf a.test generate
	kzonesign -c conf a.test
	exits 0 move knot conf
	has 'a.test.: action: update has no counterpart' err
	has 'b.test.: mod-onlinesign .* not moved' err
	sed -i 's/out, in/out/' conf
	rm -r state
	exits 0 move knot conf
	lacks update err
}

@test "a mistake in knot.conf is shown without its PIN" {
	printf '%s\n' keystore: ' - id: hsm' '   config: pkcs11:pin-value=s3cret module.so' >conf
	refuses "line 3, item 'config'" move knot conf
	lacks cret err
}

@test "named's real journal holds a zone back" {
	source_of a.test >zone
	dnssec-keygen -q -k default a.test
	dnssec-signzone -q -S -z -o a.test zone
	start_named a.test zone.signed
	cp Ka.test.* "$SERVER"
	printf '%s\n' "server 127.0.0.1 $PORT" 'update add new.a.test 60 A 192.0.2.9' send | nsupdate
	sed "s|type primary;|& dnssec-policy default;|" "$SERVER/conf" >named.conf
	exits 1 move bind named.conf
	has 'zone2.jnl goes up to serial 2' err
}

@test "the recipe for PowerDNS keeps keys, chain and CDS, and the serial goes on" {
	pdnsutil() { command pdnsutil --config-dir "$SERVER" "$@"; }
	dig() { command dig -r -p "$PORT" "$@"; }
	export -f pdnsutil dig
	export server=127.0.0.1 SERVER PORT
	for keys in csk 'ksk zsk'; do
		rm -rf state signed
		new_server
		printf '%s\n' launch=gsqlite3 "gsqlite3-database=$SERVER/db" gsqlite3-dnssec=yes \
			security-poll-suffix= "local-address=127.0.0.1:$PORT" "socket-dir=$SERVER" \
			>"$SERVER/pdns.conf"
		sqlite3 "$SERVER/db" </usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql
		source_of example.test | zone-cat >zone
		pdnsutil load-zone example.test zone
		if [[ $keys == csk ]]; then
			pdnsutil secure-zone example.test
		else
			for key in $keys; do pdnsutil add-zone-key example.test "$key" 2048 active rsasha256; done
			pdnsutil set-nsec3 example.test '1 0 1 ab'
			pdnsutil set-publish-cds example.test
		fi
		pdnsutil set-meta example.test SOA-EDIT INCEPTION-EPOCH
		pdnsutil rectify-zone example.test
		launch pdns_server --config-dir="$SERVER"
		await_zones example.test -
		ask example.test AXFR | zone-cat --sort >served
		run_examples zonewright-migrating.7 'From PowerDNS'
		stop_servers
		same "$(essence signed/example.test.signed)" "$(essence served)"
		[[ $keys == csk ]] || same "$(rdata signed/example.test.signed - CDS)" "$(rdata served - CDS)"
		zone-verify --previous served signed/example.test.signed
	done
}
