#!/usr/bin/env bats
# zonewright-recipes(7), as it is printed: the tasks that use the job "publish".

load ../helpers

SIGNED=signed/example.test.signed

# Our commands go by the file "clock".  Stand-ins for nsd-control and dig load
# zones into the folder "served", and answer from there and from the file "parent".
prepare() {
	local command

	mkdir mock served signer signer/zones
	for command in zone-{publish,keys,roll,keygen,ksr,sign,verify}; do
		script "$command" <<-END
			exec "$ZW_BUILD/bin/$command" --now "\$(cat "$WORK/clock")" "\$@"
		END
	done
	script nsd-control <<-END
		[ "\$1" = reconfig ] || cp "signed/\$2.signed" "$WORK/served/\$2."
	END
	script dig <<-END
		sed 's/^[^@]/@resolver &/' "\$2" | while read -r server zone type _; do
			file=$WORK/served/\$zone
			[ "\$type" != DS ] || file=$WORK/parent
			echo "; <<>> DiG 9.18 <<>> \$server \$zone \$type"
			zone-answer --print --query "\$zone \$type" "\$file" |
				sed "/MSG SIZE/i ;; SERVER: 192.0.2.53#53(\${server#@}) (UDP)"
		done
	END
	PATH=$WORK/mock:$PATH
	day 0
	parent_has </dev/null
	cd signer || return
	printf '%s\n' '@ 60 SOA ns.example. h 1 1 1 1w 1' ' NS ns.example.' >new.test.zone
}

script() {
	{ echo '#!/bin/sh' && cat; } >"$WORK/mock/$1"
	chmod +x "$WORK/mock/$1"
}

task() {
	run_examples zonewright-recipes.7 "$1"
}

day() {
	date -ud "2030-01-01 + $1 days" +%Y%m%d%H%M%S >"$WORK/clock"
}

# The parent gets the DS records on standard input.
parent_has() {
	cat >"$WORK/ds.new"
	mv "$WORK/ds.new" "$WORK/ds"
	{
		printf '%s\n' 'test. 60 SOA ns.example. h.test. 1 1 1 1 1' \
			{,example.,new.,renamed.,other.}'test. 60 NS ns.example.'
		cat "$WORK/ds"
	} >"$WORK/parent"
}

follow() {
	zone-keys --state state --ds example.test | parent_has
}

# ldns finds a path from the parent's DS to every record of FILE, or of what is served.
is_secure() {
	has $'\tDS\t' "$WORK/ds"
	ldns-verify-zone -V 1 -k "$WORK/ds" -t "$(cat "$WORK/clock")" \
		"${1:-$WORK/served/example.test.}" >"$WORK/ldns" 2>&1 || ! cat "$WORK/ldns"
}

# live DAY...: the job runs, and then the parent follows.
live() {
	local n

	for n; do
		day "$n"
		exits 0 ./publish zones
		is_secure
		follow
	done
}

# start [ZONE]: the job, with that zone.
start() {
	local zone=${1:-example.test}

	sed "s/example\.test/$zone/" "$TESTDATA/example.zone" >"zones/$zone.zone"
	task 'The job' >/dev/null
	nsd-control reload "$zone"
}

# By day 4, example.test is secure and at rest.
establish() {
	start
	for n in 1 2; do day $n && ./publish zones >/dev/null; done
	follow
	live 3 4
}

keys() {
	rdata "${1:-$SIGNED}" - DNSKEY | cut -d ' ' -f 1,3 | xargs
}

serial() {
	rdata "$WORK/served/example.test." - SOA | cut -d ' ' -f 3
}

edit() {
	echo "$1 A 192.0.2.9" >>zones/example.test.zone
}

@test "the job, from cron, until the DS is sent" {
	start
	has "zonefile: \"$PWD/$SIGNED\"" zones.conf
	read -ra job < <(sed -n "s|^ *17 \* \* \* \* /var/lib/zonewright|$PWD|p" "$ROOT/man/zonewright-recipes.7")
	for n in 1 2; do day $n && (cd / && "${job[@]}"); done >news
	has 'add the DS' news
	task 'Send the DS' | awk -F ': +' 'NR > 1 { split($2, words, " "); printf " %s", words[1] }' |
		sed 's/^/example.test.\t1d\tIN\tDS\t/; s/$/\n/' | parent_has
	day 3
	exits 0 "${job[@]}"
	has 'is secure' "$WORK/out"
	is_secure
	silent "${job[@]}"
	has '^server ns2.example.test' state/example.test/followup
	dsso-gen --ds "$(zone-keygen --ksk -K other example.test).key" | parent_has
	exits 1 is_secure
}

@test "add, edit and rename" {
	establish
	task 'Add a zone'
	has '"new.test."' zones.conf
	cmp signed/new.test.signed "$WORK/served/new.test."
	edit more
	exits 0 task 'Edit a zone'
	has '^\+more.example.test' "$WORK/out"
	has '^more' "$WORK/served/example.test."
	task 'Rename a zone'
	has '^more.renamed.test' "$WORK/served/renamed.test."
	mv zones/example.test.zone zones/db.example.test
	live 5
}

