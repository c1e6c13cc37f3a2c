#!/usr/bin/env bats
# Recipes as they are printed: single steps, many zones, and the five documents.

load ../helpers
load ../recipes

prepare() {
	cp "$TESTDATA/example.zone" .
}

# Notes the flags and algorithm of each key, and the algorithms that sign the SOA.
note_day() {
	echo "$1:" "$(rdata example.signed - DNSKEY | awk '{ printf "%s/%s ", $1, $3 }')" \
		"$(rdata example.signed - RRSIG | awk '$1 == "SOA" { printf "%s ", $2 }')" |
		xargs >>days
}

@test "first signing, and then daily signing for two months" {
	establish
	has 'Send no DS to the parent yet' first
	has $'\tDS\t' first
	peers_accept example.test example.signed
	cp example.signed before
	silent recipe 'Daily signing'
	cmp before example.signed
	sign_daily true 18 36 54
	zone-verify --now +61d example.signed
}

@test "daily signing leaves the zone alone when the source is cut short" {
	establish
	cp example.signed before
	head -n 7 "$TESTDATA/example.zone" >example.zone
	exits 2 recipe 'Daily signing'
	cmp before example.signed
}

@test "daily signing renews signatures though the parent cannot be seen" {
	establish
	rm parent
	exits 0 on_day 20 recipe 'Daily signing'
	has 'DS not seen' err
	zone-verify --now +40d example.signed
}

@test "ZSK rollover" {
	establish
	recipe 'ZSK rollover'
	sign_daily note_day 0 1 2
	same "$(cat days)" '0: 256/13 256/13 257/13 13
1: 256/13 256/13 257/13 13
2: 256/13 257/13 13'
}

@test "KSK rollover" {
	establish
	cp parent before
	recipe 'KSK rollover'
	sign_daily note_day 0 1 2 3
	same "$(cat days)" '0: 256/13 257/13 257/13 13
1: 256/13 257/13 257/13 13
2: 256/13 257/13 257/13 13
3: 256/13 257/13 13'
	exits 1 cmp before parent
}

@test "algorithm rollover" {
	establish
	recipe 'Algorithm rollover'
	sign_daily note_day 0 1 2 3 4 5
	same "$(cat days)" '0: 256/13 257/13 13 15
1: 256/13 256/15 257/13 257/15 13 15
2: 256/13 256/15 257/13 257/15 13 15
3: 256/13 256/15 257/13 257/15 13 15
4: 256/15 257/15 13 15
5: 256/15 257/15 15'
}

@test "going unsigned, and back" {
	establish
	recipe 'Going unsigned'
	sign_daily note_day 0 1 2
	lacks 'RRSIG|DNSKEY|NSEC' example.signed
	mv policy.old policy
	sign_daily note_day 3 4
	same "$(cat days)" '0: 256/13 257/13 13
1: 256/13 257/13 13
2:
3: 256/13 257/13 13
4: 256/13 257/13 13'
	has $'\tDS\t' parent
}

@test "after a long outage, with the ledger lost" {
	establish
	recipe 'ZSK rollover'
	sign_daily true 0
	rm example.ledger
	on_day 60 recipe 'After a long outage'
	sign_daily note_day 60 61 62
	same "$(cat days)" '60: 256/13 256/13 257/13 13
61: 256/13 256/13 257/13 13
62: 256/13 257/13 13'
}

@test "key sets signed offline" {
	recipe 'Key sets signed offline'
	peers_accept example.test example.signed
	zone-sign -K zsk --keyset keysets --now +95d --expiration +10d example.zone |
		zone-verify --now +104d
	refuses 'no key set .* valid' zone-sign -K zsk --keyset keysets --now +112d example.zone
}

@test "two signers" {
	recipe 'Two signers'
	same "$(zone-cat --type DNSKEY,CDS a.signed)" "$(zone-cat --type DNSKEY,CDS b.signed)"
	same "$(rdata a.signed - CDS | wc -l)" 2
	peers_accept example.test b.signed
}

@test "zones from git, with CI and the monitor" {
	clone_zones 12
	recipe 'Checks in CI'
	recipe 'Many zones from git'
	cp signed/z2.test.signed before
	echo 'www A bad' >>zones/z2.test.zone
	echo 'www A 192.0.2.1' >>zones/z3.test.zone
	rm -r state/z4.test/keys
	exits 1 recipe 'Checks in CI'
	exits 1 recipe 'Many zones from git'
	has '^1 changed, 9 unchanged, 2 failed$' out
	has 'z4.test.*restore it' err
	cmp before signed/z2.test.signed
	recipe 'Expiry monitor'
	same "$(jq -sc 'map(select(.status == "ok").serial) | [length, add]' status.json)" '[12,25]'
	exits 3 on_day 11 recipe 'Expiry monitor'
	has '"expiring"' status.json
}

