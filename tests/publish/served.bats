#!/usr/bin/env bats
# zone-keys --queries and zone-publish --served, with captures that no server gave.

load ../helpers
load ../publish
load ../captures

# look HOUR [FILE]: ns1 has the published zone, and ns2 has FILE.
look() {
	{ serves "$1" ns1 && serves "$1" ns2 "${2-}" && parent_has "$1" ds; } >seen
}

# A secure zone, which both servers have been seen with.  The file "old" is a copy.
watched() {
	write_policy
	secure --policy policy
	look 101
	silent at 101 --served seen
	cp "$SIGNED" old
}

# The same with a new ZSK, published at hour 102, which signs once caches have it.
rolling() {
	watched
	NEW=$(roll_at 102 --start zsk | sed -n 's/.*make ZSK \([0-9]*\).*/\1/p')
	at 102 --served seen >/dev/null
	OLD=$(signers old)
}

@test "the batch asks each name server for SOA and DNSKEY, and then for the DS" {
	at 0 >/dev/null
	same "$(keys_at 0 --queries | sed 's/ +.*//')" "$(printf '%s\n' \
		@ns{1,2}.example.test.' example.test. '{SOA,DNSKEY} 'example.test. DS')"
	same "$(keys_at 0 --queries --server ::1@5300 --server 127.0.0.1 --resolver 127.0.0.2@54 |
		sed 's/ +.*//')" "$(printf '%s\n' {'@::1 -p 5300',@127.0.0.1}' example.test. '{SOA,DNSKEY} \
		'@127.0.0.2 -p 54 example.test. DS')"
	for bad in '' @53 'a b' a@ a@0 a@65536 a@5x; do
		refuses --server keys_at 0 --queries --server "$bad"
	done
}

@test "odd names stay names in the batch" {
	printf '%s\n' '-f\032x\010\@y.test. 60 SOA a. b. 1 1 1 1 1' ' NS +short\032-f.example.' >zones/example.zone
	at 0 --allow unloadable >/dev/null
	same "$(keys_at 0 --queries | sed -n '1s/ +.*//p')" \
		'@\043short\032-f.example. \045f\032x\010\064y.test. SOA'
}

@test "waits count from when every server had the version" {
	rolling
	look 103 old
	exits 0 at 103 --served seen
	look 110 old
	exits 1 at 110 --served seen
	same "$(next_signers 110)" "$OLD"
	look 120
	exits 0 at 120 --served seen
	exits 0 at 122 --served seen
	same "$(next_signers 122)" "$OLD"
	exits 0 at 123 --served seen
	same "$(next_signers 123)" "$NEW"
}

@test "a server that stays behind fails the zone, and edits still go out" {
	watched
	edit first
	exits 0 at 102 --served seen
	look 103 old
	exits 0 at 103 --served seen
	look 104 old
	edit second
	exits 1 at 104 --served seen
	has 'ns2 .*\[server-behind\]' err
	lacks ns1 err
	has ^second "$SIGNED"
	exits 1 at 105
	look 106
	silent at 106 --served seen
}

@test "a server that refuses the zone fails it" {
	watched
	{ serves 102 ns1 && refuses_zone 102 ns2; } >seen
	exits 1 at 102 --served seen
	has 'ns2 .*\[server-refuses\]' err
}

@test "a server fails the zone after a day of silence, and holds the waits till its zone expires" {
	rolling
	for hour in 110 125 126 300 430 440 443; do
		{ serves $hour ns1 && is_down ns2 && parent_has $hour ds; } >seen
		exits $((hour > 125)) at $hour --served seen
		((hour <= 125)) || has 'ns2 .*\[server-silent\]' err
		((hour == 443)) || same "$(next_signers $hour)" "$OLD"
	done
	same "$(next_signers 443)" "$NEW"
}

@test "a server on another port is the same one when its query fails" {
	watched
	{ serves 102 ns1 | sed 's/#53/#5300/' && parent_has 102 ds; } >seen
	silent at 102 --served seen
	{ is_down ns1 5300 && parent_has 127 ds; } >seen
	exits 1 at 127 --served seen
	has 'ns1@5300 .*\[server-silent\]' err
}

# dig prints nothing on standard output for a server whose address it cannot find.
@test "a name server that dig has skipped still holds the waits" {
	write_policy
	secure --policy policy
	{ serves 101 ns1.example.test. && serves 101 ns2.example.test. && parent_has 101 ds; } >seen
	at 101 --served seen
	before=$(signers)
	roll_at 102 --start zsk >/dev/null
	at 102 >/dev/null
	{ serves 103 ns1.example.test. && parent_has 103 ds; } >seen
	at 103 --served seen
	at 110 --served seen
	same "$(next_signers 110)" "$before"
}

@test "a server that is no longer asked stops counting" {
	watched
	for hour in 102 120 130 160; do
		{ serves $hour ns1 && parent_has $hour ds; } >seen
		at $hour --served seen || ((hour < 160))
	done
}

