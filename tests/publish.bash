# Running zone-publish on a clock that can jump.
# shellcheck disable=SC2034 # the suites use these variables

START=1893456000
SIGNED=signed/example.test.signed
CHILD=signed/child.example.test.signed
KEYS=state/example.test/keys
LEDGER=state/example.test/ledger

prepare() {
	mkdir zones
	cp "$TESTDATA/example.zone" zones
}

day() {
	date -ud "@$((START + $1 * 86400))" +%Y%m%d%H%M%S
}

# publish DAY [ARGUMENT...]: the folder "zones".
publish() {
	publish_only "$@" zones
}

publish_only() {
	zone-publish --state state --out signed --now "$(day "$1")" "${@:2}"
}

# good_on DAY FILE [OPTION...]
good_on() {
	zone-verify --now "$(day "$1")" "${@:2}"
}

serial() {
	rdata "${1:-$SIGNED}" - SOA | cut -d ' ' -f 3
}

# All but the serial, the signatures and the digest.
contents() {
	grep -Ev $'\t(RRSIG|SOA|ZONEMD)\t' $SIGNED
}

# A zone whose CDS is out.
establish() {
	publish 0 "$@" >/dev/null
	publish 2 "$@" >/dev/null
	contents >before
	has $'\tCDS\t' before
}

# goes_on STATUS MESSAGE [OPTION...]: it fails, and yet outlasts its signatures.
goes_on() {
	exits "$1" publish 12 "${@:3}"
	has "$2" err
	has ' 1 failed$' out
	same "$(contents)" "$(cat before)"
	good_on 25 $SIGNED
}

# renewed STATUS MESSAGE [OPTION...]: the same, from the published file.
renewed() {
	goes_on "$@"
	has 'renewed with its last published' out
}

# roll DAY ZONE OPTION...
roll() {
	zone-roll -K "state/$2/keys" --ledger "state/$2/ledger" --now "$(day "$1")" "${@:3}" "$2"
}

small_zone() {
	printf '%s\n' "${1:-@} 60 SOA ns.example. h.example. 1 1 1 1 1" ' NS ns.example.'
}

# After a fault the zone is whole, and the next run ends well with the same keys.
recovers() {
	local key

	cp $SIGNED after.fault 2>/dev/null || rm -f after.fault
	echo 'later A 192.0.2.9' >>zones/example.zone
	publish 2 >/dev/null 2>&1 && good_on 2 $SIGNED || return
	if [[ -e after.fault ]]; then
		good_on 2 after.fault && (($(serial) > $(serial after.fault))) || return
		while read -r key; do
			grep -qF "$key" $SIGNED || return
		done < <(rdata after.fault - DNSKEY)
	fi
	rm -rf state signed zones && cp -a start/* .
}

# sweep_both STEP [OPTION...]
sweep_both() {
	local step=$1

	mkdir start
	cp -a zones start
	[[ ! -e state ]] || cp -a state signed start
	set -- zone-publish -j 1 --state state --out signed --now "$(day 2)" "${@:2}" zones
	sweep file "$step" recovers "$@"
	SIGNAL=KILL sweep file "$step" recovers "$@"
}
