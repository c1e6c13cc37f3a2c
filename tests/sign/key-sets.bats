#!/usr/bin/env bats
# Key timing, offline key-signing keys and other operators' keys.

load ../helpers

Z=example.test.

prepare() {
	make_keys example.test
	cp "$TESTDATA/example.zone" zone
}

# role KEY DAY: what the key does on that day of January 2030.
role() {
	zone-sign -q -K keys --now "2030-01-$2" "${SOURCE:-zone}" >signed
	zone-verify -q --now "2030-01-$2" signed || echo bad
	{
		rdata signed $Z DNSKEY | grep -xF "$(zone-cat "$1.key" | cut -f 5)" >/dev/null && echo published
		rdata signed - RRSIG | grep " $(tag "$1") $Z" >/dev/null && echo signs
		rdata signed $Z CDS | grep "^$(tag "$1") " >/dev/null && echo cds
		echo .
	} 2>/dev/null | xargs
}

@test "-K follows a key through its times" {
	key=$(zone-keygen -K keys --ksk --publish 2030-01-02 --activate 2030-01-03 \
		--sync-publish 2030-01-04 --sync-delete 2030-01-05 \
		--inactive 2030-01-06 --delete 2030-01-07 --now 2030-01-01 $Z)
	same "$(for day in 1 2 3 4 5 6 7; do role "$key" 0$day; done)" '.
published .
published signs .
published signs cds .
published signs .
published .
.'
	zone-sign -K keys --now 2030-01-04 zone >earlier
	same "$(SOURCE=earlier role "$key" 07)" .
}

@test "keys without times, with only Created, without a private half, and unpublished" {
	key=keys/$(cd keys && ldns-keygen -a ECDSAP256SHA256 $Z)
	same "$(role "$key" 01)" 'published signs .'
	rm "$key.private"
	same "$(role "$key" 01)" 'published .'
	same "$(role "keys/$(dnssec-keygen -q -G -K keys -a 13 $Z)" 01)" .
	same "$(role "$(zone-keygen -K keys --activate 2030-01-01 --publish 2030-01-09 $Z)" 02)" 'signs .'
}

@test "a revoked key replaces its twin and signs only the DNSKEY set" {
	zone-sign -K keys zone >earlier
	revoked=$(zone-keygen --revoke "$KSK")
	zone-keygen -K keys --ksk $Z
	zone-sign -K keys --cds earlier >signed
	same "$(rdata signed $Z DNSKEY | cut -d ' ' -f 1 | xargs)" '256 257 385'
	same "$(rdata signed - RRSIG | awk -v tag="$(tag "$revoked")" '$7 == tag { print $1 }')" DNSKEY
	same "$(rdata signed $Z CDS | wc -l)" 1
	zone-verify signed
	peers_accept $Z signed
}

@test "revoking the last SEP key is refused, and a revoked key loses its CDS" {
	zone-sign -K keys --cds zone >earlier
	revoked=$(zone-keygen --revoke "$KSK")
	refuses 'no KSK that is published and unrevoked' zone-sign -K keys zone
	zone-sign -K keys --no-ksk earlier >signed
	lacks '\s(CDS|CDNSKEY)' signed
	exits 0 zone-verify signed
	has 'every KSK .* is revoked' err
	exits 1 zone-verify <(grep -v "RRSIG.DNSKEY .* $(tag "$ZSK") $Z" signed)
	has 'DNSKEY: .*unsigned' err
	exits 0 zone-verify <(grep -v "RRSIG.DNSKEY .* $(tag "$revoked") $Z" signed)
	has 'revocation does not count' err
}

@test "a revoked twin that is not due leaves its key in use, whichever is read first" {
	twin=$(zone-keygen --revoke "$KSK" --now 2030-01-05)
	for suffix in key private; do
		mv "$twin.$suffix" "keys/K$Z+013+00000.$suffix"
	done
	same "$(role "$KSK" 01)" 'published signs .'
}

