#!/usr/bin/env bats
# zone-keygen, and key files to and from BIND and ldns.

load ../helpers

prepare() {
	cp "$TESTDATA/example.zone" .
}

# timing KEY: the fields on one line, if both files agree on them.
timing() {
	local fields

	fields=$(grep -E '^[A-Za-z]+: [0-9]{14}$' "$1.private" | tr -d : | xargs)
	same "$(grep -Eo '[A-Za-z]+: [0-9]{14}' "$1.key" | tr -d : | xargs)" "$fields" &&
		echo "${fields//000000/}"
}

# record KEY: its type, flags, protocol and algorithm.
record() {
	zone-cat "$1.key" | awk '{ print $4, $5, $6, $7 }'
}

@test "each kind of key has its flags, name and modes" {
	umask 022
	key=$(zone-keygen -K keys Example.Test)
	has '^keys/Kexample\.test\.\+013\+[0-9]{5}$' <(echo "$key")
	same "$(stat -c %a keys "$key.key" "$key.private" | xargs)" '700 644 600'
	same "$(record "$key")" 'DNSKEY 256 3 13'
	same "$(record "$(zone-keygen --ksk -a ed25519 .)")" 'DNSKEY 257 3 15'
	same "$(record "$(zone-keygen --host -a 14 host.test)")" 'KEY 512 3 14'
	same "$(record "$(zone-keygen --ref ref.test)")" 'DNSKEY 0 3 13'
	has '^keys/K%2E%2E%2Fa\.test\.\+' <(zone-keygen -K keys '\.\./a.test')
}

@test "BIND and ldns sign with our keys" {
	for algorithm in '8 -b 1024' '10 -b 1024' 13 14 15 16; do
		# shellcheck disable=SC2086 # with its size
		key=$(zone-keygen --ksk --now -1d -a $algorithm example.test)
		same "$(dnssec-dsfromkey "$key.key" | cut -d ' ' -f 4)" "$(tag "$key")"
		cat example.zone "$key.key" >keyed.zone
		timeout 60 dnssec-signzone -q -z -o example.test -f by-bind keyed.zone "$key"
		timeout 60 ldns-signzone -o example.test -f by-ldns example.zone "$key"
		zone-verify --each --anchor "$key.key" by-bind by-ldns
	done
}

@test "we sign with the keys of BIND and ldns" {
	for algorithm in RSASHA256 ECDSAP256SHA256 ECDSAP384SHA384 ED25519 ED448; do
		mkdir $algorithm
		timeout 60 dnssec-keygen -q -K $algorithm -f KSK -a $algorithm -b 1024 example.test
		(cd $algorithm && timeout 60 ldns-keygen -a $algorithm -b 1024 example.test)
		zone-sign -K $algorithm example.zone >signed
		same "$(rdata signed - RRSIG | cut -d ' ' -f 7 | sort -u | wc -l)" 2
		timeout 60 dnssec-verify -q -o example.test signed
	done
}

@test "--seed follows the manual's formula" {
	for pair in 13:32 14:48 15:32 16:57; do
		key=$(zone-keygen --ksk --seed 'a b' -a "${pair%:*}" Example.TEST)
		wanted=$(printf '\7example\4test\0\1\1%ba b' "\\x$(printf %02x "${pair%:*}")" |
			openssl dgst -sha512 -binary | head -c "${pair#*:}" | base64 -w 0)
		same "$(sed -n 's/^PrivateKey: //p' "$key.private")" "$wanted"
	done
	before=$(cat "$key".*)
	refuses 'exists' zone-keygen --ksk --seed 'a b' -a 16 --now +1d example.test
	same "$(cat "$key".*)" "$before"
}

@test "publication and activation default to now and to each other" {
	while read -r publish activate options; do
		# shellcheck disable=SC2086 # a list of options
		same "$(timing "$(zone-keygen --now 2030-01-10 $options example.test)")" \
			"Created 20300110 Publish $publish Activate $activate"
	done <<-END
		20300110 20300110
		20300112 20300112 --publish +2d
		20300110 20300112 --activate +2d
		20300108 20300108 --activate -2d
		20300112 20300111 --publish +2d --activate +1d
	END
}

@test "dnssec-settime reads our times, and --set keeps what it wrote" {
	key=$(zone-keygen --now 2030-01-01 --publish +1d --activate +2d --inactive +3d \
		--delete +4d --sync-publish +5d --sync-delete +6d example.test)
	same "$(dnssec-settime -u -p all "$key" | awk '$NF ~ /^[0-9]+$/ {
		print ($NF - 1893456000) / 86400 }' | xargs)" '0 1 2 3 4 5 6'
	dnssec-settime -D 20300201 "$key"
	secret=$(grep ^PrivateKey "$key.private")
	same "$(zone-keygen --set "$key.private" --inactive 2030-01-20)" "$key"
	same "$(timing "$key")" "Created 20300101 Publish 20300102 Activate 20300103 \
Inactive 20300120 Delete 20300201 SyncPublish 20300106 SyncDelete 20300107"
	same "$(grep ^PrivateKey "$key.private") $(stat -c %a "$key.private")" "$secret 600"
	exits 0 zone-keygen --set "$key" --delete 2030-01-10
	has 'Delete at 2030-01-10T00:00:00Z would come before Inactive' err
}

