#!/usr/bin/env bats
# zone-sign and so-signzone, on one source.

load ../helpers

Z=example.test.

prepare() {
	make_keys example.test
	cp "$TESTDATA/example.zone" zone
}

@test "the output is whole, in order, and accepted by the peers" {
	exits 0 zone-sign -K keys zone
	empty err
	same "$(sed -n '1p;$p' out)" $'; zonewright: begin\n; zonewright: end'
	same "$(awk '$1 == "example.test." { print $4 }' out | uniq | xargs)" \
		'SOA RRSIG NS RRSIG MX RRSIG TXT RRSIG NSEC RRSIG DNSKEY RRSIG'
	same "$(grep -v '^;' out)" "$(zone-cat --sort out)"
	same "$(as_bind_reads $Z out | grep -Ev ' IN (RRSIG|NSEC|DNSKEY)')" "$(as_bind_reads $Z zone)"
	peers_accept $Z out
}

@test "so-signzone makes no chain, and dnspython verifies its signatures" {
	zone-sign -K keys --nsec3 zone | so-signzone -K keys >signed
	lacks '\sNSEC' signed
	same "$("$PYTHON" "$ROOT/tests/oracle/signatures.py" $Z signed)" 12
	zone-verify --so signed
	exits 1 zone-verify signed
	has 'no-chain' err
}

@test "SEP keys sign the key sets, and a lone kind of key signs everything" {
	signers() {
		rdata out $Z RRSIG | awk -v type="$1" '$1 == type { print $7 }' | xargs
	}
	exits 0 zone-sign --cds zone "$ZSK" "$KSK"
	same "$(signers DNSKEY) $(signers CDS) $(signers CDNSKEY) $(signers SOA)" \
		"$(tag "$KSK") $(tag "$KSK") $(tag "$KSK") $(tag "$ZSK")"
	exits 0 zone-sign -k "$KSK.private" -k "$KSK.key" zone
	same "$(signers DNSKEY) $(signers SOA)" "$(tag "$KSK") $(tag "$KSK")"
	refuses 'no KSK' zone-sign -k "$ZSK" zone
	zone-sign -k "$ZSK" --no-ksk zone | zone-verify
}

@test "the keys name the origin when nothing else does" {
	grep -v ORIGIN zone >bare
	zone-sign -K keys bare | zone-verify -o $Z
	zone-sign -k "$KSK" bare | zone-verify -o $Z
	make_keys other.test
	refuses 'bare:3: .*-o' zone-sign -K keys bare
	refuses 'SOA is at example.test., not at the origin other.test.' zone-sign -K keys -o other.test zone
}

@test "times, jitter and the key set's TTL" {
	exits 0 zone-sign -K keys --now 2030-01-01 zone
	same "$(rdata out - RRSIG | cut -d ' ' -f 5,6 | sort -u)" '20300131000000 20291231230000'
	exits 0 zone-sign -K keys --inception +1d zone
	has 'will reject the signatures until' err
	exits 0 zone-sign -K keys --now 2106-02-01 --dnskey-ttl 5m zone
	zone-verify --now 2106-02-20 out
	has $'\t300\tIN\tDNSKEY' out
	zone-sign -K keys --now 2030-01-01 --jitter 10d zone >signed
	rdata signed - RRSIG | cut -d ' ' -f 5 | sort -u >ends
	(($(wc -l <ends) > 15 && $(head -n 1 ends) >= 20300121000000 && $(tail -n 1 ends) <= 20300131000000))
}

@test "serial policies" {
	serial() {
		zone-sign -q -K keys --now 2030-01-02 --serial "$1" "${2:-zone}" >signed
		rdata signed $Z SOA | cut -d ' ' -f 3
	}
	same "$(serial keep) $(serial increment) $(serial 7)" '2026010100 2026010101 7'
	same "$(serial date)" 2030010200
	sed s/2026010100/2030010205/ zone >today
	same "$(serial date today) $(serial unixtime today)" '2030010206 2030010206'
	sed s/2026010100/4294967295/ zone >last
	same "$(serial increment last) $(serial unixtime last)" '0 1893542400'
}

