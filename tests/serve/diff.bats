#!/usr/bin/env bats
# zone-diff

load ../helpers
load ../update

@test "order, layout and the case of names make no difference" {
	zone-cat "$TESTDATA/example.zone" | tac |
		sed 's/example\.test/EXAMPLE.Test/g; s/\t/  /g; p' >other
	for form in '' --nsupdate --wire; do
		exits 0 zone-diff $form "$TESTDATA/example.zone" - <other
		empty out
		empty err
	done
}

@test "records that go and come are listed by set, and a new TTL is a change" {
	zone 1 >old <<<$'a A 192.0.2.1\na A 192.0.2.2\nb TXT x\nc A 192.0.2.3'
	zone 1 >new <<<$'a A 192.0.2.2\na AAAA ::1\nb TXT X\nc 9 A 192.0.2.3'
	exits 1 zone-diff -v -f change old new
	same "$(tr '\t' ' ' <change)" '-a.example.test. 300 IN A 192.0.2.1
+a.example.test. 300 IN AAAA ::1
-b.example.test. 300 IN TXT "x"
+b.example.test. 300 IN TXT "X"
-c.example.test. 300 IN A 192.0.2.3
+c.example.test. 9 IN A 192.0.2.3'
	has '3 records removed, 3 added' err
}

@test "the list is what comm finds, with any workers and memory" {
	make_keys example.test
	hosts 600 a | zone 1 | zone-sign -K keys --now 2027-01-01 >old
	hosts 700 a | sed '/^h.*7 /d; /^h.*3 /s/TXT a/TXT b/' | zone 2 |
		zone-sign -K keys --now 2027-01-01 >new
	zone-cat old | sort >a
	zone-cat new | sort >b
	exits 1 zone-diff -j 1 old new
	same "$(sed -n 's/^-//p' out | sort)" "$(comm -23 a b)"
	same "$(sed -n 's/^+//p' out | sort)" "$(comm -13 a b)"
	mv out first
	exits 1 zone-diff -j 4 --memory 1M old new
	cmp first out
}

@test "case counts in the names whose case is signed" {
	zone 1 >old <<<'@ NSEC a A'
	zone 1 >new <<<'@ NSEC A A'
	exits 1 zone-diff old new
}

@test "a server would ignore no part of an update" {
	awkward_zones
	zone-diff --wire --tcp old new >stream
	same "$(update_oracle apply old new stream)" 1
	zone-diff --wire old new | cmp - <(tail -c +3 stream)
}

@test "a large change is split between sets, with room for the longest SIG(0)" {
	make_keys example.test
	hosts 200 a | zone 1 | zone-sign -K keys --now 2027-01-01 >old
	hosts 200 b | zone 9 | zone-sign -K keys --now 2027-01-02 >new
	refuses 'needs 3 messages: give --tcp' zone-diff --wire old new
	exits 0 zone-diff --wire --tcp old new
	empty err
	same "$(update_oracle apply old new out)" 3
}

@test "each later message requires what an earlier one did, or there is a warning" {
	make_keys example.test
	hosts 0 | zone 1 >v0
	hosts 320 a | zone 10 >v1
	so-signzone -K keys --now 2027-01-01 --serial 20 v1 >v2
	so-signzone -K keys --now 2027-01-02 --serial 30 v1 >v3
	hosts 0 | zone 40 >v4
	for n in 0 2 3; do
		exits 0 zone-diff --wire --tcp v$n v$((n + 1))
		empty err
		(($(update_oracle apply v$n v$((n + 1)) out) > 1))
	done
	sed 's/^.TTL 300/&0/; s/ 10 7200/ 19 7200/' v1 >slower
	exits 0 zone-diff --nsupdate v1 slower
	has '2 of the 3 messages have no prerequisite' err
}

