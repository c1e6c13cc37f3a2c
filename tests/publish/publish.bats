#!/usr/bin/env bats
# zone-publish, zone-keys --state and zone-verify --nagios.

load ../helpers
load ../faults
load ../publish

@test "the first run needs nothing else, and the next ones are silent" {
	exits 0 zone-publish --state state --out signed zones
	has '^example.test.: make CSK' out
	has 'send this DS .* from [-0-9]{10}T[:0-9]{8}Z on' out
	has '^1 changed, 0 unchanged, 0 failed$' out
	empty err
	grep $'\tDS\t' out >ds
	ldns-verify-zone -k ds "$SIGNED"
	dnssec-verify -qz -o example.test "$SIGNED"
	before=$(stat -c '%i %y' "$SIGNED")
	silent zone-publish --state state --out signed zones
	rm state/example.test/status
	echo '; a remark' >>zones/example.zone
	silent zone-publish --state state --out signed zones
	same "$(stat -c '%i %y' "$SIGNED")" "$before"
}

@test "the DS is asked for at the time that the first run gave" {
	publish 0 >first
	time=$(sed -n 's/.* from \(.*\) on:$/\1/p' first)
	silent publish 0 --now $(($(date -d "$time" +%s) - 1))
	publish 0 --now "$time" >second
	has 'waiting for the parent to add' second
	same "$(grep $'\tDS\t' second)" "$(grep $'\tDS\t' first)"
}

@test "a zone at rest is signed again when anything that decides it changes" {
	echo "\$INCLUDE $WORK/zones/more" >>zones/example.zone
	echo 'more A 192.0.2.1' >zones/more
	establish
	changes() {
		last=$(serial)
		exits 0 publish "$@"
		same "$(serial)" $((last + 1))
		silent publish "$@"
	}
	echo 'More A 192.0.2.1' >zones/more
	changes 2
	changes 2 --zonemd
	changes 2 --nsec2 --allow chain-dropped
	has TYPE65346 "$SIGNED"
	echo 'dnssec-policy p { denial nsec; nsec3param; };' >policy
	changes 2 --policy policy
	has NSEC3PARAM "$SIGNED"
	silent publish 8 --policy policy
	changes 10 --policy policy
	sed -i s/192.0.2.80/192.0.2.66/ "$SIGNED"
	changes 10 --policy policy
	lacks 192.0.2.66 "$SIGNED"
	rm "$SIGNED"
	publish 10 --policy policy
	same "$(serial)" $((last + 2))
	good_on 10 "$SIGNED"
}

@test "a bad, empty, doubled, shrunken or missing source is renewed" {
	establish
	cp -a state state.0 && cp -a signed signed.0
	again() {
		rm -r state signed zones && cp -a state.0 state && cp -a signed.0 signed && prepare
	}
	echo 'www A bad' >>zones/example.zone
	renewed 1 'example.zone:19'
	again && : >zones/example.zone
	renewed 1 'example.zone'
	again && cp zones/example.zone zones/db.other
	renewed 1 'two sources'
	again && sed -i '9,$d' zones/example.zone
	renewed 1 'max-shrink' --max-shrink 20
	again && echo "\$INCLUDE /dev/null" >>zones/example.zone
	renewed 1 'no-include' --no-include
	again && sed -i 's/ORIGIN example/ORIGIN exampel/' zones/example.zone
	renewed 1 'has gone'
	again && rm zones/example.zone
	renewed 1 'has gone'
	again && rm -r zones
	exits 1 publish 12
	good_on 25 "$SIGNED"
	mkdir zones && again && sed -i 1ibad zones/example.zone
	exits 1 publish_only 12 zones/example.zone
	has '^0 changed, 0 unchanged, 1 failed$' out
	good_on 25 "$SIGNED"
	again && echo bad >db.example.test
	exits 1 publish_only 12 db.example.test
	good_on 25 "$SIGNED"
	only state example.test
}

@test "a bad policy, ledger or key file does not stop renewal" {
	for kind in syntax offline ledger key; do
		rm -rf state signed
		establish --zonemd
		case $kind in
		syntax) echo nonsense >policy && goes_on 2 policy --policy policy ;;
		offline)
			echo 'dnssec-policy p { offline-ksk yes; keys { ksk lifetime unlimited
				algorithm 13; zsk lifetime unlimited algorithm 13; }; };' >policy
			renewed 1 offline-ksk --policy policy
			;;
		ledger) echo x >>"$LEDGER" && goes_on 1 'ledger.old.*\[state\]' ;;
		key) echo x >"$KEYS"/Kexample.test.+013+00001.key && renewed 1 00001.key ;;
		esac
		has ZONEMD "$SIGNED"
	done
}

