#!/usr/bin/env bats
# Likely mistakes, which must not pass in silence.

load ../helpers

prepare() {
	cp "$TESTDATA/example.zone" "$TESTDATA/child.zone" .
	make_keys child.example.test
	make_keys example.test
}

# warns MESSAGE COMMAND...
warns() {
	exits 0 "${@:2}" && has "warning: .*$1" "$WORK/err"
}

silent() {
	exits 0 "$@" && empty "$WORK/err"
}

# with_osig OPTION...: the file signed, with one more OSIG.
with_osig() {
	osig-sign -q -k "$KSK" "$@" "$KSK.key" "$ZSK.key" >>osigs
	so-signzone -q -K keys example.zone osigs >signed
}

@test "zone-verify finds a zone whose OSIGs are all of no use" {
	with_osig --inception -9d --expiration -1d
	exits 1 zone-verify --so signed
	has 'has expired \[osig\]' err
	with_osig --inception +1d
	with_osig --tag "$(tag "$ZSK")"
	exits 1 zone-verify --so signed
	has 'not valid yet \[osig\]' err
	has 'no unrevoked key that signs the DNSKEY RRset \[osig\]' err
	with_osig
	warns 'spare OSIG .* has expired' zone-verify --so --margin 20d signed
}

@test "zone-verify counts OSIGs in the margin, and misses the hint" {
	with_osig --expiration +2d
	silent zone-verify --so --margin 1d signed
	exits 3 zone-verify --so --margin 3d --json signed
	same "$(jq -r .earliest_expiration out | tr -dc 0-9)" "$(rdata osigs - OSIG | cut -d ' ' -f 5)"
	grep -v ' AA==$' signed >bare
	warns 'lacks the RRSIG that announces' zone-verify --so bare
	with_osig --expiration +9d
	silent zone-verify --so --margin 3d signed
}

@test "a parent cannot lose its ds, or their signatures, unnoticed" {
	deleg-ds-encode --parent example.test keys/Kchild*.key >deleg
	so-signzone -K keys --only-types A example.zone deleg >signed
	has $'RRSIG\tDELEG ' signed
	sed 's/ ds=.*//' deleg >keyless
	exits 1 so-signzone -K keys --previous signed --max-shrink 0 example.zone keyless
	has 'lost 1 of its 1 DELEG' err
	grep -v $'RRSIG\tDELEG ' signed >stripped
	warns 'DELEG is not signed' zone-verify --so stripped
}

@test "a dnskeyref without keys, and a ds that the DS contradicts" {
	deleg-ds-encode --parent example.test --child a.example.test --dnskeyref k.example.test >deleg
	warns 'dnskeyref k.example.test. has no DNSKEY' zone-sign -K keys example.zone deleg
	ref=$(zone-keygen --ref k.example.test)
	silent so-signzone -K keys --only-types A example.zone deleg "$ref.key"
	has $'^k.example.test.*RRSIG\tDNSKEY ' out

	deleg-ds-encode --parent example.test keys/Kchild*.key >deleg
	dsso-gen --ds --digest sha384 keys/Kchild*.key >ds
	silent zone-sign -K keys example.zone deleg ds
	dsso-gen --ds "$(zone-keygen --ksk child.example.test).key" >ds
	warns 'share no key' zone-sign -K keys example.zone deleg ds
	cp out signed
	warns 'share no key' zone-verify signed
}

@test "a DS or ds for a zone without a denial chain" {
	so-signzone -K keys child.zone >signed
	warns ds-no-chain deleg-ds-encode --allow ds-no-chain --parent example.test signed
	warns ds-no-chain dsso-gen --allow ds-no-chain --ds signed
	silent dsso-gen signed
	zone-sign -K keys child.zone >signed
	silent deleg-ds-encode --parent example.test signed
	silent dsso-gen --ds signed
}

