#!/usr/bin/env bats
# What dig prints of a transfer is a zone file.

load ../helpers
load ../servers

KEY=hmac-sha256:transfer:AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=

# Serves the file zone, in transfers of several messages that need the key.
prepare() {
	# shellcheck disable=SC2016 # a directive starts with a dollar sign
	echo '$GENERATE 1-3000 h$ TXT "record $"' | cat "$TESTDATA/types.zone" - >zone
	TSIG_KEY=$KEY start_named example.test zone
}

@test "a transfer with TSIG reads as the zone does, in each of dig's layouts" {
	zone-cat --sort --generic-all zone >wanted
	for layout in +cmd +multiline +ttlunits +unknownformat +rrcomments +nosplit; do
		ask -y "$KEY" "$layout" example.test AXFR >transfer
		(($(grep -Ec 'TSIG|TYPE250' transfer) > 1))
		zone-cat --sort --generic-all transfer | diff wanted -
	done
}

@test "a refused transfer is an error" {
	ask example.test AXFR | refuses 'this transfer failed' zone-cat
}
