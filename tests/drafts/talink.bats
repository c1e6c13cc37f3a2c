#!/usr/bin/env bats
# Trust histories, on key sets that dnspython signs.

load ../helpers

# Day 100 of the polls.
NOW=(--now 2020-04-10)

# p0 to p4 are a rollover from a to b as in RFC 5011, and another to c.
setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	"$PYTHON" "$ROOT/tests/oracle/polls.py" <<-'END'
		p0 a,z1 a@0-10
		p0-zsk a,z2 a@5-15
		p1 a,b,z2 a@20-30
		p2 a!,b,z2 a!@40-50,b@40-50
		p3 b,c,z2 b@60-70
		p4 c,z2 c@80-90
		live c,z3 c@95-105
		future c,z3 c@101-111
		long b,c,z2 b@60-160
		by-zsk x,z2 z2@85-110,x@85-110
		stranger x x@95-105
		mimic c,x x@95-105
		next c,d c@96-106
		both c,d c@97-107,d@97-107
		last d d@98-108
		tied c,e c@95-105
		uneven c,d c@99-109,d@91-101
		revoked c! c!@95-105
		reborn d c!@97-107,d@97-107
		half c!,d! c!@98-108
		back a,c c@95-105
		unknown u1 c@91-101,u1@91-101
		unknown2 u2 u1@95-105,u2@95-105
		unvouched u1 u1@91-101
		unowned u1 c@91-101
		seized a!,x a!@95-105,x@95-105
		seized-plain a,x a@95-105,x@95-105
		seized-end a! a!@95-105
		relapse a,b a@60-70,b@60-70
		replayed a!,b,z2 b@40-50,a!@95-105
		rolled a!,b,z2 a!@95-105,b@95-105
		pair a,b a@95-105,b@95-105
		framed a!,b,x x@85-105
		late a!,b a!@200-210
		during a,b a@60-110,b@60-110
		after b b@90-110
		earlier b b@50-110
		refreshed a,b b@60-70,a@98-108
		handed x a@99-109,x@99-109
		onward b,c b@98-108
	END
}

