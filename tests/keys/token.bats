#!/usr/bin/env bats
# Keys in PKCS#11 tokens: SoftHSM, alone and behind tests/shim/pkcs11.c.

load ../helpers

: "${SOFTHSM:=/usr/lib/softhsm/libsofthsm2.so}"

prepare() {
	export SOFTHSM2_CONF=$WORK/softhsm2.conf MOCK_MODULE=$SOFTHSM MOCK_LOG=$WORK/log
	mkdir tokens
	echo "directories.tokendir = $WORK/tokens" >softhsm2.conf
	new_token dns
	echo s3cret >pin
	cp "$TESTDATA/example.zone" .
	REAL="module-path=$SOFTHSM&pin-source=file:$WORK/pin"
	MOCKED="module-path=$ZW_BUILD/shim/pkcs11.so&pin-source=pin"
}

new_token() {
	softhsm2-util --init-token --free --label "$1" --pin s3cret --so-pin officer >/dev/null
}

tool() {
	timeout 60 pkcs11-tool --module "$SOFTHSM" --token-label dns --login --pin s3cret "$@"
}

# keygen URI OPTION...: into keys/, or the folder that DIR names.
keygen() {
	zone-keygen -K "${DIR:-keys}" --now -1d --token "pkcs11:$1" "${@:2}" example.test
}

label() {
	sed -n 's/^Label: //p' "$1.private" | base64 -d | tr '\0' '\n'
}

# relabel KEY URI
relabel() {
	sed -i '/^Label:/d' "$1.private"
	echo "Label: $2" >>"$1.private"
}

# big_zone NAMES: enough of them give several workers something to do.
big_zone() {
	cat example.zone
	seq -f 'n%g.example.test. 60 IN A 192.0.2.1' "$1"
}

calls() {
	grep -c "^$1\$" log || true
}

# fails MESSAGE [OPTION...]: signing does, and the old output stays.
fails() {
	echo old >signed
	refuses "$1" zone-sign -K keys --no-ksk -f signed "${@:2}" example.zone &&
		same "$(cat signed*)" old && lacks s3cret err
}

@test "algorithms 8, 13, 14 and 15 sign what the peers accept, with one worker and with four" {
	for algorithm in 8 13 14 15; do
		rm -rf keys
		keygen "token=dns?$REAL" -a $algorithm --ksk
		keygen "token=dns?$REAL" -a $algorithm
		for jobs in 1 4; do
			zone-sign -K keys -j $jobs example.zone >signed
			same "$(rdata signed - RRSIG | cut -d ' ' -f 2 | sort -u)" $algorithm
			peers_accept example.test signed
		done
	done
}

@test "a new key cannot leave the token, and its files hold no secret" {
	key=$(keygen "token=dns;object=my%20ksk;id=%01?$REAL&typo=s3cret" --ksk)
	same "$(cut -d : -f 1 "$key.private" | xargs)" \
		'Private-key-format Algorithm Label Created Publish Activate'
	same "$(label "$key")" "pkcs11:token=dns;id=%01;object=my%20ksk;type=private?$REAL"
	tool -O --type privkey >objects
	has 'label: +my ksk$' objects
	has 'Usage: +sign$' objects
	has 'Access: +sensitive, always sensitive, never extractable, local$' objects

	rm -r keys
	zone-keygen -K keys --ksk -a 10 -b 1024 example.test
	key=$(keygen "?$REAL" -a 10 -b 1024)
	same "$(cut -d : -f 1 "$key.private" | sed -n 3,5p | xargs)" 'Modulus PublicExponent Label'
	label "$key" >uri
	has '^pkcs11:token=dns;id=[^;]+;object=example\.test\.[0-9a-f]{8};' uri
	zone-sign -K keys example.zone >signed
	peers_accept example.test signed
}

