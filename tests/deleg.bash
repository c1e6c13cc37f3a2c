# Small trees of zones under test., for the suites on DELEG.

# zone NAME [RECORD...]: prints a zone with a host www.
zone() {
	printf '%s\n' "\$ORIGIN $1." "\$TTL 300" '@ SOA ns.test. h 1 2h 15m 2w 5m' \
		'@ NS ns.test.' 'www A 192.0.2.1' "${@:2}"
	[[ $1 != test ]] || echo 'ns A 127.0.0.1'
}

# key NAME [OPTION...]: makes a repeatable key, once, and prints its path.
key() {
	[[ -e "key $*" ]] || zone-keygen -K keys --seed test --now 2000-01-01 "${@:2}" "$1" >"key $*"
	cat "key $*"
}

# signed NAME [RECORD...]: makes NAME.signed with a key of its own, and NAME.ds.
# SIGNING may hold options.
signed() {
	local own options

	own=$(key "$1" --ksk)
	read -ra options <<<"${SIGNING:-}"
	zone "$@" | zone-sign -q --generic -k "$own" "${options[@]}" >"$1.signed"
	dsso-gen --ds "$own.key" >"$1.ds"
}

# signed_by KEY NAME [RECORD...]: makes NAME.signed with a dnskeyref key.
signed_by() {
	zone "${@:2}" | zone-sign -q --generic --ref-key "$1" >"$2.signed"
}

# item FILE: the DS record there, as an item of ds.
item() {
	rdata "$1" - DS | tr ' ' :
}

# verdict WORD [NAME TYPE [OPTION...]]: from test.ds and all signed zones here.
verdict() {
	local -A statuses=([Secure]=0 [Bogus]=1 [Indeterminate]=1 [Insecure]=3)

	exits "${statuses[$1]}" deleg-validate -v --anchor test.ds "${@:4}" \
		"${2:-www.c.test}" "${3:-A}" ./*.signed &&
		same "$(head -n 1 "$WORK/out")" "$1" && return
	cat "$WORK/out"
	return 1
}

# drop PATTERN FILE: takes out the lines that match, of which there must be one.
drop() {
	grep -Pq -- "$1" "$2" && grep -Pv -- "$1" "$2" >"$2.new" && mv "$2.new" "$2"
}