prepare() {
	cp "$BATS_FILE_TMPDIR"/* .
	append p0 p0-zsk p1 p2 p3 p4 >ta
}

append() {
	talink-append "${NOW[@]}" --provider ta.example.test "$@"
}

# walk ANCHOR HISTORY ARGUMENT...
walk() {
	talink-walk "${NOW[@]}" --provider ta.example.test --anchor "$1" --history "$2" "${@:3}"
}

# finds 'KEY...' WALK-ARGUMENT...
finds() {
	local key

	exits 0 walk "${@:2}"
	same "$(zone-cat out | sort)" "$(for key in $1; do zone-cat "$key.key"; done | sort)"
}

# ends STATUS MESSAGE WALK-ARGUMENT...: without an anchor in the output.
ends() {
	exits "$1" walk "${@:3}" && has "$2" err && empty out
}

# list POLL...: a history of just these, unchecked.
list() {
	local n=0 older=. newer poll

	echo "ta.example.test. 60 TALINK h0.ta.example.test. h$(($# - 1)).ta.example.test."
	for poll; do
		newer=h$((n + 1)).ta.example.test.
		((n + 1 < $#)) || newer=.
		echo "h$n.ta.example.test. 60 TALINK $older $newer"
		older=h$((n++)).ta.example.test.
		sed "s/^lab.test./$older/" "$poll"
	done
}

# relink ENTRY OLDER NEWER: filters a history.
relink() {
	local rdata="$2.ta.example.test. $3.ta.example.test."

	sed "/^$1\\..*TALINK/s/TALINK.*/TALINK ${rdata//-.ta.example.test/}/"
}

@test "TALINK is two names, uncompressed and in their own case" {
	echo 'x. 1 TALINK A.b. b.' | zone-cat --generic >generic
	has $'TYPE58\t\\\\# 8 0141016200016200' generic
	same "$(zone-cat generic)" $'x.\t1\tIN\tTALINK\tA.b. b.'
	for bad in 'a.' 'a. b. c.' '\# 1 00' '\# 3 00C000' '\# 3 000000'; do
		exits 2 zone-cat <<<"x. 1 TALINK $bad"
	done
}

@test "the tracker records each change of the SEP keys, and nothing else" {
	list p0 p1 p2 p3 p4 | zone-cat --sort >wanted
	append --ttl 60 p0 p0-zsk p1 p2 p3 p4 live | zone-cat --sort | diff - wanted
	sed 's/ 7200 IN/ 13 IN/' p0 | append >steps
	same "$(rdata steps h0.ta.example.test. TALINK)" '. .'
	for poll in p0-zsk p1 p1 p2 p3 p4 live; do
		append --history steps -f steps "$poll"
	done
	cmp steps ta
	append --history ta p0 p0-zsk p1 p2 p3 p4 live | cmp - ta
	echo 'ta.example.test. 3600 TALINK . .' | append --history - p0 p1 p2 p3 p4 | cmp - ta
	append --generic p0 | append --generic --history - p1 >generic
	lacks $'\tTALINK\t' generic
}

@test "the first run makes the history, but a mistyped or emptied one is refused" {
	: >empty
	for file in absent empty; do
		refuses "$file" append --history $file -f ta p4
		refuses "$file" append --history $file --advertise -f $file p0
		exits 0 append --history $file -f $file p0 p1
		has "$file: starting a new history" err
		exits 0 append --history $file -f $file p2 p3 p4
		empty err
		cmp $file ta
	done
	: >empty
	append --history empty p0 p1 p2 p3 p4 | cmp - ta
	exits 2 eval 'append --history empty p4 >empty'
	ln -s unmounted link
	refuses link append --history link -f link p0
	refuses RRSIG append --history new -f new a.key
	[[ ! -e new ]]
}

@test "--keep prunes without renaming, and --advertise names the ends" {
	append --history ta --keep 2 live >short
	same "$(rdata short - TALINK | sed 's/.ta.example.test.//g' | xargs)" 'h3 h4 . h4 h3 .'
	append --history short p0 p1 p2 p3 p4 | cmp - short
	finds c b.key short live
	ends 1 'signs neither the live RRset nor' a.key short live
	append --history short --keep 1 --advertise next >advert
	same "$(cat advert)" $'lab.test.\t3600\tIN\tTALINK\th5.ta.example.test. h5.ta.example.test.'
	append --history ta --advertise live >advert
	finds c a.key ta --history advert --provider lab.test live
	refuses 'keep' append --keep 0 p0
}

@test "the tracker refuses with the cause, and leaves the history" {
	append p0 p1 >h
	cp h before
	sed 's/lab.test/other.test/g' p2 >other
	grep -v RRSIG p2 >bare
	cat p2 other >mixed
	cat p2 p3 >joined
	echo 'lab.test. 1 A 192.0.2.1' >keyless
	while IFS=: read -r polls message; do
		read -ra polls <<<"$polls"
		refuses "$message" append --history h -f h "${polls[@]}"
		cmp h before
	done <<-'END'
		p4:a rollover was missed
		p2 by-zsk:by-zsk is not signed by an unrevoked SEP key of p2
		other:another zone, lab.test., not of other.test.
		p2 other:another zone, other.test., not of lab.test.
		p3 p2:p2 is out of order
		p0:p0 is out of order
		long p4:p4 is out of order: its signatures centre on 2020-03-26
		bare:RRSIGs are missing
		mixed:one RRset in each file
		joined:several polls in one file
		keyless:no DNSKEY RRset
		future:not valid yet
		--advertise p2:would lose the history
		--provider typo.test p2:no entry point at typo.test.
	END
	refuses 'unknown algorithms' append --history ta unknown unknown2
	exits 0 append --history ta --allow unknown-algorithm unknown unknown2
	refuses 'absent' append --history absent p0
}

@test "an anchor of any age and form walks to the live keys" {
	for anchor in a.key a.ds b.key b.ds c.key c.ds p0; do
		finds c "$anchor" ta live
	done
	finds c a.key ta -v live
	same "$(cut -d: -f2 err | sed 's/.ta.example.test.//' | xargs)" 'live h4 h3 h2 h1'
	has 'h2.*\(revoked\).*dated 2020-02-15T00:00:00Z, signed by [0-9]+ [0-9]+ of h1' err
	echo 'ta.example.test. 1 TALINK . .' >empty
	finds c c.ds empty live
	ends 1 "history's 0 entries" a.key empty live
	ends 1 'no entry point' a.key ta --provider typo.test live
	finds c a.key ta --max-age 75d live
	ends 1 'too old' a.key ta --max-age 74d live
	finds c c.key ta --max-age 1 --now 2020-04-12 live
}

@test "the last entry may be the live set, but no other dates may tie" {
	list p3 live >h
	finds c b.key h live
	list p3 p4 uneven >h
	finds 'c d' b.key h uneven
	list p3 live >h
	ends 1 'out of order' b.key h tied
	list p3 p4 p4 >h
	ends 1 'out of order' b.key h live
	list long p4 >h
	ends 1 'h0.* is out of order' b.key h live
}

@test "revoked and pending keys are no anchors" {
	cat a.key 'a!.key' >twins
	ends 1 'h1.* not signed by an unrevoked' twins ta live
	ends 2 'no anchor for lab.test.' 'a!.key' ta live
	ends 2 'no anchor for lab.test.' z1.key ta live
	list p2 p3 p4 >h
	ends 1 'signs neither' a.ds h live
	finds c a.key ta back
	for state in 0 1 2 3 4 5; do
		printf '; autotrust trust anchor file\n;;id: lab.test. 1\n%s\n%s\n' \
			"$(cat x.key) ;{id = 1 (ksk), size = 256b} ;;state=2 [  VALID  ] ;;count=0" \
			"$(cat b.key) ;{id = 2 (ksk), size = 256b} ;;state=$state [ ] ;;count=0" >auto
		tr '\n' '\r' <auto >auto.cr
		iconv -t UTF-16 auto >auto.wide
		for file in auto auto.cr auto.wide; do
			exits $((state != 2 && state != 3)) walk "$file" ta live
			exits $((state != 2 && state != 3)) walk <(cat "$file") ta live
		done
	done
}

@test "of several live sets the newest counts, in any order" {
	finds 'c d' a.key ta live next
	finds 'c d' a.key ta both live
	finds d c.key ta last live both
	finds d c.key ta both last
	finds c a.key ta mimic live
	ends 1 'do not sign each other' a.key ta live stranger
	ends 1 'neither is the newer' a.key ta live tied
}

@test "a live set from a stranger, a zone key or the past is refused" {
	ends 1 'stranger is not signed by an unrevoked KSK of h4' a.key ta stranger
	ends 1 'mimic is not signed by an unrevoked KSK of h4' c.key ta mimic
	ends 1 'by-zsk is not signed by an unrevoked KSK of h4' a.key ta by-zsk
	list p0 p1 p2 p3 p4 by-zsk >h
	ends 1 'h5.* is not signed by an unrevoked KSK of h4' a.key h stranger
	ends 1 'not valid yet' a.key ta future
	list p0 p1 p2 p3 >h
	ends 1 'p3 is not live: its signatures expired at 2020-03-11' a.key h p3
	ends 1 'not live' a.key h p0
	finds 'b c' a.key h --allow expired-live p3
	ends 1 'out of order' x.key h --allow expired-live p2
}

# Writes bad.N for each way to spoil the history, and what a walk says of it.
damage() {
	grep -v '^h3' ta >bad.1 && echo 'h3.* is missing'
	list p0 p1 p2 p4 >bad.2 && echo 'h3.* is not signed by an unrevoked KSK of h2'
	grep -v '^h3.*DNSKEY.256' ta >bad.3 && echo 'h3.* is not signed by an unrevoked KSK of h2'
	list p0 p1 p3 p2 p4 >bad.4 && echo 'h4.* is not signed by an unrevoked KSK of h3'
	list p1 p3 p2 p3 p4 >bad.5 && echo 'h1.* is out of order'
	relink h2 h1 h4 <ta >bad.6 && echo 'broken link: entry h2'
	relink h3 h4 h4 <ta >bad.7 && echo 'loops at h4'
	grep -v '^h3.*RRSIG' ta >bad.8 && echo 'h3.* is not signed'
	grep -v '^h3.*DNSKEY' ta >bad.9 && echo 'h3.* has no DNSKEY'
	(cat ta && relink h3 - - <ta) >bad.10 && echo 'several TALINKs'
	relink 'ta.example' h0 h3 <ta >bad.11 && echo 'broken link: entry h3'
	relink h3 - h4 <ta >bad.12 && echo 'starts at h3'
	relink h0 h4 h1 <ta | relink h4 h3 h0 >bad.13 && echo 'broken link: entry h4'
	grep -v '^h3.*TALINK.h2' ta >bad.14 && echo 'h3.* has no TALINK'
}

@test "an entry withheld, altered, reordered or mislinked stops every command" {
	make_keys example.test
	damage >messages
	cp a.key anchor
	n=0
	while read -r message; do
		bad=bad.$((++n))
		echo "$bad"
		ends 1 "$message" anchor "$bad" -f anchor live
		cmp anchor a.key
		refuses "$bad: unusable history" append --history "$bad" next
		zone-sign -q "${NOW[@]}" -K keys "$TESTDATA/example.zone" "$bad" >signed
		exits 1 zone-verify "${NOW[@]}" --json signed
		has '"talink-(link|signature)"' out
	done <messages
	same "$n" 14
	zone-sign -q "${NOW[@]}" -K keys "$TESTDATA/example.zone" bad.13 >signed
	exits 1 zone-verify "${NOW[@]}" signed
	has 'the list is a loop' err
}

@test "a list of more than 1000 entries is not followed" {
	awk '{ set[NR] = substr($0, 10) } END {
		print "ta.example.test. 1 TALINK h1. h1001."
		for (n = 1; n <= 1001; n++) {
			print "h" n ". 1 TALINK", (n > 1 ? "h" n - 1 : "") ".",
			    (n < 1001 ? "h" n + 1 : "") "."
			for (i in set) print "h" n "." set[i]
		}
	}' unvouched >h
	ends 1 'more than 1000 entries' a.key h unknown2
	refuses 'more than 1000 entries' append --history h unknown2
}

