#!/usr/bin/env bats
# zone-publish, with a failure or a kill as it writes.

load ../helpers
load ../faults
load ../publish
load ../captures

@test "a full disk or a kill loses nothing; tests/simulate has every write" {
	sweep_both 13
}

@test "a first version whose keys cannot be stored stays out of the ledger" {
	mkdir start
	cp -a zones start
	for n in 3 4 5 6; do
		exits 1 inject file $n zone-publish -j 1 --state state --out signed --now "$(day 2)" zones
		recovers
	done
}

# unwritten JUDGE ARGUMENT...: judges each run on day 7 that cannot write the signed file.
unwritten() {
	local judge=$1

	only_those() {
		if grep -q "cannot write $SIGNED" err; then "$judge" && echo >>judged || return; fi
		rm -rf state signed zones && cp -a start/* .
	}
	mkdir start
	cp -a state signed zones start
	sweep file 2 only_those zone-publish -j 1 --state state --out signed --now "$(day 7)" "${@:2}"
	(($(wc -l <judged) > 1))
}

@test "the settings and keys of a version that cannot be written are logged once, and kept" {
	kept() {
		publish 7 --policy policy >out 2>err && empty err &&
			same "$(grep -c '"settings"' state/example.test/log)" "$(cat settings)" &&
			same "$(grep -c 'make ZSK' state/example.test/log)" 1
	}
	establish
	echo 'dnssec-policy p { keys { ksk lifetime P1Y algorithm 13; zsk lifetime 90d algorithm 13; }; };' >policy
	publish 7 --dry-run --policy policy | grep -c ' setting: ' >settings
	unwritten kept --policy policy zones
}

@test "a child keeps its DS if the version without its delegation cannot be written" {
	has_ds() {
		cp whole zones/example.zone
		publish_only 7 zones/example.zone >out && same "$(rdata "$SIGNED" - DS)" "$(cat ds)"
	}
	small_zone child.example.test. >zones/child.zone
	for n in 0 2 4 6; do publish $n >/dev/null; done
	rdata "$SIGNED" - DS >ds
	has . ds
	cp zones/example.zone whole
	sed -i /child/d zones/example.zone
	unwritten has_ds zones/example.zone
}

@test "the next run removes what a killed one has left in the output folder" {
	tidied() {
		publish 0 >/dev/null && only signed example.test.signed && edit "h$((++edits))"
	}
	publish 0 && edit new
	SIGNAL=KILL sweep file 3 tidied zone-publish -j 1 --state state --out signed --now "$(day 0)" zones
}