@test "roll back an edit" {
	establish
	export GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.test
	git -C zones init -q
	git -C zones add .
	git -C zones commit -qm first
	edit wrong
	git -C zones commit -qam second
	./publish zones
	before=$(serial)
	task 'Roll back an edit'
	lacks '^wrong' "$WORK/served/example.test."
	(($(serial) > before))
}

@test "approval holds an edit, but neither a renewal nor a rollover" {
	establish
	edit more
	exits 1 task Approval
	has 'more.example.test' "$WORK/err"
	sed -i "s|\"\$@\"|--on check='./check {zone} {file}' &|" publish
	day 13
	exits 1 ./publish zones
	day 20
	is_secure
	lacks '^more' $SIGNED
	cp pending/example.test approved
	live 20
	has '^more' $SIGNED
	task 'Roll a key now'
	same "$(keys)" '257 13 257 13'
}

@test "remove a zone" {
	establish
	task 'Add a zone'
	parent_has </dev/null
	day 5
	exits 1 task 'Remove a zone'
	has '\[forget\]' "$WORK/err"
	day 7
	task 'Remove a zone'
	lacks example.test zones.conf
	ls state/.archive/*.example.test/keys/*.private
}

@test "stop signing a zone, and start again" {
	establish
	task 'Stop signing a zone'
	follow
	empty "$WORK/ds"
	for n in 5 6 7 8; do day $n && ./publish zones; done
	lacks 'RRSIG|DNSKEY' "$WORK/served/example.test."
	./publish --policy default zones
	same "$(keys)" '257 13'
}

@test "the inner view follows the outer one through a change of keys" {
	establish
	sed s/192.0.2/10.0.0/ zones/example.test.zone >inner.zone
	task 'Choose a policy'
	task Views
	for n in 5 6 7 8 9 10 11 20 29; do
		live $n
		silent task Views
		is_secure inner.signed
		same "$(rdata inner.signed - DNSKEY)" "$(rdata $SIGNED - DNSKEY)"
	done
	same "$(keys inner.signed)" '256 13 257 13'
	has 10.0.0.80 inner.signed
}

@test "roll a key, and replace stolen ones" {
	establish
	last=4 days=10
	for recipe in 'Roll a key now' 'Replace stolen keys'; do
		old=$(rdata $SIGNED - DNSKEY)
		task "$recipe"
		live $(seq $((last + 1)) $((last + days)))
		last=$((last + days)) days=6
		same "$(keys)" '257 13'
		[[ $(rdata $SIGNED - DNSKEY) != "$old" ]]
	done
}

@test "move a key into an HSM" {
	establish
	run_examples zonewright-tokens.7 'A KSK in a token with a ZSK in a file' \
		>/dev/null 2>&1 || has . pin
	export SOFTHSM2_CONF=$PWD/softhsm2.conf
	task 'Move a key into an HSM'
	live 5 6 7 8 10 12 14
	same "$(keys)" '257 13'
	has ^Label "$(zone-keys --state state --json | jq -r '.keys[] | select(.published).file').private"
}

@test "keep the KSK offline" {
	start other.test
	cp "$TESTDATA/example.zone" zones/example.test.zone
	task 'Keep the KSK offline'
	parent_has <example.ds
	for n in $(seq 1 2 77); do
		day "$n"
		./publish zones >news
		is_secure
	done
	has 'next request' news
	grep -L 'DNSKEY.256' state/example.test/keys/*.key >ksks || true
	empty ksks
}

@test "the recovery in zone-publish(1) from a clock that stays ahead of an offline KSK" {
	start other.test
	cp "$TESTDATA/example.zone" zones/example.test.zone
	task 'Keep the KSK offline'
	parent_has <example.ds
	for n in 1 2 3; do day $n && ./publish zones; done
	day 45
	exits 1 ./publish zones
	has '\[lapsed\]' "$WORK/err"
	exits 1 ./publish zones
	day 4
	exits 1 is_secure
	./publish --allow clock zones
	is_secure
}

@test "transfer out and in, with the keys" {
	establish
	task 'Transfer out with the keys'
	mkdir ../new ../new/zones
	cd ../new
	start other.test
	tar -xf ../signer/handover.tar --one-top-level=got
	mv got/state/example.test/keys theirs
	mv got/$SIGNED theirs.signed
	task 'Transfer in with the keys'
	live 5 14 23
	same "$(rdata $SIGNED - DNSKEY)" "$(rdata theirs.signed - DNSKEY)"
	cd ../signer
	nsd-control reload example.test
	task 'Let go of a zone'
	lacks example.test zones.conf
}

@test "transfer out and in, without the keys" {
	establish
	mkdir ../new ../new/zones
	cd ../new
	start other.test
	task 'Transfer in without the keys'
	cd ../signer
	cp ../new/ours.dnskey theirs.dnskey
	task 'Transfer out without the keys'
	cat "$WORK/ds" ../new/ours.ds | sed 's/\t3600\t/\t86400\t/' | parent_has
	day 5
	./publish zones
	same "$(rdata $SIGNED - CDS | sort)" "$(rdata "$WORK/ds" - DS | sort)"

	day 6
	cd ../new
	cp ../signer/$SIGNED theirs.signed
	task 'Serve beside the old operator'
	same "$(rdata $SIGNED - DNSKEY)" "$(rdata theirs.signed - DNSKEY)"
	for n in 7 8; do
		day $n
		./publish --peer theirs.signed zones
		is_secure
		is_secure theirs.signed
		same "$(rdata $SIGNED - CDS | sort)" "$(rdata "$WORK/ds" - DS | sort)"
	done
	parent_has <ours.ds
	live 9 10
	day 11
	task 'Finish the transfer'
	live 12 13
	same "$(keys)" '257 13'
	same "$(rdata $SIGNED - CDS)" "$(rdata ours.ds - DS)"
}

@test "restore a backup from before an edit and a ZSK rollover" {
	establish
	task 'Choose a policy'
	live 5 6 7 8 9 10
	task Backup
	same "$(stat -c %a backup.tar.gz)" 600
	zone-roll --state state --start zsk
	edit more
	live 11 12 13 14
	before=$(serial)
	rm -r state signed zones publish
	exits 1 task Restore
	has '\[server-ahead\]' "$WORK/err"
	is_secure
	day 15
	exits 1 ./publish zones
	has '\[key-gone\]' "$WORK/err"
	is_secure
	live 16 17 18 22 26
	(($(serial) > before))
	same "$(keys)" '256 13 257 13'
}

@test "a standby takes over in a rollover" {
	establish
	task 'Roll a key now'
	standby=$WORK/standby task 'A standby signer'
	cd "$WORK"
	rm -r signer
	mv standby signer
	cd signer
	live 5 6 7 8 10 12 14
	same "$(keys)" '257 13'
}

@test "missed runs, and a wrong clock" {
	establish
	live 40
	day 400
	./publish zones
	day 41
	is_secure
	exits 1 ./publish zones
	has '\[clock\]' "$WORK/err"
	task 'A wrong clock'
	live 42 51
}

# The two tools are stood in for by files in their layouts.
@test "zones from dnscontrol and octodns" {
	start other.test
	script dnscontrol <<-'END'
		printf '%s\n' '$TTL 300' '; generated' '@ IN SOA ns.example. h.example. 2030010100 1 1 1w 1' \
			'  IN NS ns.example.' >zones/example.test.zone
	END
	script octodns-sync <<-'END'
		printf '%s\n' '$ORIGIN new.test.' '@ 3600 IN SOA ns.example. webmaster.new.test. (' \
			' 1893456000 ; Serial' ' 1 1 1w 1 )' '@ 3600 IN NS ns.example.' >zones/new.test.zone
	END
	task 'Zones from dnscontrol'
	task 'Zones from octodns'
	zone-verify --each "$WORK"/served/{example,new}.test.
}

@test "zones from named.conf keep named's keys" {
	start other.test
	mkdir bind
	cp "$TESTDATA/example.zone" bind/db
	dsso-gen --ds "$(zone-keygen --ksk -K bind example.test).key" | parent_has
	cat >sources.conf <<-END
		options { directory "$PWD/bind"; };
		zone example.test { type primary; file "db"; dnssec-policy default; };
	END
	task 'Zones from named.conf'
	is_secure
}

@test "the recoveries in zone-publish(1): source and output damaged, and the last KSK lost" {
	establish
	echo damaged | tee $SIGNED >zones/example.test.zone
	day 8
	exits 1 ./publish zones
	zone-cat "$WORK/served/example.test." >$SIGNED
	for n in 9 13 17; do day $n && exits 1 ./publish zones; done
	is_secure

	cp "$TESTDATA/example.zone" zones/example.test.zone
	rm state/example.test/keys/*.private
	exits 1 ./publish zones
	parent_has </dev/null
	day 19
	mv state/example.test $SIGNED "$WORK"
	./publish zones
	for n in 20 21; do day $n && ./publish zones; done
	follow
	live 22 23
}

@test "every recipe is in a test" {
	sed -n 's/^\.Ss //p' "$ROOT/man/zonewright-recipes.7" | while read -r heading; do
		"$ROOT/tests/tools/examples" "$ROOT/man/zonewright-recipes.7" "$heading" >/dev/null || continue
		grep -rqE --include='*.ba[st]*' "(recipe|task|in|') '?$heading('|$)" "$ROOT/tests" ||
			echo "$heading"
	done >untested
	empty untested
}