@test "revoking every SEP key deletes the trust point" {
	cp a.key anchor
	ends 3 'deleted: .* all revoked' anchor ta -f anchor revoked
	cmp anchor a.key
	ends 3 'deleted' c.ds ta revoked
	refuses 'not signed by an unrevoked' append --history ta revoked reborn
	list p0 p1 p2 p3 p4 revoked reborn >h
	ends 3 'deleted: the KSKs of h5' a.key h last
	finds d d.key h last
	ends 1 'signs neither' x.key ta revoked
	ends 1 'no KSK that was never revoked' a.key ta half
}

@test "unknown algorithms delete it only where a known key vouches for them" {
	ends 3 'deleted: .* unknown algorithms' a.key ta unknown
	ends 3 'deleted' c.key ta unknown
	list p3 p4 unknown unknown2 >h
	ends 3 'deleted' b.key h unknown2
	ends 3 'deleted' c.key h stranger
	ends 1 'signs neither' x.key h unknown2
	list p3 p4 unvouched unknown2 >h
	ends 1 'no known key signs them' b.key h unknown2
	ends 1 'no known key signs them' a.key ta unvouched
	ends 1 'not signed by a KSK of its own' c.key ta unowned
}

@test "alternative histories are tried in turn, and keys win over deletion" {
	list p1 p4 | sed 's/h\([0-9]\)\.ta/a\1.ta/g' >broken
	list p1 p2 p3 p4 unknown | sed 's/h\([0-9]\)\.ta/b\1.ta/g' >deleting
	finds c a.key broken --history deleting --history ta live
	ends 3 'deleted' a.key broken --history deleting live
	ends 1 'not signed' a.key broken live
}