@test "keys by pkcs11-tool are adopted with their algorithm" {
	for kind in rsa:1024=8 EC:prime256v1=13 EC:secp384r1=14 EC:edwards25519=15; do
		algorithm=${kind#*=}
		tool --keypairgen --key-type "${kind%=*}" --label "k$algorithm"
		exits 0 keygen "token=dns;object=k$algorithm?$REAL" --ksk -v
		has "\\+0*$algorithm\\+" out
		has 'adopted pkcs11:' err
		zone-keygen -K keys -a "$algorithm" example.test
	done
	same "$(tool -O --type privkey | grep -c '^Private')" 4
	zone-sign -K keys example.zone >signed
	peers_accept example.test signed

	DIR=sha1 keygen "object=k8?$REAL" -a 5 -b 1024
	zone-sign -K sha1 --no-ksk example.zone | zone-verify
	refuses 'not one for algorithm 14' keygen "object=k13?$REAL" -a 14
	refuses 'not an RSA key of 2048 bits' keygen "object=k8?$REAL" -b 2048
	refuses 'exists' keygen "object=k13?$REAL" --ksk
	same "$(tool -O --type privkey | grep -c '^Private')" 4
}

@test "a curve by name or a compressed point is refused, and no key is written" {
	tool --keypairgen --key-type EC:prime256v1 --id 01
	MOCK=named refuses 'curve is not given by OID' keygen "id=%01?$MOCKED"
	MOCK=compressed refuses 'not an uncompressed point' keygen "id=%01?$MOCKED"
	[[ ! -e keys ]]
	keygen "id=%01?$MOCKED"
}

@test "adoption refuses a key that cannot serve, and warns of one that can leave" {
	tool --keypairgen --key-type EC:secp521r1 --id 01
	refuses 'none of RSA, P-256, P-384 and Ed25519' keygen "id=%01?$REAL"
	tool --keypairgen --key-type EC:prime256v1 --id 02 --always-auth
	refuses 'PIN for every signature' keygen "id=%02?$REAL"
	tool --keypairgen --key-type EC:prime256v1 --id 03 --extractable
	exits 0 keygen "id=%03?$REAL"
	has 'can leave the token' err
	tool --delete-object --type pubkey --id 03
	refuses 'found no public key' keygen "id=%03?$REAL" --ksk
	zone-sign -K keys --no-ksk example.zone | zone-verify
}

@test "keys in two tokens and in files mix, also retimed and revoked" {
	new_token other
	old=$(keygen "token=dns?$REAL" --ksk)
	new=$(keygen "token=other?$REAL" --ksk)
	zone-keygen -K keys --now -1d example.test
	zone-keygen --set "$new" --inactive +1w
	zone-keygen --revoke "$old"
	zone-sign -K keys example.zone >signed
	peers_accept example.test signed
	same "$(rdata signed - RRSIG | grep -c ^DNSKEY)" 2
	so-signzone -K keys example.zone | zone-verify --so
}

@test "osig-sign and sig0-sign take a key in a token" {
	authority=$(zone-keygen --ksk --token "pkcs11:?$REAL" authority.test)
	make_keys example.test
	osig-sign -k "$authority" "$KSK.key" | so-signzone -K keys example.zone - >signed
	printf '@ 60 %s\n' 'SOA ns.test. admin.test. 1 1 1 1 1' 'NS ns.test.' |
		so-signzone -k "$authority" >authority.signed
	exits 0 so-validate --anchor "$authority.key" example.test SOA signed authority.signed
	has ^Validated out

	host=$(zone-keygen --host -a 15 --token "pkcs11:?$REAL" admin.example.test)
	printf '\0\1\0\0\0\1\0\0\0\0\0\0\4test\0\0\6\0\1' >query
	sig0-sign -k "$host" query | sig0-verify --key "$host.key"
}

@test "the module comes from p11-kit's configuration" {
	mkdir modules
	echo "module: $SOFTHSM" >modules/soft.module
	configured() {
		LD_PRELOAD=$ZW_BUILD/shim/p11-config.so \
			ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 "$@"
	}
	configured keygen 'token=dns?pin-source=pin' --ksk
	configured keygen 'token=dns?module-name=soft&pin-source=pin'
	configured zone-sign -K keys example.zone | zone-verify
	refuses 'no PKCS#11 module named hard' configured keygen '?module-name=hard'
}

@test "a missing or ambiguous module, token or object, or another's key, is exit 2" {
	key=$(keygen "token=dns;object=a?$REAL")
	DIR=others keygen "token=dns;object=b?$REAL"
	DIR=others keygen "token=dns;object=c?$REAL" -a 8 -b 1024
	DIR=others keygen "token=dns;object=d?$REAL" -a 14
	new_token other
	while read -r uri message; do
		relabel "$key" "$uri"
		fails "\\.private: .*$message"
	done <<-END
		pkcs11:?module-path=$WORK/absent.so cannot load the PKCS#11 module: .*absent.so
		pkcs11:token=absent?$REAL no token matches
		pkcs11:object=a?$REAL 2 tokens match
		pkcs11:token=dns;object=absent?$REAL no private key matches
		pkcs11:token=dns?$MOCKED several private keys match
		pkcs11:token=dns;object=b?$REAL not the private half of keys/K.*\.key
		pkcs11:token=dns;object=c?$REAL not the private half
		pkcs11:token=dns;object=d?$REAL not the private half
		pkcs11:token=dns;type=cert?$REAL type is not "private"
		pkcs11:tokn=dns?$REAL unknown or overlong attribute
		pkcs11:token=%s3cret?$REAL not a PKCS#11 URI
		pkcs11:token=dns?$REAL&pin-value=s3cret pin-value would give the PIN away
		file:key not a PKCS#11 URI
		!!! neither a URI nor base 64
	END
	relabel "$key" "pkcs11:token=dns;object=a?$REAL"
	zone-sign -K keys --no-ksk example.zone | zone-verify
}

@test "a wrong PIN is tried once, and a doubtful one not at all" {
	keygen "token=dns?$MOCKED" --ksk
	keygen "token=dns?$MOCKED"
	: >log
	MOCK=last-try fails 'one more wrong PIN would lock it'
	echo >pin
	fails 'the PIN is empty'
	rm pin
	fails 'pin-source: .*pin'
	same "$(calls login)" 0
	echo s3cret2 >pin
	fails 'token "dns": cannot log in: .*incorrect' -j 4
	same "$(calls login)" 1
}

# Publishes a.test, b.test and c.test, each with the PIN file of its name.
token_zones() {
	mkdir zones
	for name in a b c; do
		printf '%s\n' "\$ORIGIN $name.test." '@ 1h SOA . . 1 2h 1h 2w 5m' '@ 1h NS example.' >"zones/$name.test.zone"
		cp pin "$name.pin"
		zone-publish --state state --out signed --token "pkcs11:token=dns?${MOCKED%=*}=$WORK/$name.pin" "zones/$name.test.zone"
	done
	: >log
}

# hurried COMMAND...: a token is given up after five seconds.
hurried() {
	ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 timeout 25 env LD_PRELOAD="$ZW_BUILD/shim/hurry.so" "$@"
}

@test "a wrong PIN is sent once for all zones, and holds up none that has the right one" {
	token_zones
	cp signed/c.test.signed old
	echo stale | tee a.pin >b.pin
	exits 1 zone-publish --now +10d --state state --out signed zones
	has 'a.test.*incorrect' err
	has 'b.test.*incorrect' err
	same "$(calls login)" 2
	exits 1 cmp -s old signed/c.test.signed
}

@test "a token that hangs is given up, and is not asked again" {
	token_zones
	printf '%s\n' "\$ORIGIN d.test." '@ 1h SOA . . 1 2h 1h 2w 5m' '@ 1h NS example.' >zones/d.test.zone
	for quirk in hang-init hang-login; do
		: >log
		rm -f signed/d.test.signed
		MOCK=$quirk exits 1 hurried zone-publish --now +10d --state state --out signed zones
		has 'c.test.*did not answer in time' err
		same "$(calls hang)" 1
		has RRSIG signed/d.test.signed
	done
	keygen "token=dns?$MOCKED" --ksk
	big_zone 600 >big.zone
	MOCK=hang-sign=200 refuses 'cannot sign: .*did not answer' hurried zone-sign -K keys -j 4 -f big big.zone
	MOCK=hang-end exits 0 hurried zone-sign -K keys -f big big.zone
	exits 0 zone-verify big
}

@test "a PIN file saved on Windows costs no try" {
	keygen "token=dns?$MOCKED" --ksk
	for encoding in UTF-8 UTF-16LE; do
		printf '\xef\xbb\xbfs3cret\r\n' | iconv -f UTF-8 -t "$encoding" >pin
		zone-sign -K keys example.zone | zone-verify
	done
}

@test "the PIN is asked for once and unseen, or left to the token's keypad" {
	MOCK=keypad keygen "token=dns?${MOCKED%&*}" --ksk
	MOCK=keypad keygen "token=dns?${MOCKED%&*}"
	exits 0 timeout 60 "$PYTHON" "$ROOT/tests/tools/type-answer" '"dns": ' s3cret \
		zone-sign -K keys -f signed example.zone
	same "$(tr -d '\r' <out)" 'PIN for token "dns": '
	zone-verify signed
	refuses 'no terminal to ask for the PIN' setsid -w zone-sign -K keys example.zone
}

@test "workers have sessions of their own, within the token's limit" {
	MOCK='limit=1 stated' keygen "token=dns?$MOCKED" --ksk
	keygen "token=dns?$MOCKED"
	big_zone 600 >big.zone
	while read -r sessions refused quirks; do
		: >log
		MOCK=$quirks timeout 60 zone-sign -K keys -j 4 big.zone >signed
		has "^$sessions $refused 1 1\$" \
			<(echo "$(calls open) $(calls refused) $(calls login) $(calls finalize)")
		same "$(calls close)" "$(calls open)"
	done <<-END
		[234] 0
		1 0 limit=1 stated
		1 1 limit=1
	END
	peers_accept example.test signed
	MOCK=busy fails 'cannot open a session'
}

@test "a token that fails, at once or in mid-run, leaves the old output" {
	keygen "token=dns?$MOCKED"
	MOCK=dead fails 'no token matches.*pkcs11.so says'
	MOCK='without=0x1041' fails 'the mechanism CKM_ECDSA is not supported'
	big_zone 600 >big.zone
	mv big.zone example.zone
	MOCK='remove=200' fails 'token "dns": cannot sign: .*removed' -j 1
	MOCK='remove=200 limit=1' fails 'token "dns": cannot sign: .*removed' -j 4
	MOCK='garble=200' fails 'a signature that it made does not verify' -j 4
}

@test "a zone-keygen that fails leaves no key in the token" {
	MOCK='without=0x1040' refuses 'CKM_EC_KEY_PAIR_GEN is not supported' keygen "?$MOCKED"
	MOCK='without=0x1041' refuses 'CKM_ECDSA is not supported' keygen "?$MOCKED"
	MOCK='remove=1' refuses 'cannot sign' keygen "?$MOCKED"
	MOCK='read-only' refuses 'cannot make a key' keygen "?$MOCKED"
	refuses 'algorithm 16 is not supported in tokens' keygen "?$REAL" -a 16
	refuses 'only RSA keys take a size' keygen "?$REAL" -b 2048
	refuses 'a space is %20' keygen "object=a b?$REAL"
	refuses '--seed.*--token' keygen "?$REAL" --seed test
	DIR=pin refuses 'pin' keygen "?$REAL"
	silent tool -O
}

@test "a key whose tag is taken is made again, under the same login" {
	mkdir keys
	# These leave free one tag in six.
	seq 0 2 65535 | awk '$1 % 384 >= 128 && $1 % 384 < 256 {
		printf "keys/Kexample.test.+013+%05d.key\n", $1 }' | xargs touch
	key=$(keygen "object=a?$MOCKED")
	(($(tag "$key") % 2 == 1))
	same "$(calls login)" 1
	same "$(tool -O | grep -c 'Key Object')" 2
}

