# Other signers' files, laid out in theirs/ with our own commands.
# shellcheck disable=SC2034 # the suites use these variables

: "${SOFTHSM:=/usr/lib/softhsm/libsofthsm2.so}"

# move SIGNER CONFIG [ARGUMENT...]
move() {
	zone-import --from "$1" --state state --out signed -f sources.conf "${@:2}"
}

publish() {
	zone-publish --state state --out signed --zones sources.conf "$@"
}

# source_of ZONE
source_of() {
	printf '%s\n' "\$ORIGIN $1." '@ 3600 SOA ns.example. h 1 2h 1h 1w 1h' \
		'@ 3600 NS ns.example.' 'www 3600 A 192.0.2.1'
}

# What a move must keep, in any signer's FILE.
essence() {
	zone-cat --sort "$1" | awk -F '\t' '$4 !~ /^(RRSIG|SOA|CDS|CDNSKEY|NSEC|TYPE65534)$/'
}

fingerprint() {
	find "$@" -type f -exec sha256sum {} + | sort
}

# bind_zone ZONE [STATEMENT]: signed inline, by the default policy.
bind_zone() {
	mkdir -p theirs
	[[ -e theirs/named.conf ]] || echo "options { directory \"$WORK/theirs\"; };" >theirs/named.conf
	source_of "$1" >"theirs/$1"
	dnssec-keygen -q -K theirs -k default "$1" >/dev/null
	dnssec-signzone -q -S -z -K theirs -d theirs -N increment -O raw -o "$1" "theirs/$1" >/dev/null
	echo "zone $1 { type primary; file \"$1\"; dnssec-policy default; ${2-} };" >>theirs/named.conf
}

# An OpenDNSSEC with an empty token and no zone.
ods_start() {
	export SOFTHSM2_CONF=$WORK/softhsm2.conf
	mkdir tokens theirs made
	echo "directories.tokendir = $WORK/tokens" >softhsm2.conf
	echo 's3&cret' >pin
	softhsm2-util --init-token --free --label 'the token' --pin 's3&cret' --so-pin officer >/dev/null
	TOKEN="module-path=$SOFTHSM&pin-source=$WORK/pin"
	sed "s|/usr/lib/.*\.so|$SOFTHSM|" "$TESTDATA/import/conf.xml" >theirs/conf.xml
	cp "$TESTDATA/import/kasp.xml" theirs
	sql ".read '$TESTDATA/import/kasp.sql'"
	printf '<ZoneList>\n</ZoneList>\n' >theirs/zones.xml
}

sql() {
	sqlite3 theirs/kasp.db "$@"
}

# ods_zone ZONE POLICY
ods_zone() {
	source_of "$1" >"theirs/$1"
	sql "INSERT INTO zone (name) VALUES ('$1')"
	sed -i "\$i<Zone name=\"$1\"><Policy>$2</Policy><Adapters><Input><File>$1</File></Input>\
<Output><Adapter type=\"File\">$1.signed</Adapter></Output></Adapters></Zone>" theirs/zones.xml
}

# ods_key ZONE ksk|zsk [OPTION...]: in full use, for AGE days or 30.  With SHARED, it
# is the key that has that ID; ID is set to its own.
ods_key() {
	local key role=2 kind=() born=$((EPOCHSECONDS - ${AGE:-30} * 86400))

	[[ $2 == zsk ]] || role=1 kind=(--ksk)
	key=$(zone-keygen -q -K "made/$1" --now -30d "${kind[@]}" "${@:3}" \
		--token "pkcs11:token=the%20token${SHARED:+;id=${SHARED//??/%&}}?$TOKEN" "$1")
	ID=$(sed -n 's/^Label: //p' "$key.private" | base64 -d | tr -d '%\0' | sed 's/.*;id=//; s/[;?].*//')
	sql "INSERT INTO hsmKey VALUES (NULL, '$ID', 'SoftHSM');
		INSERT INTO keyData SELECT NULL, id, last_insert_rowid(),
		    $(awk '/^Algorithm/ { print $2 }' "$key.private"), $born, $role, 1, 3 * ($role = 1)
		    FROM zone WHERE name = '$1';
		INSERT INTO keyState SELECT (SELECT max(id) FROM keyData), column1,
		    iif(column1 = 2 OR (column1 = 1) = ($role = 2), 2, 4), $born
		    FROM (VALUES (0), (1), (2), (3))"
}

# ods_sign ZONE [OPTION...]
ods_sign() {
	zone-sign -q -K "made/$1" --serial 2020010100 "${@:2}" "theirs/$1" >"theirs/$1.signed"
}

# ods_signed ZONE: by the policy "split".
ods_signed() {
	ods_zone "$1" split && ods_key "$1" ksk && ods_key "$1" zsk && ods_sign "$1"
}

# moves_in SIGNER GAP ZONE...: the real signer makes them, and they run for a year
# with at most GAP days between runs.
moves_in() {
	unshare -rmn true || skip 'the signers need namespaces'
	"$PYTHON" "$ROOT/tests/oracle/signers.py" "$1" "${@:3}"
	SOFTHSM2_CONF=$WORK/softhsm2.conf "$PYTHON" "$ROOT/tests/oracle/moved.py" "$1" "${SEED:-1}" "$2"
}
