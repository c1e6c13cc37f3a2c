#!/usr/bin/env bats
# Standard zones in three servers, and through a validator.

load ../helpers
load ../servers

# secure STATUS NAME TYPE
secure() {
	ask +dnssec "$2" "$3" >answer
	has "status: $1" answer
	has 'flags:[a-z ]* ad[ ;]' answer
}

serves_and_validates() {
	make_keys child.example.test
	make_keys example.test
	dsso-gen --ds "$KSK.key" >anchor
	printf '*.wild A 192.0.2.9\nx.empty A 192.0.2.10\n' |
		cat "$TESTDATA/child.zone" - >child.zone
	for chain in --nsec --nsec3 '--nsec3 --opt-out'; do
		zone-sign -K keys "${chain% *}" --zonemd child.zone >child.signed
		# shellcheck disable=SC2086 # one or two options
		dsso-gen --ds child.signed |
			zone-sign -K keys $chain "$TESTDATA/example.zone" - >parent.signed
		"start_$1" example.test parent.signed child.example.test child.signed
		ask child.example.test AXFR | zone-verify
		start_unbound anchor example.test child.example.test
		secure NOERROR www.example.test A
		secure NOERROR www.child.example.test AAAA
		secure NOERROR any.wild.child.example.test A
		secure NOERROR www.child.example.test MX
		secure NOERROR empty.child.example.test A
		secure NXDOMAIN none.child.example.test A
		stop_servers
	done
}

@test "NSD serves NSEC and NSEC3 zones that Unbound validates" {
	serves_and_validates nsd
}

@test "Knot serves NSEC and NSEC3 zones that Unbound validates" {
	serves_and_validates knot
}

@test "named serves NSEC and NSEC3 zones that Unbound validates" {
	serves_and_validates named
}

@test "Unbound notices a changed record" {
	make_keys example.test
	dsso-gen --ds "$KSK.key" >anchor
	zone-sign -K keys "$TESTDATA/example.zone" | sed s/192.0.2.80/192.0.2.66/ >signed
	start_nsd example.test signed
	start_unbound anchor example.test
	ask www.example.test A >answer
	has SERVFAIL answer
}

# Serves the zone below a parent that has the DS of its CDS, on day $1.
validate_day() {
	zone-sign -K above --now "+$1d" parent >parent.signed
	start_nsd test parent.signed example.test example.signed
	UNBOUND_NOW=$(date -u -d "+$1 days" +%Y%m%d%H%M%S) start_unbound anchor test example.test
	secure NOERROR www.example.test A
	secure NXDOMAIN none.example.test A
	stop_servers
}

@test "Unbound validates through the parent at each step of the rollover recipes" {
	load ../recipes
	dsso-gen --ds "$(zone-keygen -K above --ksk test).key" >anchor
	for kind in ZSK:2 KSK:3 Algorithm:5; do
		establish
		recipe "${kind%:*} rollover"
		# shellcheck disable=SC2046 # a word for each day
		sign_daily validate_day $(seq 0 "${kind#*:}")
	done
}
