# For suites that take a zone through the gate.  Times are seconds from START.
# shellcheck disable=SC2034 # the suites use these variables

START=1800000000
Z=example.test.
# How long caches keep the DNSKEY RRset, the data and the DS after a change.
KEYS=$((3600 + 300)) DATA=$((7200 + 300)) DS=$((86400 + 3600))
WEEK=604800
SIGNER=(zone-sign) GATE=()

prepare_gate() {
	printf '%s\n' "\$ORIGIN $Z" '@ 3600 SOA ns host 1 2h 1h 1w 5m' '@ 600 NS ns' \
		'ns 600 A 192.0.2.1' 'www 7200 A 192.0.2.2' >zone
}

# key NAME: prints its path.  K... are KSKs, and ...e are of another algorithm.
key() {
	local options=(-K "pool/$1" --seed "$1" --now 2000-01-01)

	[[ $1 == K* ]] && options+=(--ksk)
	[[ $1 == *e ]] && options+=(-a ED25519)
	mkdir -p pool
	[[ -e pool/$1.path ]] || zone-keygen -q "${options[@]}" $Z >"pool/$1.path"
	cat "pool/$1.path"
}

# version WHEN NAME=JOBS...: signs "next".  The jobs are d for being published,
# k and z for signing the keys and the data, c for a CDS and r for revoked.
version() {
	local spec path jobs previous=() job algorithm

	rm -rf keys && mkdir keys
	for spec in "${@:2}"; do
		path=$(key "${spec%=*}") jobs=${spec#*=}
		cp "$path".* keys
		path=keys/${path##*/} algorithm=${path#*+0}
		{
			printf '; state\nAlgorithm: %s\nKSK: yes\nZSK: yes\n' "${algorithm%+*}"
			[[ $jobs != *r* ]] || echo 'Revoked: 20000101000000'
			for job in d:DNSKEY k:KRRSIG z:ZRRSIG c:DS; do
				[[ $jobs == *${job%:*}* ]] && echo "${job#*:}State: omnipresent" ||
					echo "${job#*:}State: hidden"
			done
			echo 'GoalState: omnipresent'
		} >"$path.state"
	done
	[[ ! -e published ]] || previous=(--previous published)
	"${SIGNER[@]}" -q -K keys --now $((START + $1)) "${previous[@]}" zone >next
}

# gate WHEN [OPTION...]: offers "next" for publication.
gate() {
	zone-verify --now $((START + $1)) --ledger ledger --pass -f published \
		"${GATE[@]}" "${@:2}" next
}

stamp() {
	date -u -d "@$((START + $1))" +%FT%TZ
}

# parent [NAME...]: from now on the parent's zone has a DS for these.
parent() {
	local name

	{
		printf 'test. 60 SOA . . 1 1 1 1 1\n%s 60 NS ns.\n' $Z
		for name; do dsso-gen --ds --all --ttl 86400 "$(key "$name").key"; done
	} >parent
	[[ ${GATE[*]} == *--parent-ds* ]] || GATE+=(--parent-ds parent)
}

# passes WHEN NAME=JOBS...
passes() {
	version "$@" && exits 0 gate "$1" && cmp next published
}

# refused RULE WHEN NAME=JOBS...: and the published zone stays.
refused() {
	version "${@:2}" && cp published before && exits 1 gate "$2" &&
		has "\[$1\]" err && cmp before published
}

# from RULE WHEN NAME=JOBS...: refused a second before, with that time.
from() {
	refused "$1" $(($2 - 1)) "${@:3}" && has "refused until $(stamp "$2")" err &&
		passes "${@:2}"
}

# established NAME=JOBS...: that version has been there for a week at time 0.
established() {
	passes -$WEEK "$@"
}
