#!/usr/bin/env bats
# Unbound and named on the tree of zone-vectors, which NSD serves; and its scenarios.

load ../helpers
load ../servers

# resolves [ede]: the resolver at PORT departs only as standard input allows,
# and the manual names each of those cases.
resolves() {
	local name

	cat >allowed
	while read -r name _; do
		name=${name%-nsec3}
		has "^\\.It Li (.* )?${name/%other/one}( |$)" "$ROOT/man/zone-vectors.1" || return
	done <allowed
	"$PYTHON" "$ROOT/tests/oracle/questions.py" tree/questions.tsv "$PORT" "$@" >departures
	(($(wc -l <tree/questions.tsv) >= 200)) &&
		same "$(grep -vFxf allowed departures)" "$(wc -l <tree/questions.tsv)"
}

unbound_resolves() {
	resolves ede <<-'END'
		dnskey-bad EDE 9
		dname-unsigned EDE 9
		ds-stripped EDE 9
		ds-stripped-nsec3 EDE 9
		cut-with-soa EDE 9
		cut-with-soa-nsec3 EDE 9
		opt-out-flag EDE 9
		same-tag-impostor EDE 9
		roll-zsk-too-soon EDE 9
		signature-tag EDE 9
		signature-algorithm EDE 9
		signature-reversed EDE 8
		time-too-far-ahead EDE 8
		signature-signer EDE 10
	END
}

@test "Unbound gives each question its verdict and its error" {
	zone-vectors --now now --tree tree
	start_tree tree
	start_unbound_on_tree
	unbound_resolves
}

@test "named gives each question its verdict" {
	zone-vectors --now now --tree tree
	start_tree tree
	start_named_on_tree
	resolves <<-'END'
		same-tag-one Bogus
		same-tag-other Bogus
		same-tag-ds-one Bogus
		same-tag-ds-other Bogus
		signature-spare-bad Bogus
		key-malformed Bogus
		key-ds-not-zone Secure
	END
}

@test "Unbound does so too when the signatures span 2038 or 2106" {
	for day in 20380119 21060207; do
		zone-vectors --now "${day}000000" --tree tree
		start_tree tree
		UNBOUND_NOW=${day}120000 start_unbound_on_tree
		unbound_resolves
		stop_servers
		rm -r tree
	done
}

@test "testbound passes every scenario" {
	[[ ${TESTBOUND-} ]] || skip "TESTBOUND does not name Unbound's testbound"
	zone-vectors --rpl rpl
	scenarios=(rpl/*/*.rpl)
	((${#scenarios[@]} > 230))
	for file in "${scenarios[@]}"; do
		timeout 60 "$TESTBOUND" -p "$file" &>log || echo "$file"
	done >failed
	empty failed
}
