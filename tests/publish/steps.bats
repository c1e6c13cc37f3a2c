#!/usr/bin/env bats
# zone-roll --state, and manual-mode.

load ../helpers
load ../publish
load ../captures

two_zones() {
	small_zone >zones/b.test.zone
	write_policy
	secure --policy policy
}

# The zones for which the last command has made a key of that role.
made() {
	sed -n "s/: make $1 .*//p" out | sort | xargs
}

@test "a rollover starts in the named zones, or else in all, by their stored policy" {
	two_zones
	exits 0 roll_at 101 --start zsk B.TEST.
	same "$(made ZSK)" b.test.
	exits 0 roll_at 101 --start ksk
	same "$(made KSK)" 'b.test. example.test.'
	exits 0 at 101
	same "$(rdata signed/b.test.signed - DNSKEY | wc -l) $(rdata "$SIGNED" - DNSKEY | wc -l)" '4 3'
}

@test "a compromised key is found in whichever zone has it" {
	two_zones
	exits 0 roll_at 101 --compromised "$(signers)"
	same "$(made ZSK)" example.test.
	exits 0 roll_at 101 --compromised ksk
	same "$(made KSK)" 'b.test. example.test.'
	exits 0 at 101
}

@test "a zone or a key that the state lacks is an error, and makes nothing" {
	two_zones
	cp -a state before
	exits 2 roll_at 101 --start zsk other.test
	exits 2 roll_at 101 --compromised Kother.test.+013+00001
	exits 2 zone-roll --state missing --start zsk
	exits 0 roll_at 101 --start zsk --dry-run
	diff -r before state
	[[ ! -e missing ]]
}

@test "a mistyped zone among several is an error" {
	two_zones
	exits 2 roll_at 101 --start zsk b.test exmaple.test
	has exmaple.test err
}

@test "one zone's trouble does not stop the others" {
	two_zones
	echo damage >state/b.test/ledger
	exits 2 roll_at 101 --start zsk
	has b.test err
	same "$(made ZSK)" example.test.
}

@test "in manual-mode each step waits for --step, and signatures do not" {
	write_policy
	sed -i 's/zsk lifetime unlimited/zsk lifetime 30d/' policy
	secure --policy policy
	sed -i 's/^};/manual-mode yes; };/' policy
	before=$(signers)
	for hour in 101 300 500 700 900; do at $hour --policy policy; done >said 2>&1
	same "$(grep -c '\[manual-step\]' said)" 1
	same "$(rdata "$SIGNED" - DNSKEY | wc -l)" 2
	good_on 40 "$SIGNED"
	exits 0 roll_at 901
	same "$(made ZSK)/" /
	exits 0 roll_at 901 --step example.test
	same "$(made ZSK)" example.test.
	at 901 >/dev/null
	exits 0 roll_at 902 --step
	at 902 >/dev/null
	exits 0 at 910
	rule manual-step
	same "$(rdata "$SIGNED" - DNSKEY | wc -l) $(next_signers 910)" "3 $before"
	roll_at 911 --step >/dev/null
	edit new
	exits 0 at 911
	[[ $(signers) != "$before" ]]
}

@test "manual-mode signs a new zone, and holds its CDS" {
	write_policy 'manual-mode yes;'
	at 0 --policy policy >/dev/null
	good_on 0 "$SIGNED"
	exits 0 at 48
	lacks $'\tCDS\t' "$SIGNED"
	roll_at 49 --step >/dev/null
	at 49 >/dev/null
	has $'\tCDS\t' "$SIGNED"
}

@test "manual-mode does not hold the steps that replace a stolen or a lost key" {
	write_policy
	secure --policy policy
	write_policy 'manual-mode yes;'
	at 101 --policy policy >/dev/null
	mkdir start && cp -a state signed start
	bad=$(signers)
	for mishap in stolen lost; do
		rm -r state signed && cp -a start/* .
		if [[ $mishap == stolen ]]; then
			roll_at 102 --compromised "$bad" >/dev/null
		else
			rm "$KEYS"/*"$bad".private
		fi
		for hour in 102 106 140 170 360 400; do at $hour || ((hour < 140)); done
		[[ $(signers) != "$bad" ]]
		same "$(rdata "$SIGNED" - DNSKEY | wc -l)" 2
	done
}
