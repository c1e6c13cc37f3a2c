#!/usr/bin/env bats
# One mishap at a time: the zone stays signed, and the status tells the truth.

load ../helpers
load ../faults
load ../publish
load ../captures
load ../ksr

# The zone is secure on day 5, with a ZSK that rolls on day 30.
rolling() {
	write_policy
	sed -i 's/zsk lifetime unlimited/zsk lifetime 30d/' policy
	secure --policy policy
}

offline() {
	split_policy
	mkdir -p state/example.test/keyset
	request --now "$(day 0)" --until +90d | zone-ksr sign -q -K ksks --now "$(day 0)" \
		-f state/example.test/keyset/first -
	mv zsks "$KEYS"
	publish 0 --policy split.conf >/dev/null
}

token() {
	export SOFTHSM2_CONF=$WORK/softhsm2.conf
	mkdir tokens
	echo "directories.tokendir = $WORK/tokens" >softhsm2.conf
	softhsm2-util --init-token --free --label dns --pin s3cret --so-pin officer
	echo s3cret >pin
	URI="pkcs11:token=dns?module-path=${SOFTHSM:-/usr/lib/softhsm/libsofthsm2.so}&pin-source=$WORK/pin"
}

# under SHIM COMMAND...
under() {
	ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 LD_PRELOAD=$ZW_BUILD/shim/$1.so "${@:2}"
}

status_on() {
	zone-keys --state state --now "$(day "$1")" | awk 'NR > 1 { print $1 }'
}

@test "a clock that was years ahead leaves the zone valid, and --allow clock lets keys roll again" {
	rolling
	old=$(signers)
	publish 3650 && publish 3651
	good_on 6 "$SIGNED"
	exits 1 publish 6
	rule clock
	exits 0 publish 6 --allow clock
	for today in {9..49..4}; do
		exits 0 publish "$today"
		good_on "$today" --anchor ds "$SIGNED"
	done
	[[ $(signers) != "$old" ]]
}

@test "a record that was altered in the published file is never signed" {
	establish
	sed -i s/192.0.2.80/192.0.2.88/ "$SIGNED"
	echo 'typo (' >>zones/example.zone
	cp "$SIGNED" altered
	exits 1 publish 12
	has 'cannot renew' err
	cmp altered "$SIGNED"
	cp "$TESTDATA/example.zone" zones
	exits 0 publish 12
	same "$(contents)" "$(cat before)"
}

@test "a parent whose file is lost keeps the DS of a child that is not in the run" {
	cp "$TESTDATA/child.zone" zones
	establish
	rm "$SIGNED"
	exits 0 publish_only 4 zones/example.zone
	same "$(rdata "$SIGNED" - DS)" "$(rdata "$CHILD" - CDS)"
}

@test "an OSIG that has expired does not stop renewal" {
	secure
	osig-sign --now "$(day 5)" --expiration +5d -k "$(zone-keygen --ksk -K other auth.test)" \
		"$SIGNED" >>zones/example.zone
	exits 0 publish 5
	for today in 12 20 28; do
		exits 1 publish $today
		rule osig
	done
	deleg-validate --now "$(day 32)" --anchor ds www.example.test A "$SIGNED"
}

@test "the data is renewed while the KSK's token is away" {
	token
	echo "key-store hsm { pkcs11-uri \"$URI\"; }; dnssec-policy p { signatures-validity-dnskey 60d;
		keys { ksk key-store hsm lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; }; };" >policy
	secure --policy policy
	mv tokens away && mkdir tokens
	exits 1 publish 12
	good_on 25 --anchor ds "$SIGNED"
}

