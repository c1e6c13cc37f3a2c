#!/usr/bin/env bats
# zone-publish --on EVENT=COMMAND, and --run more than once.

load ../helpers
load ../publish
load ../captures

@test "commands run in the order key, check, list, run" {
	for name in key check list one two; do recorder $name; done
	exits 0 at 0 --run './one {zone}' --run './two {file}' --on list=./list \
		--on 'check=./check {zone}' --on 'key=./key {zone}'
	same "$(xargs <order)" "key example.test check example.test list one example.test two $SIGNED"
}

@test "a key waits for its backup, and the edit does not" {
	write_policy
	secure --policy policy
	recorder key && touch key.fails
	before=$(rdata "$SIGNED" - DNSKEY)
	roll_at 101 --start zsk >/dev/null
	edit new
	exits 1 at 101 --on 'key=./key {file}'
	rule command
	has ^new "$SIGNED"
	same "$(rdata "$SIGNED" - DNSKEY)" "$before"
	exits 1 at 300 --on 'key=./key {file}'
	good_on 16 "$SIGNED"
	rm key.fails
	exits 0 at 301 --on 'key=./key {file}'
	exits 0 at 302 --on 'key=./key {file}'
	same "$(calls key) $(sort -u key.calls | wc -l)" '3 1'
	file=$(cut -d ' ' -f 2 key.calls | uniq)
	has ^PrivateKey "$file"
	grep -qF "$(awk '!/^;/ { print $NF }' "${file%private}key")" "$SIGNED"
}

@test "a new zone is not published before its keys are backed up, and keeps them meanwhile" {
	recorder key && touch key.fails
	exits 1 at 0 --on 'key=./key {file}'
	exits 1 at 1 --on 'key=./key {file}'
	[[ ! -e $SIGNED ]]
	rm key.fails
	exits 0 at 2 --on 'key=./key {file}'
	same "$(sort -u key.calls | wc -l) $(rdata "$SIGNED" - DNSKEY | wc -l)" '1 1'
}

@test "a version waits for its check, while the last one is renewed" {
	establish
	edit new
	renewed 1 '\[command\]' --on "check=sh -c '! grep -q ^new \"\$0\"' {file}"
	exits 0 publish 13 --on 'check=named-checkzone -i none {zone} {file}'
	has ^new "$SIGNED"
	same "$(ls -A signed)" example.test.signed
}

@test "fresh signatures need no check" {
	establish
	recorder check
	exits 0 publish 12 --on check=./check
	has '^1 changed' out
	same "$(calls check)" 0
}

@test "a run that lacks the check publishes no edit, fails after a day, and an empty one ends it" {
	secure --on check=true
	edit new
	exits 0 at 101
	rule command-missing
	exits 1 at 300
	lacks ^new "$SIGNED"
	good_on 16 "$SIGNED"
	exits 0 at 301 --on check=
	has ^new "$SIGNED"
}

@test "a new zone's reload waits for the list command, and no other zone's does" {
	recorder list && recorder reload
	set -- --on list=./list --run './reload {zone}'
	at 0 "$@" >/dev/null
	small_zone >zones/b.test.zone && edit new && touch list.fails && : >order
	exits 1 at 1 "$@"
	same "$(xargs <order)" 'reload example.test list'
	rm list.fails && : >order
	exits 0 at 1 "$@"
	exits 0 at 1 "$@"
	same "$(xargs <order)" 'list reload b.test'
}

@test "the registrar's script learns of each change once, and is tried until it succeeds" {
	write_policy
	recorder ds
	set -- --on 'ds=./ds {zone}'
	at 0 --policy policy "$@" >/dev/null
	same "$(calls ds)" 0
	touch ds.fails && edit new
	exits 1 at 48 "$@"
	has ^new "$SIGNED"
	rm ds.fails && : >ds.calls
	for hour in 49 50 51; do exits 0 at $hour "$@"; done
	keys_at 51 --ds >first
	same "$(cat ds.calls)" "$(echo call example.test && cat first)"
	parent_has 52 first >parent && : >ds.calls
	at 52 --parent-ds parent "$@" >/dev/null
	roll_at 100 --start ksk >/dev/null
	for hour in 100 101 104 105 130; do exits 0 at $hour --parent-ds parent "$@"; done
	same "$(cat ds.calls)" "$(echo call example.test && keys_at 130 --ds)"
	lacks "$(cut -f 5 first)" ds.calls
}

@test "the script gets no DS only when the zone is to be insecure" {
	secure
	recorder registrar
	for hour in 101 102 103; do at $hour --policy insecure --on ds=./registrar >/dev/null; done
	same "$(cat registrar.calls)" 'call '
}

@test "the parent is not told of a key that a server lacks" {
	recorder ds
	at 0 >/dev/null
	for hour in 1 48 72; do
		{ serves $hour ns1 && refuses_zone $hour ns2; } >seen
		exits 1 at $hour --served seen --on ds=./ds
	done
	same "$(calls ds)" 0
}

@test "a reload that fails stops the next, and all are tried again" {
	recorder one && recorder two && touch one.fails
	exits 1 at 0 --run ./one --run ./two
	rm one.fails
	exits 0 at 1 --run ./one --run ./two
	same "$(xargs <order)" 'one one two'
}

@test "names stay text in commands" {
	# shellcheck disable=SC2016 # no shell may see it
	small_zone '-\$\(touch\032x\)\;.test.' >zones/example.zone
	recorder say
	exits 0 at 0 --run './say {zone}' --on 'key=./say {zone}'
	same "$(uniq say.calls)" 'call \045\$\(touch\032x\)\;.test'
	[[ ! -e x ]]
}

@test "mistakes in --on are refused" {
	for bad in key run=true 1=true other=true 'list=x {zone}' 'ds={file}' 'key=x --at={file}'; do
		refuses '^zone-publish: --on' at 0 --on "$bad"
	done
}

@test "a dry run runs no command" {
	recorder any
	exits 0 at 0 --dry-run --run ./any --on={key,check,list,ds}=./any
	same "$(calls any)" 0
}
