#!/usr/bin/env bats
# Edits that zone-publish holds back, and files that a source may not reach.
# shellcheck disable=SC2016 # the dollars are the zone's

load ../helpers
load ../publish
load ../captures

SOURCE=zones/example.zone

# held RULE: the edit fails the zone, whose last version is renewed.
held() {
	renewed 1 "\[$1\]"
}

# Puts back what "establish" has left.
keep() {
	mkdir kept && cp -a state signed zones kept
}

again() {
	rm -r state signed zones && cp -a kept/* .
}

hosts() {
	seq -f 'host%g A 192.0.2.9' "$1" >>$SOURCE
}

@test "a source that has lost most of its names is held back, and --allow passes it once" {
	hosts 200
	establish
	cp "$TESTDATA/example.zone" zones
	held shrunk
	exits 0 publish 12 --allow shrunk
	lacks '^host200\.' "$SIGNED"
	silent publish 12
	hosts 200 && publish 12 >/dev/null
	cp "$TESTDATA/example.zone" zones
	exits 1 publish 12
	rule shrunk
}

@test "ten names may go, and so may half of them" {
	for row in '10 0 0' '11 0 1' '41 20 0' '42 20 1'; do
		read -r from to status <<<"$row"
		rm -rf state signed
		small_zone example.test. | tee small >$SOURCE
		hosts "$from" && publish 0 >/dev/null
		cp small $SOURCE && hosts "$to"
		exits "$status" publish 0
	done
}

@test "a source that is cut inside its last line is held back, unless it has lost nothing" {
	echo 'last A 192.0.2.80' >>$SOURCE
	establish
	truncate -s -2 $SOURCE
	held cut-off
	printf '0\nmore A 192.0.2.1' >>$SOURCE
	exits 0 publish 12
	same "$(rdata "$SIGNED" more.example.test. A)" 192.0.2.1
}

@test "an edit for which a server refuses the zone is held back" {
	establish && keep
	for records in '_dns SVCB 1 www alpn=h2 dohpath=/q' '* NS ns.example.' '@ NS ns3' 'x MD www' \
		'x NAPTR 1 1 "u" "e" "!a(!b!" .' $'d NS ns.example.\nd DNAME example.' \
		$'d DNAME example.\nx.d A 192.0.2.9' '$GENERATE 1-300 big TXT "${0,127}${0,120}"'; do
		again && echo "$records" | tee -a $SOURCE
		held unloadable
	done
	again && echo 'a_b A 192.0.2.9' >>$SOURCE
	exits 0 publish 12
	has '^a_b\.' "$SIGNED"
}

@test "a new slip is held back, passes by --allow or its comment, and only warns on a first run" {
	establish && keep
	while read -r name line; do
		again && echo "$line" | tee -a $SOURCE
		held "$name"
		exits 0 publish 12 --allow "$name"
		edit later
		exits 0 publish 12
		has '^later\.' "$SIGNED"

		again && echo "$line ; zone-lint: allow $name" >>$SOURCE
		exits 0 publish 2

		again && rm -r state signed && echo "$line" >>$SOURCE
		exits 0 publish 0
		rule "$name"
	done <<-'END'
		missing-dot shop.example.test A 192.0.2.9
		missing-dot shop CNAME lb.example.net
		missing-dot @ MX 10 www.example.test
		txt-semicolon _dmarc TXT v=DMARC1; p=reject
		octal-star \052 A 192.0.2.9
		out-of-zone shop.exmaple.test. A 192.0.2.9
	END
}

@test "a CDS in delete form is refused, or else followed by the parent" {
	cp "$TESTDATA/child.zone" zones
	establish
	ds=$(rdata "$SIGNED" - DS)
	printf '%s\n' '@ CDS 0 0 0 00' '@ CDNSKEY 0 3 0 AA==' >>zones/child.zone
	exits 1 publish 3
	has 'policy insecure.*\[unsigning\]' err
	same "$(rdata "$SIGNED" - DS) $(rdata "$CHILD" - CDS)" "$ds $ds"
	exits 0 publish 3 --allow unsigning
	exits 0 publish 4
	same "$(rdata "$CHILD" - CDS)" '0 0 0 00'
	lacks $'\tDS\t' "$SIGNED"
}

@test "an include from outside the folder is neither published nor quoted, but for --include-dir" {
	establish && keep
	mkdir private
	echo 'vpn 1h TXT "made-up"' >private/records
	echo 'password made-up' >private/app.conf
	for path in ../private/records "$WORK/private/records" ../private/app.conf .link; do
		again && ln -s ../private/records zones/.link
		echo "\$INCLUDE $path" >>$SOURCE
		renewed 1 include-dir
		exits 1 grep -r made-up out err state signed
	done
	exits 0 publish 12 --include-dir private
	same "$(rdata "$SIGNED" vpn.example.test. TXT)" '"made-up"'
}

@test "a link that leads out is followed only to the zone that it is named after" {
	mkdir private
	echo 'password made-up' >private/app.conf
	small_zone a.test. >private/a && small_zone made-up.test. >private/b
	ln -s ../private/a zones/a.test.zone
	ln -s ../private/b zones/b.test.zone
	ln -s ../private/app.conf zones/c.test.zone
	exits 1 publish 0 --no-include
	has '^2 changed, 0 unchanged, 2 failed$' out
	same "$(cd signed && echo *)" 'a.test.signed example.test.signed'
	exits 1 grep -r made-up out err state
}

@test "a FIFO that a source includes is not waited for" {
	establish
	mkfifo zones/.pipe
	echo '$INCLUDE .pipe' >>$SOURCE
	exits 1 timeout -s KILL 60 zone-publish --state state --out signed --now "$(day 12)" zones
	has 'regular file' err
	good_on 25 "$SIGNED"
}

@test "with --zones, no message quotes a file beside the configuration" {
	echo 'zone example.test { type primary; file "zones/example.zone"; dnssec-policy default; };' >named.conf
	echo 'password made-up' >secret
	echo '$INCLUDE secret' >>$SOURCE
	exits 1 publish_only 0 --zones named.conf
	has 'secret:1: ' err
	lacks made-up err
}
