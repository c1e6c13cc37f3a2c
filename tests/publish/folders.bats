#!/usr/bin/env bats
# A folder of sources hides nothing.

load ../helpers
load ../publish
load ../captures

published() {
	find signed -name '*.signed' -printf '%f\n' | sed 's/.signed$//' | sort | xargs
}

@test "a file that names its zone is signed, whatever it is called" {
	small_zone a.test. >zones/a.test.hosts
	small_zone 1.168.192.in-addr.arpa. >zones/db.192.168.1
	small_zone b.test. >'zones/my zone'
	small_zone >zones/db.c.test
	echo 'Ask the hostmaster first.' >zones/README
	exits 0 at 0
	empty err
	same "$(published)" '1.168.192.in-addr.arpa a.test b.test c.test example.test'
}

@test "a file with an SOA and no plausible name fails the run, and the others are signed" {
	for name in db.192.168.1 forward.zone bücher.test.zone a.test.hosts template; do
		small_zone >zones/$name
		exits 1 at 0
		has 'ORIGIN.*\[unnamed-zone\]' err
		same "$(published)" example.test
		rm zones/$name
	done
}

@test "a file's name gives a zone that the state has" {
	small_zone internal. >zones/internal.zone
	at 0 >/dev/null
	{ small_zone && echo 'new A 192.0.2.1'; } >zones/internal.zone
	exits 0 at 1
	has '^new.internal.\s' signed/internal.signed
}

@test "a file that a source includes is no source" {
	small_zone >zones/common
	# shellcheck disable=SC2016 # a directive starts with a dollar sign
	echo '$INCLUDE common' | tee zones/a.test.zone >zones/b.test.zone
	exits 0 at 0
	same "$(published)" 'a.test b.test example.test'
}

@test "copies are passed over, but not a zone under a domain that is named like one" {
	for ending in .save .save.1 .old .bak '~' .orig .dpkg-dist .20291231 -2029-12-31 ' copy'; do
		cp zones/example.zone "zones/example.zone$ending"
	done
	small_zone >zones/db.a.test
	small_zone a.test.new. >zones/db.a.test.new
	exits 0 at 0
	empty err
	same "$(published)" 'a.test a.test.new example.test'
}

@test "a subfolder with zones is reported when it is first seen" {
	mkdir -p zones/customers/more zones/notes
	echo text >zones/notes/todo
	small_zone >zones/customers/more/a.test.zone
	exits 0 at 0
	has 'customers .*\[subfolder\]' err
	lacks notes err
	silent at 1
}

@test "a journal that is newer than its source is reported once" {
	at 0 >/dev/null
	touch -d yesterday zones/example.zone.jnl
	silent at 1
	touch -d tomorrow zones/example.zone.jnl
	exits 0 at 1
	rule journal
	silent at 1
}

@test "a parent that does not delegate its child is reported" {
	small_zone >zones/child.example.test.zone
	small_zone >zones/stray.example.test.zone
	exits 0 at 0
	has 'stray.*\[not-delegated\]' err
	lacks 'child\.' err
}

@test "two sources of a zone are refused, and the published one is renewed" {
	establish
	small_zone example.test. >zones/inner.zone
	renewed 1 'recipes.*\[views\]'
}

@test "a run for a second output folder leaves the first one's commands" {
	at 0 --run true >/dev/null
	exits 1 zone-publish --state state --out other --now "$(hour 1)" --run '' zones
	edit new
	exits 0 at 2
	rule command-missing
}

@test "a second output folder is refused while the first holds the zone" {
	at 0 >/dev/null
	set -- zone-publish --state state --out other --now "$(hour 1)" zones
	exits 1 "$@"
	rule views
	[[ ! -e other/example.test.signed ]]
	mv "$SIGNED" other
	exits 0 "$@"
}
