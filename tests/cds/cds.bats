#!/usr/bin/env bats
# zone-cds.  The children are those of the table in oracle/cds.py.

load ../helpers

NOW=1800000000

setup_file() {
	mkdir "$BATS_FILE_TMPDIR/table"
	cd "$BATS_FILE_TMPDIR/table" && "$PYTHON" "$ROOT/tests/oracle/cds.py" $NOW
}

prepare() {
	cp "$BATS_FILE_TMPDIR"/table/* .
	Z=roll.test.
	OLD=$(rdata roll.ds - DS) NEW=$(rdata wanted $Z DS)
}

cds() {
	zone-cds --now $NOW --since 2000-01-01 "$@"
}

# judged 'VERDICT REASON' ARGUMENT...: of the one child.  The parent goes to "new".
judged() {
	local status=0

	[[ $1 != refused* ]] || status=1
	rm -f new.cds-state
	exits $status cds --parent parent --json -f new "${@:2}" &&
		same "$(cut -d '"' -f 8,12 --output-delimiter ' ' out)" "$1"
}

# capture FILE DNSKEY CDS [AGE]: of $Z, in the table's notation.
capture() {
	PYTHONPATH=$ROOT/tests/oracle "$PYTHON" - "$Z" $NOW "$@" <<-'END'
		import sys, cds
		owner, now, *rest = sys.argv[1:]
		for path, keys, request, age in zip(*[iter(rest)] * 4):
		    with open(path, "w") as file:
		        for rrtype, spec in (("DNSKEY", keys), ("CDS", request)):
		            file.write(cds.rrset(owner, rrtype, spec, int(now) - int(age)))
	END
}

# response TYPE FILE [STATUS [FLAGS]]: as dig prints those records of the file.
response() {
	grep -P "\t$1\t|\tRRSIG\t$1 " "$2" >answer || true
	printf '%s\n' "; <<>> DiG 9.18 <<>> +dnssec $Z $1" \
		";; ->>HEADER<<- opcode: QUERY, status: ${3:-NOERROR}, id: 1" \
		";; flags: qr aa${4-}; QUERY: 1, ANSWER: $(wc -l <answer), AUTHORITY: 0" \
		';; QUESTION SECTION:' ";$Z IN $1" ';; ANSWER SECTION:'
	cat answer
	echo ';; MSG SIZE  rcvd: 512'
}

@test "each request of the table gets its verdict, and the parent what was accepted" {
	exits 1 cds --parent parent --since -1d --allow delete --json -f new ./*.dig
	empty err
	jq -r '[.child, .verdict, .reason] | join(" ")' out | sort | diff <(sort verdicts) -
	grep -P '\tDS\t' new | sort | diff <(sort wanted) -
	zone-cat --sort parent | grep -vP '\tDS\t' | diff - <(grep -vP '\tDS\t' new)
	has '"expired.test.".*RRSIG of key [0-9]+ expired at 2027-01-14T07:00:00Z' out

	cat ./*.dig | shuf --random-source=parent >mixed
	exits 1 cds --parent parent --since -1d --allow delete -j 3 --memory 1K <mixed
	cmp out new
	same "$(wc -l <err)" "$(wc -l <verdicts)"
	has "^zone-cds: $Z: changed: its new DS names key ${NEW%% *}$" err
	has '^zone-cds: silent.test.: unchanged: it has no CDS or CDNSKEY$' err
}

@test "deletion and a first DS must each be allowed" {
	exits 1 cds -q --parent parent delete-pair.dig first.dig same.dig
	zone-cat --sort parent | diff - out
	has 'delete-pair.test.: refused: .*--allow delete' err
	has 'first.test.: refused: .*--allow bootstrap' err
	lacks same.test err
	judged 'refused delete' --allow bootstrap delete.dig
	judged 'refused bootstrap' --allow delete first.dig
	judged 'changed bootstrap' --allow bootstrap first.dig
	same "$(grep -P '^first.test.*\tDS\t' new)" \
		"$(grep -P '\tCDS\t' first.dig | sed 's/3600\tIN\tCDS/60\tIN\tDS/')"
}

@test "only a delegation has a DS" {
	grep -v '^first\.' parent >others
	exits 1 cds --parent others --allow bootstrap first.dig
	has 'refused: the parent has no such delegation' err
	Z=a.roll.test. capture hidden A/A A/A 60
	echo 'a.roll.test. 60 NS ns.example.' >>parent
	judged 'refused not-delegated' --allow bootstrap hidden
	Z=test. capture own A/A A/A 60
	exits 0 cds --parent parent --allow bootstrap own
	empty err
}

@test "the captures of several servers must agree" {
	capture a 'A B/A B' B/A 60 again 'A B/A B' B/A 90 b 'A B/A B' 'A B/A' 60 \
		c 'A B/A B' A/A 60 none 'A B/A B' '' 60 bare 'A B/A B' B/ 60 lags A/A B/A 60
	judged 'changed update' a again
	cat a again | judged 'changed update'
	for other in b c none; do
		judged 'refused inconsistent' a $other
		cat $other a | judged 'refused inconsistent'
	done
	judged 'refused signer' a bare
	# One server's good RRSIG does not vouch for another's keys.
	{ cat a && grep -P '\tDNSKEY\t256' same.dig | sed "s/^same/roll/"; } >added
	judged 'refused signer' a added
	judged 'refused continuity' a lags

	grep DNSKEY a >keys
	grep CDS a >request
	judged 'changed update' keys request request
	printf '%s\n' "$Z 60 SOA . . 1 1 1 1 1" "$Z 60 NS ns.example." >unsigned
	judged 'refused inconsistent' a unsigned
	judged 'unchanged no-request' unsigned
}

@test "two signers may each have a DNSKEY RRset of their own" {
	Z=drop.test. capture one 'A Z/A' 'A B S/A' 60 two 'B Z/B' 'A B S/B' 90 \
		alone 'A Z/A' B/A 60 keeps 'B Z/B' B/B 60
	judged 'changed update' one two
	judged 'refused continuity' alone keeps
}

@test "dig's comments show a server that has nothing, or that failed" {
	for type in DNSKEY CDS CDNSKEY; do response $type roll.dig; done >good
	judged 'changed update' good good
	response CDS /dev/null | judged 'refused inconsistent' good -
	response CDS /dev/null | judged 'unchanged no-request'
	response CDS /dev/null SERVFAIL | judged 'refused bad-capture' good -
	response CDS roll.dig NOERROR ' tc' | judged 'refused bad-capture' good -
	head -n -2 good | judged 'refused bad-capture'

	# One child's server does not speak for another child.
	sed '/ANSWER SECTION/r first.dig' good | judged 'changed update' --allow bootstrap
}

@test "a failed query is exit 1, and holds up its child if the capture names it" {
	for type in DNSKEY CDS CDNSKEY; do response $type roll.dig; done >good
	error=';; communications error to 127.0.0.1#53: timed out'
	for text in "$error" ';; no servers could be reached' ''; do
		echo "$text" >failed
		exits 1 cds --parent parent good failed
		has '^zone-cds: failed: .*query.* fail' err
		same "$(rdata out "$Z" DS)" "$NEW"
	done
	printf '%s\n' "$error" "; <<>> DiG 9.18 <<>> -p 53 @ns.example +dnssec ${Z%.} CDS" \
		';; no servers could be reached' | cat - good | judged 'refused bad-capture'
	response CDS /dev/null | sed 's/qr aa/rd/' >query
	judged 'refused bad-capture' good query
	response CDS /dev/null | sed "/ANSWER SECTION/a $Z 60 NS ns." | judged 'refused bad-capture'

	# An attempt that is repeated, and a query that is echoed and answered, are no failures.
	cat - good <<<"$error" | judged 'changed update'
	response CDS roll.dig | tail -n +2 | cat good query - | judged 'changed update'
}

# digests FILE 'KEY:DIGEST...': a capture of $Z with keys $A and $B, and such a CDS RRset.
digests() {
	local spec key

	for spec in $2; do
		key=${spec%:*}
		dsso-gen -q --cds --digest "${spec#*:}" "${!key}.key" | grep -P '\tCDS\t'
	done | so-signzone -q --now $NOW --fragment -k "$A" -k "$B" "$A.key" "$B.key" - >"$1"
}

# new_key ALGORITHM SEED
new_key() {
	zone-keygen -K keys --now 2000-01-01 --ksk -a "$1" --seed "$2" "$Z"
}

@test "servers agree if they name the same keys, whatever the digests" {
	A=$(new_key 15 a) B=$(new_key 15 b) S=$(new_key 15 s)
	dsso-gen --ds "$A.key" >parent
	digests short B:sha256
	digests long B:sha384
	digests other A:sha384
	digests more 'A:sha384 B:sha384'
	judged 'changed update' --state state short long
	same "$(rdata new "$Z" DS)" "$(cat short long | rdata - "$Z" CDS)"
	judged 'changed update' --state state long short
	judged 'refused inconsistent' short other
	judged 'refused inconsistent' short more

	# A tag does not prove that two digests are of one key.
	grep -P '\tCDS\t' long | sed -E 's/[0-9A-Fa-f]{8}$/00000000/' |
		so-signzone -q --now $NOW --fragment -k "$A" -k "$B" "$A.key" "$B.key" - >mimic
	judged 'refused inconsistent' short mimic

	# Of a key that is not published, only a digest that all servers give is taken.
	digests one 'B:sha256 S:sha256'
	digests both 'B:sha256 S:sha256 B:sha384 S:sha384'
	judged 'changed update' both one
	same "$(rdata new "$Z" DS)" "$(rdata one "$Z" CDS)"
}

# tiers KEY...: a DELEG RRset with these keys at the priorities from 1 on.
tiers() {
	local key n=0

	for key; do
		deleg-ds-encode --parent test --priority $((++n)) "$key.key"
	done | zone-cat --sort
}

@test "each algorithm stays at its DELEG priority" {
	A=$(new_key 15 a) B=$(new_key 13 b) S=$(new_key 13 s) T=$(new_key 15 t)
	tiers "$A" "$B" >parent
	digests both 'A:sha256 B:sha256'
	judged 'unchanged in-sync' both
	tiers "$A" "$S" >parent
	judged 'changed update' both
	tiers "$A" "$B" | diff - <(zone-cat new)

	# The request does not say where a new algorithm goes, or which priority's key it replaces.
	tiers "$A" "$T" >parent
	judged 'refused deleg' both
	digests strong A:sha256
	judged 'refused deleg' strong
	digests kept 'A:sha256 T:sha256'
	judged 'unchanged in-sync' kept
	{ tiers "$A" && echo "roll._deleg.test. 3600 DELEG 2 . dnskeyref=keys.example."; } >parent
	judged 'refused deleg' both

	# Priorities with the same keys only rank the servers.
	tiers "$A" "$A" >parent
	judged 'changed update' both
	same "$(grep -c "$(tag "$A"):15:.*\|$(tag "$B"):13:" new)" 2
	same "$(grep -c "$(tag "$B"):13:" new)" 2
}

@test "the state is kept beside the output, or else --state or --since is needed" {
	capture early 'A B/A B' 'A/A B' 200 late 'A B/A B' 'A B/A B' 100
	zone-cds -q --now $NOW --parent parent -f parent late
	has "^$Z 20270115075820 " parent.cds-state
	cp parent before
	ln -s parent link
	for output in parent link; do
		exits 1 zone-cds --now $NOW --parent parent -f $output early
		has 'refused: .* the last accepted one' err
	done
	exits 1 cds --parent parent -f parent early
	cmp parent before
	for output in - /dev/null /dev/stdout; do
		refuses 'give --state or --since' zone-cds --parent parent -f $output late
	done
}

@test "a malformed record holds up its own child alone" {
	printf '%s\n' 'add.test. 60 CDS 1 13 2 00' '	60 CDNSKEY 257 3 13 !' "$Z 60 A 1" |
		cat - add.dig roll.dig >all
	exits 1 cds --parent parent all
	has 'add.test.: refused: all:1: ' err
	has 'warning: all:3: .*left out' err
	same "$(rdata out "$Z" DS)" "$NEW"
}

@test "a child cannot make work without bound" {
	for n in {1..65}; do printf '%s 60 CDS %d 13 2 %064d\n' "$Z" "$n" 0; done >many
	judged 'refused too-large' many
	grep -P '\tRRSIG\tCDS' roll.dig | awk -v OFS='\t' \
		'{ for (n = 1; n < 600; n++) { $8 = n; print } }' >tries
	judged 'refused too-large' <(cat roll.dig tries)
	echo "$Z 60 CDS 1 13 99 $(printf '%0131050d' 0)" >long
	judged 'refused bad-capture' long
}

@test "--state refuses what is older than the last request, and --since a time" {
	capture early 'A B/A B' 'A/A B' 200 late 'A B/A B' 'A B/A B' 100 \
		tied 'A B/A B' 'B/A B' 100 stale 'A B/A B' 'A B/A B' 150 next 'A B/A B' 'B/A B' 50
	judged 'changed update' --since $((NOW - 100)) late
	judged 'refused replay' --since $((NOW - 99)) late

	Z=drop.test. capture both 'A B/A B' 'B/A:old B' 60 other 'A B/A B' 'B/A B:old' 60
	for newest in both other; do judged 'changed update' --since -1d $newest; done

	judged 'changed update' --state state late
	cp state first
	# The change may not have reached the parent.
	judged 'changed update' --state state late
	judged 'refused replay' --state state stale
	judged 'refused replay' --state state early
	judged 'changed update' --state state late
	mv new parent
	judged 'unchanged in-sync' --state state stale
	judged 'refused replay' --state state early
	judged 'refused replay' --state state tied
	judged 'refused signer' --state state forged.dig
	judged 'refused delete' --state state delete.dig
	cmp state first

	judged 'unchanged in-sync' --state state same.dig
	judged 'changed update' --state state next
	same "$(cut -d ' ' -f 1,2 state)" "$(printf '%s\n' 'zonewright-cds-state 1' \
		"$Z 20270115075910" 'same.test. 20270115070000' end)"
}

@test "among thousands of children, each keeps its own captures and its line of the state" {
	local hex=00112233445566778899aabbccddeeff

	# In the wrong order, and with an older second line for one child.
	{
		echo 'zonewright-cds-state 1'
		seq -f "n%04g.test. 20200101000000 $hex" 2999 -1 0
		printf "%s $hex\n" "$Z 20270115070001" "$Z 20200101000000" 'zz.test. 20200101000000'
		echo end
	} >state
	seq -f 'n%04g.test. 60 NS ns.example.' 0 2999 >>parent
	seq -f $'n%04g.test. 60 DNSKEY 257 3 13 AAAA' 0 2999 >keys
	exits 1 cds -j 3 --parent parent --state state --json keys roll.dig keys same.dig keys
	same "$(jq -r .reason out | uniq -c | xargs)" '3000 no-request 1 replay 1 in-sync'
	diff <(cut -d ' ' -f 1,2 state) - <<-END
		zonewright-cds-state 1
		$(seq -f 'n%04g.test. 20200101000000' 0 2999)
		$Z 20270115070001
		same.test. 20270115070000
		zz.test. 20200101000000
		end
	END
}

@test "a state of format 1 opens, and a damaged or later one changes nothing" {
	printf '%s\n' 'zonewright-cds-state 1' \
		"$Z 20270115070001 00112233445566778899aabbccddeeff" end >state
	judged 'refused replay' --state state roll.dig
	while IFS='|' read -r edit message; do
		sed "$edit" state | tee bad >before
		refuses "$message" cds --parent parent --state bad roll.dig
		cmp bad before
	done <<-'END'
		1s/1/2/|bad:1: the state has format 2, and this release reads 1
		d|bad:1: this is no state file
		3d|cut off
		2s/ff$//|bad:2: the line is not
		2s/202701/202713/|bad:2: the line is not
		3p|bad:4: text follows
	END
}

@test "runs on one state and one parent take turns, and lose nothing" {
	children=(roll add drop stand-by algorithm two-digests) pids=()
	for child in "${children[@]}"; do
		cds -q --parent parent -f parent --state state "$child.dig" 3>&- &
		pids+=($!)
		cds -q --parent "$child.ds" -f /dev/null --state shared "$child.dig" 3>&- &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do wait "$pid"; done
	cmp state shared
	for child in "${children[@]}"; do
		has "^$child.test. " state
		same "$(rdata parent "$child.test." DS | sort)" "$(rdata wanted "$child.test." DS | sort)"
	done
}

@test "--digest chooses what is made from a CDNSKEY" {
	exits 0 cds --parent parent --digest sha384 --changes roll.dig roll-cds.dig
	sed -n 's/\tCDNSKEY\t/ DNSKEY /p' roll.dig >key
	same "$(rdata out "+$Z" DS)" "$(dnssec-dsfromkey -a SHA-384 -f key "$Z" | cut -d ' ' -f 4-)"
	has '^\+roll-cds.test.*DS\s[0-9]+ 13 2 ' out
	judged 'changed update' --digest sha1 only-sha1.dig
	refuses 'type 3 is not supported' cds --parent parent --digest gost roll.dig
}

@test "a DSSO stays a DSSO, and a DELEG keeps all but its ds" {
	printf '%s\n' "$Z 600 DSSO $OLD" >parent
	judged 'changed update' roll.dig
	same "$(zone-cat new)" "$Z	600	IN	DSSO	$NEW"

	deleg() {
		printf 'roll._deleg.test.\t600\tIN\tDELEG\t%s\n' '0 .' \
			"1 a.example. mandatory=port${1:+,ds} port=53${1:+ ds=\"${1// /:}\"} key65400=\"x\"" \
			'2 b.example.'
	}
	deleg "$OLD" >parent
	judged 'changed update' roll.dig
	deleg "$NEW" | zone-cat | diff - <(zone-cat new)
	mv new parent
	capture ends B/B 0/B 60 next 'B S/B S' S/B 60
	judged 'changed delete' --allow delete ends
	deleg '' | zone-cat | diff - <(zone-cat new)

	# A key at a later priority does not count, as for validators.
	cat parent - <<<"roll._deleg.test. 600 DELEG 3 . ds=${OLD// /:}" >later
	exits 1 cds --parent later roll.dig
	has 'not signed by a key of the present DS' err

	# A key that only the DS names cannot change the DELEG.
	printf '%s\n' 'test. 60 SOA . . 1 1 1 1 1' "$Z 60 NS ns.example." "$Z 60 DS $OLD" >>parent
	judged 'refused signer' roll.dig
	sed -i "s/$OLD/$NEW/" parent
	judged 'changed update' next
	same "$(zone-cat --type DELEG new | deleg-ds-encode --parent test --decode | cut -f 5)" \
		"$(rdata new "$Z" DS)"
	lacks "${NEW##* }" new
}

@test "a first DS goes into a DELEG too, unless a reference or a wildcard is in the way" {
	cp parent plain
	echo 'first._deleg.test. 60 DELEG 1 ns.example. port=53' >>parent
	judged 'changed bootstrap' --allow bootstrap first.dig
	ds=$(rdata new first.test. DS)
	has "port=53 ds=\"${ds// /:}\"$" new
	for record in 'first._deleg.test. 60 DELEG 1 . dnskeyref=keys.example.' \
		'*._deleg.test. 60 DELEG 1 ns.example.'; do
		cat plain - <<<"$record" >parent
		judged 'refused deleg' --allow bootstrap first.dig
	done
}

@test "--changes and --nsupdate hold the differences alone" {
	exits 1 cds --parent parent --allow delete -f new ./*.dig
	exits 1 cds --parent parent --allow delete --changes ./*.dig
	mv out changes
	exits 1 zone-diff parent new
	diff out changes
	exits 0 cds --parent parent --allow bootstrap --nsupdate roll.dig first.dig same.dig
	diff - out <<-END
		zone test.
		prereq nxrrset first.test. IN DS
		update add first.test. 60 IN DS $(rdata first.dig - CDS)
		send
		prereq yxrrset $Z IN DS $OLD
		update delete $Z IN DS $OLD
		update add $Z 3600 IN DS $NEW
		send
	END
	exits 0 cds --parent parent --nsupdate same.dig
	empty out
}

@test "a signed parent loses the RRSIG of a changed DS alone, and signs again" {
	make_keys test
	zone-sign -q -K keys --now $NOW parent >signed
	cds -q --parent signed roll.dig >new
	exits 1 zone-diff signed new
	same "$(cut -f 1,4 out | tr '\t\n' '  ')" "-$Z DS -$Z RRSIG +$Z DS "
	zone-sign -q -K keys --now $NOW new | zone-verify -q --now $NOW
}

@test "trouble is exit 2, with nothing written" {
	echo 'no zone file' >prose
	refuses 'missing' cds --parent parent --state state -f new roll.dig missing
	refuses 'prose:1' cds --parent parent --state state -f new roll.dig prose
	refuses 'prose:1' cds --parent prose --state state roll.dig
	refuses 'no records' cds --parent /dev/null roll.dig
	refuses 'nowhere' cds --parent parent --state nowhere/state roll.dig
	refuses 'nowhere' cds --parent parent --state state -f nowhere/new roll.dig
	[[ ! -e new && ! -e state ]]
	refuses 'with --parent' cds roll.dig
	refuses 'both be standard input' cds --parent -
	refuses 'would replace the parent' cds --parent parent --changes -f ./parent roll.dig
	refuses 'file of its own' cds --parent parent --state new -f new roll.dig
	refuses 'exclude each other' cds --parent parent --changes --nsupdate roll.dig
	refuses 'needs -f' cds --parent parent --changes --json roll.dig
}

@test "digests that would overfill a DELEG are refused" {
	capture more 'A B/A B' 'A B/A B' 60
	printf 'roll._deleg.test. 600 DELEG 1 . ds=%s key65400=%s\n' "${OLD// /:}" \
		"$(head -c 65480 /dev/zero | tr '\0' x)" >parent
	judged 'refused too-large' more
}
