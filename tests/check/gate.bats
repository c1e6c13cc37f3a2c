#!/usr/bin/env bats
# The step from one version to the next: mistakes, and every correct method.
# shellcheck disable=SC2034 # the helpers read these variables

load ../helpers
load ../gate

prepare() {
	prepare_gate
}

@test "ZSK by pre-publication: each step waits for its TTL" {
	established K1=dk Z1=dz
	refused key-early 0 K1=dk Z1=d Z2=dz
	has "waits for a version that publishes the key" err
	passes 0 K1=dk Z1=dz Z2=d
	refused key-early 3600 K1=dk Z1=d Z2=dz
	has "www.$Z A: the new RRset is signed only by key $(tag "$(key Z2)"), which an earlier" err
	refused key-gone "$KEYS" K1=dk Z2=dz
	passes "$KEYS" K1=dk Z1=d Z2=dz
	from key-gone $((KEYS + DATA)) K1=dk Z2=dz
	empty err
}

@test "ZSK by double signature" {
	established K1=dk Z1=dz
	passes 0 K1=dk Z1=dz Z2=dz
	from key-gone "$DATA" K1=dk Z2=dz
}

@test "a planned rollover is refused if cron has slept through its first step" {
	make_keys "$Z"
	zone-keygen -K keys --now "$START" --publish +1d --activate +3d "$Z"
	zone-keygen --set "$ZSK" --now "$START" --inactive +3d --delete +5d
	zone-sign -K keys --now $((START - WEEK)) zone >next
	gate -"$WEEK"
	zone-sign -K keys --now $((START + 5 * 86400)) --previous published zone >next 2>said
	has 'warning: .*\[key-early\]' said
	exits 1 gate $((5 * 86400))
	has '\[key-early\]' err
	has '\[key-gone\]' err
}

@test "KSK by double KSK: the old key stays until its DS has gone and expired" {
	parent K1
	established K1=dkc Z1=dz
	refused cds-early 0 K1=dk K2=dkc Z1=dz
	passes 0 K1=dkc K2=dk Z1=dz
	from cds-early "$KEYS" K1=dk K2=dkc Z1=dz
	refused ds-path "$WEEK" K2=dkc Z1=dz
	has "the parent has a DS for key $(tag "$(key K1)").*waits for the parent" err
	parent K2
	# A refusal records the parent too, or this wait would never end.
	refused ds-path $((2 * WEEK)) K2=dkc Z1=dz
	from ds-path $((2 * WEEK + DS)) K2=dkc Z1=dz
}

@test "a DS that comes back starts its wait again" {
	parent K1
	established K1=dk K2=dk Z1=dz
	parent K2
	passes 0 K1=dk K2=dk Z1=dz
	parent K1
	passes 100 K1=dk K2=dk Z1=dz
	parent K2
	passes 200 K1=dk K2=dk Z1=dz
	GATE=()
	from ds-path $((200 + DS)) K2=dk Z1=dz
}

@test "KSK by double DS, with a CDS for the key that is still absent" {
	parent K1
	established K1=dkc Z1=dz
	dsso-gen --cds "$(key K2).key" >>zone
	sed 's/DNSKEY/CDNSKEY/' "$(key K2).key" >>zone
	passes 0 K1=dkc Z1=dz
	has 'warning: .*matches no DNSKEY \[cds-key\]' err
	parent K1 K2
	passes 1000 K1=dkc Z1=dz
	sed -i '/CDS\|CDNSKEY/d' zone
	dsso-gen --cds "$(key K1).key" >>zone
	sed 's/DNSKEY/CDNSKEY/' "$(key K1).key" >>zone
	from ds-path $((1000 + DS)) K2=dkc Z1=dz
}

@test "KSK by double RRset" {
	parent K1
	established K1=dk Z1=dz
	parent K1 K2
	passes 0 K1=dk K2=dk Z1=dz
	from ds-path "$DS" K2=dk Z1=dz
}

@test "a CSK" {
	parent K1
	established K1=dkzc
	passes 0 K1=dkzc K2=dk
	from key-early "$KEYS" K1=dk K2=dkzc
	parent K2
	passes $((2 * KEYS)) K1=dk K2=dkzc
	from ds-path $((2 * KEYS + DS)) K2=dkzc
}

