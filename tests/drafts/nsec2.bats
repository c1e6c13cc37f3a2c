#!/usr/bin/env bats
# NSEC2 and EXIST: hashes, chains, signing and checking.

load ../helpers

ZONE=$TESTDATA/denial.zone
DRAFT=(--salt 31323334 --iterations 200)
APEX=f519593e82969842a136e0f47814c881fa163833
A=bfe6ea21dee9d228889ae11fa58c4bd551d15801
B=83c06d3b7d01fbc9576c71af2bec1a1163435153
ABC=a33559360eecb02f36b5c1b72c109126ca4f5a0d
NS1=4ef8239d95c18403a509d7c336a5d0fa48fd1107
NS2=50016b56fd2f0ffc7b563c50faf0e34259763bbb

oracle() {
	"$PYTHON" "$ROOT/tests/oracle/denial.py" "$@"
}

# The names and types of the draft's appendix, and the DNSKEY that it implies.
appendix() {
	echo 'example.com. 1000 SOA localhost. postmaster 1 3600 1800 604800 3600'
	printf '@ %s\n' 'NS ns1' 'NS ns2' 'DNSKEY 256 3 253 AAAA'
	printf '%s A 192.0.2.1\n' a b a.b.c ns1 ns2
	echo 'a TXT example'
}

hash_of() {
	nsec2-hash "$@" | cut -c 1-40
}

sign() {
	zone-sign -K keys "$@"
}

@test "the six hashes of the draft's appendix" {
	exits 0 nsec2-hash "${DRAFT[@]}" example.com {a,b,a.b.c,ns1}.example.com. NS2.Example.COM
	same "$(cat out)" "$(printf '%s  %s\n' $APEX example.com. $A a.example.com. \
		$B b.example.com. $ABC a.b.c.example.com. $NS1 ns1.example.com. $NS2 NS2.Example.COM.)"
}

@test "--no-exist gives the appendix's six records, and the default two more names" {
	appendix >zone
	exits 0 nsec2-hash --chain --no-exist "${DRAFT[@]}" -o example.com zone
	same "$(cat out)" "$(printf '%s.example.com.\t3600\tIN\tNSEC2\tSHA-1 200 31323334 %s %s\n' \
		$NS1 "${NS2^^}" 'A RRSIG NSEC2' $NS2 "${B^^}" 'A RRSIG NSEC2' \
		$B "${ABC^^}" 'A RRSIG NSEC2' $ABC "${A^^}" 'A RRSIG NSEC2' \
		$A "${APEX^^}" 'A TXT RRSIG NSEC2' $APEX "${NS1^^}" 'NS SOA RRSIG DNSKEY NSEC2')"
	exits 0 nsec2-hash --chain "${DRAFT[@]}" -o example.com zone
	same "$(rdata out - NSEC2 | wc -l)" 8
	same "$(awk '$4 == "EXIST" { print $1 }' out | xargs)" 'c.example.com. b.c.example.com.'
	has '^b57c79dc.* RRSIG NSEC2 EXIST$' out
}

@test "a stream keeps its order on any number of workers, and agrees with Python" {
	{
		seq -f 'Name-%g.example' 3000
		seq -f '\%03g.x.' 0 255
		printf '%s\n' . '*._a\.b\\.' "$(printf '%063d.' 1 2 3)$(printf '%061d' 4)"
	} >names
	nsec2-hash -j 1 --salt FF00aa01 --iterations 3 <names >one
	nsec2-hash -j 4 --salt FF00aa01 --iterations 3 - <names | cmp - one
	oracle hash ff00aa01 3 <names | cmp - <(cut -c 1-40 one)
	printf '\n  a.example\r\n\nb.example' | nsec2-hash | cmp - <(nsec2-hash {a,b}.example)
	same "$(hash_of a.example)" "$(printf 'a.example.\0\0\0\0' | sha1sum | cut -c 1-40)"
}