@test "--set keeps a key without times in use, and needs no private file" {
	mkdir keys
	key=$(cd keys && timeout 60 ldns-keygen -k -a ED25519 example.test)
	zone-keygen -K keys --set "$key" --now 2020-01-01 --inactive 2030-01-01 --allow last-ksk
	same "$(timing "keys/$key")" 'Publish 20200101 Activate 20200101 Inactive 20300101'
	has 'Inactive: 1893456000' <(dnssec-settime -u -p I "keys/$key")
	zone-sign -K keys --now 2025-01-01 example.zone | zone-verify --now 2025-01-01
	rm "keys/$key".{private,ds}
	zone-keygen --set "keys/$key" --delete 2030-02-01
	has '^; Delete: 20300201000000' "keys/$key.key"
	same "$(ls keys)" "$key.key"
}

@test "--revoke writes the twin that dnssec-revoke does" {
	key=$(zone-keygen --ksk -K keys --now 2020-01-01 example.test)
	cp -a keys bind
	theirs=$(dnssec-revoke "bind/${key#keys/}")
	ours=$(zone-keygen --revoke "$key" --now 2021-01-01 --delete +31d)
	same "${ours#keys/}" "${theirs#bind/}"
	same "$(zone-cat "$ours.key")" "$(zone-cat "$theirs.key")"
	same "$(timing "$ours")" \
		'Created 20200101 Publish 20200101 Activate 20200101 Revoke 20210101 Delete 20210201'
	same "$(cat "$key".*)" "$(cat "bind/${key#keys/}".*)"
	refuses 'revoked already' zone-keygen --revoke "$ours"
	refuses 'not a DNSKEY' zone-keygen --revoke "$(zone-keygen --host host.test)"
}

@test "misuse is exit 2, and writes nothing" {
	while IFS='|' read -r message options; do
		# shellcheck disable=SC2086 # a list of options
		refuses "$message" zone-keygen $options
	done <<-END
		give one NAME|
		give one NAME|a.test b.test
		NAME|a..test
		algorithm 3 is none of|-a 3 a.test
		-a|-a nonsense a.test
		only RSA keys take a size|-b 2048 a.test
		1024 to 4096 bits|-a 8 -b 1023 a.test
		1024 to 4096 bits|-a 8 -b 4097 a.test
		a seed cannot make an RSA key|-a 8 --seed x a.test
		--ksk.*--host|--ksk --host a.test
		--publish|--publish soon a.test
		Inactive at .* before Activate|--inactive -1d a.test
		cannot make absent/keys|-K absent/keys a.test
		--set needs a time|--set Ka
		--set takes only times|--set Ka --ksk --delete now
		--revoke takes only times|--revoke Ka --token pkcs11:
		Ka.key|--revoke Ka
	END
	same "$(echo *)" 'err example.zone out'
}

@test "a damaged or foreign private file is refused, and not quoted" {
	make_keys example.test
	cp "$ZSK.private" good
	while IFS='|' read -r message edit; do
		sed "$edit" good >"$ZSK.private"
		refuses "\\.private: $message" zone-sign -K keys example.zone
		lacks '[A-Za-z0-9+/]{40}' err
	done <<-'END'
		not a private key in BIND's format|1d
		its Algorithm is not the public key's|s/^Algorithm: 13/Algorithm: 15/
		the field PrivateKey is missing|/^PrivateKey/d
		the field PrivateKey is not base 64|s/^PrivateKey: /&!/
		not a valid private key|s/^PrivateKey:.*/PrivateKey: AA==/
		this is not the private half|s/^PrivateKey:.*/PrivateKey: AQ==/
		Publish is not YYYYMMDDHHMMSS|s/^Publish: 2/Publish: /
	END
	cp good "$ZSK.private"
	chmod 644 "$ZSK.private"
	exits 0 zone-sign -K keys example.zone
	has 'others can read this key' err
}

@test "the path that it prints is taken wherever the public key is" {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
	zone-sign -K keys example.zone >signed
	zone-prove example.test DNSKEY signed >proof
	talink-append -q --provider ta.test signed >history
	while read -r line; do
		read -ra bare <<<"${line//PATH/$KSK}"
		read -ra full <<<"${line//PATH/$KSK.key}"
		exits 0 "${full[@]}"
		mv out wanted
		exits 0 "${bare[@]}"
		cmp out wanted
	done <<-END
		zone-cat PATH
		dsso-gen PATH
		osig-sign --now 2027-01-01 -k $ZSK PATH
		deleg-ds-encode --parent test PATH
		zone-verify --anchor PATH signed
		zone-prove --check --anchor PATH example.test DNSKEY proof
		so-validate --anchor PATH example.test SOA signed
		deleg-validate --anchor PATH example.test SOA signed
		talink-walk --anchor PATH --provider ta.test --history history signed
	END
	ref=$(zone-keygen -K keys --ref keys.test)
	zone-sign -q --ref-key "$ref" example.zone >referred
	zone-verify --ref "$ref" referred
	refuses '00000\.key: No such file' dsso-gen keys/Kexample.test.+013+00000
}