@test "the recipe: a KSK in a token with a ZSK in a file" {
	mkdir recipe
	cd recipe
	cp ../example.zone .
	run_examples zonewright-tokens.7 'A KSK in a token with a ZSK in a file'
	peers_accept example.test example.signed
	same "$(grep -l ^Label keys/*.private | wc -l) $(grep -l ^PrivateKey keys/*.private | wc -l)" '1 1'
}

@test "a slip in the URI of a key to adopt does not pass in silence" {
	keygen "token=dns;object=ksk;id=%01?$REAL" >/dev/null 2>err
	empty err
	exits 0 keygen "token=dns;object=kks?$REAL"
	has 'none of its keys matches the URI, so a new one is made' err
	refuses 'another key has its ID' keygen "token=dns;object=kks2;id=%01?$REAL"
	same "$(tool --list-objects --type privkey | grep -c 'Private Key')" 2
}

@test "keys can be made in a YubiHSM 2 and in CloudHSM" {
	for MOCK in yubihsm cloudhsm; do
		export MOCK
		for algorithm in 8 13 15; do
			DIR=$MOCK keygen "token=dns?$MOCKED" --ksk -a $algorithm
		done
		zone-sign -K "$MOCK" example.zone | zone-verify
	done
	MOCK=yubihsm zone-keygen --token "pkcs11:token=dns?$MOCKED" "$(printf %060d 0).test"
}

@test "a new key whose path cannot be printed leaves its token" {
	exits 2 bash -c 'exec "$@" >/dev/full' - zone-keygen -K keys --token "pkcs11:token=dns?$REAL" a.test
	same "$(tool --list-objects | grep -c 'Key Object')$(ls -A keys)" 0
}

@test "zone-roll makes keys in a token, and their successors too" {
	roll=(zone-roll -K keys --ledger ledger example.test)
	"${roll[@]}" --token "pkcs11:token=dns?$REAL"
	zone-sign -K keys example.zone | zone-verify --ledger ledger --pass -f signed
	"${roll[@]}" --start csk
	zone-sign -K keys --previous signed example.zone | zone-verify --ledger ledger --pass -f signed
	exits 0 "${roll[@]}" --now +2d
	has 'sign with CSK' out
	zone-sign -K keys --now +2d example.zone | zone-verify --now +2d
	same "$(tool -O --type privkey | grep -c '^Private Key')" 2
	same "$(cat keys/*.private | grep -c ^Label:)" 2
	cat keys/*.private >private
	lacks PrivateKey private
}