@test "every mode is accepted by the peers" {
	printf '%s\n' 'a.b.c NS ns1' 'd.e.f NS ns1' "d.e.f DS 1 13 2 $(printf %064d 0)" '*.w.x TXT w' >>zone
	for mode in '--nsec --zonemd=sha512 --cds' '--nsec3 --zonemd --zonemd=sha512' \
		'--nsec3 --opt-out --cds' '--nsec3 --salt ABCD --iterations 5'; do
		rm -f signed
		# shellcheck disable=SC2086 # several options
		zone-sign -q -K keys $mode zone | zone-verify --pass -f signed
		peers_accept $Z signed
	done
}

@test "opt-out leaves out only cuts without DS or DSSO, and their empty parents" {
	digest=$(printf %064d 0)
	printf '%s\n' 'a.open NS ns1' 'a.ds NS ns1' "a.ds DS 1 13 2 $digest" \
		'so NS ns1' "so DSSO 1 13 2 $digest" >>zone
	zone-sign -K keys --nsec3 --opt-out zone >signed
	zone-verify signed
	for name in a.ds ds so; do
		has "^$(ldns-nsec3-hash -t 0 $name.$Z)" signed
	done
	for name in a.open open plain; do
		lacks "^$(ldns-nsec3-hash -t 0 $name.$Z)" signed
	done
	same "$(rdata signed $Z NSEC3PARAM) $(rdata signed - NSEC3 | cut -c 1-7 | sort -u)" '1 0 0 - 1 1 0 -'
}

@test "NSEC3 parameters against advice" {
	exits 0 zone-sign -K keys --nsec3 --salt AA --iterations 1 zone
	same "$(grep -c 'RFC 9276' err)" 2
	refuses 'allow nsec3-iterations' zone-sign -K keys --nsec3 --iterations 151 zone
	exits 0 zone-sign -K keys --nsec3 --iterations 151 --allow nsec3-iterations zone
	exits 0 zone-verify out
	has 'older validators 150' err
	old=$(zone-keygen -a 5 -b 1024 --ksk $Z)
	refuses 'algorithm 5' zone-sign --nsec3 -k "$old" zone
	exits 0 zone-verify <(zone-sign -q --nsec3 --allow nsec3-algorithm -k "$old" zone)
	has 'algorithm 5 cannot' err
}

@test "an unknown ZONEMD is dropped, and the CDS delete form passes through" {
	printf '%s\n' "@ ZONEMD 1 1 240 $(printf %024d 0)" '@ CDS 0 0 0 00' '@ CDNSKEY 0 3 0 AA==' >>zone
	exits 0 zone-sign -K keys --cds zone
	has 'ZONEMD is left out' err
	lacks '\sZONEMD' out
	same "$(rdata out $Z CDS) $(rdata out $Z CDNSKEY)" '0 0 0 00 0 3 0 AA=='
	zone-verify out
}

@test "the bytes do not depend on -j or --memory" {
	"$PYTHON" "$ROOT/tests/bench/mkzone" hosts 3000 >big
	"$PYTHON" "$ROOT/tests/bench/mkzone" tld 3000 | tail -n +8 >>big
	make_keys bench.test
	for chain in --nsec --nsec3; do
		options=(-K keys --now 2030-01-01 --zonemd "$chain" big)
		zone-sign -j 1 "${options[@]}" >one
		zone-sign -j 5 --memory 100K "${options[@]}" | cmp - one
		zone-sign -j 3 --memory 1M --previous one "${options[@]}" | cmp - one
		zone-verify -j 3 --memory 100K --now 2030-01-01 one
	done
}