@test "a step that the gate refuses is not published, and the old keys go on signing" {
	establish
	old=$(echo "$KEYS"/*.state)
	roll 12 example.test --start csk
	sed -i -E 's/^((DNSKEY|ZRRSIG|KRRSIG|DS)State): .*/\1: hidden/' "$old"
	sed -i -E 's/^(ZRRSIGState): hidden/\1: rumoured/' "$(grep -l 'GoalState: omni' "$KEYS"/*.state)"
	renewed 1 'not passed the gate'
}

@test "an unreadable --parent-ds is exit 2, and holds nothing up" {
	establish
	exits 2 publish 12 --parent-ds missing
	has '^1 changed' out
}

@test "lost keys are not replaced, and a clock that is behind signs nothing" {
	establish
	cp "$SIGNED" published
	exits 1 publish -400
	has 'the clock says' err
	cmp published "$SIGNED"
	rm -r state
	exits 1 publish 3
	has 'restore it' err
	[[ ! -e "$KEYS" ]]
	cmp published "$SIGNED"
}

@test "one zone's failure holds up no other, and single files look at no other" {
	for n in 1 2 3 4 5 6; do small_zone >zones/z$n.test.zone; done
	echo bad >zones/z3.test.zone
	echo 'Our zones' >zones/README
	cp zones/example.zone zones/example.zone~
	mkfifo zones/pipe.zone
	exits 1 publish 0 -j 3
	has '^6 changed, 0 unchanged, 2 failed$' out
	only state example.test z{1,2,4,5,6}.test
	rm zones/z4.test.zone
	silent publish_only 0 zones/z1.test.zone ./zones/z1.test.zone
	mkdir others
	small_zone >others/db.other.test
	exits 0 publish_only 0 others
}

@test "--dry-run shows the change, and writes nothing" {
	exits 0 publish 0 --dry-run --run 'touch ran'
	has 'make the new CSK' out
	[[ ! -e state && ! -e signed ]]
	establish
	sed -i s/192.0.2.80/192.0.2.81/ zones/example.zone
	sums=$(find state signed -type f -exec cksum {} +)
	exits 0 publish 2 --dry-run --run 'touch ran'
	same "$(grep '^[-+]' out | xargs)" \
		'-www.example.test. 3600 IN A 192.0.2.80 +www.example.test. 3600 IN A 192.0.2.81'
	has '^1 would change' out
	same "$(find state signed -type f -exec cksum {} +)" "$sums"
	[[ ! -e ran ]]
}

@test "until --run succeeds the version is pending, and no wait counts" {
	exits 1 publish 0 --run "sh -c 'echo no server; exit 3'"
	has 'sh exited with status 3: no server; the new version is pending' err
	exits 1 publish 3 --run ./missing --json
	same "$(jq -c '[.status, .pending, .replaced, .last_success]' out)" \
		'["failed",true,false,null]'
	lacks $'\tCDS\t' "$SIGNED"
	exits 0 publish 4 --run 'cp {file} loaded'
	cmp loaded "$SIGNED"
	lacks '^pending' "$LEDGER"
	silent publish 4 --run false

	exits 1 publish 6 --run false
	roll 6 example.test --start csk
	exits 1 publish 6 --run false
	exits 1 publish 9 --run false
	same "$(rdata "$SIGNED" - CDS | cut -d ' ' -f 1)" "$(rdata loaded - RRSIG | awk 'NR == 1 { print $7 }')"
	exits 0 publish 9 --run true
	silent publish 9 --run true
}

@test "a version that another command has left pending ends the rest" {
	establish
	silent publish 2
	zone-sign -K "$KEYS" --cds --serial 2030000000 --now "$(day 2)" zones/example.zone >other
	exits 2 good_on 2 other --ledger "$LEDGER" --pass -f /dev/full
	has '^pending' "$LEDGER"
	publish 2
	same "$(serial)" 2030000001
}

@test "odd names stay text, and inside the folders" {
	rm zones/*
	# shellcheck disable=SC2016 # it must not be expanded
	{
		small_zone 'a\"b\032\$\(touch\032hit\).test.' >'zones/$(touch hit) "x'\''.zone'
		small_zone '\.\./\.\./up.' >zones/up...zone
		small_zone -rf. >zones/$'new\nline'
		small_zone >zones/0%2F25.2.0.192.in-addr.arpa.zone
		{ small_zone . && echo 'ns.example. A 192.0.2.1'; } >zones/root.zone
		printf '#!/bin/sh\ntest -s "$2" && printf "%%s\\n" "$1" >>told\n' >tell
	}
	chmod +x tell
	exits 0 publish 0 --run './tell {zone} {file}' --json --prometheus metrics
	only state %2E%2E%2F%2E%2E%2Fup -rf 0%2F25.2.0.192.in-addr.arpa @ \
		a%22b%20%24%28touch%20hit%29.test
	only . err metrics out signed state tell told zones
	"$PYTHON" - <<-'END'
		import json, os, re, dns.name
		zones = [json.loads(line) for line in open("out")]
		names = {dns.name.from_text(zone["zone"]) for zone in zones}
		assert dns.name.Name([b'a"b $(touch hit)', b"test", b""]) in names and len(names) == 5
		assert all(os.path.isfile(zone[path]) for zone in zones for path in ("file", "source"))
		told = open("told").read().splitlines()
		assert {dns.name.from_text(name) for name in told} == names
		assert not any(name.startswith("-") for name in told)
		labels = re.findall(r'^zonewright_zone_failed{zone=("(?:[^"\\]|\\.)*")} 0$',
		                    open("metrics").read(), re.M)
		assert {dns.name.from_text(json.loads(label)) for label in labels} == names
	END
	silent publish 0
	same "$(zone-keys --state state --now "$(day 0)" | wc -l)" 6
}

@test "a child's KSK rolls, and then it goes unsigned, without a hand" {
	cp "$TESTDATA/child.zone" zones
	establish
	old=$(rdata "$CHILD" - CDS)
	same "$(rdata "$SIGNED" - DS)" "$old"
	publish 4
	roll 4 child.example.test --start csk
	# The old key stays until its last signature has come due, and has left the caches.
	for n in {4..16}; do
		publish "$n"
		zone-cat --type DS "$SIGNED" >ds
		good_on "$n" --anchor ds "$CHILD"
	done
	same "$(rdata "$CHILD" - DNSKEY | wc -l)" 1
	same "$(rdata "$SIGNED" - DS)" "$(rdata "$CHILD" - CDS)"
	lacks "$old" "$SIGNED"

	echo 'zone "child.example.test" { dnssec-policy insecure; };
		zone "example.test" { dnssec-policy default; };' >policy
	for n in {17..22}; do publish "$n" --policy policy; done
	lacks $'\tDS\t' "$SIGNED"
	lacks RRSIG "$CHILD"
}

@test "a child's DS stays while it fails or is absent, and is not seen while pending" {
	cp "$TESTDATA/child.zone" zones
	echo "child DS 1 13 2 $(printf %064d 0)" >stale
	publish 0
	publish 0
	exits 1 publish 2 --run "sh -c 'test \$0 != example.test' {zone}"
	ds=$(rdata "$SIGNED" - DS)
	exits 1 publish 3 --json --run false
	same "$(jq -sc 'map(.awaiting_parent)' out)" '[true,true]'
	publish 3 --run ''
	same "$(publish 3 --json | jq -sc 'map(.awaiting_parent)')" '[false,true]'
	cat stale >>zones/example.zone
	echo bad >>zones/child.zone
	exits 1 publish 12
	same "$(rdata "$SIGNED" - DS)" "$ds"
	publish_only 24 zones/example.zone
	same "$(rdata "$SIGNED" - DS)" "$ds"
	rm -r zones/child.zone state/child.example.test
	publish 24
	has $'\tDS\t1 13 2' "$SIGNED"
}

@test "signature-only children get a DSSO, and are renewed without a chain" {
	cp "$TESTDATA/child.zone" zones
	publish 0 --so
	publish 2 --so
	lacks $'\tCDS\t' "$CHILD"
	same "$(rdata <(zone-cat "$SIGNED") - DSSO)" "$(dsso-gen "$CHILD" | cut -f 5)"
	echo bad >>zones/example.zone
	exits 1 publish 12 --so
	lacks $'\t(NSEC|DS)\t' "$SIGNED"
	good_on 25 --so "$SIGNED"
}

@test "a large zone takes the same way" {
	for ((n = 0; n < 270; n++)); do printf '; %04000d\n' 0; done >>zones/example.zone
	establish --serial date
	same "$(serial)" 2030010300
	echo bad >>zones/example.zone
	renewed 1 example.zone
	only signed example.test.signed
}

@test "runs at once never give two versions one serial" {
	mkdir seen
	for n in 1 2 3 4 5 6; do
		{ cat zones/example.zone && echo "n$n A 192.0.2.1"; } >$n.zone
		zone-publish --state state --out signed --run "cp {file} seen/$n" $n.zone >/dev/null &
	done
	wait
	same "$(for n in seen/*; do serial "$n"; done | sort -u | wc -l)" 6
	same "$(find "$KEYS" -name '*.private' | wc -l)" 1
}

@test "keys can be in a token" {
	export SOFTHSM2_CONF=$WORK/softhsm2.conf
	mkdir tokens
	echo "directories.tokendir = $WORK/tokens" >softhsm2.conf
	softhsm2-util --init-token --free --label dns --pin s3cret --so-pin officer
	echo s3cret >pin
	small_zone >zones/a.test.zone
	module=${SOFTHSM:-/usr/lib/softhsm/libsofthsm2.so}
	publish 0 -j 2 --token "pkcs11:token=dns?module-path=$module&pin-source=$WORK/pin"
	lacks ^PrivateKey "$KEYS"/*.private
	exits 0 publish 12 -j 2
	has '^2 changed' out
	good_on 25 --each signed/*
}

@test "JSON, metrics and zone-keys --state show the most urgent" {
	small_zone >zones/late.test.zone
	publish 0
	publish 2
	small_zone >zones/a.test.zone
	echo bad >>zones/late.test.zone
	exits 1 publish 3 --json --prometheus metrics
	same "$(jq -sc 'map([.zone, .status, .awaiting_parent])' out)" \
		'[["a.test.","changed",false],["example.test.","unchanged",true],["late.test.","failed",true]]'
	expires=$(good_on 3 --json "$SIGNED" | jq '.earliest_expiration | fromdate')
	has "^zonewright_zone_earliest_expiration_timestamp_seconds.zone=\"example.test.\". $expires$" metrics
	has "last_success_timestamp_seconds.zone=\"late.test.\". $((START + 2 * 86400))$" metrics
	has "next_step_timestamp_seconds.zone=\"a.test.\". $(jq -s '.[0].next_time | fromdate' out)$" metrics
	exits 0 zone-keys --state state --now "$(day 3)"
	same "$(awk 'NR > 1 { print $1, $4 }' out | xargs)" 'failed late.test. parent example.test. ok a.test.'
	same "$(zone-keys --state state --now "$(day 3)" --ds example.test | cut -f 5)" "$(rdata "$SIGNED" - CDS)"
	echo x >state/a.test/ledger
	exits 2 zone-keys --state state --now "$(day 3)" --json
	same "$(jq -r .zone out | xargs)" 'late.test. example.test.'
	exits 2 publish 3 --prometheus missing/metrics
}

@test "misuse is exit 2, and makes nothing" {
	refuses 'give --state and --out' zone-publish zones
	refuses "give a zone's file" publish_only 0
	refuses 'whole arguments' publish 0 --run 'reload x{zone}'
	refuses 'names no program' publish 0 --run '{file}'
	refuses 'renewing signatures needs' publish 0 --serial keep
	refuses 'standard input' publish_only 0 -
	refuses --state zone-keys --state state -K keys
	mkdir none
	refuses 'has no zone' publish_only 0 none
	[[ ! -e state && ! -e signed ]]
	touch signed
	refuses 'not a folder' publish 0
}

@test "zone-verify --nagios has a plugin's statuses and performance data" {
	publish 0
	exits 0 good_on 1 --nagios --margin 4d "$SIGNED"
	left=$(($(good_on 1 --json "$SIGNED" | jq '.earliest_expiration | fromdate') - START - 86400))
	has "^DNSSEC OK - example.test.: [^|]* \\| validity=${left}s;345600:;0: signatures=21;;;0 faults=0" out
	exits 1 good_on 11 --nagios --margin 4d "$SIGNED"
	has '^DNSSEC WARNING - ' out
	exits 2 good_on 15 --nagios "$SIGNED"
	has '^DNSSEC CRITICAL - .*signature-expired.* validity=-' out
	same "$(wc -l <out)" 1
	empty err
	exits 3 good_on 1 --nagios --each "$SIGNED" $'a|b\nc'
	has '^DNSSEC UNKNOWN - 1 of 2 zones are good, a\\174b\\012c' out
	exits 2 good_on 15 --nagios --each missing "$SIGNED"
	for misuse in --nonsense --json --margin=x; do
		exits 3 zone-verify "$misuse" --nagios "$SIGNED"
		has '^DNSSEC UNKNOWN - ' out
	done
}
