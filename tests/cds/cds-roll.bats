#!/usr/bin/env bats
# A child and its parent, with nobody between them.

load ../helpers
load ../roll

# days COUNT: the child publishes, and the parent follows, once a day.
days() {
	for ((n = 0; n < $1; n++, NOW += DAY)); do
		plan zone-roll $NOW >>steps
		publish $NOW
		exits 0 zone-cds --now $((START + NOW)) --parent parent -f parent --state state \
			"${ALLOW[@]}" published
		grep ': changed' err >>changes || true
		if grep -qP '\tDS\t' parent; then
			grep -P '\tDS\t' parent >anchor
			zone-verify -q --now $((START + NOW)) --anchor anchor published
		fi
	done
}

# The tags and algorithms of the DS, and of the KSKs that are left.
pointed_to() {
	rdata parent "$Z" DS | cut -d ' ' -f 1,2
}

ksks() {
	dsso-gen --ds published | cut -f 5 | cut -d ' ' -f 1,2
}

@test "a child gets its DS, rolls its KSK and its algorithm, and goes unsigned" {
	prepare_gate
	policy ksk zsk
	parent
	NOW=0 ALLOW=(--allow bootstrap)
	days 3
	first=$(pointed_to)
	same "$first" "$(ksks)"

	ALLOW=()
	plan zone-roll $NOW --start ksk
	days 4
	second=$(pointed_to)
	same "$second" "$(ksks)"
	[[ $second != "$first" ]]

	policy 'ksk unlimited 15' 'zsk unlimited 15'
	days 7
	same "$(pointed_to)" "$(ksks)"
	same "$(rdata published "$Z" DNSKEY | cut -d ' ' -f 3 | uniq)" 15

	cp published old
	ALLOW=(--allow delete)
	echo "zone $Z { dnssec-policy insecure; };" >policy
	days 2
	lacks '\sDS\s' parent
	same "$(sed 's/.*changed: its //; s/ DS.*//' changes | paste -sd ,)" \
		'first,new,new,DS is removed'

	exits 1 zone-cds --now $((START + NOW)) --parent parent --state state --allow bootstrap old
	has 'refused: the request was signed at .* the last accepted one' err
}
