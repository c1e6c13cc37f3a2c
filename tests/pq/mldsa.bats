#!/usr/bin/env bats
# ML-DSA-44 keys and signatures, judged by openssl(1) and dnspython.

load ../helpers

OPENSSL=${OPENSSL_PREFIX:+$OPENSSL_PREFIX/bin/}openssl
ZONE=$TESTDATA/example.zone

# openssl_accepts KEY FILE: each RRSIG of that key, over data as dnspython forms it.
openssl_accepts() {
	zone-keygen --export-pem "$1" >/dev/null
	"$PYTHON" - "$2" "$(tag "$1")" <<-'END'
		import struct, sys, dns.zone
		zone = dns.zone.from_file(sys.argv[1], "example.test", relativize=False)
		for n, (name, _, sig) in enumerate(
		        (name, ttl, sig) for name, node in zone.items() for sigs in node
		        if sigs.rdtype == 46 for ttl, sig in ((sigs.ttl, sig) for sig in sigs)
		        if sig.key_tag == int(sys.argv[2])):
		    data = sig.to_digestable()[:-len(sig.signature)]
		    for rdata in sorted(r.to_digestable() for r in zone.get_rdataset(name, sig.type_covered)):
		        data += name.to_digestable() + struct.pack(
		            "!HHIH", sig.type_covered, 1, sig.original_ttl, len(rdata)) + rdata
		    open(f"{n}.data", "wb").write(data)
		    open(f"{n}.sig", "wb").write(sig.signature)
	END
	for data in *.data; do
		"$OPENSSL" pkeyutl -sign -rawin -inkey "$1.pem" -pkeyopt deterministic:1 -in "$data" |
			cmp - "${data%data}sig" || return
	done
}

@test "a zone is signed as OpenSSL signs, whatever the number of workers" {
	make_keys example.test -a MLDSA44
	same "$(sed -n 2p "$ZSK.private")" 'Algorithm: 18 (MLDSA44)'
	same "$(sed -n 's/^PrivateKey: //p' "$ZSK.private" | base64 -d | wc -c)" 32
	exits 0 zone-sign -K keys --now 2027-01-01 -j 1 -f signed "$ZONE"
	same "$(wc -l <err)" 1
	has "signatures of $(grep -cP '\tRRSIG\t' signed) RRsets do not fit in .* UDP" err
	openssl_accepts "$ZSK" signed
	zone-sign -q -K keys --now 2027-01-01 -j 3 --verify "$ZONE" | cmp - signed
	zone-sign -K keys --now 2027-01-02 --previous signed "$ZONE" | cmp - signed
	silent zone-verify --now 2027-01-01 signed
}

@test "a change to data, signature or key is found" {
	make_keys example.test -a MLDSA44
	zone-sign -q -K keys --nsec3 --zonemd -f signed "$ZONE"
	dsso-gen --ds signed >anchor
	zone-verify --anchor anchor signed
	deleg-validate --anchor anchor www.example.test A signed
	deleg-validate --anchor anchor --algorithms MLDSA44 none.example.test A signed
	for edit in 's/192.0.2.80/192.0.2.81/' '/^www.*RRSIG\tA /s/example.test. ..../example.test. /' \
		'/^www.*RRSIG\tA /s/\(example.test. .\{200\}\)..../\1AAAA/'; do
		sed "$edit" signed >bad
		exits 1 zone-verify bad
		has 'www.example.test. A' err
		exits 1 deleg-validate --anchor anchor www.example.test A bad
	done
	sed '/\tDNSKEY\t256/s/ 18 ..../ 18 /' signed | exits 1 zone-verify
	has 'is not a public key of algorithm 18' err
}

@test "keys are random, and a seed that is wrong or of the wrong length is refused" {
	one=$(zone-keygen -a 18 --ksk example.test) other=$(zone-keygen -a 18 --ksk example.test)
	[[ $(grep PrivateKey "$one.private") != $(grep PrivateKey "$other.private") ]]
	for seed in '' AAAA "$(head -c 33 /dev/zero | base64)"; do
		sed -i "s|^PrivateKey:.*|PrivateKey: $seed|" "$one.private"
		refuses 'not a valid private key|PrivateKey is missing' zone-sign -k "$one" "$ZONE"
	done
	cp "$other.private" "$one.private"
	exits 2 zone-sign -k "$one" "$ZONE"
	refuses 'only RSA keys take a size' zone-keygen -a 18 -b 256 example.test
}

