#!/usr/bin/env bats
# STATE/NAME/log, and zone-keys --log.

load ../helpers
load ../publish
load ../captures

LOG=state/example.test/log

# entries EVENT FILTER
entries() {
	jq -r "select(.event == \"$1\") | $2" $LOG
}

@test "a version has its time, user, serial, digest, counts and keys" {
	secure
	: >$LOG
	sed -i /^ftp/d zones/example.zone && edit one && edit two
	at 101 >/dev/null
	at 102
	same "$(entries version '[.time, .user, .serial, .file_sha256, .added, .removed, .keys[].tag] | join(" ")')" \
		"2030-01-05T05:00:00Z $(id -un) $(serial) $(sha256sum <"$SIGNED" | cut -c -64) 2 1 $(signers)"
	same "$(entries version .source_sha256)" "$(sha256sum <zones/example.zone | cut -c -64)"
	same "$(wc -l <$LOG)" 1
}

@test "steps, also those of zone-roll, and settings are recorded" {
	secure
	: >$LOG
	roll_at 101 --start csk >steps
	same "$(entries step .text)" "$(sed -n 's/^example.test.: //p' steps)"
	at 101 --zonemd >/dev/null
	has zonemd <(entries settings .text)
}

@test "a refusal is recorded once, a waiver with its rule, and each renewal" {
	for n in {1..30}; do edit "n$n"; done
	secure
	: >$LOG
	cp "$TESTDATA/example.zone" zones
	for hour in 101 102 300 301; do exits 1 at $hour; done
	same "$(entries refusal .rule)" shrunk
	same "$(entries renewal .serial)" "$(serial)"
	exits 0 at 302 --allow shrunk
	has shrunk <(entries waiver .)
	same "$(entries version .removed | tail -n 1)" 30
}

@test "a waiver that waives nothing is not recorded" {
	secure
	edit new
	at 101 --allow shrunk >/dev/null
	lacks waiver $LOG
}

@test "--log answers which keys were in use on a day" {
	write_policy
	secure --policy policy
	first=$(signers)
	roll_at 101 --start zsk >/dev/null
	for hour in 101 110 300 400 500; do at $hour >/dev/null; done
	keys_at 50 --log | tail -n 1 >early
	keys_at 500 --log example.test | tail -n 1 >late
	has " $first \([^)]*signs the data" early
	lacks " $(signers) " early
	has " $(signers) \([^)]*signs the data" late
	lacks " $first " late
}

@test "a log may be lost, cut off or unwritable" {
	secure
	rm $LOG
	silent at 101
	exits 0 keys_at 101 --log
	printf '{"time":"2030' >$LOG
	edit one && at 102 >/dev/null
	has "serial $(serial)," <(keys_at 102 --log)
	rm $LOG && mkdir $LOG
	edit two
	exits 0 at 103
	rule log
	has ^two "$SIGNED"
}

@test "what users wrote stays text" {
	secure
	printf 'a"\033[2J\377 A bad\n' >>zones/example.zone
	exits 1 at 101
	same "$(entries refusal .event)" refusal
	exits 0 keys_at 101 --log
	lacks $'\033' out
}
