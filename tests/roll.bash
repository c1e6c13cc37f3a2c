# For suites that roll a zone's keys.  Times are those of gate.bash.
# shellcheck disable=SC2034 # the suites use these variables

load "$ROOT/tests/gate.bash"

SAFETY=3600 DAY=86400

# policy KEY-LINE...: a role, a lifetime, and what follows "algorithm".
policy() {
	local line role lifetime rest

	{
		echo "dnssec-policy p { ${POLICY-} keys {"
		for line; do
			read -r role lifetime rest <<<"$line"
			echo "$role lifetime ${lifetime:-unlimited} algorithm ${rest:-13};"
		done
		echo '}; };'
	} >policy
}

# plan COMMAND WHEN [OPTION...]
plan() {
	"$1" -K keys --ledger ledger --policy policy --now $((START + $2)) "${GATE[@]}" "${@:3}" "$Z"
}

# publish WHEN: signs with the keys as they are.
publish() {
	local previous=()

	[[ ! -e published ]] || previous=(--previous published)
	zone-sign -K keys --policy policy --now $((START + $1)) "${previous[@]}" zone >next &&
		gate "$1"
}

# steps WHEN WORDS [OPTION...]: zone-roll says that, but for tags, and it is published.
steps() {
	exits 0 plan zone-roll "$1" "${@:3}"
	same "[$(sed -nE "/waiting|forged| setting: /d; s/^$Z: //; T; s/ [0-9]+( \(.*)?$//p" out |
		paste -sd ,)]" "[$2]" && publish "$1"
}

# at WHEN WORDS: those steps come then, and not a second before.
at() {
	steps $(($1 - 1)) '' && steps "$@"
}

# The parent takes the CDS.
follow() {
	parent
	zone-cat --type CDS published | sed '/\t0 0 0 /d; s/\t[0-9]*\tIN\tCDS/ 86400 DS/' >>parent
}

# settled KEY-LINE...: a zone with those keys, whose DS is known everywhere at time 0.
settled() {
	policy "$@"
	for when in -$WEEK -$((WEEK - DAY)) -$((WEEK - 2 * DAY)) -$DAY; do
		plan zone-roll "$when" >/dev/null && publish "$when" && follow
	done
}

# shown WHEN FILTER: of zone-keys --json.
shown() {
	plan zone-keys "$1" --json | jq -r "$2"
}

# tag_of ROLE: of the one that is active at time 0.
tag_of() {
	shown 0 ".keys[] | select(.role == \"$1\" and .status == \"active\").tag"
}

# unprivileged COMMAND...: even root is held to the files' modes.
unprivileged() {
	if ((EUID == 0)); then setpriv --bounding-set -dac_override "$@"; else "$@"; fi
}

snapshot() {
	find keys ledger -type f -exec sha256sum {} + | sort
}