@test "a PEM file is taken if it has the seed" {
	seed=$(printf '%064d' 7)
	"$OPENSSL" genpkey -algorithm ML-DSA-44 -pkeyopt "hexseed:$seed" -out pem
	key=$(zone-keygen --import pem example.test)
	same "$(sed -n 's/^PrivateKey: //p' "$key.private" | base64 -d | od -An -tx1 | tr -d ' \n')" "$seed"
	same "$(zone-cat "$key.key" | cut -d ' ' -f 4)" \
		"$("$OPENSSL" pkey -in pem -pubout -outform DER | tail -c 1312 | base64 -w 0)"
	"$OPENSSL" pkey -in pem -provparam ml-dsa.output_formats=priv-only -out seedless
	refuses 'lacks its seed' zone-keygen -K other --import seedless example.test
	"$OPENSSL" genpkey -algorithm ML-DSA-65 -out larger
	refuses 'no DNSSEC algorithm' zone-keygen --import larger example.test
}

@test "--code gives it another number everywhere" {
	export ZONEWRIGHT_CODES=MLDSA44=200
	make_keys example.test -a MLDSA44
	has '^Algorithm: 200 \(MLDSA44\)' "$KSK.private"
	zone-sign -q -K keys -f signed "$ZONE"
	same "$(rdata signed - RRSIG | cut -d ' ' -f 2 | uniq)" 200
	openssl_accepts "$KSK" signed
	dsso-gen --ds signed >anchor
	silent zone-verify --anchor anchor signed
	deleg-validate --anchor anchor --algorithms MLDSA44 www.example.test A signed
	sed s/192.0.2.80/192.0.2.81/ signed | exits 1 zone-verify
	exits 3 deleg-validate --code MLDSA44=18 --anchor anchor www.example.test A signed
	refuses 'algorithm 18 is none of' zone-keygen -a 18 example.test
	echo 'dnssec-policy p { keys { csk lifetime unlimited algorithm mldsa44; }; };' >policy
	roll=(zone-roll -K new --ledger ledger --policy policy example.test)
	exits 0 "${roll[@]}"
	has 'algorithm 200' out
	exits 0 "${roll[@]}"
	same "$(echo new/*.key | wc -w)" 1
}

@test "it signs messages, and vouches for keys" {
	key=$(zone-keygen -a 18 --host host.example.test)
	sed 's/2026010100/2026010101/' "$ZONE" | zone-diff --wire -f update "$ZONE" -
	sig0-sign -k "$key" update >message
	sig0-verify --key "$key" message
	make_keys example.test -a 18
	witness=$(zone-keygen -K other -a 18 --ksk witness.test)
	printf 'witness.test. 1h %s\n' 'SOA . . 1 1 1 1 1' 'NS ns.example.' |
		so-signzone -q -K other >witness
	osig-sign -k "$witness" "$KSK.key" >osig
	so-signzone -q -K keys "$ZONE" osig >signed
	so-validate --anchor "$witness.key" www.example.test A signed witness
}

@test "the key of release 1.1.0 makes the signature that it made then" {
	cp -r "$TESTDATA/1.1.0/drafts" . && chmod -R u+w,go= drafts
	zone-cat --type TXT drafts/mldsa.signed |
		so-signzone -q --now 2027-01-30T23:00:00Z --fragment -k drafts/Kchild*.key | cmp - drafts/mldsa.signed
}

@test "zone-vectors has a good and a bad case" {
	exits 0 zone-vectors suite
	empty err
	for case in 'mldsa44 0 Secure' 'bad-mldsa44 1 Bogus'; do
		read -r name status verdict <<<"$case"
		exits "$status" deleg-validate --now 2026-01-01 --anchor "suite/dnssec/$name/anchor.zone" \
			"www.$name" A "suite/dnssec/$name/"{root,child}.zone
		same "$(head -n 1 out)" "$verdict"
	done
}
