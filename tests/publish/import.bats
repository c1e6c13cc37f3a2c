#!/usr/bin/env bats
# zone-import on files like OpenDNSSEC's and named's.  The real signers are in tests/interop.

load ../helpers
load ../import

ods() {
	move opendnssec theirs/conf.xml "$@"
}

# stays PATTERN COMMAND...: a.test is reported and leaves no trace, and b.test moves.
stays() {
	rm -rf state signed
	exits 1 "${@:2}"
	has "a\.test\.: not moved: .*$1" err
	same "$(echo state/* signed/*)" 'state/b.test signed/b.test.signed'
	lacks 'a\.test' sources.conf
}

# after FILE SED-SCRIPT COMMAND...: with that file of theirs/ edited meanwhile.
after() {
	cp "theirs/$1" saved
	sed -i "$2" "theirs/$1"
	exits 1 cmp -s saved "theirs/$1"
	"${@:3}"
	cp saved "theirs/$1"
}

named() {
	move bind theirs/named.conf "$@"
}

@test "a zone moves from OpenDNSSEC as it is, and their files and token are only read" {
	ods_start
	ods_signed a.test
	before=$(fingerprint theirs tokens/*/*.object | grep -v token.object)
	exits 0 ods
	has '^a.test.: moved at serial 2020010100 with KSK [0-9]+, ZSK [0-9]+$' err
	has '^ +zone-publish --state state --out signed --zones sources.conf$' err
	lacks warning err
	silent publish
	exits 0 publish --now +27d
	same "$(cat out)" '1 changed, 0 unchanged, 0 failed'
	same "$(essence signed/a.test.signed)" "$(essence theirs/a.test.signed)"
	has $'\tSOA\t.* '"$(date -ud +27days +%Y%m%d)00 " signed/a.test.signed
	lacks $'\tCD(S|NSKEY)\t' signed/a.test.signed
	same "$(fingerprint theirs tokens/*/*.object | grep -v token.object)" "$before"
	same "$(grep -rl cret state sources.conf | xargs stat -c '%a %n')" '600 state/.pins/SoftHSM.1'
}

@test "each value of kasp.xml reaches the policy" {
	ods_start
	ods_signed a.test
	ods -q
	for setting in 'ksk .* lifetime 365d algorithm 13' 'zsk .* lifetime 90d algorithm 13' \
		'signatures-refresh 4d' 'signatures-validity 20d' 'signatures-validity-dnskey 30d' \
		'signatures-jitter 6h' 'max-zone-ttl 2d' 'dnskey-ttl 1h' 'retire-safety 2h' \
		'publish-safety 3h' 'purge-keys 7d' 'zone-propagation-delay 10m' 'serial-policy date' \
		'parent-propagation-delay 20m' 'parent-ds-ttl 5h'; do
		has "^\s+$setting;" sources.conf
	done
}

@test "a dry run makes nothing" {
	ods_start
	ods_signed a.test
	exits 0 ods --dry-run
	has '^a.test.: would move' err
	[[ ! -e state && ! -e signed && ! -e sources.conf ]]
}

@test "what has no counterpart is listed, with what will differ" {
	ods_start
	ods_signed a.test
	sed -i 's|</PIN>|&<RequireBackup/>|; s|<Signer>|&<NotifyCommand>x</NotifyCommand><Novel/>|
		s|</Datastore>|&<DelegationSignerSubmitCommand>x</DelegationSignerSubmitCommand>|' theirs/conf.xml
	sed -i 's|</KSK>|<ManualRollover/><Standby>1</Standby>&|; s|datecounter|keep|' theirs/kasp.xml
	sed -i 's/3600 SOA/60 SOA/; s/3600 A/9 A/' theirs/a.test
	exits 0 ods
	for warning in 'conf.xml:7: .*RequireBackup .*--on key=' 'SubmitCommand .*--on ds=' \
		'NotifyCommand .*--run' 'Novel .*left out' 'kasp.xml:20: .*ManualRollover .*zone-roll' \
		Standby 'Serial .*keep' 'write 3600 and 3600 in .*a.test' 'www.a.test. A from 3600 to 9'; do
		has "warning: .*$warning" err
	done
	has 'ksk .* lifetime unlimited' sources.conf
}