@test "an algorithm rollover, liberal, and not in an hour" {
	parent K1
	established K1=dkc Z1=dz
	passes 0 K1=dkc Z1=dz Ke=dk Ze=dz
	refused key-gone 3600 K1=dkzc Ke=dk Ze=dz
	refused ds-path 3600 Ke=dkc Ze=dz
	from cds-early "$KEYS" K1=dk Z1=dz Ke=dkc Ze=dz
	parent Ke
	passes "$DATA" K1=dk Z1=dz Ke=dkc Ze=dz
	from ds-path $((DATA + DS)) Ke=dkc Ze=dz
}

@test "an algorithm rollover, conservative" {
	parent K1
	established K1=dkc Z1=dz
	passes 0 K1=dkc Z1=dz Ze=z
	passes "$DATA" K1=dkc Z1=dz Ke=dk Ze=dz
	from cds-early $((DATA + KEYS)) K1=dk Z1=dz Ke=dkc Ze=dz
	parent Ke
	passes "$WEEK" K1=dk Z1=dz Ke=dkc Ze=dz
	from ds-path $((WEEK + DS)) Z1=z Ke=dkc Ze=dz
	passes $((WEEK + DS + KEYS)) Ke=dkc Ze=dz
}

@test "an algorithm in the DS that has no path is a warning" {
	parent K1 Ke
	established K1=dk Z1=dz
	has 'warning: .*algorithm 15 .*\[ds-algorithm\]' err
}

@test "revocation as in RFC 5011; one of two KSKs goes only once the parent is seen" {
	established K1=dk Z1=dz
	refused ds-path 0 K1=dkr K2=dk Z1=dz
	passes 0 K1=dk K2=dk Z1=dz
	refused ds-unseen "$WEEK" K1=dkr K2=dk Z1=dz
	has "key $(tag "$(key K1)") goes" err
	refused ds-unseen "$WEEK" K2=dk Z1=dz
	parent K2
	passes "$WEEK" K1=dk K2=dk Z1=dz
	from ds-path $((WEEK + DS)) K1=dkr K2=dk Z1=dz
	passes $((2 * WEEK)) K2=dk Z1=dz
	empty err
}

@test "anchors stand in for a parent that was never seen" {
	established K1=dk Z1=dz
	cat "$(key K1).key" "$(key K2).key" >anchors
	GATE=(--anchor anchors)
	passes 0 K2=dk Z1=dz
	refused key-early 1 K2=dk Z2=dz
}

@test "changes between NSEC and NSEC3 need no wait" {
	established K1=dk Z1=dz
	for chain in 1:--nsec3 2:--salt=ab 3:--nsec; do
		SIGNER=(zone-sign "${chain#*:}")
		passes "${chain%:*}" K1=dk Z1=dz
	done
}

@test "an offline KSK" {
	offline() {
		version "$@"
		zone-cat --type DNSKEY,RRSIG next >keyset
		rm keys/"$(basename "$(key K1)")".*
		zone-sign -q -K keys --keyset keyset --now $((START + $1)) --previous published zone >next
	}
	established K1=dk Z1=dz
	offline 0 K1=dk Z1=dz Z2=d
	gate 0
	offline 1 K1=dk Z1=d Z2=dz
	exits 1 gate 1
	gate "$KEYS"
}

@test "a signature-only zone under a DSSO" {
	SIGNER=(so-signzone --skip-types A) GATE=(--so --parent-ds parent)
	dsso-gen --ttl 86400 "$(key K1).key" >parent
	established K1=dk Z1=dz
	refused ds-path 0 K2=dk Z1=dz
	passes 0 K1=dk Z1=dz Z2=dz
	# The long TTL is that of an unsigned RRset.
	from key-early "$KEYS" K1=dk Z2=dz
}

