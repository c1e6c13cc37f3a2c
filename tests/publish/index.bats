#!/usr/bin/env bats
# A large zone's index, with --full as the judge.

load ../helpers
load ../publish

INDEX=state/example.test/index

# Few names with long texts make a zone large, and quick to sign.
prepare() {
	mkdir zones
	cp "$TESTDATA/example.zone" zones
	awk 'BEGIN { for (n = 0; n < 600; n++) { printf "h%d TXT word%d.", n, n
		for (i = 0; i < 8; i++) printf " %0250d", n
		print "\nsub.h" n " A 192.0.2.1" } }' >>zones/example.zone
}

edit() {
	local name=h$((RANDOM % 600)) file=zones/example.zone

	case $((RANDOM % 9)) in
	0) echo "new$RANDOM.deep.$name AAAA 2001:db8::1" >>$file ;;
	1) sed -i "/^$name /d" $file ;;
	2) echo "$name NS ns.example." >>$file ;;
	3) printf '%s\n' "$name NS ns.example." "$name DS 1 13 2 $(printf %064d 1)" >>$file ;;
	4) sed -i "/^h$((RANDOM % 6))[0-9]* \(NS\|DS\)/d" $file ;;
	5) sed -i "s/^sub.$name /SUB.$name /" $file ;;
	6) echo "*.$name 7 MX 0 ." >>$file ;;
	7) echo "dot.$name CNAME www.example.net" >>$file ;;
	8) sed -i '/^dot\./d' $file ;;
	esac
}

# agrees DAY [OPTION...]: a run gives what --full gives from the same start.
agrees() {
	local status=0

	mkdir start && cp -a state signed start
	publish "$@" --full >full.out 2>full.err || status=$?
	cp "$SIGNED" full.signed
	rm -rf state signed && mv start/* . && rmdir start
	exits "$status" publish "$@" -v
	same "$(grep -o '\[[a-z-]*\]$' err | sort -u)." "$(grep -o '\[[a-z-]*\]$' full.err | sort -u)."
	# A new key is random.
	grep -q ': make ' out || cmp "$SIGNED" full.signed
	good_on "$1" "$SIGNED" 2>/dev/null
}

# lives SEED POLICY
lives() {
	local day

	echo "dnssec-policy p { keys { ksk lifetime unlimited algorithm 13;
		zsk lifetime 12d algorithm 13; }; $2 };" >policy
	publish 0 --policy policy >/dev/null
	RANDOM=$1
	for day in 0 2 5 7 10 12 15 20; do
		edit && edit
		agrees $day
		has 'is read from its index' err
	done
}

@test "seeded edits, key steps and clocks give what --full gives, with NSEC" {
	lives "${SEED:-1}" ''
}

@test "the same with NSEC3 opt-out and ZONEMD" {
	lives "${SEED:-1}7" 'nsec3param optout yes; zonemd sha384;'
}

@test "an index that is damaged, old or lost costs only time" {
	local harm

	publish 0 >/dev/null
	cp $INDEX old
	for harm in "sed -i s/word300/ward300/ $INDEX" "truncate -s 100000 $INDEX" \
		"cp old $INDEX" "rm $INDEX"; do
		$harm
		echo "n$RANDOM A 192.0.2.1" >>zones/example.zone
		agrees 0
		lacks 'its index|warning' err
	done
	echo 'last A 192.0.2.1' >>zones/example.zone
	agrees 0 --code OSIG=65400
	lacks 'its index' err
}

@test "the index does not hide damage to the published file" {
	publish 0 >/dev/null
	sed -i s/word300/ward300/ "$SIGNED"
	agrees 0
	has previous-damaged err
	has word300 "$SIGNED"
}

@test "a renewal from the index signs what was published" {
	establish
	echo 'bad A' >>zones/example.zone
	renewed 1 'example.zone:' -v
	has 'is read from its index' err
}

@test "damage to an unchanged record of the new version is caught" {
	publish 0 >/dev/null
	cp "$SIGNED" before
	echo 'new A 192.0.2.1' >>zones/example.zone
	GARBLE=word300 ASAN_OPTIONS=${ASAN_OPTIONS-}:verify_asan_link_order=0 \
		LD_PRELOAD=$ZW_BUILD/shim/garble.so exits 1 publish 0
	has 'h300.example.test. TXT.*signature-bad' err
	cmp before "$SIGNED"
}

@test "an index serves only the form in which it was made" {
	publish 0 >/dev/null
	echo 'new A 192.0.2.1' >>zones/example.zone
	agrees 0 --generic-all
	lacks 'its index' err
}

@test "--full neither reads nor writes an index" {
	publish 0 >/dev/null
	same "$(stat -c %a $INDEX)" 600
	echo 'new A 192.0.2.1' >>zones/example.zone
	exits 0 publish 0 --full -v
	lacks 'its index' err
	[ ! -e $INDEX ]
}

@test "a run that changes nothing keeps the index, or makes a missing one" {
	publish 0 >/dev/null
	touch -d 2000-01-01 $INDEX
	echo '; a comment' >>zones/example.zone
	agrees 0
	same "$(date -r $INDEX +%Y)" 2000
	rm $INDEX
	echo '; another' >>zones/example.zone
	agrees 0
	echo 'new A 192.0.2.1' >>zones/example.zone
	agrees 0
	has 'is read from its index' err
	has 'are not verified again' err
}

@test "a FIFO or a link in the index's place is replaced" {
	local make

	publish 0 >/dev/null
	echo precious >other
	for make in mkfifo "ln -s $PWD/other"; do
		rm $INDEX && $make $INDEX
		echo "n$RANDOM A 192.0.2.1" >>zones/example.zone
		agrees 0
		same "$(stat -c %F $INDEX)" 'regular file'
	done
	same "$(cat other)" precious
}

@test "another zone's index does not vouch for that zone's file" {
	sed 's/example\.test/other.test/; s/2026010100/2027010100/' zones/example.zone >zones/other.zone
	publish 0 >/dev/null
	cp state/other.test/index $INDEX
	cp signed/other.test.signed "$SIGNED"
	agrees 0
	has previous-damaged err
}
