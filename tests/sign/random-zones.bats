#!/usr/bin/env bats
# Random zones.  Ed25519 is deterministic, so equal work gives equal signatures.

load ../helpers

prepare() {
	make_keys example.test -a ED25519
	START=$(date -u -d '-1 hour' +%Y%m%d%H%M%S)
	END=$(date -u -d '+20 days' +%Y%m%d%H%M%S)
	SIGN=(zone-sign -K keys --inception "$START" --expiration "$END")
}

tree() {
	"$PYTHON" "$ROOT/tests/oracle/mktree.py" "$1"
}

# The case of hashed owners and the TTL of NSEC3PARAM are each signer's choice.
records() {
	as_bind_reads example.test "$1" |
		awk '!/ IN (RRSIG )?NSEC3PARAM / { $1 = tolower($1); print }' | sort
}

# like_bind OURS BIND'S: the options for one kind of chain.
like_bind() {
	for seed in 1 2 3 4 5; do
		tree $seed >zone
		# shellcheck disable=SC2086 # lists of options
		"${SIGN[@]}" $1 zone >ours
		# shellcheck disable=SC2086
		dnssec-signzone -q -P -x -S -K keys -s "$START" -e "$END" $2 \
			-o example.test -f theirs zone
		records ours >ours.records
		records theirs | diff - ours.records
		zone-verify -q --each ours theirs
	done
}

@test "the NSEC chain and every signature are BIND's" {
	like_bind --nsec ''
}

@test "the NSEC3 chain and every signature are BIND's" {
	like_bind --nsec3 '-3 - -H 0'
}

@test "the opt-out chain and every signature are BIND's" {
	like_bind '--nsec3 --opt-out' '-3 - -H 0 -A'
}

@test "as names go and come back, signing again gives what signing afresh does" {
	tree 1 >whole
	for chain in --nsec --nsec3 --nsec2 '--nsec3 --opt-out --zonemd'; do
		read -ra options <<<"$chain"
		"${SIGN[@]}" "${options[@]}" <whole >signed
		for serial in 2 3 4 5; do
			# A cut that goes uncovers data, and hides it when it is back.
			awk -v n=$serial 'NR < 3 || length($1) % n' whole >zone
			"${SIGN[@]}" "${options[@]}" --generic --serial $serial zone >fresh
			"${SIGN[@]}" "${options[@]}" -q --previous signed -f signed zone
			cmp signed fresh
		done
	done
}