@test "signatures near their end fail the zone before the server counts as behind" {
	watched
	look 300
	exits 0 at 300 --served seen
	look 301 old
	exits 1 at 301 --served seen
	has 'ns2 .*\[server-expiring\]' err
}

@test "a restored backup shows as a server that is ahead, and the next serial passes it" {
	watched
	mkdir backup && cp -a state signed backup
	for n in 1 2 3; do edit "e$n" && at $((101 + n)) >/dev/null; done
	look 105
	ahead=$(serial)
	rm -r state signed && cp -a backup/* .
	exits 1 at 105 --served seen
	rule server-ahead
	(($(serial) > ahead))
	look 106
	exits 0 at 106 --served seen
}

@test "a restored backup does not push its stale keys over a good zone" {
	watched
	mkdir backup && cp -a state signed backup
	roll_at 102 --start zsk >/dev/null
	for hour in 102 103 106 107 250 251; do
		look $hour
		at $hour --served seen >/dev/null
	done
	look 252
	cp "$SIGNED" good
	[[ $(signers good) != "$(signers old)" ]]
	rm -r state signed && cp -a backup/* .
	exits 1 at 252 --served seen
	rule server-ahead
	silent comm -13 <(rdata "$SIGNED" - DNSKEY | sort) <(rdata good - DNSKEY | sort)
	[[ $(signers) != "$(signers old)" ]]
	good_on 11 "$SIGNED"
}

@test "a restored backup does not replace a KSK that it has never seen" {
	watched
	mkdir backup && cp -a state signed backup
	roll_at 102 --start ksk >/dev/null
	for hour in 102 103 106 107 108 150 170; do
		keys_at $hour --ds >ds
		look $hour
		at $hour --served seen --parent-ds seen >/dev/null
	done
	cp "$SIGNED" good
	look 172
	rm -r state signed && cp -a backup/* .
	edit new
	exits 1 at 172 --served seen --parent-ds seen
	rule server-ahead
	(($(serial) < $(serial good)))
}

@test "a second signer shows by its keys, unless it is a peer" {
	watched
	zone-publish --state other --out theirs --now "$(hour 100)" zones >/dev/null
	look 102 theirs/*
	exits 1 at 102 --served seen
	has 'ns2 .*\[server-keys\]' err
	look 103
	exits 0 at 103 --served seen
}

@test "a serial that no key of ours signs moves nothing" {
	rolling
	sed "s/ $(serial old) / $(($(serial) + 50)) /" old >forged
	look 103 forged
	exits 0 at 103 --served seen
	look 110 forged
	exits 1 at 110 --served seen
	same "$(next_signers 110)" "$OLD"
	(($(serial) < $(serial forged)))
}

@test "a capture that is empty, stale, early or for another zone hastens nothing" {
	rolling
	: >empty
	cp seen stale
	look 200 && mv seen early
	look 103 && sed 's/example\.test/example.net/g' seen >foreign
	hour=104
	for capture in empty stale early foreign; do
		exits 0 at $((hour += 4)) --served $capture
		same "$(next_signers $hour)" "$OLD"
	done
}

@test "a capture that is cut off anywhere loses no server" {
	rolling
	look 103 old
	for ((size = 1; size < $(wc -c <seen); size += 211)); do
		head -c $size seen >part
		at 103 --served part --parent-ds part 2>err || has 'part:[0-9]+: ' err
	done
	exits 0 at 110
	same "$(next_signers 110)" "$OLD"
}

@test "a stale capture does not say what the parent has now" {
	write_policy
	at 0 --policy policy >/dev/null
	parent_has 1 >parent
	at 48 >/dev/null
	mv zones/example.zone . && small_zone >zones/b.test.zone
	exits 1 at 200 --parent-ds parent --forget example.test
	rule forget
}

@test "captures that stop coming fail the zone after a day, until --served '' ends the watch" {
	rolling
	exits 0 at 110
	exits 1 at 130
	rule server-silent
	same "$(next_signers 130)" "$OLD"
	exits 0 at 131 --served ''
	exits 0 at 134
	same "$(next_signers 134)" "$NEW"
}

@test "a capture that cannot be read does not stop the renewal" {
	watched
	echo 'not a capture' >seen
	exits 2 at 300 --served seen
	has 'seen:1' err
	exits 2 at 301 --served missing
	good_on 16 "$SIGNED"
}

@test "the unsigned zone that servers have before the first version is no trouble" {
	zone-cat zones/example.zone >unsigned
	serves 0 ns1 unsigned >seen
	exits 0 at 0 --served seen
	empty err
	serves 1 ns1 >seen
	exits 0 at 1 --served seen
	empty err
}

@test "a dry run learns nothing" {
	watched
	cp -a state before
	{ serves 102 ns1 && refuses_zone 102 ns2; } >seen
	exits 1 at 102 --served seen --dry-run
	diff -r before state
}
