#!/usr/bin/env bats
# The rule "unloadable", judged by the servers' own checkers.

load ../helpers

# zone [LINE...]: a clean zone of five lines, and then these.
zone() {
	printf '%s\n' "\$ORIGIN example.test." "\$TTL 1h" '@ SOA ns hostmaster 1 2h 15m 2w 5m' \
		'@ NS ns' 'ns A 192.0.2.1' "$@"
}

# Knot is asked through knotc, as kzonecheck refuses more than the server does.
peers_load() {
	printf '%s\n' server: "  rundir: $WORK" database: "  storage: $WORK" zone: \
		'  - domain: example.test' "    file: $WORK/written" >knot.conf
	zone-cat -q --generic "$1" >written || return
	if named-checkzone -i none -k fail example.test written &&
		nsd-checkzone example.test written &&
		knotc -c knot.conf zone-check example.test; then echo yes; else echo no; fi 2>&1 | tail -n 1
}

we_load() {
	zone-lint "$1" >found || (($? == 1)) || return
	if grep -q '\[unloadable\]$' found; then echo no; else echo yes; fi
}

# all_say yes|no FILE
all_say() {
	same "$(peers_load "$2") $(we_load "$2")" "$1 $1"
}

@test "a zone is unloadable just if named, NSD or Knot refuses it" {
	while read -r verdict lines; do
		zone "${lines// | /$'\n'}" >source
		all_say "$verdict" source || { echo "$lines" && false; }
	done < <(grep -v '^#' "$TESTDATA/loadable.txt")
	zone | grep -v ' NS ' >source
	all_say no source
}

@test "CDS, CDNSKEY and NSEC3PARAM count once the zone is signed" {
	make_keys example.test
	zone | zone-sign -K keys --nsec3 >signed
	all_say yes signed
	for line in 'CDS 0 0 0 01' "CDS 1 8 2 $(printf %064d 0)" 'CDNSKEY 257 3 8 AAAA' 'NSEC3PARAM 1 0 0 aa'; do
		{ cat signed && echo "example.test. 0 $line"; } >source
		all_say no source
		zone "@ $line" >source
		same "$(we_load source)" yes
	done
	{ cat signed && echo 'example.test. 0 CDS 0 0 0 00'; } >source
	all_say yes source
	sed -E 's/(IN\sNSEC3PARAM\s)1/\12/' signed >source
	all_say no source
}

@test "the hashed names of a zone with a DNAME at its apex are not below it" {
	make_keys example.test
	zone '@ DNAME other.test.' | sed '/^ns A/d; s/NS ns/&.other.test./' | zone-sign -K keys --nsec3 >signed
	all_say yes signed
}

# named-checkzone leaves these limits to the server.
@test "named takes 100 records in an RRset, and 100 RRsets at a name" {
	for verdict in 100:yes 101:no; do
		zone "\$GENERATE 1-${verdict%:*} big TXT t\$" >source
		same "$(we_load source)" "${verdict#*:}"
		zone "$(seq -f 'big TYPE1%03g \# 0' "${verdict%:*}")" >source
		same "$(we_load source)" "${verdict#*:}"
	done
}

@test "random NAPTR expressions are judged as named judges them" {
	zone >source
	"$PYTHON" - >>source <<-'END'
		import random
		random.seed(1)
		pieces = [*"abc.()(|)*+?^$", *r"{2} {1,3} {3,1} {1,} {256} {a} {1 \1 \+ \! [a-c] [c-a] []a]".split(),
		          *"[^-a] [a-] [a-c-e] [[:digit:]] [[:dig:]] [[.a.]-c] [[=a=]]".split()]
		for n in range(3000):
		    text = "!" + "".join(random.choices(pieces, k=random.randint(0, 4)))
		    text += random.choice(["!x!"] * 12 + r"!\1! !\0! !\\2! !!i !x!g !x !x!!".split())
		    print(f'n{n} NAPTR 1 1 u e "' + text.replace("\\", "\\\\") + '" .')
	END
	exits 1 zone-lint source
	cut -d : -f 2 out >refused
	sed 's/$/d/' refused | sed -f - source >sound
	(($(wc -l <sound) > 300))
	exits 0 named-checkzone -i none example.test sound
	# After one such error, named passes over some of the next.
	for line in $(head -n 150 refused); do
		sed -n "1,5p; ${line}p" source >one
		exits 1 named-checkzone -i none example.test one
	done
}