@test "a bad zone is refused with its place, and the old output stays" {
	echo old >signed
	refuse() {
		echo "$2" | cat zone - >bad
		refuses "$1" zone-sign -K keys -f signed bad
		same "$(cat signed)" old
	}
	refuse 'bad:19: A address' 'x A 1.2.3'
	refuse 'bad:19: .*CNAME beside' 'ftp A 192.0.2.1'
	refuse 'second CNAME' 'ftp CNAME mail'
	refuse 'second SOA' '@ SOA a b 1 1 1 1 1'
	refuse 'bad:19: a second SOA' 'x SOA a b 1 1 1 1 1'
	refuse 'bad:19: DS at the apex' "@ DS 1 13 2 $(printf %064d 0)"
	refuse 'bad:19: DSSO at the apex' "@ DSSO 1 13 2 $(printf %064d 0)"
	refuse 'bad:19: .*orphan-ds' "www DS 1 13 2 $(printf %064d 0)"
	refuse 'bad:19: class 3' 'x CH TXT x'
	refuses 'no SOA' zone-sign -K keys "$KSK.key"
	same "$(ls -A)" "$(ls)"
}

@test "missing glue and NS at a wildcard are warnings" {
	printf '%s\n' 'lame NS ns.lame' 'far NS ns.child' 'odd NS ns.plain' \
		'*.w A 192.0.2.1' 'wild NS ns.w' >>zone
	exits 0 zone-sign -K keys zone
	same "$(grep -o 'zone:[0-9]*: missing glue: [^,]*' err)" \
		"zone:19: missing glue: ns.lame.$Z
zone:21: missing glue: ns.plain.$Z"
	echo '* NS ns1' >>zone
	exits 0 zone-sign -K keys zone
	has 'zone:24: .* wildcard with NS' err
	exits 0 zone-verify out
	has 'wildcard with NS' err
}

@test "a bad key is refused" {
	refuses 'nothing.key: No such file' zone-sign -k nothing zone
	refuses 'not of the zone example.test.' zone-sign -k "$(zone-keygen --ksk other.test)" zone
	refuses 'no keys' zone-sign zone
	mkdir empty
	refuses 'no active key' zone-sign -K empty zone
	cp "$ZSK.private" "$KSK.private"
	refuses 'not the private half' zone-sign -K keys zone
	rm "$KSK.private"
	refuses 'private: No such file' zone-sign -k "$KSK" zone
}

@test "bad options are refused" {
	refuse() {
		refuses "$1" zone-sign -K keys "${@:2}" zone
	}
	refuse 'not a time' --expiration tomorrow
	refuse 'not after the inception' --inception +2d --expiration +1d
	refuse '68 years' --expiration +4000w
	refuse 'exclude each other' --nsec --nsec3
	refuse 'needs --nsec3' --opt-out
	refuse 'need --nsec3' --nsec --salt AA
	refuse 'not up to 255 octets' --nsec3 --salt XY
	refuse 'needs --previous' --max-shrink 5
	refuse 'jitter is as long' --jitter 40d
	refuse '--jitter here' -j 86400
	refuse 'not sha384' --zonemd=md5
	refuse 'not keep' --serial later
	refuse 'none of' --allow everything
	refuse 'not a size' --memory lots
}

@test "a full disk and a cut-off stream are exit 2" {
	refuses 'No space left' zone-sign -K keys -f /dev/full zone
	zone-sign -K keys zone | sed '$d' >short
	refuses 'short:.*cut off' zone-sign -K keys short
	refuses 'standard input.: no records' zone-sign -K keys zone - < <(true)
}

@test "a fragment's cut, its glue and data below a DNAME stay unsigned" {
	printf '%s\n' 'kid 60 NS ns.kid' "kid 60 DS 1 13 2 $(printf %064d 0)" 'ns.kid 60 A 192.0.2.1' \
		'old 60 DNAME new' 'a.old 60 TXT hidden' |
		so-signzone --fragment -k "$ZSK" >signed
	same "$(zone-cat signed | cut -f 4 | xargs)" 'NS DS RRSIG A DNAME RRSIG TXT'
	zone-verify --fragment --anchor "$ZSK.key" signed
}

@test "the demonstration ends with Validated" {
	mkdir build
	ln -s "$ZW_BUILD/bin" build
	(cd "$ROOT" && ZW_BUILD=$WORK/build tests/tools/demo) >out
	same "$(tail -n 1 out)" Validated
}
