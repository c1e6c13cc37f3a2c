#!/usr/bin/env bats
# The zones of a named.conf, as tests/unit/named.c prints them.
# shellcheck disable=SC2016 # $name is named's

load ../helpers

zones() {
	"$ZW_BUILD/unit/named" "$@"
}

# columns LIST FILE [VIEW]: of each zone, joined by commas.
columns() {
	zones "${@:2}" | cut -d ' ' -f "$1" | paste -s -d ,
}

# Name, view and whether it is a primary.
as_named_lists() {
	named-checkconf -l "$1" | awk '$2 == "IN" && $4 != "in-view" && $4 != "hint" {
		sub(/\.?$/, ".", $1); print tolower($1), $3, $4 ~ /^(primary|[Mm]aster)$/ ? "primary" : "-" }' | sort
}

@test "named-checkconf finds the same zones, and the same mistakes" {
	while read -r verdict text; do
		echo "$text"
		printf '\n%s\n' "${text//\{ P/\{ type primary; file \"f\";}" | sed 's/; P /; type primary; file "f"; /' >conf
		if [[ $verdict == no ]]; then
			exits 1 named-checkconf conf
			refuses '^conf:2: ' zones conf
		elif [[ $text == *database* ]]; then
			exits 0 named-checkconf conf
			same "$(columns 1,3,4 conf)" 'a. - -'
		else
			same "$(zones conf | cut -d ' ' -f 1-3 | sort)" "$(as_named_lists conf)"
		fi
	done < <(grep -v '^#' "$TESTDATA/named-confs.txt")
}

# named-checkconf shows that a zone has a policy by asking for inline-signing.
@test "a zone has the policy that named gives it, from itself, its view or the options" {
	for n in {0..26}; do
		choices=('' 'dnssec-policy none;' 'dnssec-policy LEVEL;')
		general=${choices[n % 3]} view=${choices[n / 3 % 3]} own=${choices[n / 9]}
		cat >conf <<-END
			dnssec-policy p1 { }; dnssec-policy p2 { }; dnssec-policy p3 { };
			view v { zone a { type primary; file "f"; ${own/LEVEL/p3} }; ${view/LEVEL/p2} };
			options { ${general/LEVEL/p1} };
		END
		if named-checkconf conf >said; then
			has '^(-|none)$' <(columns 5 conf)
		else
			has inline-signing said
			same "$(columns 5 conf)" "p$((n >= 9 ? 3 : n >= 3 ? 2 : 1))"
		fi
	done
}

@test "includes and files are found under the directory, as named finds them" {
	mkdir -p etc work/more work/keys
	cat >etc/named.conf <<-END
		options { directory "$WORK/work"; key-directory "keys"; };
		include "zones"; include "more/*.conf";
	END
	echo 'zone decoy { type primary; file "f"; };' >etc/zones
	printf '%s\n' 'zone a { type primary; file "a\"b\\"; };' >work/zones
	echo "zone b { type primary; file \"$WORK/f\"; key-directory \"/\"; };" >work/more/b.conf
	printf '%s\n' '$TTL 1h' '@ SOA . . 1 1 1 1 1' '@ NS other.test.' | tee f >"work/a\"b\\\\"
	exits 0 named-checkconf -z etc/named.conf
	same "$(cut -d ' ' -f 2 out | xargs)" 'a/IN: b/IN:'
	same "$(columns 4,6,7 etc/named.conf)" \
		"$WORK/work/a\"b\\\\ $WORK/work/keys $WORK/work/zones:1,$WORK/f / $WORK/work/more/b.conf:1"
}

@test "without an absolute directory, a file is beside the configuration or here, and not both" {
	mkdir -p etc/sub
	echo 'include "sub/first";' >etc/conf
	echo 'include "sub/second";' >etc/sub/first
	echo 'zone a { type primary; file "f"; };' >etc/sub/second
	same "$(columns 4,6 etc/conf)" 'etc/f etc/.'
	touch f
	same "$(columns 4 etc/conf)" f
	touch etc/f
	refuses 'second:1: f could be etc/f or ' zones etc/conf
	echo 'options { directory "sub"; }; include "second";' >etc/conf
	same "$(columns 4 etc/conf)" etc/sub/f
}

@test "a view is picked by its name, with the zones that it borrows" {
	cat >conf <<-'END'
		view in { dnssec-policy default; zone a { type primary; file "/a"; }; zone b { type primary; file "/b"; }; };
		view out { dnssec-policy none; zone a { in-view in; }; zone b { type primary; file "/c"; }; };
	END
	same "$(columns 1,2,4,5 conf)" 'a. in /a default,b. in /b default,b. out /c none'
	same "$(columns 1,2,4,5 conf out)" 'a. out /a default,b. out /c none'
	refuses 'conf: there is no view "side"' zones conf side
}

# These are newer than the installed named.
@test "templates, the tokens in a file's name, and key stores" {
	cat >conf <<-'END'
		options { directory "/d"; dnssec-policy default; };
		zone "Example.TEST" { template t; };
		zone "b.test" { template t; dnssec-policy insecure; file "%1%2$char3/$label1/%y/%x/$TYPE-%v-%s%s"; };
		template t { type master; file "$name.db"; dnssec-policy p; };
		dnssec-policy p { keys { ksk key-store safe lifetime unlimited algorithm 13;
			zsk key-store hsm lifetime unlimited algorithm 13; }; };
		key-store safe { directory "ksks"; }; key-store hsm { pkcs11-uri "pkcs11:"; };
	END
	same "$(columns 4,5,8- conf)" '/d/b.t/test/b/./primary-_default-b.test%s insecure,/d/example.test.db p /d/ksks'
	sed 's/key-store safe {/key-store other {/' conf >bad
	refuses 'bad:5: there is no key-store "safe"' zones bad
	sed 's/^template t/template u/' conf >bad
	refuses 'bad:2: there is no template "t"' zones bad
	echo 'template u { template t; };' >>conf
	refuses 'conf:8: only a zone' zones conf
	touch 0%2f25
	echo 'zone a { type primary; file "0%2f25"; };' >conf
	same "$(columns 4 conf)" 0%2f25
}