@test "a walk does not overwrite the anchors of other zones" {
	sed 's/^lab/other/' x.key | cat - a.key >anchors
	finds c anchors ta live
	ends 2 'would lose' anchors ta -f anchors live
}

@test "signing, signing again and stripping keep a history whole" {
	make_keys example.test
	append --history "$TESTDATA/example.zone" p0 p1 p2 p3 p4 | cmp - ta
	zone-sign "${NOW[@]}" -K keys "$TESTDATA/example.zone" ta >nsec
	zone-sign "${NOW[@]}" -K keys --nsec3 --generic nsec >nsec3
	zone-sign --now 2020-04-11 -K keys --previous nsec "$TESTDATA/example.zone" ta >again
	so-signzone "${NOW[@]}" -K keys nsec3 >so
	zone-cat --strip nsec >stripped
	for zone in nsec nsec3 again so stripped; do
		finds c a.ds "$zone" live
		append --history "$zone" live | zone-cat | cmp - ta
	done
	zone-verify "${NOW[@]}" --each nsec nsec3 again
	zone-verify "${NOW[@]}" --so so
	same "$(rdata nsec h0.ta.example.test. RRSIG | cut -d' ' -f1,8 | sort | xargs)" \
		'DNSKEY example.test. DNSKEY lab.test. NSEC example.test. TALINK example.test.'
	refuses 'would lose the records' append --history nsec -f nsec live
}

