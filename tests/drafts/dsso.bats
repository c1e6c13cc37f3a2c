#!/usr/bin/env bats
# dsso-gen

load ../helpers

@test "the draft's example, and its SHA-256 digest" {
	cat >key <<-'END'
		dskey.example.com. 86400 IN DNSKEY 256 3 5 ( AQOeiiR0GOMYkDshWoSKz9Xz
		 fwJr1AYtsmx3TGkJaNXVbfi/2pHm822aJ5iI9BMzNXxeYCmZDRD99WYwYqUSdjMmmAphXdvx
		 egXd/M5+X7OrzKBaMbCVdFLUUh6DhweJBjEVv5f2wwjM9XzcnOf+EPbtG9DMBmADjFDc2w/r
		 ljwvFw== )
	END
	same "$(dsso-gen -q --digest sha1 key)" \
		$'dskey.example.com.\t86400\tIN\tDSSO\t60485 5 1 2BB183AF5F22588179A53B0A98631FAD1A292118'
	same "$(dsso-gen key | cut -f 5)" \
		'60485 5 2 D4B7D520E7BB5F0F67674A0CCEB1E3E0614B93C4F9E99B8383F6A1E4469DA50A'
}

@test "each digest agrees with dnssec-dsfromkey" {
	make_keys Example.Test
	for digest in sha1 sha256 sha384; do
		same "$(dsso-gen -q --ds --digest $digest "$KSK.key" | cut -f 4,5 | tr '\t' ' ')" \
			"$(dnssec-dsfromkey -a $digest "$KSK.key" 2>/dev/null | cut -d ' ' -f 3-)"
	done
}

@test "it takes the unrevoked SEP keys, or else every zone key" {
	make_keys example.test
	tags() {
		dsso-gen "$@" | cut -f 5 | cut -d ' ' -f 1 | xargs
	}
	same "$(tags keys/*.key)" "$(tag "$KSK")"
	same "$(tags <"$ZSK.key")" "$(tag "$ZSK")"
	same "$(tags --all keys/*.key)" "$(tag "$ZSK") $(tag "$KSK")"
	revoked=$(zone-keygen --revoke "$KSK")
	refuses 'no DNSKEY' dsso-gen "$revoked.key" "$ZSK.key"
	refuses 'no DNSKEY' dsso-gen "$(zone-keygen --ref ref.test).key"
	refuses 'no DNSKEY' dsso-gen "$TESTDATA/example.zone"
}

@test "of a zone only the apex counts, and each key only once" {
	make_keys inner.example.test
	inner=$KSK
	make_keys example.test
	zone-sign -K keys "$TESTDATA/example.zone" "$inner.key" >signed
	same "$(dsso-gen signed "$KSK.key" | cut -f 1)" example.test.
	same "$(dsso-gen signed "$inner.key" | cut -f 1 | xargs)" 'example.test. inner.example.test.'
	printf '$%s\n' "INCLUDE $TESTDATA/example.zone" "INCLUDE $inner.key" "INCLUDE $KSK.key" >zone
	same "$(dsso-gen zone | cut -f 1)" example.test.
}

@test "types, TTLs and forms" {
	make_keys example.test
	same "$(dsso-gen --cds --ttl 2m "$KSK.key" | cut -f 2,4)" $'120\tCDS'
	exits 0 dsso-gen --generic --code DSSO=65300 "$KSK.key"
	has $'3600\tIN\tTYPE65300\t\\\\# 36 [0-9A-F]{72} ; DSSO [0-9]+ 13 2 ' out
	refuses 'exclude each other' dsso-gen --ds --cds "$KSK.key"
	refuses 'digest type 3' dsso-gen --digest gost "$KSK.key"
	echo 'bad A' >bad
	refuses 'bad:1:' dsso-gen "$KSK.key" bad
}