@test "a list of names may be saved in any form that a zone may" {
	seq -f 'name-%g.example' 30000 >names
	oracle hash 00000000 1 <names >wanted
	{ printf '\xef\xbb\xbf' && cat names; } >bom
	tr '\n' '\r' <names >cr
	{ sed 's/$/\r/' names && printf '\x1a'; } >dos
	sed 's/$/\r/' names | iconv -f UTF-8 -t UTF-16 >wide
	for file in names bom cr dos wide; do
		nsec2-hash <"$file" | cut -c 1-40 | cmp - wanted
	done
	gzip <names | refuses 'compressed' nsec2-hash
}

@test "a bad line is an error with its number" {
	seq -f 'name-%g.example' 4000 >names
	echo kept >file
	for line in 'a..b:empty label' 'a b:one name a line' '@:in full' \
		"$(printf '%020000d' 0):too long"; do
		exits 2 nsec2-hash -j 3 -f file < <(cat names && echo "${line%:*}" && cat names)
		has ":4001: .*${line##*:}" err
	done
	same "$(cat file)" kept
	refuses 'there are no names' nsec2-hash </dev/null
	refuses 'empty label' nsec2-hash good a..b
	refuses 'or - alone' nsec2-hash good -
	refuses '--no-exist needs --chain' nsec2-hash --no-exist a
	refuses '-o needs --chain' nsec2-hash -o example a
}

@test "the chain, in wire form, is what Python builds" {
	make_keys example.test
	cat "$ZONE" "$KSK.key" "$ZSK.key" >zone
	wire() { awk '$4 ~ /^TYPE6534[67]$/ { sub(/[ \t]*;.*/, ""); $2 = $3 = ""; print }' | norm; }
	norm() { tr -d ' ' | tr '[:upper:]' '[:lower:]' | sort; }
	oracle chain 01020304 258 example.test. zone | norm >wanted
	nsec2-hash --chain --generic --salt 01020304 --iterations 258 zone | wire | diff - wanted
	sign --nsec2 --generic --salt 01020304 --iterations 258 "$ZONE" >signed
	wire <signed | diff - wanted
	zone-verify signed
	# The chain of the input does not count.
	nsec2-hash --chain --generic --salt 01020304 --iterations 258 signed | wire | diff - wanted
}

@test "text and wire form" {
	echo "x. 1 NSEC2 1 16777215 0a0B0c0D ${A} TYPE1234 a
x. 1 EXIST" >records
	zone-cat records >out
	same "$(rdata out x. NSEC2)" "SHA-1 16777215 0A0B0C0D ${A^^} A TYPE1234"
	zone-cat --generic out >generic
	has "TYPE65346.* 01FFFFFF0A0B0C0D${A^^}000140041B" generic
	has 'TYPE65347.\\# 0' generic
	zone-cat generic | cmp - out
	for bad in "NSEC2 SHA-1 1 010203 $A" "NSEC2 SHA-1 1 0102030405 $A" "NSEC2 MD5 1 01020304 $A" \
		"NSEC2 1 16777216 01020304 $A" "NSEC2 1 1 01020304 ${A}00" 'EXIST 1'; do
		exits 2 zone-cat <<<"x. 1 $bad"
		has ':1: ' err
	done
}

@test "zone-sign --nsec2: defaults, TTL, ZONEMD and workers" {
	make_keys example.test
	sign --nsec2 --zonemd --now 2030-01-01 -j 1 "$ZONE" >signed
	sign --nsec2 --zonemd --now 2030-01-01 -j 3 "$ZONE" | cmp - signed
	zone-verify --now 2030-01-01 signed
	same "$(rdata signed - NSEC2 | cut -d ' ' -f 1-3 | sort -u)" 'SHA-1 1 00000000'
	same "$(awk '$4 == "NSEC2" { print $2 }' signed | sort -u)" 7200
	has "^$(hash_of example.test).* NS SOA RRSIG DNSKEY ZONEMD NSEC2$" signed
	has '^deep.empty.example.test.*RRSIG.EXIST ' signed
}

