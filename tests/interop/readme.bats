#!/usr/bin/env bats
# The README's steps as they are printed, with NSD, a parent and Unbound.

load ../helpers
load ../servers

START=1893456000

# The README's absolute paths lead into the folder "root".  Our commands go by
# the file "clock", and dig and nsd-control reach only the test's servers.
prepare() {
	local command

	mkdir -p root/{etc/{nsd,cron.d},usr/local/bin} home parent
	BIN=$WORK/root/usr/local/bin
	for command in zone-publish zone-keys; do
		script $command <<<"exec '$ZW_BUILD/bin/$command' --now \$(cat '$WORK/clock') \"\$@\""
	done
	script nsd-control <<<"exec $(command -v nsd-control) -c '$WORK/root/etc/nsd/nsd.conf' \"\$@\""
	HOUR=0
	wait_hours 0

	cp "$TESTDATA/example.zone" home/example.test.zone
	start_nsd example.test home/example.test.zone
	stop_servers
	mv "$SERVER/conf" root/etc/nsd/nsd.conf
	launch nsd -d -c "$WORK/root/etc/nsd/nsd.conf"
	await_zones example.test -
	CHILD=$PORT

	dsso-gen --ds "$(zone-keygen --ksk -K parent test).key" >anchor
	printf '%s\n' '@ 1h SOA ns.example. h 1 2h 15m 2w 5m' '@ NS ns.example.' \
		'example NS ns.example.' >parent/zone
	sign_parent
	start_nsd test parent/signed
	PARENT=$PORT PARENT_CONF=$SERVER/conf
	start_resolver
}

script() {
	{ echo '#!/bin/sh' && cat; } >"$BIN/$1"
	chmod +x "$BIN/$1"
}

wait_hours() {
	HOUR=$((HOUR + $1))
	date -ud "@$((START + HOUR * 3600))" +%Y%m%d%H%M%S >"$WORK/clock"
}

sign_parent() {
	zone-sign -K "$WORK/parent" --now "$(cat "$WORK/clock")" --expiration +2y \
		-f "$WORK/parent/signed" "$WORK/parent/zone"
}

# A new Unbound, at the simulated time.  dig's own time is left out.
start_resolver() {
	if [[ ${RESOLVER-} ]]; then kill "$RESOLVER" && wait "$RESOLVER"; fi
	PORT=$CHILD
	UNBOUND_NOW=$(cat "$WORK/clock") \
	UNBOUND_OPTIONS=$'\nstub-zone:\n name: test\n'" stub-addr: 127.0.0.1@$PARENT" \
		start_unbound "$WORK/anchor" example.test
	RESOLVER=${SERVER_PIDS[-1]}
	script dig <<-END
		dig='$(command -v dig) -r @127.0.0.1 -p $PORT'
		[ "\$1" = -f ] || exec \$dig "\$@"
		sed 's/^[^@]/@127.0.0.1 -p $PORT &/; t; s/^@[^ ]*/@127.0.0.1 -p $CHILD/' "\$2" >'$WORK/batch'
		\$dig -f '$WORK/batch' | sed '/^;; WHEN/d'
	END
}

# step NUMBER: runs the commands of that step, where the one before has ended.
step() {
	sed -n "/^\*\*$1\. /,/^\`\`\`\$/p" "$ROOT/README.md" | sed '1,/^```sh$/d; $d' |
		sed -E "s#/(var/lib|etc|usr/local)/#$WORK/root&#g" >"$WORK/step"
	has . "$WORK/step" || return
	echo "pwd >'$WORK/folder'" >>"$WORK/step"
	PATH=$BIN:$PATH bash -e -o pipefail "$WORK/step" || return
	cd "$(cat "$WORK/folder")" || return
}

# What cron does with the README's entry.  It mails the output.
cron() {
	local table=$WORK/root/etc/cron.d/zonewright

	(cd / && env -i "$(grep ^PATH= "$table")" sh -c "$(sed -n 's/^[0-9]* \* \* \* \* root //p' "$table")") \
		>>"$WORK/mail" 2>&1 || ! cat "$WORK/mail"
	PORT=$CHILD await " $(zone-cat --type SOA signed/example.test.signed | awk '{ print $7 }') " \
		+norec +short example.test SOA
}

is_secure() {
	start_resolver
	step 6 >/dev/null || return
	ask +dnssec "x$HOUR.example.test" A >"$WORK/answer"
	has 'status: NXDOMAIN' "$WORK/answer" && has 'flags:[a-z ]* ad[ ;]' "$WORK/answer"
}

@test "the README's steps make a domain secure, and it is so a year later" {
	cd home
	step 1
	sed -i '/^zone:/,$d' "$WORK/root/etc/nsd/nsd.conf"
	step 2
	PORT=$CHILD await RRSIG +dnssec +norec example.test SOA
	step 3
	step 4
	same "$(tar -tf backup.tar.gz | grep -c '\.private$')" 1
	exits 1 step 5
	exits 1 is_secure

	until grep -qs 'add the DS' "$WORK/mail"; do
		((HOUR < 6))
		wait_hours 1
		cron
	done
	step 5 | awk -F ': +' 'NR > 1 { split($2, words, " "); ds = ds " " words[1] }
		END { print "example DS" ds }' >>"$WORK/parent/zone"
	sign_parent
	nsd-control -c "$PARENT_CONF" reload
	PORT=$PARENT await RRSIG.DS +dnssec example.test DS
	wait_hours 1
	is_secure
	cron
	has 'the zone is secure' "$WORK/mail"

	echo 'new A 192.0.2.9' >>zones/example.test.zone
	# Four days at a time, which the default policy survives.
	for ((run = 1; run <= 92; run++)); do
		wait_hours 96
		((run % 23)) || is_secure
		cron
	done
	is_secure
	same "$(ask +short new.example.test A)" 192.0.2.9
	lacks 'warning|[1-9] failed' "$WORK/mail"

	# The job is what keeps it so.
	wait_hours $((16 * 24))
	exits 1 is_secure
}