@test "iterations and a small key stay, whatever the policy says, until it is edited" {
	ods_start
	sed -i 's|length="256">13|length="2048">8|' theirs/kasp.xml
	ods_zone a.test split
	ods_key a.test ksk -a 8
	ods_key a.test zsk -a 8 -b 1024
	ods_sign a.test --nsec3 --iterations 5 --salt abcd
	exits 0 ods
	for warning in 'its chain.*policy-differs' 'size of a key.*policy-differs' nsec3-iterations small-key; do
		has "$warning" err
	done
	publish -q
	same "$(essence signed/a.test.signed)" "$(essence theirs/a.test.signed)"
	sed -i 's/iterations 5/iterations 0/; s/ 1024;/ 2048;/' sources.conf
	exits 0 publish
	has 'make ZSK' out
	has $'\tNSEC3PARAM\t1 0 0 ' signed/a.test.signed
}

@test "zones that share a key roll apart" {
	ods_start
	ods_signed a.test
	ods_zone b.test split
	SHARED=$ID ods_key b.test zsk
	ods_key b.test ksk
	ods_sign b.test
	ods -q
	publish -q
	zone-roll -q --state state --start zsk --now +1d a.test
	for day in 1 2 3 18 21 24 32 40 48; do publish -q --now +${day}d; done
	compgen -G 'state/a.test/keys/archive/*.private'
	same "$(essence signed/b.test.signed)" "$(essence theirs/b.test.signed)"
	zone-verify --now +48d signed/b.test.signed
	same "$(cat signed/* | rdata - - DNSKEY | sort -u | wc -l)" 4
}