@test "the offline and parallel recipes move the serial" {
	recipe 'Key sets signed offline'
	echo 'new A 192.0.2.9' >>example.zone
	"$ROOT/tests/tools/examples" "$ROOT/man/zonewright-recipes.7" 'Key sets signed offline' |
		sed -n '/^if /,$p' | bash -e -o pipefail
	has ' 2026010101 ' example.signed

	make_zones zones 2
	recipe 'Many zones in parallel'
	echo 'www A 192.0.2.1' >>zones/z1.test.zone
	recipe 'Many zones in parallel'
	same "$(zone-verify --each --json signed/* | jq -sc 'map(.serial)')" '[3,2]'
}

# with_publish PAGE: runs its recipe.  Then "later DAY..." repeats the last command.
with_publish() {
	cp "$TESTDATA/child.zone" .
	run_examples "$1" 'WITH ZONE-PUBLISH' >/dev/null
	JOB=$(sed -n '/^zone-publish /,$p' "$WORK/.examples")
	: >ds
}

# The parent of example.test follows.  No run may warn.
later() {
	local day

	for day; do
		exits 0 eval "$JOB --now +${day}d --parent-ds <(cat ds; echo \$'test. 60 SOA a. b. 1 1 1 1 1\nexample.test. 60 NS a.')"
		empty err
		zone-keys --state state --now "+${day}d" --ds example.test >ds
	done
}

# The child gets another key by day 20.
roll_child() {
	local old

	later 1 2
	old=$(rdata signed/child.example.test.signed - DNSKEY)
	zone-roll --state state --now +2d --start csk child.example.test >/dev/null
	later 3 4 5 6 10 14 18 20
	same "$(rdata signed/child.example.test.signed - DNSKEY | grep -vcxF "$old")" 1
	same "$(rdata signed/child.example.test.signed - DNSKEY | wc -l)" 1
}

@test "so-dnssec(7): the DSSO and the OSIG follow a rollover" {
	with_publish so-dnssec.7
	roll_child
	so-validate --now +20d --anchor ds www.child.example.test A signed/*
	so-validate --now +20d --cert ca.pem www.child.example.test A signed/child.*
}

@test "nsec2(5): denials validate after a rollover, and the salt changes" {
	salt() { zone-cat --type NSEC2 signed/child.* | awk '{ print $7 }' | sort -u; }

	with_publish nsec2.5
	first=$(salt)
	roll_child
	same "$(salt)" "$first"
	later 25 31
	[[ $(salt) =~ ^[0-9A-Fa-f]{8}$ && $(salt) != "$first" ]]
	deleg-validate --now +31d --anchor ds none.child.example.test A signed/*
}

@test "deleg(5): the ds follows a rollover, and a shared key signs" {
	with_publish deleg.5
	roll_child
	same "$(zone-cat --type DELEG signed/example.* | deleg-ds-encode --parent example.test --decode | cut -f 5)" \
		"$(rdata signed/example.test.signed child.example.test. DS)"
	for child in child shop; do
		deleg-validate --now +20d --anchor ds "www.$child.example.test" A signed/*
	done
}

@test "talink(5): the first anchor walks to the next year's key" {
	with_publish talink.5
	later 1 2
	cp ds anchor
	later $(seq 6 4 426)
	exits 1 zone-verify --now +426d --anchor anchor signed/*
	talink-walk --now +426d --anchor anchor --provider history.example.test \
		--history signed/* -f anchor signed/*
	zone-verify --now +426d --anchor anchor signed/*
}

# The server is stood in for by an oracle that applies updates by RFC 2136.
@test "sig0(7): an edit goes out as a signed update, and a lost one is sent again" {
	mkdir mock
	printf '%s\n' '#!/bin/sh' '[ -e served ] || cp signed/* served' 'cat served' >mock/dig
	cat >strip.py <<-'END'
		import sys
		message = sys.stdin.buffer.read()[2:]
		message = message[:10] + b"\0\0" + message[12:message.rindex(b"\0\0\x18\0\xff\0\0\0\0")]
		sys.stdout.buffer.write(len(message).to_bytes(2, "big") + message)
	END
	cat >mock/socat <<-END
		#!/bin/sh
		cat >sent && [ ! -e down ] && sig0-verify --key hosts/*.key --tcp sent &&
		    $PYTHON strip.py <sent >update &&
		    $PYTHON -B $ROOT/tests/oracle/update.py apply served signed/* update && cp signed/* served
	END
	chmod +x mock/*
	PATH=$WORK/mock:$PATH
	with_publish sig0.7
	JOB="key=$(echo hosts/*.key); $JOB"
	echo 'new A 192.0.2.9' >>example.zone
	touch down
	exits 1 eval "$JOB"
	has '\[command\]' err
	rm down
	eval "$JOB"
	has '^new' served
}