@test "--previous keeps the chain, and EXIST follows the data" {
	make_keys example.test
	before=$(($(date +%s) - 86400))
	sign --nsec2 "${DRAFT[@]}" --now "$before" "$ZONE" >old
	sign --previous old "$ZONE" | cmp - old
	sign --now "$before" old | cmp - old
	{ sed '/^below/d' "$ZONE" && echo 'empty TXT filled'; } >changed
	sign --previous old changed >new
	zone-verify new
	has 'SHA-1 200 31323334' new
	lacks 'hollow|^empty.*EXIST' new
	same "$(grep ^deep.empty new)" "$(grep ^deep.empty old)"
	sign --previous old --salt 99999999 "$ZONE" >salted
	zone-verify salted
	lacks 31323334 salted
	for chain in --nsec --nsec3; do
		sign $chain old >other
		lacks '\s(NSEC2|EXIST)' other
		sign --nsec2 "${DRAFT[@]}" --now "$before" other | grep -v RRSIG | diff - <(grep -v RRSIG old)
	done
}

@test "zone-verify finds each fault of a chain" {
	make_keys example.test
	sign --nsec2 "$ZONE" >signed
	www=$(hash_of www.example.test)
	while IFS='|' read -r edit message; do
		sed -E "$edit" signed >bad
		exits 1 zone-verify bad
		has "$message" err
	done <<-END
		/^$www/d|chain-missing
		/^WWW/d|no name in the zone has this hash
		/^$www/s/ TXT / /|it lists \(A RRSIG NSEC2\)
		/^$www/s/00000000 [0-9A-F]{40}/00000000 $A/|does not point to the next
		/^deep.empty/d|needs an EXIST
		/^$www.*RRSIG.NSEC2 13/d|$www
		/^$www/s/SHA-1 1 /SHA-1 2 /|mixed parameters
		s/^$www/x$www/|malformed
	END
	for edit in '2 1 |hash 2 is unknown' '1 0 |iterations, not 0' '1 2501 |iterations, not 2501'; do
		sed "s/SHA-1 1 /${edit%|*}/" signed >bad
		exits 1 zone-verify --json bad
		has "${edit#*|}" out
		lacks mixed out
		refuses "${edit#*|}" zone-prove x.example.test A bad
	done
	sed "/^$www/s/SHA-1 1 /SHA-1 2 /" signed >bad
	refuses 'bad:[0-9]+: .*mixed parameters' zone-prove x.example.test A bad
}

@test "bad parameters are refused" {
	make_keys example.test
	for command in 'nsec2-hash --chain' 'zone-sign -K keys --nsec2'; do
		read -ra words <<<"$command"
		for salt in - 010203 0102030405; do
			refuses 'salt has four octets' "${words[@]}" --salt $salt "$ZONE"
		done
		refuses 'hexadecimal' "${words[@]}" --salt 0102030g "$ZONE"
		refuses 'iterations.* 1 to 2500' "${words[@]}" --iterations 0 "$ZONE"
		refuses 'iterations.* 1 to 2500' "${words[@]}" --iterations 2501 "$ZONE"
	done
	refuses 'opt-out needs --nsec3' sign --nsec2 --opt-out "$ZONE"
}

@test "a zone's name may have 214 octets, or be the root" {
	for origin in . "$(printf '%063d.' 1 2 3)$(printf '%020d.' 4)"; do
		make_keys "$origin"
		sign --nsec2 -o "$origin" <<<'@ 1 SOA . . 1 2 3 4 5
@ NS ns.' >signed
		zone-verify signed
		zone-prove "x.${origin#.}" A signed | exits 0 zone-prove --check --anchor "$KSK.key" "x.${origin#.}" A
		same "$(cat out)" NXDOMAIN
	done
	refuses 'too long for NSEC2: over 214' nsec2-hash --chain -o "${origin%.}0" <<<'@ 1 SOA . . 1 2 3 4 5'
}

