#!/usr/bin/env bats
# zone-publish through mishaps: some simulated lives, and each kind of fault that they have shown.

load ../helpers
load ../publish
load ../captures
load ../ksr

# watch DAY [OPTION...]: a run that is shown one server with the files in "served", and the DS.
# A second server has the file STALLED, if that is set.
watch() {
	local when=$(($1 * 24))

	{
		[[ ! -e served/${SIGNED#*/} ]] || serves $when ns1 "served/${SIGNED#*/}"
		[[ -z ${STALLED-} ]] || serves $when ns2 "$STALLED"
		parent_has $when ds
		[[ ! -e served/${CHILD#*/} ]] || ZONE=child.example.test child_answers $when
	} >seen
	publish "$1" --served seen --parent-ds seen --run 'cp {file} served' "${@:2}"
}

child_answers() {
	local parent=served/${SIGNED#*/}

	serves "$1" ns1 "served/${CHILD#*/}"
	awk -F '\t' '$4 == "DS"' "$parent" | response "$1" resolver DS NOERROR 'qr rd ra'
}

# watch_days DAY...: all goes well, and the registrar is prompt.
watch_days() {
	local n

	mkdir -p served && touch ds
	for n; do
		watch "$n" --policy policy >/dev/null
		zone-keys --state state --now "$(day "$n")" --ds example.test >ds 2>/dev/null || true
	done
}

family() {
	write_policy
	cp "$TESTDATA/child.zone" zones
}

back_up() {
	mkdir backup && cp -a state signed backup
}

# restore FOLDER...
restore() {
	rm -r "$@" && cp -a "${@/#/backup/}" .
}

child_ds() {
	rdata "$SIGNED" child.example.test. DS
}

offline() {
	split_policy
	cp split.conf policy
	mkdir -p state/example.test/keyset
	set -- -q --policy policy --now "$(day 0)"
	zone-ksr request "$@" -K "$KEYS" --until +90d -f ksr example.test
	zone-ksr sign "$@" -K ksks -f state/example.test/keyset/response ksr
}

@test "some lives with mishaps" {
	"$PYTHON" "$ROOT/tests/oracle/mishaps.py" 1 10
}

# tampered PROMISE SCRIPT: a life fails if sed runs that on the parent after each run.
tampered() {
	mkdir -p bin
	cat >bin/zone-publish <<-END
		#!/bin/sh
		"$ZW_BUILD/bin/zone-publish" "\$@" && sed -i -E '$2' out/top.test.signed
	END
	chmod +x bin/zone-publish
	PATH=$PWD/bin:$PATH exits 1 "$PYTHON" "$ROOT/tests/oracle/mishaps.py" 1
	has "top.test. $1" out
}

@test "the judge of lives sees an altered record and altered glue" {
	tampered 'bogus: www.top.test. A' 's/198.51.100/198.51.101/'
	tampered 'invented' 's/203.0.113.53/203.0.113.54/'
}

@test "a restored state keeps the published file, though the servers are ahead of it" {
	family
	watch_days 0
	back_up
	watch_days 2 3 4 12 20
	before=$(child_ds)
	restore state
	exits 0 watch 21
	same "$(child_ds)" "$before"
	lacks 'altered|lapsed' err
}

@test "a child keeps its DS when state and output are restored from before its CDS" {
	family
	watch_days 0
	back_up
	watch_days 2 3 4 12 20
	before=$(child_ds)
	restore state signed
	exits 1 watch 21
	same "$(child_ds)" "$before"
}

@test "a restored parent does not go back to the DS of a key that its child has removed" {
	family
	watch_days 0 2 3 4
	roll 5 child.example.test --start ksk >/dev/null
	watch_days 5
	back_up
	old=$(child_ds)
	watch_days 6 7 8 9 10 12 14 20
	before=$(child_ds)
	[[ $before != "$old" ]]
	restore state signed
	exits 1 watch 21
	same "$(child_ds)" "$before"
}

@test "a watched zone with an offline KSK outlives its ledger" {
	offline
	watch_days 0 1
	zone-keys -K ksks --ds example.test >ds
	watch 2 >/dev/null
	rm "$LEDGER"
	watch 3 >/dev/null 2>&1 || true
	exits 0 watch 12
	good_on 16 "$SIGNED"
}

@test "one run with a clock that is ahead leaves an offline KSK's zone valid" {
	offline
	publish 0 --policy policy >/dev/null
	for ahead in 20 45; do
		rm -rf backup && back_up
		publish $ahead >/dev/null 2>&1 || true
		good_on 1 "$SIGNED"
		restore state signed
	done
}

@test "a date serial that a wrong clock has pushed ahead draws no warning" {
	publish 0 --serial date >/dev/null
	publish 400 >/dev/null 2>&1
	publish 1 --allow clock >/dev/null 2>&1
	edit new
	exits 0 publish 2
	empty err
}

@test "a failing check does not let the zone expire when the published file is lost" {
	establish --on check=true
	rm "$SIGNED"
	for n in 3 10 13; do publish $n --on check=false >/dev/null 2>&1 || true; done
	good_on 20 "$SIGNED"
	same "$(contents)" "$(cat before)"
}

@test "without the KSK, the data is renewed though the signature on the CDS has expired" {
	write_policy
	establish --policy policy
	publish 10 >/dev/null
	rm "$(grep -l 'DNSKEY.257' "$KEYS"/*.key | sed 's/key$/private/')"
	for n in 13 17 21; do exits 1 publish $n; done
	good_on 23 "$SIGNED"
}

@test "the gap of a clock that is ahead outlasts the status" {
	publish 0 >/dev/null
	publish 400 >/dev/null 2>&1
	rm state/example.test/status
	edit new
	publish 401 >/dev/null
	has '^new\.' "$SIGNED"
	good_on 2 "$SIGNED"
}

# Otherwise caches have data that no published key of the DS's new algorithm has signed.
@test "a new algorithm's ZSK is published, though its lifetime ends while it waits" {
	write_policy
	secure --policy policy
	sed -i 's/algorithm 13/algorithm 15/g; s/zsk lifetime unlimited/zsk lifetime 30d/' policy
	publish 5 --policy policy >/dev/null
	new=$(rdata "$SIGNED" example.test. RRSIG | awk '$1 == "SOA" && $2 == 15 { print $7 }')
	publish 40 >/dev/null 2>&1
	exits 0 publish 42
	has "publish ZSK $new\$" out
	lacks "remove ZSK $new\$" out
}

@test "an altered file does not tell a restored state that its ZSK has been removed" {
	write_policy
	secure --policy policy
	back_up
	edit new
	publish 5 >/dev/null
	before=$(rdata "$SIGNED" - DNSKEY)
	restore state
	sed -i -E 's/(\tDNSKEY\t256 3 13 )..../\1AAAA/' "$SIGNED"
	for n in 6 7; do publish $n >/dev/null 2>&1 || true; done
	same "$(rdata "$SIGNED" - DNSKEY)" "$before"
	good_on 7 "$SIGNED"
}

@test "a zone does not forget its commands in silence" {
	establish --run true
	echo damaged >state/example.test/followup
	edit new
	publish 3 >/dev/null 2>err || true
	has 'followup' err
}

@test "a resolver's answer does not end a child's rollover while a server of its parent lags" {
	family
	watch_days 0 2 3 4
	cp "$SIGNED" stalled
	old=$(rdata "$CHILD" - DNSKEY | grep '^257')
	roll 5 child.example.test --start ksk >/dev/null
	for n in 5 6 7 8 9 10 11; do
		STALLED=stalled watch $n >/dev/null 2>&1 || true
	done
	[[ $(child_ds) != "$(rdata stalled child.example.test. DS)" ]]
	grep -qF "$old" "$CHILD"
}

@test "expired signatures at a server fail the zone, though its version was the last to be reloaded" {
	write_policy
	watch_days 0 2 3
	cp "$SIGNED" stalled
	publish 12 >/dev/null 2>&1 || true
	STALLED=stalled exits 1 watch 18
	rule server-expiring
}

@test "an offline KSK's zone is renewed when its file and the ZSK's public half are both damaged" {
	offline
	publish 0 --policy policy >/dev/null
	rm "$SIGNED"
	truncate -s -20 "$KEYS"/*.key
	exits 1 publish 12
	good_on 16 "$SIGNED"
}

@test "a restored state keeps a later file whose signatures have expired" {
	establish
	cp -a state backup
	publish 12 >/dev/null
	rm -r state && mv backup state
	echo 'typo (' >>zones/example.zone
	exits 1 publish 40
	lacks previous-damaged err
	good_on 40 "$SIGNED"
}

@test "the signatures of a clock that was ahead are replaced, though the run with --allow clock fails" {
	publish 0 >/dev/null
	publish 400 >/dev/null 2>&1
	mkdir away && mv "$KEYS"/*.private away
	exits 1 publish 1 --allow clock
	mv away/* "$KEYS"
	publish 2 >/dev/null
	good_on 2 "$SIGNED"
	lacks $'\tRRSIG\t.* 2031[0-9]{10} ' "$SIGNED"
}

@test "a watched zone with an offline KSK outlives its ledger and its published file" {
	offline
	watch_days 0 1
	zone-keys -K ksks --ds example.test >ds
	watch 2 >/dev/null
	rm "$LEDGER" "$SIGNED"
	watch 3 >/dev/null 2>&1 || true
	exits 0 watch 12
	good_on 16 "$SIGNED"
}

@test "a command that has failed is not left out in silence" {
	establish --run true
	edit new
	exits 1 publish 3 --run false
	exits 1 publish 3
	rule command-missing
	exits 0 publish 3 --run true
	edit newer
	exits 0 publish 3
}

@test "a command's failure is remembered until it succeeds" {
	establish --on check=true
	edit new
	cp zones/example.zone edited
	for check in false "sh -c 'echo >>\$0' {file}"; do
		exits 1 publish 3 --on check="$check"
		echo 'typo (' >>zones/example.zone
		exits 1 publish 3 --on check="$check"
		cp edited zones/example.zone
		exits 1 publish 3
		rule command-missing
		exits 0 publish 3 --on check=true
		edit "other${#check}"
		cp zones/example.zone edited
	done
}

@test "a reload is not left out in silence when the servers' signatures are about to expire" {
	establish --run true
	exits 1 publish 13
	rule command-missing
}

@test "nor is it when no status tells of their expiry" {
	establish --run true
	rm state/example.test/status
	exits 1 publish 13
	rule command-missing
}

@test "before expiry, no version goes out that the parent's DS does not lead into" {
	write_policy
	watch_days 0 2 3 4
	roll 5 example.test --start ksk >/dev/null
	watch 5 >/dev/null
	old=$(printf '%05d' "$(awk '{ print $5 }' ds)")
	cp "$KEYS"/K*+"$old".private secret
	: >"$(echo "$KEYS"/K*+"$old".private)"
	rm "$SIGNED"
	exits 1 watch 12
	rule ds-path
	has 'is held until' err
	[[ ! -e $SIGNED ]]
	cat secret >"$(echo "$KEYS"/K*+"$old".private)"
	exits 0 watch 12
	good_on 20 "$SIGNED" --anchor ds
}
