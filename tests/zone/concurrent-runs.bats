#!/usr/bin/env bats
# Two runs at once, and what replacing a file keeps.

load ../helpers
load ../faults

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
}

serial() {
	rdata "$1" - SOA | cut -d ' ' -f 3
}

@test "two runs of --set on one key keep both times" {
	for ((n = 10; n < 30; n++)); do
		zone-keygen --set "$ZSK" --inactive 20500"1$n" >/dev/null &
		zone-keygen --set "$ZSK" --delete 20600"1$n" >/dev/null
		wait $!
		same "$(grep -ch "01${n}000000" "$ZSK.private" "$ZSK.key" | xargs)" '2 2'
	done
	silent find keys -name '.*'
}

# waits FILE COMMAND...: it reads and replaces FILE only once the lock is free.
waits() {
	: >log
	exec {lock}>".$1.lock"
	flock "$lock"
	"${@:2}" -v 2>log {lock}>&- &
	for ((n = 0; n < 200; n++)); do
		if grep -q 'waiting for another run' log; then break; fi
		sleep 0.05
	done
	cp next "$1"
	exec {lock}>&-
	wait $!
	has 'waiting for another run' log
	[[ ! -e .$1.lock ]]
}

@test "a run that replaces its input waits for its turn" {
	zone-sign -K keys example.zone >signed
	zone-sign -K keys --serial 2027000000 example.zone >next
	waits signed zone-sign -K keys --nsec3 --previous signed -f signed example.zone
	same "$(serial signed)" 2027000001

	talink-append --provider ta.test signed >history
	talink-append --provider ta.test --ttl 77 signed >next
	waits history talink-append --provider ta.test --history history -f history signed
	has $'\t77\t' history

	cp example.zone source
	cp signed next
	waits source zone-cat -f source source
	has RRSIG source
}

@test "a second zone under one serial draws a warning" {
	zone-sign -K keys -f signed example.zone
	zone-sign -K keys --previous signed --nsec3 example.zone >one
	zone-sign -K keys --previous signed --zonemd example.zone >two
	for _ in 1 2; do
		exits 0 zone-verify --pass -f signed one
		empty err
	done
	exits 0 zone-verify --allow serial --pass -f signed two
	has '\[serial\]' err
	exits 0 zone-sign -K keys --previous one -f signed example.zone
	has 'secondaries will keep the old one' err
	silent find . -name '.?*' ! -name '*.ledger'
}

@test "a key whose path cannot be printed is taken back" {
	exits 2 bash -c 'zone-keygen -K new a.test >/dev/full'
	only new
	# shellcheck disable=SC2016 # for the inner shell
	exits 2 bash -c 'zone-keygen --revoke "$0" >/dev/full' "$KSK"
	same "$(find keys -type f | wc -l)" 4
}

@test "-f writes to a descriptor by any of its names" {
	ln -s /dev/stdout link
	for name in /dev/fd/1 /proc/self/fd/1 link; do
		echo '; before' >log
		zone-cat -f $name example.zone >>log
		has '^; before' log
		has SOA log
	done
}

@test "-f follows 40 symbolic links, and no more" {
	for ((n = 1; n <= 41; n++)); do ln -s l$((n - 1)) l$n; done
	zone-cat -f l40 example.zone
	has SOA l0
	refuses 'Too many levels' zone-cat -f l41 example.zone
}

@test "-f overwrites no part of a key" {
	cp "$KSK.key" before
	ln -s "$KSK.private" link
	refuses '\[overwrite\]' zone-cat -f "$KSK.key" example.zone
	refuses '\[overwrite\]' zone-cat -f link example.zone
	cmp before "$KSK.key"
}

@test "a replaced file keeps its ACL, and gains none" {
	touch signed
	setfacl -m u:4242:r signed || skip 'no ACLs here'
	getfacl -n signed >before
	zone-sign -K keys -f signed example.zone
	getfacl -n signed | cmp - before
	chmod 640 "$ZSK.private"
	setfacl -d -m u:4242:r keys
	zone-keygen --set "$ZSK" --inactive +1y
	getfacl -n "$ZSK.private" >after
	lacks 4242 after
}

@test "the same signed records in another order or layout replace a zone in silence" {
	zone-sign -K keys --now 2027-01-01 example.zone >signed
	zone-cat signed | tac | zone-cat --generic-all >target
	silent zone-sign -K keys --now 2027-01-01 -f target example.zone
	cmp signed target
}
