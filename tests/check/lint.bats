#!/usr/bin/env bats
# zone-lint

load ../helpers

MISTAKES=$TESTDATA/mistakes.zone

# zone [LINE...]: a clean zone of five lines, and then these.
zone() {
	printf '%s\n' "\$ORIGIN example.test." "\$TTL 1h" '@ SOA ns1 hostmaster 1 2h 15m 2w 5m' \
		'@ NS ns1' 'ns1 A 192.0.2.1' "$@"
}

# The line and rule of each finding in the file "out".
found() {
	sed -E 's/^[^:]*:([0-9]+): .* \[(.*)\]$/\1 \2/' out | sort
}

expected() {
	awk -F '; = ' '{ for (n = split($2, rules, " "); n > 0; n--) print NR, rules[n] }' \
		"$MISTAKES" | sort
}

@test "each mistake is found on its line, and what only looks like one is not" {
	exits 1 zone-lint "$MISTAKES"
	empty err
	diff <(found) <(expected)
	sort -c -s -t : -k 2n,2 out
}

@test "a BOM, CRLF, other case and the number of workers change nothing" {
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$MISTAKES"; } >windows
	tr '[:lower:]' '[:upper:]' <"$MISTAKES" | sed -E 's/SERVER-\w+/\L&/' >upper
	for file in windows upper; do
		exits 1 zone-lint -j 3 --memory 1M $file
		diff <(found) <(expected)
	done
}

@test "a clean zone is silent, signed or not" {
	zone >source
	make_keys example.test
	silent zone-lint source
	zone-sign -K keys --nsec3 source | silent zone-lint
	so-signzone -K keys source >signed
	silent zone-lint --so signed
	exits 1 zone-lint signed
	has 'no-chain.*\[dnssec\]$' out
}

@test "a bad signature is found on its line" {
	make_keys example.test
	zone | zone-sign -K keys | sed 's/192.0.2.1/192.0.2.2/' >signed
	exits 1 zone-lint signed
	same "$(found)" "$(grep -n 192.0.2.2 signed | cut -d : -f 1) dnssec"
	silent zone-lint --allow dnssec signed
}

@test "--allow waives one rule, and the manual lists each" {
	refuses 'is none of:' zone-lint --allow nonsense "$MISTAKES"
	read -ra rules <<<"$(sed 's/.*none of://' err)"
	for rule in "${rules[@]}"; do
		has "^\\.Cm (.* )?$rule( |$)" "$ROOT/man/zone-lint.1"
	done
	exits 1 zone-lint --allow hidden-data "$MISTAKES"
	diff <(found) <(expected | grep -v hidden-data)
	silent zone-lint "${rules[@]/#/--allow=}" "$MISTAKES"
}

@test "a comment silences the rules that it names, for its record alone" {
	zone 'a CNAME x ; zone-lint: allow cname-dangling until May' 'b CNAME x' \
		'c_ MX ( 10 ; zone-lint: allow host-name,no-address' 'x )' \
		'd CNAME x ; zone-lint: allow host-name' \
		'e TXT "v=spf1" "mx ; zone-lint: allow spf-split "' \
		'f A 192.0.2.1 ; zone-lint: allow typo' 'g CNAME x ;zone-lint: allow cname-dangling' >source
	exits 1 zone-lint source
	same "$(found | xargs)" '10 cname-dangling 11 spf-split 12 comment 7 cname-dangling'
}

@test "findings name the included file, and --json and text keep odd names as text" {
	echo 'a CNAME x' >$'in"c\n\e'
	zone "\$INCLUDE in\\\"c\\010\\027" >source
	exits 1 zone-lint --json source
	same "$(jq -c '[.file, .line, .rule]' out)" '["in\"c\n\u001b",1,"cname-dangling"]'
	exits 1 zone-lint source
	has '^in"c\\012\\033:1: the target x.example.test. ' out
	exits 2 zone-lint --no-include source
}

