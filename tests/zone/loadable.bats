#!/usr/bin/env bats
# What is published loads in named, NSD and Knot.

load ../helpers

Z=example.test

prepare() {
	make_keys $Z
	mkdir zones
	# Without what the signer or a server refuses in any form.
	zone-cat "$TESTDATA/types.zone" | awk -F '\t' \
		'$4 !~ /^(DNSKEY|CDS|CDNSKEY|NSEC3|NSEC3PARAM|ZONEMD|SIG|NXT|TALINK)$/' |
		sed 's/ 4294967295 7200 / 1 7200 /' >zones/$Z.zone
	cat >>zones/$Z.zone <<-'END'
		$ORIGIN example.test.
		$TTL 1h
		e SSHFP 4 9
		e CAA 0 abcdefghijklmnopqrstuv "x"
		e CSYNC 1 1 DSYNC TALINK
		e SVCB 1 . ech=""
		e SVCB 2 . ohttp
		e SVCB 3 . mandatory=dohpath alpn=h2 dohpath=/q{?dns}
		\#e CNAME \#.
		\[e CNAME a/b.*.\$x.
		e+f PTR a+b=c!~%^&<>?,'`|{}:.
		x._deleg DELEG 1 ns1
		child DSSO 1 8 1 2BB183AF5F22588179A53B0A98631FAD1A292118
	END
	sed -i '/\tDS\t/d' zones/$Z.zone
}

# loads FILE: in all three, and with the records that were signed.
loads() {
	cat >knot.conf <<-END
		server:
		  rundir: $PWD
		database:
		  storage: $PWD
		zone:
		  - domain: $Z
		    file: $PWD/$1
	END
	knotc -c knot.conf zone-check $Z
	nsd-checkzone $Z "$1"
	# BIND leaves a "#" bare, which we would take for a misplaced comment.
	as_bind_reads $Z "$1" | sed -E 's/(^|[^\\])#/\1\\#/g' | zone-verify -q
}

@test "zone-verify --pass -f and zone-sign -f write what all three load" {
	zone-sign -K keys zones/$Z.zone | zone-verify --pass -f passed
	loads passed
	zone-sign -K keys -f signed zones/$Z.zone
	loads signed
}

@test "so does zone-publish" {
	zone-publish --state state --out signed --allow new-keys zones
	loads signed/$Z.signed
}

@test "a filter keeps the mnemonics, whatever form its input has" {
	zone-cat --generic zones/$Z.zone | zone-sign -K keys >signed
	has $'\tDSYNC\t' signed
	zone-cat --generic signed | zone-verify --pass >passed
	has $'\tDELEG\t' passed
	lacks 'TYPE66\s' passed
}