@test "signatures that caches would outlast" {
	warns 'last 360 seconds, less than the TTL' zone-sign -K keys --expiration +6mi example.zone
	warns 'less than the TTL' osig-sign -k "$KSK" --expiration +6mi "$KSK.key"
	silent zone-sign -K keys --now 2027-01-01 --expiration +1y6mo example.zone
	has ' 20280629000000 ' out
	echo 'a.test. 1y A 192.0.2.1' >record
	refuses 'TTL' zone-cat record
}

@test "so-signzone refuses the chain of nsec2-hash, and says that it drops another" {
	nsec2-hash --chain example.zone >chain
	exits 2 so-signzone -K keys example.zone - <chain
	same "$(grep -c 'zone-sign.*\[chain-given\]' err)" 1
	empty out
	warns 'NSEC2 chain .*chain-dropped' so-signzone -K keys --allow chain-given example.zone chain
	zone-sign -q -K keys example.zone chain >nsec2
	same "$(rdata nsec2 - NSEC2 | wc -l)" "$(rdata chain - NSEC2 | wc -l)"
	warns 'NSEC2 chain .*chain-dropped' so-signzone -K keys nsec2
	zone-sign -K keys example.zone >signed
	warns 'NSEC: .*chain-dropped' so-signzone -K keys --previous signed example.zone
}

@test "BIND's jitter is not taken for workers in silence" {
	(($(nproc) < 250)) || skip 'too many cores'
	warns '1000 workers .* --jitter' zone-sign -j 1000 -K keys example.zone
	silent zone-sign -j 8 -K keys example.zone
}

@test "SVCB parameters for which named refuses a zone" {
	for params in 'alpn=h2 dohpath=/q' 'alpn=h2 key7=/q{?dnssec}' 'port=\053' 'ipv4hint=\049.2.3.4'; do
		printf '%s\n' "$(cat example.zone)" "s SVCB 1 . $params" >zone
		exits 1 named-checkzone -q -i none example.test zone
		warns 'named' zone-sign -K keys zone
	done
	printf '%s\n' "$(cat example.zone)" 's SVCB 1 . alpn=h2 dohpath=/q{?x,dns*}' >zone
	named-checkzone -q -i none example.test zone
	silent zone-sign -K keys zone
}

@test "NSEC3 iterations beyond BIND 9.20's limit" {
	warns 'BIND 9.20 allows 50' zone-sign -K keys --nsec3 --iterations 51 example.zone
	cp out signed
	warns 'BIND 9.20 allows 50' zone-verify signed
}

@test "--pass writes the TTLs that it has judged" {
	zone-sign -K keys example.zone |
		awk -F '\t' -v OFS='\t' '$4 == "NS" && !done++ { $2 = 99999 } 1' >mixed
	warns 'mixed TTLs' zone-verify --pass mixed
	lacks $'\t99999\t' out
	peers_accept example.test out
}

@test "the signer makes no zone that zone-verify refuses, unless told" {
	for ((n = 0; n < 64; n++)); do
		zone-keygen -K keys --now -1d example.test
	done >/dev/null
	refuses '65 signatures.*signature-count' zone-sign -K keys example.zone
	seq -f '@ DNSKEY 256 3 200 %04gAAAA' 1023 >many
	refuses '1025 keys.*key-count' zone-sign example.zone many "$KSK" "$ZSK"
	echo '@ DNSKEY 256 3 13 AAAA' >short
	warns 'key-malformed' zone-sign example.zone short "$KSK" "$ZSK"
}

@test "sig0-verify says when nothing ties a response to its query" {
	key=$(zone-keygen --host a.test)
	printf '\0\1\200\0\0\0\0\0\0\0\0\0' | sig0-sign -q --allow no-request -k "$key" >response
	warns 'nothing ties this response' sig0-verify --allow no-request -k "$key" response
}

@test "the stated limits on key files and anchor files hold" {
	zone-sign -K keys example.zone >signed
	talink-append --provider ta.test signed >history
	{ cat "$KSK.key" && head -c 17000000 /dev/zero | tr '\0' '\n'; } >anchor
	refuses 'longer than 16777216' talink-walk --anchor anchor --provider ta.test --history history signed
	head -c 17000 anchor >"$KSK.key"
	refuses 'longer than 16384' zone-sign -K keys example.zone
}