@test "a published key stands in for an unpublished one of the other kind" {
	for kinds in '--ksk -q' '-q --ksk'; do
		rm -f keys/*+015+*
		zone-keygen -K keys -a 15 "${kinds% *}" $Z
		zone-keygen -K keys -a 15 "${kinds#* }" --activate now --publish +3d $Z
		zone-sign -K keys zone >signed
		exits 0 zone-verify signed
		same "$(grep -c 'which is not there' err)" 1
	done
}

@test "BIND's Revoke time revokes a key" {
	zone-keygen -K keys --ksk --now 2000-01-01 $Z
	dnssec-settime -R 20300102000000 "$KSK"
	same "$(role "$KSK" 01)" 'published signs .'
	same "$(role "$KSK" 02)" .
	has 'DNSKEY.385 ' signed
}

@test "a published algorithm without a key to sign draws a warning" {
	exits 0 zone-sign -K keys zone "$(zone-keygen -a 15 $Z).key"
	has 'algorithm 15 is published' err
}

offline() {
	mkdir zsk
	cp "$ZSK".* zsk
	rm "$ZSK.private"
	so-signzone --fragment -K keys --cds --expiration +20d >keyset
}

@test "a signer with only the ZSK keeps an offline key set's signatures" {
	offline
	zone-verify --fragment keyset
	same "$(zone-cat keyset | cut -f 4 | xargs)" 'DNSKEY DNSKEY RRSIG CDS RRSIG CDNSKEY RRSIG'
	for form in '--keyset keyset' keyset; do
		# shellcheck disable=SC2086 # an option or an operand
		exits 0 zone-sign -K zsk zone $form
		has 'DNSKEY RRset expires at .* before' err
		same "$(zone-cat --sort out | grep -E $'\t(RRSIG\t)?(DNSKEY|CDS|CDNSKEY)')" "$(zone-cat keyset)"
		peers_accept $Z out
	done
	cp out old
	zone-sign -q -K zsk --keyset keyset --previous old zone | cmp - old
}

@test "SEP keys without a valid signature over the set are an error" {
	offline
	message='none can sign its DNSKEY RRset'
	refuses "$message" zone-sign -K zsk zone "$KSK.key"
	refuses "$message" zone-sign -K zsk --now +21d zone keyset
	refuses "$message" zone-sign -K zsk --dnskey-ttl 60 zone keyset
	refuses "$message" zone-sign -K zsk zone keyset "$(zone-keygen $Z).key"
	grep -v 'RRSIG.CDS' keyset >partial
	refuses 'none can sign its CDS RRset' zone-sign -K zsk --keyset partial zone
	zone-sign -K zsk --allow unsigned-keyset zone "$KSK.key" >signed
	exits 1 zone-verify signed
	has 'sep-unsigned' err
}

@test "--keyset takes the newest valid set, as the whole set" {
	offline
	mkdir sets
	cp keyset sets/z
	so-signzone --fragment -K keys --now +5d >sets/a
	so-signzone --fragment -K keys --now +10d >sets/m
	exits 0 zone-sign -v -K zsk --keyset sets --now +6d zone "$(zone-keygen $Z).key"
	has 'using the key set in sets/a' err
	same "$(zone-cat --type DNSKEY,CDS out | wc -l)" 2
	refuses 'no key set' zone-sign -K zsk --keyset sets --now +50d zone
	echo '@ 60 CH SOA a. b. 1 1 1 1 1' >chaos
	refuses 'no key set' zone-sign -K zsk --keyset sets chaos
	zone-keygen -K zsk $Z
	refuses 'lacks the active key' zone-sign -K zsk --keyset sets zone
}

@test "a stale CDS is dropped under --cds, and named without it" {
	echo "@ CDS 1 13 2 $(printf %064d 0)" >>zone
	exits 0 zone-sign -K keys zone
	has 'zone:19: this CDS matches no DNSKEY' err
	zone-sign -q -K keys --cds zone >signed
	same "$(rdata signed $Z CDS)" "$(dsso-gen "$KSK.key" | cut -f 5)"
}
