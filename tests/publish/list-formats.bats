#!/usr/bin/env bats
# Lists of zones and catalogs, as tests/unit/lists.c prints them.

load ../helpers

NAMES=(Example.TEST . 0/25.2.0.192.in-addr.arpa 'a\"\;\}\010\032#%\\\.\255.test')
WRITTEN='example.test. . 0/25.2.0.192.in-addr.arpa. a\034\059\125\010\032\035\037\092\046\255.test.'

prepare() {
	FILE="$WORK/a b#';}é%0A"
	printf '%s\n' '@ 60 SOA . . 1 1 1 1 1' '@ 60 NS invalid.' 'invalid 60 A 192.0.2.1' >"$FILE"
}

list() {
	"$ZW_BUILD/unit/lists" "$@"
}

# odd_list FORMAT POLICY: each of the names, with the one file.
odd_list() {
	local words=()
	for name in "${NAMES[@]}"; do words+=("$name" "$FILE" "$2"); done
	list "$1" "${words[@]}"
}

knot_conf() {
	printf '%s\n' server: "  rundir: $WORK" database: "  storage: $WORK" template: \
		'  - id: "a #b"' "include: $WORK/list" >conf
}

@test "NSD reads odd names, files and patterns as they are" {
	odd_list nsd 'a:#b' >list
	printf '%s\n' pattern: ' name: "a:#b"' ' outgoing-interface: 127.0.0.9' "include: $WORK/list" >conf
	same "$(nsd-checkconf -o zones conf | sort)" "$(tr ' ' '\n' <<<"$WRITTEN" | sort)"
	for name in "${NAMES[@]}"; do
		same "$(nsd-checkconf -z "$name" -f -o zonefile conf)" "$FILE"
		has '^127.0.0.9' <(nsd-checkconf -z "$name" -o outgoing-interface conf)
	done
}

@test "Knot loads odd names from odd files, with their templates" {
	knot_conf
	odd_list knot 'a #b' >list
	exits 0 knotc -c conf zone-check "${NAMES[@]}"
	odd_list knot undefined >list
	exits 1 knotc -c conf conf-check
}

@test "named loads odd names from odd files, and does not sign them again" {
	odd_list named '' >list
	echo 'options { dnssec-policy default; check-names primary ignore; }; include "list";' >conf
	same "$(named-checkconf -l conf | cut -d ' ' -f 1 | paste -s -d ' ')" "$WRITTEN"
	exits 0 named-checkconf -z conf
	same "$(grep -c 'loaded serial' out)" 4
	{ echo 'template "a #b" { key-directory "/k"; };' && list named a.test /f 'a #b'; } >conf
	same "$("$ZW_BUILD/unit/named" conf)" 'a.test. _default primary /f none /k conf:3'
}

@test "a list without zones is valid" {
	knot_conf
	list knot >list
	exits 0 knotc -c conf conf-check
	list nsd >list
	exits 0 nsd-checkconf list
	list named >list
	exits 0 named-checkconf list
}

@test "a zone that a server would misread is left out, and the others stay" {
	for format in nsd knot named; do
		exits 0 list $format a.test '/a"' '' b.test "/b\\" '' c.test $'/c\n' '' d.test /d 'p"' e.test /e ''
		same "$(grep -o '.\.test' out)" e.test
		same "$(grep -c '^unlisted: [a-d].test' err)" 4
	done
	exits 0 list nsd a.test /0%2F25 '' b.test /b 'p q'
	same "$(grep -c '^unlisted: [ab].test' err)" 2
}

@test "a catalog is sound, and labels each member with the SHA-1 of its name" {
	list catalog Example.TEST '' '' 0/25.test '' '' >catalog
	silent zone-lint catalog
	exits 0 named-checkzone -i none -k fail catalog.test catalog
	exits 0 nsd-checkzone catalog.test catalog
	exits 0 kzonecheck -o catalog.test catalog
	id=$(printf '\7example\4test\0' | sha1sum)
	same "$(rdata catalog "${id%% *}.zones.catalog.test." PTR)" example.test.
	same "$(rdata catalog - PTR | wc -l)" 2
}
