# What every suite loads.  Each test runs in an empty folder of its own.
# shellcheck disable=SC2034 # the suites use these variables

ROOT=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
TESTDATA=$ROOT/testdata
: "${ZW_BUILD:=$ROOT/build}" "${ZW_DATA:=$ROOT/../shared/data}"
: "${PYTHON:=/usr/bin/python3}"
PATH=$ZW_BUILD/bin:$PATH:/usr/sbin
export LC_ALL=C
unset ZONEWRIGHT_CODES

# A suite may define prepare() and tidy(), which run around each test.
setup() {
	# To say where a test has failed, Bats traces every command, which is slow.
	trap note_failure ERR && trap - DEBUG # see "failed:" below
	set -o pipefail
	WORK=$(mktemp -d)
	cd "$WORK" || return
	if declare -F prepare >/dev/null; then prepare; fi
}

note_failure() {
	local frame file

	FAILURE="failed: $BASH_COMMAND"
	for ((frame = 1; frame < ${#FUNCNAME[@]}; frame++)); do
		[[ ${FUNCNAME[frame]} != bats_* ]] || break
		file=${BASH_SOURCE[frame]}
		[[ $file != *.src ]] || file=$BATS_TEST_FILENAME # Bats runs a copy.
		FAILURE+=$'\n'"  at $file:${BASH_LINENO[frame - 1]}"
	done
}

teardown() {
	echo "${FAILURE-}"
	if declare -F tidy >/dev/null; then tidy; fi
	cd / && rm -rf "$WORK"
}

# exits STATUS COMMAND...: leaves what it printed in the files out and err.
exits() {
	local wanted=$1 got=0
	shift
	"$@" >"$WORK/out.new" 2>"$WORK/err" || got=$?
	mv "$WORK/out.new" "$WORK/out"
	((got == wanted)) && return
	echo "exit status $got, not $wanted: $*"
	head -n 20 "$WORK/err"
	return 1
}

# refuses MESSAGE COMMAND...: exit status 2, that message, and no output.
refuses() {
	exits 2 "${@:2}" && has "$1" "$WORK/err" && empty "$WORK/out"
}

# has PATTERN FILE, lacks PATTERN FILE: an extended regular expression.
# Put \s before a short word, or a random signature will some day spell it.
has() {
	grep -Eq -- "$1" "$2" && return
	echo "no line of $2 matches: $1"
	head -n 20 "$2"
	return 1
}

# Nothing at all is no evidence: a file that should have nothing is "empty".
lacks() {
	local status=0

	[[ -s $2 ]] || { echo "$2 is missing or empty" && return 1; }
	grep -E -m 5 -- "$1" "$2" || status=$?
	((status == 1))
}

# empty FILE: it is there, and holds nothing.
empty() {
	[[ -f $1 && ! -s $1 ]] && return
	echo "$1 is missing or not empty"
	head -n 20 "$1"
	return 1
}

# silent COMMAND...: it succeeds, and prints nothing at all.
silent() {
	local said

	said=$("$@" 2>&1) && [[ -z $said ]] && return
	echo "$* failed or printed: $said"
	return 1
}

# same GOT WANTED: two commands that both fail print the same, so not nothing.
same() {
	[[ $# == 2 && -n $1 && $1 == "$2" ]] && return
	printf 'got:    %s\nwanted: %s\n' "$1" "$2"
	return 1
}

# rdata FILE OWNER TYPE: from our one-line format.  An OWNER of - is any.
rdata() {
	OWNER=$2 awk -F '\t' -v type="$3" \
		'(ENVIRON["OWNER"] == "-" || $1 == ENVIRON["OWNER"]) &&
		    $4 == type { print $5 }' "$1"
}

# make_keys ZONE [OPTION...]: a repeatable pair in keys/, named by KSK and ZSK.
make_keys() {
	local common=(-K keys --seed test --now 2000-01-01 "${@:2}" "$1")

	KSK=$(zone-keygen --ksk "${common[@]}")
	ZSK=$(zone-keygen "${common[@]}")
}

# tag KEY
tag() {
	echo $((10#${1##*+}))
}

# peers_accept ZONE FILE: the checkers of BIND, ldns and Knot, at the real time.
peers_accept() {
	timeout 120 dnssec-verify -q -o "$1" "$2" &&
		timeout 120 ldns-verify-zone -V 1 "$2" &&
		timeout 120 kzonecheck -d on -o "$1" "$2"
}

# as_bind_reads ZONE FILE: the records by named-compilezone, sorted.
as_bind_reads() {
	named-compilezone -q -i none -k ignore -m ignore -n ignore -r ignore \
		-M ignore -S ignore -T ignore -W ignore -o - "$1" "$2" |
		grep -v '^;' | tr -s ' \t' ' ' | sort
}

# The files that the manual's examples take for granted.
manual_fixtures() {
	cp "$TESTDATA/example.zone" "$TESTDATA/child.zone" .
	make_keys child.example.test
	make_keys example.test
	so-signzone -K keys child.zone >child.signed
	zone-sign -K keys example.zone >example.signed
	mkdir bind
	echo 'zone example.test { type primary; file "../example.signed";
		key-directory "../keys"; auto-dnssec maintain; };' >bind/named.conf
}

# run_examples PAGE HEADING: runs the commands there as they are printed.
run_examples() {
	"$ROOT/tests/tools/examples" "$ROOT/man/$1" "$2" >"$WORK/.examples"
	bash -e -o pipefail "$WORK/.examples"
}