@test "a zone may advertise a list elsewhere, or hold its own" {
	make_keys example.test
	cat >adverts <<-'END'
		example.test. 1 TALINK h0.other.test. h9.other.test.
		example.test. 1 TALINK h0.away.example.test. h9.away.example.test.
		away.example.test. 1 NS ns.other.test.
	END
	zone-sign "${NOW[@]}" -K keys "$TESTDATA/example.zone" adverts >first
	zone-verify "${NOW[@]}" first
	append --provider example.test first >own
	zone-sign "${NOW[@]}" -K keys "$TESTDATA/example.zone" own >second
	zone-verify "${NOW[@]}" second
	append --provider example.test --history second second | cmp - own
}

@test "the recipes' history of 50 rollovers walks from every entry" {
	rm ./*
	manual_fixtures
	run_examples talink.5 EXAMPLES
	same "$(grep -c TALINK history)" 53
	same "$(rdata history - DNSKEY | cut -d' ' -f3 | sort -u | xargs)" '13 15'
	wanted=$(zone-cat ksk.51)
	same "$(zone-cat lab.anchor)" "$wanted"
	for n in {0..51}; do
		same "$(talink-walk --provider ta.example.test --anchor "ksk.$n" \
			--history history live | zone-cat)" "$wanted"
	done
}

@test "a key that an entry shows as revoked vouches for nothing after it" {
	append p1 p2 >short
	finds b a.key short rolled
	for live in seized seized-plain seized-end; do
		for anchor in a.key a.ds b.key; do
			ends 1 'not signed by an unrevoked KSK' $anchor short $live
		done
		refuses 'not signed by an unrevoked SEP key' append --history short $live
	done
	ends 1 'is not live' b.key short replayed
	ends 1 'do not sign each other' b.key short rolled seized
}

@test "a key that only the history revokes is not dropped in silence" {
	append p1 p2 >short
	exits 0 talink-walk --now 2020-03-05 --provider ta.example.test --anchor b.key \
		--history short relapse
	has 'key [0-9]+ is left out: the history' err
}

@test "a revocation holds even if a later entry shows the key unrevoked" {
	append p1 p2 relapse >relapsed
	ends 1 'not signed by an unrevoked KSK' b.key relapsed seized-plain
	refuses 'not signed by an unrevoked SEP key' append --history relapsed seized-plain
	make_keys example.test
	list p1 p2 relapse seized-plain >forged
	zone-sign -K keys "$TESTDATA/example.zone" forged >signed
	exits 1 zone-verify signed
	has 'h3.ta.example.test. DNSKEY: .*talink-signature' err
}

@test "only a key's own signature revokes it" {
	cat a.key b.key >anchor
	grep -v RRSIG p2 >bare
	sed -E '/RRSIG/s/ 2020([0-9]+ 2020)/ 2021\1/' p2 >altered
	for entry in bare altered framed; do
		list $entry >h
		finds 'a b' anchor h pair
		empty err
	done
	finds 'a b' anchor ta --provider none.test framed pair
	# A clock that is behind does not undo a revocation.
	for entry in p2 late; do
		list $entry >h
		finds b anchor h pair
	done
}

@test "the anchor file has the date of its keys, and no older signature changes them" {
	list during >h
	walk a.key h -f anchor after
	same "$(head -n 1 anchor)" '; talink-walk: keys of lab.test. signed 20200331000000'
	cp anchor before
	ends 1 'rests on a signature of 2020-03-01.*--allow replay' anchor h during
	ends 1 'rests on a signature' anchor h -f anchor --now 2020-03-02 during
	ends 1 'rests on a signature' a.key h -f anchor during
	cmp anchor before
	# The retired key's new signatures do not make the anchor's old one new.
	ends 1 'rests on a signature' anchor h refreshed
	ends 1 'rests on a signature' anchor h refreshed handed
	ends 1 'rests on a signature' anchor h handed
	finds 'a b' anchor h --allow replay during

	# A server with older signatures on the same keys does no harm.
	walk anchor h -f anchor earlier
	cmp anchor before
	finds 'b c' anchor h onward
	has '^; talink-walk: .* 20200408000000$' out
	sed -i 's/signed 2020/signed /' anchor
	ends 2 'date of the keys is damaged' anchor h after
}

@test "an anchor that went through a redirection or a pipe has its date too" {
	list during >h
	walk a.key h after >redirected
	walk a.key h after | cat >piped
	for anchor in redirected piped; do
		ends 1 'allow replay' $anchor h --now 2020-03-02 during
	done
}

# fetch HISTORY: asks a server of it what --next prints, into "answers" and "asked".
fetch() {
	local name type rounds=0

	printf '%s\n' 'example.test. 60 SOA ns.test. h.test. 1 1 1 1 1' 'example.test. 60 NS ns.test.' |
		cat - "$1" >provider
	: >answers
	: >asked
	while walk a.key answers --next live >questions; do
		((++rounds < 10)) || return
		while read -r name type _; do
			echo "$name $type" >>asked
			zone-answer -q --print --query "$name $type" provider >>answers
		done <questions
	done
}

@test "--next fetches a history by queries, and ends where the list does" {
	fetch ta
	same "$(head -n 1 asked)" 'ta.example.test. TYPE58'
	same "$(sort -u asked | wc -l)" $((1 + 2 * $(grep -c '^h.*TALINK' ta)))
	finds c a.key answers live
	exits 1 walk a.key ta --next live
	empty out

	grep -v '^h1\.' ta >gap
	fetch gap
	ends 1 'entry h1.* is missing' a.key answers live
	fetch /dev/null
	ends 1 'no entry point' a.key answers live

	# A truncated response settles nothing, and a name is never an option.
	sed 's/flags: qr/flags: qr tc/' answers >truncated
	exits 0 walk a.key truncated --next live
	echo 'ta.example.test. 60 TALINK -f.test. -f.test.' >odd
	exits 0 walk a.key odd --next live
	has '^\\045f.test. DNSKEY \+dnssec' out
	refuses 'exclude each other' walk a.key odd --next -f a.key live
}

# unbound LAST-SUCCESS [COUNT SINCE]: an anchor file with key a, and with b pending.
# The times are days of 2020.
unbound() {
	echo ";;last_success: $((1577836800 + $1 * 86400)) ;;a date"
	echo "$(zone-cat a.key) ;;state=2 [  VALID  ] ;;count=0 ;;lastchange=1"
	(($# == 1)) ||
		echo "$(zone-cat b.key) ;;state=1 [ ADDPEND ] ;;count=$2 ;;lastchange=$((1577836800 + $3 * 86400))"
}

@test "a walk declines while RFC 5011 is in charge" {
	for times in 70 '90 1 75' '90 2 65' '96 1 65'; do
		# shellcheck disable=SC2086 # several words
		unbound $times >root.key
		ends 1 'RFC 5011 is still in charge' root.key ta --state state live
	done
	[[ ! -e state ]]
	cp root.key before
	ends 1 'in charge of root.key' root.key ta -f root.key live
	ends 1 'in charge of root.key' a.key ta -f root.key live
	cmp root.key before
	finds c root.key ta --state state --allow probing live
	for times in 69 '90 1 65'; do
		# shellcheck disable=SC2086 # several words
		unbound $times >root.key
		finds c - ta --state state live <root.key
		empty err
	done
}

@test "--state notes each success, and refuses a clock that is behind it" {
	ends 1 'signs neither' x.key ta --state state live
	[[ ! -e state ]]
	finds c a.key ta --state state live
	same "$(cat state)" 'talink-walk-state 1 lab.test. 20200410000000'
	ends 1 'clock is behind the last success' a.key ta --state state --now 2020-04-09 live
	finds c a.key ta --state state --now 2020-04-11 -v live
	has 'last success was at 2020-04-10T00:00:00Z' err
	has 20200411000000 state
	while IFS=: read -r change message; do
		sed "$change" state >bad
		ends 2 "bad: .*$message" a.key ta --state bad live
	done <<-END
		s/lab/other/:for other.test., not for lab.test.
		s/ 1 / 2 /:version 2 is unknown
		s/0000$//:damaged
		s/^/x/:not the state
	END
	ends 2 'a file of its own' a.key ta --state new -f new live
}

@test "--max-age for each algorithm bounds every key on the trail" {
	finds c a.key ta --max-age ED25519=75d --max-age 1d live
	finds c a.key ta --max-age 8=1d live
	finds c a.key ta --max-age 1d --max-age 75d live
	ends 1 'too old' a.key ta --max-age 15=74d --max-age 1y live
	ends 1 'keys of h2.* are too old for their algorithm' a.key ta --max-age 15=20d live
	ends 2 '"RSA9" is not an algorithm' a.key ta --max-age RSA9=1d live
	ends 2 'not a duration' a.key ta --max-age 15= live
}

@test "without --provider, the TALINK at the zone's apex is the entry point" {
	local walk=(talink-walk "${NOW[@]}" --anchor a.key --history ta)

	append --history ta --advertise p4 >advert
	exits 1 "${walk[@]}" live
	has 'no entry point at lab.test.' err
	same "$("${walk[@]}" --history advert live | zone-cat)" "$(zone-cat c.key)"
	same "$(cat live advert | "${walk[@]}" | zone-cat)" "$(zone-cat c.key)"
	cat live advert | exits 1 "${walk[@]}" --provider typo.test
}