@test "a zone that cannot move whole stays, and holds up no other" {
	ods_start
	ods_signed a.test
	lost=$ID
	ods_signed b.test
	after zones.xml '2s/>split/>other/' stays 'no policy "other"' ods
	after zones.xml '2s|<File>a.test</File>|<Adapter type="DNS">x</Adapter>|' stays 'by transfer' ods
	after zones.xml '2s/type="File"/type="DNS"/' stays 'save a transfer .* signed/a.test.signed' ods
	after a.test.signed s/192.0.2.1/192.0.2.2/ stays 'does not verify' ods
	after a.test 's/ 2h / 3h /' stays 'first in a.test. SOA' ods
	after a.test 's/ h / other /' stays 'first in a.test. SOA' ods
	after a.test '4a@ 60 CDS 0 0 0 00' stays 'first in a.test. CDS' ods
	after a.test "\$a@ 3600 DNSKEY $(rdata theirs/b.test.signed - DNSKEY | sed -n 1p)" \
		stays 'first in a.test. DNSKEY' ods
	after a.test s/192.0.2.1/192.0.2/ stays 'a.test:4' ods
	after a.test s/192.0.2.1/192.0.2.2/ stays 'www.a.test. A.*--allow source-differs' ods
	objects=$(ls tokens/*)
	cp theirs/kasp.db good.db
	while IFS='|' read -r change message; do
		sql "$change"
		stays "$message" ods
		cp good.db theirs/kasp.db
	done <<-END
		UPDATE hsmKey SET locator = 'abcd' WHERE locator = '$lost'|key abcd
		UPDATE hsmKey SET locator = 'x;y' WHERE id = 1|not hexadecimal
		UPDATE hsmKey SET repository = 'far' WHERE id = 1|repository "far"
		UPDATE keyData SET role = 9 WHERE id = 1|bad value in keyData
		UPDATE keyState SET state = -1 WHERE keyDataId = 1|bad value in keyState
		UPDATE keyData SET introducing = 0 WHERE id = 2|asks for a ZSK
		DELETE FROM keyData WHERE id = 2|signs the served zone
		DELETE FROM zone WHERE id = 1|no keys for it
	END
	same "$(ls tokens/*)" "$objects"
	sed -i s/192.0.2.1/192.0.2.2/ theirs/a.test
	exits 0 ods --allow source-differs
	same "$(grep -c ^zone sources.conf)" 2
}

@test "a database that is ahead of the served zone skips no wait" {
	ods_start
	ods_signed a.test
	ods_key a.test zsk
	sql 'UPDATE keyData SET introducing = 0 WHERE id = 2;
		UPDATE keyState SET state = 3 WHERE keyDataId = 2 AND type = 1'
	ods -q
	exits 0 publish
	has ': publish ZSK' out
	lacks 'sign with|make' out
	exits 0 publish --now +1d
	has 'sign with ZSK' out
}

@test "a new DS waits until caches have its key, and an old key must outlast its DS" {
	ods_start
	ods_signed a.test
	ods_key a.test ksk
	sql 'UPDATE keyData SET introducing = 0 WHERE id = 1;
		UPDATE keyState SET state = 0 WHERE keyDataId = 3 AND type IN (2, 3)'
	ods -q
	exits 0 publish
	has ': publish KSK' out
	lacks 'make|remove' out
	zone-keys --state state --ds a.test >ds
	same "$(cut -f 5 ds)" "$(dsso-gen --ds theirs/a.test.signed | cut -f 5)"
	rm -r state signed
	sql 'UPDATE keyState SET state = 1 WHERE keyDataId = 3 AND type != 1'
	ods_sign a.test
	ods -q
	publish -q
	zone-keys --state state --ds a.test | cmp - ds
	rm -r state signed
	rm "made/a.test/Ka.test.+013+$(printf %05d "$(cut -f 5 ds | cut -d ' ' -f 1)")".*
	ods_sign a.test
	exits 1 ods
	has 'has left the zone before its DS' err
}

@test "a zone moves although its signatures have expired" {
	ods_start
	ods_signed a.test
	ods_sign a.test --now -20d --expiration +1d
	ods -q
	exits 0 publish
	zone-verify signed/a.test.signed
	same "$(essence signed/a.test.signed)" "$(essence theirs/a.test.signed)"
}

@test "zone-keygen makes no key for an ID that the token lacks" {
	ods_start
	objects=$(ls tokens/*)
	exits 2 zone-keygen --token "pkcs11:token=the%20token;id=%ab?$TOKEN" a.test
	same "$(ls tokens/*)" "$objects"
}

@test "a transfer stands in for a signed file that the signer does not write" {
	ods_start
	ods_signed a.test
	sed -i 's/type="File"/type="DNS"/' theirs/zones.xml
	mkdir signed
	{ cat theirs/a.test.signed && grep $'\tSOA\t' theirs/a.test.signed; } >signed/a.test.signed
	ods -q
	same "$(rdata signed/a.test.signed - SOA | wc -l)" 1
	publish -q
	same "$(essence signed/a.test.signed)" "$(essence theirs/a.test.signed)"
}

@test "a configuration that cannot be read is refused with its place, and its PIN is not shown" {
	ods_start
	ods_signed a.test
	after conf.xml 's/&amp;/\&/' refuses 'conf.xml:7: bad XML' ods
	lacks cret err
	after conf.xml 's|<SQLite>.*</SQLite>|<MySQL/>|' refuses 'conf.xml:14: .*convert_mysql_to_sqlite' ods
	after conf.xml s/kasp.db/kasp.xml/ refuses 'kasp.xml.* not a database' ods
	after conf.xml s/kasp.xml/zones.xml/ refuses 'ZoneList, not KASP' ods
	after kasp.xml '1a<!DOCTYPE KASP [<!ENTITY a "b">]>' refuses 'kasp.xml:2: a DOCTYPE' ods
	after kasp.xml "2a$(printf '<a>%.0s' {1..16})" refuses 'nested more than 16' ods
	after kasp.xml s/P4D/soon/ exits 1 ods
	has 'kasp.xml:5: .*"soon" is not a duration' err
	after conf.xml s/s3/wrong/ exits 1 ods
	has PIN err
	truncate -s 65M theirs/zones.xml
	refuses 'zones.xml: longer than' ods
	[[ ! -e sources.conf ]]
	refuses 'pin exists, and is not from zone-import' zone-import --from bind --state s --out o -f pin pin
	refuses 'not opendnssec, bind or knot' move nsd pin
}

@test "named's raw files move, and it keeps no hold on the keys" {
	bind_zone a.test 'serial-update-method unixtime; allow-update { any; };'
	echo 'zone plain.test { type primary; file "plain"; };' >>theirs/named.conf
	exits 0 named
	has 'named.conf:2: allow-update has no counterpart' err
	has '1 moved, .* 1 not signed there' err
	has 'serial-policy unixtime' sources.conf
	dnssec-keygen -q -K theirs -a 13 a.test
	publish -q
	as_bind_reads a.test signed/a.test.signed | grep ' IN DNSKEY' >ours
	named-compilezone -q -i none -f raw -o served a.test theirs/a.test.signed
	same "$(cat ours)" "$(as_bind_reads a.test served | grep ' IN DNSKEY')"
}

@test "a raw source becomes text" {
	bind_zone a.test 'masterfile-format raw; inline-signing no;'
	mv theirs/a.test.signed theirs/a.test
	exits 0 named
	has 'its source was raw, and is now .*/state/a.test/source.zone' err
	echo 'new.a.test. 60 A 192.0.2.9' >>state/a.test/source.zone
	publish -q
	has '^new.a.test' signed/a.test.signed
	zone-verify signed/a.test.signed
}

@test "a journal with later changes, a lost key and several views keep a zone with named" {
	bind_zone a.test
	bind_zone b.test
	printf ';BIND LOG V9.2\n\0\0\0\0\1\0\0\1\0\0\0\0\7\0\0\2\0' >journal
	for file in a.test.jnl a.test.signed.jnl; do
		cp journal theirs/$file
		stays "$file goes up to serial 7.*rndc sync" named
		rm theirs/$file
	done
	mv theirs/a.test.signed aside
	cp journal theirs/a.test.jnl
	stays 'a.test.jnl goes up to serial 7.*rndc sync' named
	rm theirs/a.test.jnl
	mv aside theirs/a.test.signed
	after named.conf '2s/default/insecure/' stays 'let named finish unsigning' named
	after named.conf '2s/.*/view x { & }; view y { & };/; 3s/.*/view z { & };/' stays '2 views' named
	after named.conf '2s/.*/view x { & }; view y { & };/; 3d' exits 0 named --view y
	rm theirs/Ka.test*.private
	stays 'private key is not among' named
}

@test "an include that zone-publish would refuse is pointed out" {
	bind_zone a.test
	mkdir far
	tail -n 1 theirs/a.test >far/part
	sed -i "\$c\$INCLUDE $WORK/far/part" theirs/a.test
	exits 0 named
	has 'will need --include-dir.*far/part' err
	publish -q --include-dir far
}

@test "zones move by name, and the configuration has all that have moved" {
	bind_zone a.test
	bind_zone b.test
	exits 1 named A.test. c.test
	has 'c.test.: not moved: .*no such zone' err
	publish -q
	exits 0 named b.test
	same "$(grep -c '^zone\|^dnssec-policy' sources.conf)" 3
	exits 0 publish --now +1d
	lacks setting out
}

@test "a state or a published file that exists is never overwritten" {
	bind_zone a.test
	zone-publish -q --state state --out signed --allow new-keys theirs/a.test >/dev/null
	before=$(fingerprint state/a.test signed)
	exits 1 named
	has 'state/a.test exists.*left as it is' err
	same "$(fingerprint state/a.test signed)" "$before"
	mv state/a.test aside
	exits 1 named
	has 'a.test.signed is not the zone that the other signer serves' err
	rm signed/*
	named -q
	before=$(fingerprint state/a.test signed)
	exits 0 named
	has '0 moved, 1 moved before' err
	dnssec-signzone -q -S -z -K theirs -d theirs -N unixtime -o a.test theirs/a.test
	exits 1 named
	has 'the other signer has gone on' err
	same "$(fingerprint state/a.test signed)" "$before"
	exits 1 zone-import --from bind --state other --out theirs theirs/named.conf
	has "is the other signer's file" err
}

@test "-f replaces no file that the other signer reads" {
	bind_zone a.test
	sed -n 2p theirs/named.conf >theirs/zones.conf
	sed -i "2cinclude \"$WORK/theirs/zones.conf\";" theirs/named.conf
	before=$(fingerprint theirs)
	for file in zones.conf a.test.signed; do
		refuses "$file exists, and is not from zone-import" \
			zone-import --from bind --state state --out signed -f theirs/$file theirs/named.conf
	done
	same "$(fingerprint theirs)" "$before"
}

@test "includes are found where OpenDNSSEC's signer works, also after named's zones have come" {
	ods_start
	ods_signed b.test
	mkdir work
	tail -n 1 theirs/b.test >work/part
	sed -i "\$c\$INCLUDE part" theirs/b.test
	sed -i "s|<Signer>|&<WorkingDirectory>$WORK/work</WorkingDirectory>|" theirs/conf.xml
	exits 0 ods
	bind_zone a.test
	exits 0 named
	exits 0 publish
	same "$(essence signed/b.test.signed)" "$(essence theirs/b.test.signed)"
}

@test "zones from rndc addzone are not left behind in silence" {
	bind_zone a.test
	sed -i '1s/{/{ allow-new-zones yes;/' theirs/named.conf
	exits 0 named
	has 'named.conf:1: zones from rndc addzone are not moved' err
}

@test "a zone has still moved when its source, once signed in place, has been edited" {
	bind_zone a.test 'inline-signing no;'
	named-compilezone -q -i none -f raw -o theirs/a.test a.test theirs/a.test.signed
	named -q
	sed -i '/IN SOA/s/ 2 7200/ 99 7200/' theirs/a.test
	has ' 99 7200' theirs/a.test
	exits 0 named
	has '0 moved, 1 moved before' err
}
