#!/usr/bin/env bats
# The validators on responses with seeded damage.  SEED and ROUNDS make it a longer run.

load ../helpers
load ../deleg

RECORDS=('*.wild A 192.0.2.2' 'a.ent A 192.0.2.3' 'alias CNAME www.kid' 'lost CNAME none.kid'
	'out CNAME www.open' 'dn DNAME kid' 'open NS ns' 'kid NS ns' 'ietf NS ns'
	'ref._deleg DELEG 1 ns dnskeyref=keys')

children() {
	REF=$(key keys.test --ref)
	signed kid.test
	signed b.ac.test
	signed ietf.test
	signed_by "$REF" ref.test
	zone open.test | zone-cat >open.test.signed
}

# parent SIGNER...: test., whose children have each kind of delegation.
parent() {
	zone test "${RECORDS[@]}" "$(cat "$REF.key" kid.test.ds ietf.test.ds)" \
		"b.ac._deleg DELEG 1 ns ds=$(item b.ac.test.ds)" \
		'ietf TYPE61440 server-ipv4=192.0.2.1' | "$@" -q --generic >test.signed
	dsso-gen test.signed >test.ds
}

# survives VALIDATOR VERDICT...: each of those came about, so the damage is neither idle nor total.
survives() {
	local verdict

	"$PYTHON" "$ROOT/tests/oracle/forgeries.py" "${SEED:-1} $BATS_TEST_NUMBER" "${ROUNDS:-50}" \
		"$1" test.signed ./*.test.signed >counts || return
	for verdict in "${@:2}"; do
		has "^$verdict " counts || return
	done
}

under() {
	SIGNING=$* children
	parent zone-sign -k "$(key test --ksk --adt)" "$@"
	survives deleg-validate Secure Bogus
}

@test "under NSEC, no damage makes a false answer Secure or a secure name Insecure" {
	under --nsec
}

@test "the same holds under NSEC3" {
	under --nsec3
}

@test "the same holds under opt-out" {
	under --nsec3 --opt-out
}

@test "the same holds under NSEC2" {
	SIGNING=--nsec2 children
	parent zone-sign -k "$(key test --ksk)" --nsec2
	survives deleg-validate Secure Bogus
}

@test "through a DSSO, no damage makes a false answer Validated" {
	children
	dsso-gen kid.test.signed >kid.test.ds
	parent so-signzone -k "$(key test --ksk)"
	survives so-validate Validated Unvalidated
}