@test "a large owner is split by set, and a large set is deleted by name" {
	{ long_text big 200 a && long_text big 200 a | sed s/TXT/SPF/; } >records
	zone 1 <records | cat - <(hosts 0) >old
	tr a b <records | zone 3 | cat - <(hosts 0) >new
	zone-diff --wire --tcp old new >stream
	same "$(update_oracle apply old new stream)" 2
	long_text big 200 c >>new
	refuses 'big.example.test. TXT does not fit one message' \
		zone-diff --wire --tcp old new
}

@test "addresses come before the records that need them, and go after" {
	awkward_zones
	zone-diff --nsupdate old new | grep -E '^update.* (NS|MX|SOA|ns..example.test. .*A) |z-mail' |
		grep -v 'cut\.' | cut -d ' ' -f 2,3 >order
	same "$(xargs <order)" "add ns2.example.test. add z-mail.example.test. \
add example.test. delete example.test. add example.test. \
delete ns1.example.test. add example.test."
}

@test "zone data never becomes a command of the script" {
	awkward_zones
	long_text long 240 '\010' >>new
	exits 0 zone-diff --nsupdate old new
	same "$(grep -Ev '^update (add|delete) ' out)" 'zone example.test.
prereq yxrrset example.test. IN SOA ns1.example.test. hostmaster.example.test. 4294967295 7200 900 1209600 300
check-names off
send'
	has '^update add \\010send\\010\\;\\032x\.example\.test\. 300 IN TXT "\\010update' out
	(($(wc -L <out) < 131072))
}

@test "the script has the drafts' types in generic form" {
	zone 1 </dev/null >old
	zone 2 >new <<<'h TALINK . .'
	exits 0 zone-diff --nsupdate old new
	has '^update add h.example.test. 300 IN TYPE58 \\# 2 0000$' out
}

@test "a serial that the server would not end with is reported" {
	hosts 1 a | zone 5 >old
	hosts 1 b | zone 4 >new
	refuses 'new:3: serial 4 is not later than 5' zone-diff --wire old new
	hosts 1 b | zone 5 >new
	exits 0 zone-diff --nsupdate old new
	has 'the serial is unchanged' err
	hosts 700 b | zone 6 >new
	exits 0 zone-diff --nsupdate old new
	has '3 messages will take .* past 6.* at least 8' err
	sed '/^send/q' out >first
	has '^update add .* SOA .* 6 ' first
}

@test "no update may void the RRSIG of the SOA" {
	make_keys example.test
	hosts 1 a | zone 5 | zone-sign -q -K keys --serial 5 >old
	hosts 1 b | zone 5 | zone-sign -q -K keys --serial 5 >tied
	hosts 300 b | zone 6 | zone-sign -q -K keys --serial 6 >large
	for form in --nsupdate --wire; do
		refuses 'serial is unchanged.*voids .* at least 6 ' zone-diff $form old tied
	done
	refuses 'messages will take .* past 6, which voids' zone-diff --wire --tcp old large
	needed=$(grep -oP 'at least \K[0-9]+' err)
	hosts 300 b | zone 6 | zone-sign -q -K keys --serial "$needed" >large
	exits 0 zone-diff --wire --tcp old large
	empty err
	exits 1 zone-diff old tied
	exits 0 zone-diff --nsupdate --allow soa-signature old tied
	has '^update add h1.* TXT "b' out
}

@test "misuse and zones that do not belong together are exit 2" {
	hosts 1 a | zone 1 >old
	zone 2 </dev/null >bare
	refuses 'give two zone files' zone-diff old
	refuses 'only one zone' zone-diff - -
	refuses 'needs --wire' zone-diff --tcp old old
	refuses 'nsupdate.*wire' zone-diff --nsupdate --wire old old
	refuses 'absent' zone-diff old absent
	refuses 'is child.example.test' zone-diff old "$TESTDATA/child.zone"
	refuses 'differ in class' zone-diff old <(sed 's/ SOA/ CH SOA/' bare)
	refuses 'SOA' zone-diff old - <<<'a.example.test. 1 A 192.0.2.1'
	refuses 'last NS of the apex' zone-diff --wire old bare
}