@test "going unsigned, and back" {
	parent K1
	established K1=dk Z1=dz
	sed 's/host 1 /host 9 /' zone >next
	exits 1 zone-verify --previous published next
	has '\[no-keys\]' err
	exits 1 gate 0
	has 'the new zone is unsigned; this waits for the parent to be seen without' err
	parent
	exits 1 gate 10
	exits 1 gate $((9 + DS))
	gate $((10 + DS))
	lacks RRSIG published
	refused cds-early "$WEEK" K2=dkc Z2=dz
	passes "$WEEK" K2=dk Z2=dz
	from cds-early $((WEEK + DATA)) K2=dkc Z2=dz
}

@test "all keys are not replaced at once, unless there is no DS" {
	established K1=dk Z1=dz
	refused ds-path 0 K2=dk Z2=dz
	has '\[key-early\]' err
	parent
	passes 0 K1=dk Z1=dz
	passes "$DS" K2=dk Z2=dz
}

@test "a lowered TTL shortens nothing until the old one has run out" {
	established K1=dk Z1=dz Z2=dz
	passes -86400 K1=dk Z1=dz Z2=d
	sed -i 's/www 7200/www 60/' zone
	passes 0 K1=dk Z1=dz Z2=d
	passes 1 K1=dk Z1=d Z2=dz
	from key-gone "$DATA" K1=dk Z2=dz
}

@test "the delays can be set" {
	GATE=(--propagation 1h --parent-propagation 0)
	parent K1
	established K1=dk K2=dk Z1=dz
	parent K2
	passes 0 K1=dk K2=dk Z1=dz Z2=d
	from key-early 7200 K1=dk K2=dk Z1=d Z2=dz
	from ds-path 86400 K2=dk Z1=d Z2=dz
}

@test "a serial must move on whenever anything differs" {
	sed -i 's/host 1 /host 4294967295 /' zone
	established K1=dk Z1=dz
	zone-cat --generic-all published | tac >next
	silent gate 0
	for serial in 4294967295 4294967294 2147483647; do
		zone-sign -K keys --now $((START + 1)) --serial $serial zone >next
		exits 1 gate 1
		has "SOA: .*serial $serial is not later than 4294967295.*\[serial\]" err
	done
	zone-sign -K keys --now $((START + 1)) --serial 4294967000 zone >next
	exits 0 gate 1 --allow serial
	passes $((4 * WEEK)) K1=dk Z1=dz
}

@test "renewing always passes: under a wrong DS, and after an override" {
	parent K1
	established K1=dk Z1=dz
	parent K2
	passes $((3 * WEEK)) K1=dk Z1=dz
	has 'warning: .*resolvers may fail until that is mended.*\[ds-path\]' err
	parent K1
	version $((4 * WEEK)) K1=dk Z2=dz
	exits 1 gate $((4 * WEEK)) --allow key-early
	exits 0 gate $((4 * WEEK)) --allow key-early --allow key-gone
	has "may fail until $(stamp $((4 * WEEK + KEYS))) \[key-early\]" err
	has "may fail until $(stamp $((4 * WEEK + DATA))) \[key-gone\]" err
	echo 'new 60 A 192.0.2.3' >>zone
	passes $((4 * WEEK + 1)) K1=dk Z2=dz
	has 'warning: .*\[key-gone\]' err
	refuses 'is none of:.* key-early' gate 0 --allow signature-bad
}

@test "keys that share a tag are told apart" {
	twins=("$(zone-keygen -K a --seed t79 "$Z").key" "$(zone-keygen -K b --seed t358 "$Z").key")
	same "${twins[0]#a}" "${twins[1]#b}"
	ksk=$(key K1)
	zone-sign -q -k "$ksk" -k "${twins[0]}" zone "${twins[1]}" >old
	zone-sign -q -k "$ksk" -k "${twins[1]}" --serial 2 zone >new
	exits 1 zone-verify --previous old new
	has '\[key-gone\]' err
	zone-sign -q -k "$ksk" -k "${twins[0]}" --serial 2 zone | zone-verify --previous old
}

@test "--previous alone takes the published version as long established" {
	established K1=dk Z1=dz Z2=d
	version 0 K1=dk Z1=d Z2=dz
	silent zone-verify --now "$START" --previous published next
	version 0 K1=dk Z2=dz
	exits 1 zone-verify --now "$START" --previous published --pass next
	empty out
	has '\[key-gone\]' err
	refuses '--previous: .*SOA is at' zone-verify --previous "$TESTDATA/child.zone" next
}

