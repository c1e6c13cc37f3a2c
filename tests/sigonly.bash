# For the suites of signature-only DNSSEC, which also load helpers.bash.
# shellcheck disable=SC2034 # the suites use these variables

declare -gA KSKS ZSKS

# zone NAME [OPTION...]: NAME.zone with a few records, and its keys in NAME.keys.
zone() {
	local common=(-K "$1.keys" --seed test --now 2000-01-01 "${@:2}" "$1")

	printf '%s\n' "\$ORIGIN $1." "\$TTL 1h" '@ SOA ns.invalid. h 1 2h 15m 2w 5m' \
		'@ NS ns.invalid.' 'www A 192.0.2.1' >"$1.zone"
	KSKS[$1]=$(zone-keygen --ksk "${common[@]}")
	ZSKS[$1]=$(zone-keygen "${common[@]}")
}

# delegate PARENT CHILD [DSSO-GEN-OPTION...]
delegate() {
	echo "$2. NS ns.invalid." >>"$1.zone"
	dsso-gen "${@:3}" "${KSKS[$2]}.key" >>"$1.zone"
}

# sign NAME [OPTION or FILE...]: makes NAME.signed.
sign() {
	so-signzone -q -K "$1.keys" "$1.zone" "${@:2}" >"$1.signed"
}

# cert NAME KEY-TYPE [OPENSSL-OPTION...]: NAME.pem and NAME.priv, good for 10 days.
cert() {
	openssl req -x509 -config /dev/null -subj "/CN=$1" -days 10 -noenc -newkey "${@:2}" \
		-keyout "$1.priv" -out "$1.pem" 2>/dev/null
}

# validated ARGUMENT...
validated() {
	exits 0 so-validate -v "$@" || { cat out && return 1; }
	[[ $(<out) == Validated$'\n'good* && $(<out) != *broken$'\t'* ]]
}

# unvalidated REASON ARGUMENT...: REASON is in a broken link.
unvalidated() {
	exits 1 so-validate -v "${@:2}" && [[ $(<out) == Unvalidated$'\n'* ]] &&
		has "^broken.*$1" out
}

# edit FILE OWNER TYPE COVERED ACTION: prints FILE with an awk statement applied
# to those records, of which there must be one.  COVERED is - unless for RRSIG.
edit() {
	awk -v owner="$2." -v type="$3" -v covered="$4" '
		function spoil(c) {
			c = substr($NF, 9, 1) == "A" ? "B" : "A"
			$NF = substr($NF, 1, 8) c substr($NF, 10)
		}
		$1 == owner && $4 == type && (covered == "-" || $5 == covered) &&
		    $NF != "AA==" { found = 1; '"$5"' }
		{ print }
		END { exit !found }' "$1"
}
