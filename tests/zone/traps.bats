#!/usr/bin/env bats
# The zones in testdata/cases, each with the result that it states at its top.
# shellcheck disable=SC2317 # each_chain calls each test's check

load ../helpers

CASES=$TESTDATA/cases
Z=example.test.

prepare() {
	make_keys example.test
}

# each_chain NUMBER CHECK [OPTION...]: signs into "out" with each chain, has it
# judged by us and the peers, and then runs CHECK.
each_chain() {
	local file=("$CASES/$1"-*.zone) options=("${@:3}")

	((${#options[@]} > 0)) || options=(-K keys)
	for CHAIN in --nsec --nsec3 '--nsec3 --opt-out'; do
		echo "with $CHAIN"
		# shellcheck disable=SC2086 # one or two options
		exits 0 zone-sign $CHAIN "${options[@]}" "${file[0]}"
		zone-verify -q out
		"${JUDGE:-peers_accept}" $Z out
		"$2"
	done
}

# Knot refuses data below a DNAME, and keys that share a tag.
bind_and_ldns_accept() {
	dnssec-verify -q -o "$1" "$2" && ldns-verify-zone -V 1 "$2"
}

# ldns 1.8.3 hangs on opt-out with ZONEMD, so dnspython judges the digest.
digest_accepted() {
	dnssec-verify -q -o "$1" "$2" && kzonecheck -d on -o "$1" "$2" &&
		"$PYTHON" "$ROOT/tests/oracle/zonemd.py" "$1" "$2"
}

data() {
	rdata out "$1${1:+.}$Z" "$2" | paste -sd '|'
}

ttls() {
	awk -v owner="$1${1:+.}$Z" -v type="$2" \
		'$1 == owner && $4 == type { print $2 }' out | sort -u | paste -sd ' '
}

covered() {
	rdata out "$1.$Z" RRSIG | cut -d ' ' -f 1 | grep -v NSEC | paste -sd ' '
}

# What the chain lists for a name, but for its own types; "none" without a link.
listed() {
	local link

	if [[ $CHAIN == --nsec ]]; then
		link=$(rdata out "$1.$Z" NSEC | cut -d ' ' -f 2-)
	else
		link=$(rdata out "$(ldns-nsec3-hash -t 0 "$1.$Z")$Z" NSEC3 | sed 's/^\([^ ]* \)\{4\}[^ ]*/ /')
	fi
	echo "${link:-none}" | sed 's/RRSIG\|NSEC//g' | xargs
}

@test "01 names in RDATA keep their case, and are folded for signing by type" {
	check() {
		same "$(data two MX)" '10 Zulu.example.net.|10 alpha.example.net.'
		same "$(data web HTTPS)" '1 Pool.Example.NET.'
	}
	each_chain 01 check
}

@test "03 a digest covers glue, hidden data and an inner ZONEMD" {
	check() {
		same "$(data BRAVO MX)" "10 Alpha.$Z"
		same "$(covered inner)" ZONEMD
		has '^hidden.Child.*TXT' out
	}
	JUDGE=digest_accepted each_chain 03 check -K keys --zonemd
}

@test "04 a stale ZONEMD is recomputed" {
	check() {
		has 'ZONEMD.1 1 1 [0-9A-F]{96}$' out
	}
	JUDGE=digest_accepted each_chain 04 check
}

@test "06 data at a cut stays, unsigned and out of the bitmap" {
	check() {
		same "$(data open A)|$(data safe TXT)" '192.0.2.53|"belongs to the child"'
		same "$(covered open)|$(covered safe)|$(listed safe)" '|DS|NS DS'
		same "$(listed open)" "$([[ $CHAIN == *opt-out ]] && echo none || echo NS)"
	}
	each_chain 06 check
}

@test "08 data below a DNAME stays, unsigned and unchained" {
	check() {
		same "$(covered old)|$(data www.old A)" 'TXT DNAME|192.0.2.10'
		same "$(covered www.old)|$(listed www.old)" '|none'
	}
	JUDGE=bind_and_ldns_accept each_chain 08 check
}

@test "09 records outside the zone are left out with a warning" {
	check() {
		lacks '^(ns.aaa|notexample)' out
		has ':9: ns.aaa.test. is outside' err
		has ':10: notexample.test. is outside' err
	}
	each_chain 09 check
}

@test "10 a set with mixed TTLs gets the lowest" {
	check() {
		same "$(ttls up A) $(ttls down A) $(ttls apart A)" '300 300 300'
		same "$(grep -c 'RRSIG.A 13 3 300 ' out) $(grep -c 'mixed TTLs' err)" '3 3'
	}
	each_chain 10 check
}

@test "11 duplicates go in any spelling" {
	check() {
		same "$(data www A) $(data www AAAA) $(data '' MX)" "192.0.2.10 2001:db8::10 10 www.$Z"
		same "$(data www TXT)" '"WORD"|"word"'
	}
	each_chain 11 check
}

@test "13 only a leading asterisk is left out of the label count" {
	check() {
		same "$(for name in '*' '*.w' 'sub.*' '*x' '*.*.n' '*.e'; do
			data "$name" RRSIG | cut -d ' ' -f 3
		done | xargs)" '2 3 4 3 4 3'
	}
	each_chain 13 check
}

@test "14 a type alone at the edge of its window is listed" {
	check() {
		same "$(listed _web._tcp) $(listed first) $(listed private) $(listed last)" \
			'URI TYPE1024 TYPE65280 TYPE65279'
	}
	each_chain 14 check -K keys --generic
}

@test "15 the chain's TTL is the lower of the SOA's two" {
	check() {
		same "$(awk '$4 ~ /^NSEC3?$/ { print $2 }' out | sort -u)" 120
	}
	each_chain 15 check
}

@test "17 a missing TTL repeats the last one" {
	check() {
		same "$(ttls '' NS) $(ttls ns1 A) $(ttls www A) $(ttls after A)" '7200 7200 600 600'
	}
	each_chain 17 check
}

@test "18 class and TTL come in either order" {
	check() {
		same "$(ttls a A) $(ttls b A) $(ttls c A) $(ttls d A)" '600 600 600 3600'
	}
	each_chain 18 check
}

@test "20 an origin may be relative" {
	check() {
		same "$(data host.lab A) $(data rack.lab CNAME) $(data top A)" \
			"192.0.2.10 host.lab.$Z 192.0.2.11"
	}
	each_chain 20 check
}

@test "21 an included file's origin does not leak" {
	check() {
		same "$(data one.branch A) $(data two.inner A) $(data after A)" \
			'192.0.2.10 192.0.2.11 192.0.2.12'
	}
	each_chain 21 check
}

@test "22 the last line needs no newline" {
	check() {
		same "$(data last A) $(covered last)" '192.0.2.123 A'
	}
	each_chain 22 check
}

@test "23 strings keep their octets" {
	check() {
		same "$(as_bind_reads "$Z" out | grep ' IN TXT')" \
			"$(as_bind_reads "$Z" "$CASES"/23-*.zone | grep ' IN TXT')"
		same "$(data tab TXT) $(data empty TXT)" '"left" "right" ""'
	}
	each_chain 23 check
}

@test "25 service parameters are sorted and unescaped" {
	check() {
		zone-cat --generic-all out >wire
		has '^comma.*0001000703612C62026832$' wire
		has '^slash.*0001000602635C026833$' wire
		has '^private.*FF000003782079$' wire
		has '^quoted.*mandatory=alpn,port alpn="h2,h3" port=8443 ipv4hint=' out
	}
	each_chain 25 check
}

@test "26 a CAA value may be bare or empty" {
	check() {
		same "$(data '' CAA)" '0 issue "ca.example.net"|0 issuewild ";"'
		zone-cat --generic-all out >wire
		has '^none.*CAA.\\# 7 00056973737565$' wire
	}
	each_chain 26 check
}

use_keys_of() {
	rm -r keys
	mkdir keys
	install -m 600 "$CASES/$1"-*.keys/*/* keys
}

@test "29 keys that share a tag are told apart" {
	check() {
		same "$(rdata out "$Z" DNSKEY | wc -l)" 3
	}
	use_keys_of 29
	JUDGE=bind_and_ldns_accept each_chain 29 check
}

@test "31 leading zeros in keys and signatures" {
	check() {
		has 'RRSIG.A 13 3 3600 .* 15968 ' out
	}
	zone-verify --now 2030-01-01 "$CASES"/31-*.zone
	use_keys_of 31
	each_chain 31 check
}

@test "32 a new cut takes the signatures off what it hides" {
	check() {
		same "$(rdata out ns.lab.$Z RRSIG)|$(listed ns.lab)|$(data ns.lab A)" '|none|192.0.2.53'
		same "$(listed lab)" "$([[ $CHAIN == *opt-out ]] && echo none || echo NS)"
	}
	use_keys_of 32
	each_chain 32 check
	grep -v '^lab' "$CASES"/32-*.zone >previous
	each_chain 32 check -K keys --previous previous
}

@test "33 and 35 a malformed record is refused by its line" {
	refuses '33-missing-type.bad.zone:8: .*no type' zone-sign -K keys "$CASES"/33-*
	refuses '35-extra-field.bad.zone:8: .*192.0.2.11' zone-sign -K keys "$CASES"/35-*
}

@test "every case has a test" {
	for file in "$CASES"/*.zone; do
		file=${file##*/}
		has "^@test \"(.. and )?${file%%-*} " "$BATS_TEST_FILENAME"
	done
}