@test "JSON has the time from which a step is safe, and the warnings" {
	established K1=dk Z1=dz
	passes 0 K1=dk Z1=dz Z2=d
	version 1 K1=dk Z1=d Z2=dz
	echo "x.$Z 60 NS ns.x.$Z" >>zone
	version 1 K1=dk Z1=d Z2=dz
	cp ledger before
	exits 1 zone-verify --now $((START + 1)) --ledger ledger --json next
	cmp before ledger
	safe=$(date -u -d "@$((START + KEYS))" +%FT%TZ)
	same "$(jq -r '[.status, .safe_from, .faults[0].safe_from, .faults[0].rule] | join(" ")' out)" \
		"bad $safe $safe key-early"
	same "$(jq -c '.warnings[] | [.owner, .rule, (.message | test("missing glue"))]' out)" \
		'[null,"no-address",true]'
	exits 0 zone-verify --now $((START + 1)) --ledger ledger --json --allow key-early next
	same "$(jq -c '[.safe_from, (.warnings[] | select(.rule == "key-early") | .owner, .type)]' out)" \
		"[null,\"www.$Z\",\"A\"]"
}

@test "two signers must validate each other's data, and agree on the CDS" {
	version 0 K2=dkc Z2=dz K1=dc Z1=d && mv next peer
	GATE=(--peer peer)
	version 0 K1=dkc Z1=dz K2=dc
	exits 1 gate 0
	has "other signer's copy is signed only by key $(tag "$(key Z2)").*\[peer-keys\]" err
	version 0 K1=dkc Z1=dz K2=d Z2=d
	exits 1 gate 0
	has '\[peer-cds\]' err
	passes 0 K1=dkc Z1=dz K2=dc Z2=d
	empty err
	passes "$WEEK" K1=dkc Z1=dz K2=dc Z2=d Z3=d
	refused peer-keys $((2 * WEEK)) K1=dkc Z1=d K2=dc Z2=d Z3=dz
	has "the other signer's DNSKEY RRset lacks" err
	version 0 K2=dkc Z2=dz K1=dc Z1=d Z3=d && mv next peer
	passes $((2 * WEEK)) K1=dkc Z1=dz K2=dc Z2=d Z3=d
	from peer-keys $((2 * WEEK + KEYS)) K1=dkc Z1=d K2=dc Z2=d Z3=dz
	# The other's mistake does not stop our renewals.
	version 0 K2=dkc Z2=dz && mv next peer
	passes $((6 * WEEK)) K1=dkc Z1=d K2=dc Z2=d Z3=dz
	has 'warning: .*until that is mended.*\[peer-keys\]' err
	has 'warning: .*\[peer-cds\]' err
}

@test "old scripts are warned of each outage, and one that replaces a file is refused" {
	cp -r "$TESTDATA/outages"/* .
	chmod 600 ./*.keys/*.private
	while read -r number warning; do
		run=$(sed -n 's/^; Run: //p' "$number"-*.zone)
		exits 0 bash -e -o pipefail -c "$run"
		has "warning: .*$warning" err
	done <<-'END'
		18 the CDS for key 44468.*ds-path
		19 only by key 5717.*key-gone
		20 key 56780 .*less than the TTL of 86400
		21 www.example.test. A: its TTL is 8640000.*ttl-outlasts
		22 expire time is 3600000.*expire-outlasts
		24 the CDS for key 40310.*cds-early
		25 only by key 55109.*peer-keys
		25 peer-cds
		26 CDS: no KSK with a DS signs it
	END
	exits 1 bash -c "$(sed -n 's/^; Run: //p' 23-*.zone)"
	has '\[serial\]' err
	cmp out.signed 23-*.previous.zone
	exits 0 zone-verify --now 20260301 26-*.zone
	has '\[cds-unsigned\]' err
	for number in 18 19 24; do
		run=$(sed -n 's/^; Run: //p' "$number"-*.zone)
		exits 1 bash -c "$run --previous $number-*.previous.zone"
	done
}

@test "random histories fare as in a model of caches" {
	"$PYTHON" "$ROOT/tests/oracle/histories.py" 1 60
}