@test "key-directory in the policy leaves the token" {
	token
	establish --token "$URI"
	lacks '^PrivateKey:' "$KEYS"/*.private
	echo 'dnssec-policy p { keys { csk key-directory lifetime unlimited algorithm 13; }; };' >policy
	roll 3 example.test --policy policy --start csk
	has '^PrivateKey:' <(cat "$KEYS"/*.private)
}

@test "an offline KSK's zone outlasts a gap of eight days, and has a DS to give" {
	offline
	for today in 4 10 20 23 31 32 33; do publish $today || true; done
	exits 0 publish 34
	good_on 38 --anchor "$KSK.key" "$SIGNED"
	same "$(zone-keys --state state --now "$(day 34)" --ds example.test | cut -f 5)" \
		"$(dsso-gen --ds "$KSK" | cut -f 5)"
}

@test "it outlasts a bad policy, and a stray file among its responses" {
	offline
	echo 'typo {' >>split.conf
	for today in 5 10 15; do exits 2 publish $today --policy split.conf; done
	good_on 19 --anchor "$KSK.key" "$SIGNED"
	: >state/example.test/keyset/second
	for today in 20 25 30; do
		publish $today -v 2>said || true
		has keyset/second said
	done
	good_on 34 --anchor "$KSK.key" "$SIGNED"
}

@test "a state that is restored from before a ZSK rollover needs no waiver" {
	rolling
	for today in 10 19 27; do publish $today; done
	cp -a state backup
	for today in 30 31 32 33 34; do publish $today; done
	rm -r state && mv backup state
	edit new
	for today in 35 36 37 38 45; do
		publish $today || true
		good_on $today --anchor ds "$SIGNED"
	done
	exits 0 publish 54
	has '^new\.' "$SIGNED"
}

@test "a lost ZSK heals by itself, with no advice to drop the DS" {
	rolling
	old=$(signers)
	rm "$KEYS"/K*+*"$old".*
	for today in 5 6 7 8 12; do
		publish $today >>said 2>&1 || true
		good_on $today --anchor ds "$SIGNED"
	done
	lacks '(drop|remove) the DS' said
	exits 0 publish 16
	[[ $(signers) != "$old" ]]
}

@test "a ruined private key is reported before renewal is due" {
	establish
	truncate -s 0 "$KEYS"/*.private
	exits 1 publish 3
	has '\.private' err
}

@test "no serial is used twice, though the ledger is restored and the file is lost" {
	establish
	cp "$LEDGER" backup && : >"$LEDGER"
	exits 1 publish 12
	used=$(serial)
	cp backup "$LEDGER" && rm "$SIGNED"
	edit new
	publish 13 || true
	(($(serial) > used))
}

@test "a reload that fails while the ledger is damaged is tried again" {
	recorder reload
	establish --run ./reload
	: >"$LEDGER" && touch reload.fails
	exits 1 publish 12 --run ./reload
	rm reload.fails
	tried=$(calls reload)
	exits 0 publish 12 --run ./reload
	same "$(calls reload)" $((tried + 1))
}

@test "thousands of answers from the parent leave a ledger that can be read" {
	establish
	seq 4200 | awk '{ printf ";; ->>HEADER<<- opcode: QUERY, status: NOERROR, id: 1\n" \
		";; flags: qr aa; QUERY: 1, ANSWER: 1, AUTHORITY: 0, ADDITIONAL: 0\n" \
		";; QUESTION SECTION:\n;example.test. IN DS\n;; ANSWER SECTION:\n" \
		"example.test. 3600 IN DS 1 13 2 %064x\n;; MSG SIZE  rcvd: 100\n", $1 }' >many
	exits 1 publish 3 --parent-ds many
	publish 12 >said 2>&1 || true
	lacks damaged said
	[[ ! -e $LEDGER.old ]]
	good_on 25 "$SIGNED"
}

@test "a lock that another run holds delays no other zone" {
	for n in {1..20}; do small_zone >"zones/z$n.test.zone"; done
	publish 0 >/dev/null
	exits 1 flock -o state/example.test/.ledger.lock \
		zone-publish -j 2 --state state --out signed --now "$(day 12)" zones
	rule lock
	has '^20 changed, 0 unchanged, 1 failed$' out
}

@test "where the file system refuses locks, a zone is only renewed" {
	establish
	edit new
	exits 1 under nolock zone-publish --state state --out signed --now "$(day 12)" zones
	rule lock
	same "$(contents)" "$(cat before)"
	good_on 25 "$SIGNED"
}

@test "a command that hangs is killed with all that it has started" {
	mkfifo pipe
	timeout 60 cat pipe >heard 3>&- &
	exits 1 under gallop zone-publish --state state --out signed zones \
		--run "sh -c '(echo started && exec sleep 70) >pipe & wait'"
	has 'was killed after 120 seconds' err
	# The pipe ends when its last writer does.
	wait $!
	has started heard
}

@test "every run fails under a wrong DS, and says which field is wrong" {
	secure
	today=5
	while read -r change field; do
		awk "{ $change; print }" ds >wrong
		exits 1 publish $((today++)) --parent-ds wrong
		has "wrong $field;.*\[ds-wrong\]" err
	done <<-'END'
		$5=($5+1)%65536 key tag
		$6=8 algorithm
		$8=($8~/^0/?1:0)substr($8,2) digest
	END
	edit new
	exits 1 publish 8
	rule ds-wrong
	has '^new\.' "$SIGNED"
	exits 0 publish 9 --parent-ds ds
}

@test "a planned algorithm rollover draws no warning" {
	rolling
	sed -i 's/algorithm 13/algorithm 15/g' policy
	for today in {5..14}; do
		exits 0 publish "$today" --policy policy --parent-ds ds
		empty err
		zone-keys --state state --now "$(day "$today")" --ds example.test >ds
	done
	same "$(rdata "$SIGNED" - DNSKEY | cut -d ' ' -f 3 | xargs)" '15 15'
}

@test "zone-keys calls an expired zone failed, and an unsigned one ok" {
	secure
	same "$(status_on 5) $(status_on 31)" 'ok failed'
	rm -r state signed
	publish 0 --policy insecure
	same "$(status_on 31)" ok
}

@test "zone-keys shows no key as active before it was made" {
	rolling
	old=$(signers)
	for today in 10 20 30 31 32 33; do publish $today; done
	exits 0 zone-keys -K "$KEYS" --now "$(day 10)"
	same "$(awk '$2 == "ZSK" && /active/ { print $1 }' out)" "$old"
}

@test "the expiry metric stays when the state is lost" {
	publish 0
	rm -r state/example.test
	exits 1 publish 12 --prometheus metrics
	expires=$(sed -n 's/^zonewright_zone_earliest_expiration.*"example.test."} //p' metrics)
	((expires > START + 13 * 86400 && expires <= START + 14 * 86400))
}

@test "a later file that another's keys have signed is not renewed" {
	establish
	make_keys example.test
	{ sed s/192.0.2.80/192.0.2.88/ zones/example.zone && grep $'\tDNSKEY\t' "$SIGNED"; } |
		zone-sign -q -K keys --now "$(day 3)" --serial $(($(serial) + 1)) >forged
	cp forged "$SIGNED"
	echo 'typo (' >>zones/example.zone
	exits 1 publish 12
	has 'cannot renew.*does not verify with its keys' err
	cmp forged "$SIGNED"
}

@test "an altered file is noticed by the ledger alone" {
	establish
	rm state/example.test/status
	sed -i s/192.0.2.80/192.0.2.88/ "$SIGNED"
	exits 0 publish 3
	has 'has been altered' err
	same "$(contents)" "$(cat before)"
}

@test "a FIFO in the published file's place holds up no run" {
	establish
	rm "$SIGNED" && mkfifo "$SIGNED"
	exits 1 timeout -s KILL 20 zone-publish --state state --out signed --now "$(day 3)" zones
	has 'not a regular file' err
}

@test "a parent that is restored from before its child keeps the child's DS" {
	establish
	cp -a state/example.test backup
	cp "$TESTDATA/child.zone" zones
	for n in 3 5 6; do publish $n >/dev/null; done
	ds=$(rdata "$SIGNED" child.example.test. DS)
	rm -r state/example.test && mv backup state/example.test
	echo 'later A 192.0.2.9' >>zones/example.zone
	exits 0 publish_only 7 zones/example.zone
	has ^later "$SIGNED"
	same "$(rdata "$SIGNED" child.example.test. DS)" "$ds"
}