@test "what cannot be read is trouble, and --each goes on" {
	zone 'a A 192.0.2' 'b AAAA 1' >broken
	zone | grep -v ' NS ' >bare
	exits 2 zone-lint --each broken missing bare
	same "$(sed -E 's/: .* \[/ [/' out | xargs)" 'broken:6 [syntax] broken:7 [syntax] bare:3 [no-ns] bare:3 [unloadable]'
	has missing err
	zone | grep -v SOA >part
	exits 1 zone-lint part
	same "$(found)" '1 no-soa'
}

@test "a missing \$TTL and a missing newline are found in a file" {
	printf %s "$(zone 'a 5 A 192.0.2.2' '  A 192.0.2.3' 'b A 192.0.2.2' | sed '2d; s/SOA/1h &/')" >source
	exits 1 zone-lint source
	same "$(found | xargs)" '3 ttl-inherited 7 last-line 7 ttl-inherited'
}

@test "glue is matched with its NS across a large zone" {
	zone "\$GENERATE 1-3000 d\$ NS ns.d\${1}" "\$GENERATE 1-3000 ns.d\$ A 192.0.2.1" >source
	exits 1 zone-lint -j 2 source
	same "$(found | xargs)" '6 no-address 7 hidden-data'
	has 'target ns.d3001.example' out
	has 'address of ns.d1.example' out
}

@test "random targets among wildcards and empty non-terminals are judged as a model does" {
	zone >source
	"$PYTHON" - >wanted <<-'END'
		import random
		random.seed(1)
		def name(): return tuple(random.choices("abcdefgh*", k=random.randint(1, 4)))
		hosts = {name() for _ in range(150)}
		names = {host[i:] for host in hosts for i in range(len(host) + 1)}
		with open("source", "a") as zone:
		    for n in range(1500):
		        target = found = name()
		        print(f"user{n} CNAME", ".".join(target), file=zone)
		        while found not in names:
		            found = found[1:]
		        if (target if found == target else ("*", *found)) not in hosts:
		            print(n + 6, "cname-dangling")
		    for host in sorted(hosts):
		        print(".".join(host), "TXT x", file=zone)
	END
	exits 1 zone-lint source
	diff <(found) <(sort wanted)
}

@test "any extra NSEC3 iteration is found, once" {
	make_keys example.test
	for iterations in 1 100; do
		zone | zone-sign -q -K keys --nsec3 --iterations $iterations >signed
		exits 1 zone-lint signed
		same "$(found)" "$(grep -nP 'IN\tNSEC3PARAM' signed | cut -d : -f 1) nsec3-iterations"
	done
}

@test "what breaks a catalog is found on its line" {
	catalog() {
		printf '%s\n' "\$ORIGIN catalog.test." "\$TTL 0" '@ SOA . . 1 1h 10m 2w 0' "$@" >source
	}
	catalog '@ NS invalid.' 'version TXT 2' 'a.zones PTR a.test.' 'coo.a.zones PTR new.test.' \
		'group.a.zones TXT x' ' TXT y' 'x.ext.a.zones PTR a.test.' ' PTR b.test.' 'b.zones PTR b.test.'
	silent zone-lint source
	printf '%s\n' 'c.zones PTR A.test.' 'b.zones PTR c.test.' 'coo.a.zones PTR old.test.' >>source
	exits 1 zone-lint source
	same "$(found | xargs)" '13 catalog 14 catalog 15 catalog'
	for lines in '3:@ NS invalid.' $'3:@ NS ns.test.\na.zones PTR a.test.' $'5:@ NS invalid.\nversion TXT 1' \
		$'5:@ NS invalid.\nversion TXT 2\n TXT 3'; do
		catalog "${lines#*:}"
		exits 1 zone-lint source
		same "$(found)" "${lines%%:*} catalog"
	done
	catalog '@ NS invalid.' 'version TXT 2'
	sed 's/SOA/CH &/' source | exits 1 zone-lint
	same "$(found)" '3 catalog'
}