@test "a hashed owner may be a name with data, but no CNAME or cut" {
	make_keys example.test
	www=$(hash_of www.example.test).example.test.
	for data in "$www A 192.0.2.9|ANSWER" "x.$www A 192.0.2.9|NODATA" '|NXDOMAIN'; do
		{ cat "$ZONE" && echo "${data%|*}"; } | sign --nsec2 >signed
		zone-verify signed
		same "$(zone-prove "$www" A signed | zone-prove --check --anchor "$KSK.key" "$www" A)" "${data#*|}"
	done
	for type in CNAME NS; do
		refuses 'choose another salt' sign --nsec2 "$ZONE" - <<<"$www 1 $type ns."
	done
}

@test "a collision asks for another salt" {
	refuses 'and .* have one hash: choose another salt' env ASAN_OPTIONS=verify_asan_link_order=0 \
		LD_PRELOAD="$ZW_BUILD/shim/collide.so" nsec2-hash --chain "$ZONE"
}

@test "the recipes of nsec2(5) run as printed" {
	manual_fixtures
	for recipe in 'Reproduce a hash' 'Sign a zone and change its salt' 'Hide the size of a zone'; do
		run_examples nsec2.5 "$recipe"
	done
}

@test "--salt random is new on each run, and --previous keeps the last" {
	make_keys example.test
	for chain in nsec2:NSEC2:3:8 nsec3:NSEC3:4:16; do
		IFS=: read -r option type field digits <<<"$chain"
		zone-sign -q -K keys "--$option" --salt random "$ZONE" >first
		zone-sign -q -K keys --previous first --salt random "$ZONE" | zone-verify -q --pass >second
		zone-sign -q -K keys --previous second "$ZONE" >third
		for file in first second third; do
			rdata $file - "$type" | cut -d ' ' -f "$field" | sort -u
		done >salts
		same "$(grep -Eic "^[0-9a-f]{$digits}$" salts) $(uniq -c salts | awk '{ print $1 }' | xargs)" '3 1 2'
	done
	nsec2-hash --chain --salt random "$ZONE" >chain
	lacks " 00000000 " chain
	refuses 'random salt needs --chain' nsec2-hash --salt random a
}

@test "dummies pad the chain, look like names, stay put and are checked" {
	make_keys example.test
	nsec2-hash --dummies 200 example.test >order
	[[ $(nsec2-hash --dummies 200 example.test) != "$(cat order)" ]]
	zone-sign -K keys --nsec2 "$ZONE" order | zone-verify -q --pass >padded
	sed 's/=200/=0/' order | zone-sign -K keys --nsec2 "$ZONE" - >plain
	same "$(rdata padded - NSEC2 | wc -l)" "$(($(rdata plain - NSEC2 | wc -l) + 200))"
	same "$(rdata padded - NSEC2 | cut -d ' ' -f 5- | sort -u)" \
		"$(rdata plain - NSEC2 | cut -d ' ' -f 5- | sort -u)"
	same "$(rdata padded - NSEC2 | grep -c SOA)" 1
	hash=$(printf '199.%s\0\0\0\0' "$(cut -f 1 order)" | sha1sum | cut -c 1-40)
	has "^$hash.example.test.*NSEC2" padded

	echo 'new.example.test. 1h A 192.0.2.9' |
		zone-sign -K keys --previous padded "$ZONE" order - >grown
	same "$(comm -3 <(cut -f 1 padded | sort -u) <(cut -f 1 grown | sort -u) | wc -l)" 2
	same "$(zone-prove a.b.empty.example.test A padded |
		zone-prove --check --anchor "$KSK.key" a.b.empty.example.test A)" NXDOMAIN

	sed 's/=200/=199/' padded | exits 1 zone-verify
	has "$hash.*no name in the zone has this hash" err
	grep -v "^$hash" padded | exits 1 zone-verify
	has '199._dummy.*chain-missing' err
	zone-sign -K keys --nsec3 "$ZONE" order >other
	(($(rdata other - NSEC3 | wc -l) < 30))
	refuses 'name of one zone' nsec2-hash --dummies 1
	refuses 'from 1 to 1000000' nsec2-hash --dummies 1000001 a
}
