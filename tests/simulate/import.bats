#!/usr/bin/env bats
# Zones that move in from the real signers, at each stage of each kind of rollover.

load ../helpers
load ../import

ZONES=({rest,rsa,slow-2,{zsk,csk}-{0..2},ksk-{0..3},algorithm-{0..4}}.test)

@test "from OpenDNSSEC" {
	moves_in opendnssec 4 "${ZONES[@]}"
}

@test "from named" {
	moves_in bind 4 "${ZONES[@]}"
}

@test "from Knot" {
	moves_in knot 4 "${ZONES[@]}"
}
