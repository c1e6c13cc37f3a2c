#!/usr/bin/env bats
# zone-publish --list, --catalog and --forget.

load ../helpers
load ../publish
load ../captures

CATALOG=signed/catalog.test.catalog
LISTS=(--list nsd=nsd.list --list knot=knot.list --list named=named.list --catalog catalog.test)

# lists ZONE...: each server's checker finds those and the catalog, which has those.
lists() {
	local all

	all=$(printf '%s.\n' "$@" catalog.test | sort)
	same "$(nsd-checkconf -o zones nsd.list | sort)" "$all"
	same "$(named-checkconf -l named.list | cut -d ' ' -f 1 | sort)" "$all"
	same "$(sed -n 's/.*domain: "\(.*\)"/\1/p' knot.list | sort)" "$all"
	same "$({ rdata $CATALOG - PTR && echo catalog.test.; } | sort)" "$all"
}

# Two zones, of which example.test is secure and has lost its source.
departed() {
	small_zone >zones/b.test.zone
	secure "${LISTS[@]}"
	mv zones/example.zone .
}

@test "lists and catalog have each published zone, and change only with the set" {
	small_zone >zones/b.test.zone
	echo 'bad' >zones/c.test.zone
	exits 1 at 0 "${LISTS[@]}"
	lists b.test example.test
	silent zone-lint $CATALOG
	same "$(nsd-checkconf -z example.test -o zonefile nsd.list)" "$WORK/$SIGNED"
	rm zones/c.test.zone
	before=$(stat -c %i ./*.list $CATALOG) first=$(serial $CATALOG)
	edit new
	exits 0 at 1 "${LISTS[@]}"
	same "$(stat -c %i ./*.list $CATALOG)" "$before"
	small_zone >zones/c.test.zone
	exits 0 at 1 "${LISTS[@]}"
	lists b.test c.test example.test
	(($(serial $CATALOG) > first))
}

@test "they come from the state, and keep a zone that fails or has lost its source or file" {
	departed
	exits 0 publish_only 5 "${LISTS[@]}" zones/b.test.zone
	lists b.test example.test
	echo bad >>zones/b.test.zone
	rm "$SIGNED" state/.roster ./*.list
	exits 1 at 130 "${LISTS[@]}"
	lists b.test example.test
}

@test "a lost catalog comes back with the same IDs and a later serial" {
	at 0 "${LISTS[@]}" >/dev/null
	mv $CATALOG before
	at 1 "${LISTS[@]}"
	same "$(grep PTR $CATALOG)" "$(grep PTR before)"
	(($(serial $CATALOG) > $(serial before)))
}

@test "a lost state does not empty the catalog" {
	small_zone >zones/b.test.zone
	at 0 "${LISTS[@]}" >/dev/null
	mv state elsewhere
	rm zones/b.test.zone
	at 1 "${LISTS[@]}" >out 2>err || true
	lists b.test example.test
}

@test "a catalog that changes is reloaded, until that succeeds" {
	recorder reload
	at 0 >/dev/null
	touch reload.fails
	exits 1 at 1 --catalog catalog.test --run './reload {zone} {file}'
	rm reload.fails
	for _ in 1 2; do exits 0 at 1 --catalog catalog.test --run './reload {zone} {file}'; done
	same "$(uniq -c reload.calls | xargs)" "2 call catalog.test $CATALOG"
}

@test "the catalog's reload is not left out in silence" {
	exits 0 at 0 --catalog catalog.test --run true
	small_zone new.test. >zones/new.test.zone
	exits 0 at 1 --catalog catalog.test
	has 'the new catalog is pending' err
	exits 1 at 2 --catalog catalog.test --run 'test {zone} != catalog.test'
	exits 1 at 3 --catalog catalog.test
	rule command-missing
	exits 0 at 4 --catalog catalog.test --run true
	exits 0 at 5 --catalog catalog.test
}

@test "templates are named after the policy, if they are asked for" {
	write_policy
	at 0 --policy policy "${LISTS[@]}" >/dev/null
	lacks split nsd.list
	at 1 "${LISTS[@]}" --list-templates
	has 'include-pattern: "split"' nsd.list
	has 'template: "split"' knot.list
	has 'template "split"' named.list
}

@test "NSD finds the file of a zone with a slash in its name" {
	small_zone 0/25.2.0.192.in-addr.arpa. >zones/example.zone
	exits 0 at 0 "${LISTS[@]}"
	zone=0/25.2.0.192.in-addr.arpa
	exits 0 nsd-checkzone $zone "$(nsd-checkconf -z $zone -f -o zonefile nsd.list)"
}

@test "a list that cannot be written fails the run, and the zones are still renewed" {
	at 0 >/dev/null
	exits 1 at 240 --list nsd=missing/list
	has missing/list err
	good_on 14 "$SIGNED"
	for bad in nsd bind=x nsd= nsd=- 0=x; do refuses --list at 241 --list $bad; done
}

@test "a list does not overwrite a file that is not a list" {
	at 0 >/dev/null
	echo 'server:' >nsd.conf
	for file in zones/example.zone nsd.conf; do
		cp $file before
		at 1 --list nsd=$file >out 2>err && false
		cmp before $file
	done
}

@test "a catalog cannot be one of the zones" {
	exits 1 at 0 --catalog example.test
	good_on 0 "$SIGNED"
}

@test "a zone is not given up while the parent may have its DS" {
	departed
	exits 1 at 101 --forget example.test
	rule forget
	ZONE=b.test parent_has 102 >other
	parent_has 102 ds | cat other - >parent
	exits 1 at 102 --forget example.test --parent-ds parent
	parent_has 103 | cat other - >parent
	exits 1 at 103 --forget example.test --parent-ds parent
	has 'until 2030-01-06.*\[forget\]' err
	lists b.test example.test
	parent_has 130 | cat other - >parent
	exits 0 at 130 --forget example.test --parent-ds parent --dry-run
	good_on 5 "$SIGNED"
	exits 0 at 130 --forget example.test --parent-ds parent "${LISTS[@]}"
	lists b.test
	[[ ! -e $SIGNED && ! -e state/example.test ]]
	has PrivateKey state/.archive/*.example.test/keys/*.private
	good_on 5 signed/.archive/*.example.test.signed
	silent at 131 "${LISTS[@]}"
}

@test "a zone whose DS is for another's keys may go" {
	departed
	printf 'example.test.\t60\tIN\tDS\t1 13 2 %064d\n' 1 >theirs
	parent_has 101 theirs >parent
	at 101 --parent-ds parent >out 2>err || true
	parent_has 130 theirs >parent
	exits 0 at 130 --forget example.test --parent-ds parent
}

@test "a zone that still has its source is not given up" {
	at 0 >/dev/null
	exits 1 at 1 --forget example.test --allow forget
	good_on 0 "$SIGNED"
}

@test "the last zone can be given up, and the list command hears of it" {
	recorder list
	at 0 "${LISTS[@]}" --on list=./list >/dev/null
	rm zones/example.zone
	exits 0 at 1 "${LISTS[@]}" --on list=./list --forget EXAMPLE.test. --allow forget
	lists
	same "$(calls list)" 2
}

@test "a mistyped zone is not taken for given up" {
	at 0 >/dev/null
	at 1 --forget exmaple.test >out 2>err || true
	has exmaple.test err
}

@test "a child is given up once its parent in the run has dropped the delegation" {
	cp "$TESTDATA/child.zone" zones
	establish && publish 3
	rm zones/child.zone
	sed -i '/child/d' zones/example.zone
	exits 1 publish 4 --forget child.example.test
	exits 1 publish 5 --forget child.example.test
	exits 0 publish 7 --forget child.example.test
	[[ ! -e $CHILD ]]
}
