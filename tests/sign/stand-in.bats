#!/usr/bin/env bats
# The stand-in for dnssec-signzone.  tests/interop compares it with BIND's.

load ../helpers

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
}

stand_in() {
	"$ZW_BUILD/compat/dnssec-signzone" -K keys -o example.test "$@"
}

@test "the manual's line signs a zone that the peers accept" {
	PATH=$ZW_BUILD/compat:$PATH exits 0 run_examples zonewright-migrating.7 'From BIND'
	same "$(tail -n 1 out)" example.zone.signed
	has '^; zonewright: end' example.zone.signed
	peers_accept example.test example.zone.signed
	same "$(<dsset-example.test.)" "$(dnssec-dsfromkey -2 "$KSK.key" |
		sed -E 's/ IN/\t\tIN/; s/(.{8})$/ \1/')"
}

@test "an option that cannot be honoured is refused by name" {
	for option in '-E pkcs11' -F '-J journal' '-m record' -U '-Z nonsecify' -p; do
		# shellcheck disable=SC2086 # an option and its value
		exits 1 stand_in -S $option example.zone
		has "fatal: ${option% *} is not supported" err
	done
	exits 1 stand_in -y example.zone
	has '\-y is no option' err
	[[ ! -e example.zone.signed ]]
}

@test "a zone that fails verification goes nowhere, unless -P is given" {
	for output in signed -; do
		exits 1 stand_in -S -s 20200101 -e 20200201 -f $output example.zone
		has 'does not verify' err
		empty out
	done
	[[ ! -e signed && ! -e dsset-example.test. ]]
	stand_in -P -S -s 20200101 -e 20200201 -f signed example.zone
	has 'RRSIG.* 20200201000000 20200101000000' signed
}

@test "times, -N and -P are read as BIND reads them" {
	both() {
		stand_in -q -P -f ours "$@" example.zone
		dnssec-signzone -q -P -K keys -o example.test -f theirs "$@" example.zone
		for file in ours theirs; do
			zone-cat --sort $file | awk '$4 == "SOA" { print $7 } $4 == "RRSIG" { print $1, $2, $5, $9 }' >$file.seen
		done
		diff ours.seen theirs.seen
	}
	export TZ=CET-1CEST
	for end in +30days +4weeks +2months +90min +1Y +010d 20400301+30d 20400301120000-1h \
		1900000000+1h 'Sun Jul  1 10:00:00 2040' 'Sun Jan 15 10:00:00 2040+1d'; do
		both -S -s 20300101 -e "$end" -N incr -T 1hour
	done
	for end in +1d12h +6m 2040-03-01 20400301x; do
		exits 1 stand_in -S -e $end example.zone
	done
	rm "$ZSK".*
	both -S -s 20300101
	exits 1 stand_in -S example.zone
}

@test "-f neither reads nor judges the file that it replaces" {
	stand_in -S -3 - -f signed example.zone
	rm keys/*
	make_keys example.test -a 15
	stand_in -S -f signed example.zone
	lacks '\sNSEC3\s' signed
	same "$(rdata signed - SOA)" "$(rdata <(zone-cat example.zone) - SOA)"
}

@test "-M caps every TTL, and -G chooses the records for the parent" {
	zone-keygen --set "$KSK" --sync-publish -1d
	stand_in -S -M 100 -G cds:sha-384 -f signed example.zone
	same "$(awk '!/^;/ { print $2 }' signed | sort -u)" 100
	same "$(rdata signed - CDS | cut -d ' ' -f 3)" 4
	lacks '\sCDNSKEY\s' signed
}

@test "a retired key's signatures stay only where they are good" {
	stand_in -S -f signed example.zone
	zone-keygen -K keys --now -1d example.test
	zone-keygen --set "$ZSK" --inactive -1h
	sed -i 's/192.0.2.25/192.0.2.26/' signed
	stand_in -S -P -f again signed
	has "^ns1.*RRSIG.A .* $(tag "$ZSK") " again
	lacks "^mail.*RRSIG.A .* $(tag "$ZSK") " again
	zone-verify again
}

@test "a raw file that is cut off or damaged is refused" {
	stand_in -S -O raw -f raw example.zone
	stand_in -I raw -f signed raw
	for size in 3 30 70 $(($(wc -c <raw) - 1)); do
		head -c "$size" raw >short
		exits 1 stand_in -I raw short
		has 'fatal: short.*(cut off|not in the raw format)' err
	done
}
