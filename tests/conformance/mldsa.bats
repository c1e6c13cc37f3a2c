#!/usr/bin/env bats
# The example of draft-westerbaan-dnssec-mldsa-02, section 6.

load ../helpers

EXAMPLE=$ZW_DATA/mldsa/example.rrs
KEY=$ZW_DATA/mldsa/Kexample.com.+018+59829

# "make test-pq" runs this suite too, and there nothing may be skipped.
needs_mldsa() {
	[[ $ZW_BUILD == */pq/* ]] || zone-keygen -a MLDSA44 -K probe example.com ||
		skip 'this OpenSSL has no ML-DSA'
}

@test "its key has its DS, on any OpenSSL" {
	same "$(dsso-gen --ds "$KEY.key")" "$(zone-cat --type DS "$EXAMPLE")"
}

@test "its seed gives its key, and its RRSIG byte for byte" {
	needs_mldsa
	zone-cat --type MX "$EXAMPLE" >mx
	so-signzone -q --fragment -k "$KEY" --now 20150801000000 --inception 1438207200 \
		--expiration 1440021600 mx >signed
	same "$(zone-cat --type RRSIG signed)" "$(zone-cat --type RRSIG "$EXAMPLE")"
}

@test "its RRSIG verifies, and not over another record" {
	needs_mldsa
	zone-cat --type MX,RRSIG "$EXAMPLE" >signed
	check=(zone-verify --fragment --anchor "$KEY.key" --now 20150801000000)
	"${check[@]}" signed
	sed 's/10 mail/11 mail/' signed | exits 1 "${check[@]}"
}
