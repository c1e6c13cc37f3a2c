#!/usr/bin/env bats
# How a run of zone-publish reads the state, and how far it believes files.

load ../helpers
load ../publish

# reads_once COMMAND...: it opens the ledger, and each key file, once to read it.
reads_once() {
	printf '%s\n' "$LEDGER" "$KEYS"/K*.{key,private,state} | sort >wanted
	has '\.private$' wanted
	ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0 \
		strace -f -qq -y -o trace -e trace=open,openat "$@" >out 2>err || true
	sed -nE "/O_RDONLY/s,.*= [0-9]+<$(pwd -P)/(.*)>$,\1,p" trace | grep -Fxf wanted | sort >got
	diff got wanted
}

@test "one run reads the ledger and each key file once" {
	strace -o /dev/null true || skip "strace cannot trace here"
	set -- zone-publish -j 1 --state state --out signed zones --now
	establish
	cp "$SIGNED" at.rest
	reads_once "$@" "$(day 3)"
	cmp "$SIGNED" at.rest
	echo 'new A 192.0.2.9' >>zones/example.zone
	reads_once "$@" "$(day 3)"
	has '^new\.' "$SIGNED"

	reads_once zone-roll -K "$KEYS" --ledger "$LEDGER" --now "$(day 3)" --start csk example.test
	reads_once "$@" "$(day 3)" --json
	reads_once "$@" "$(day 4)"
	same "$(rdata "$SIGNED" - DNSKEY | wc -l)" 2

	echo bad >>zones/example.zone
	reads_once "$@" "$(day 16)"
	good_on 25 "$SIGNED"
}

# child_awaits DAY [OPTION...]: whether the child has yet to see its DS.
child_awaits() {
	publish "$@" --json | jq 'select(.zone | startswith("child")).awaiting_parent' || true
}

@test "a child does not see its DS in a parent's file that is not the served one" {
	cp "$TESTDATA/child.zone" zones
	publish 0
	cp -a state state.early
	publish 2
	has $'\tDS\t' "$SIGNED"
	cp -a state state.late
	cp -a signed signed.late
	same "$(child_awaits 3)" false

	rm -r state signed && cp -a state.late state && cp -a signed.late signed
	cp state.early/example.test/ledger "$LEDGER"
	same "$(child_awaits 3)" true
}

@test "a child does not see its DS while a later version of the parent is pending" {
	cp "$TESTDATA/child.zone" zones
	establish
	cp "$SIGNED" served
	echo 'new A 192.0.2.9' >>zones/example.zone
	cp -a state/child.example.test child.state
	exits 1 publish 2 --run false

	# The servers may have either version, whichever the file is.
	rm -r state/child.example.test && mv child.state state/child.example.test
	cp served "$SIGNED"
	same "$(child_awaits 3)" true
}

@test "a published file with the ledger's serial but other records is noticed" {
	establish
	before=$(serial)
	{ cat zones/example.zone && echo 'other A 192.0.2.9'; } >other.zone
	zone-sign -q -K "$KEYS" --now "$(day 2)" --serial "$before" other.zone >"$SIGNED"
	exits 0 publish 3
	has '\[previous-damaged\]' err
	lacks '^other\.' "$SIGNED"
	(($(serial) > before))
}

@test "a child's DS goes with its delegation" {
	cp "$TESTDATA/child.zone" zones
	establish
	has $'\tDS\t' "$SIGNED"
	sed -i '/child/d' zones/example.zone
	echo 'child A 192.0.2.9' >>zones/example.zone
	publish_only 3 zones/example.zone
	same "$(rdata "$SIGNED" child.example.test. A)" 192.0.2.9
	lacks $'\tDS\t' "$SIGNED"
}

@test "a source that has become a FIFO is not waited for" {
	establish
	rm zones/example.zone && mkfifo zones/example.zone
	exits 1 timeout 60 zone-publish --state state --out signed --now "$(day 12)" zones
	good_on 25 "$SIGNED"
}

@test "a renewal whose reload fails is offered to the servers once, and stays pending" {
	establish
	echo bad >>zones/example.zone
	exits 1 publish 12 --json --run "sh -c 'echo reload >>calls; false'"
	same "$(cat calls) $(jq .pending out)" 'reload true'
	good_on 25 "$SIGNED"
}
