#!/usr/bin/env bats
# zone-break.

load ../helpers
load ../responses

NOW=(--now 2026-01-01)

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	make_keys child.example.test
	make_keys example.test
	zone-sign "${NOW[@]}" -K keys "$TESTDATA/child.zone" >child
	{
		cat "$TESTDATA/example.zone"
		echo '*.wild TXT any'
		dsso-gen --ds child
	} >source
	zone-sign "${NOW[@]}" -K keys source >nsec
	zone-sign "${NOW[@]}" -K keys --nsec3 --salt ab --zonemd --cds source >nsec3
	dsso-gen --ds nsec >ds
	zone-break --list | grep -v '^#' >faults
}

prepare() {
	cp -r "$BATS_FILE_TMPDIR"/. .
}

# rules OPTION... FILE...: for each file, its name and the rules that it breaks.
rules() {
	{ zone-verify "${NOW[@]}" --each --json "$@" || (($? == 1)); } |
		jq -r '.file + " " + ([.faults[].rule] | unique | join(","))'
}

# break_all ZONE KEYS [OPTION]: writes each fault to ZONE.d/, and checks what is reported.
break_all() (
	local fault rule files=()

	mkdir "$1.d"
	while read -r fault rule _; do
		zone-break --fault "$fault" -K "$2" -f "$1.d/$fault" "$1" || return
		files+=("$1.d/$fault")
		# These show only beside a DS, or when a digest is required.
		[[ $rule == anchor || $rule == zonemd-missing ]] && rule=
		[[ $rule == adt-chain && ${3-} != --so ]] && rule=no-chain
		[[ ${3-} == --so && $fault =~ ^(unsigned|algorithm-missing)$ ]] && rule=
		echo "$1.d/$fault $rule"
	done <faults >wanted
	rules "${@:3}" "${files[@]}" | diff wanted -
)

# The rules that need an option, in a zone that break_all has had.
check_rest() {
	local fault

	same "$(rules --anchor ds "$1.d/anchor")" "$1.d/anchor anchor"
	same "$(rules --digest-only "$1.d/zonemd-missing")" "$1.d/zonemd-missing zonemd-missing"
	same "$(rules --so "$1.d/adt-chain")" "$1.d/adt-chain adt-chain"
	grep -P '\tDS\t' "$1" >child.ds
	same "$(rules --anchor child.ds child)" 'child '
	while read -r fault; do
		grep -P '\tDS\t' "$1.d/$fault" >child.ds
		same "$(rules --anchor child.ds child)" 'child anchor' || return
	done < <(grep -oP '^ds-\S+(?=\tanchor\t)' faults)
}

@test "each fault breaks its rule and no other, with NSEC" {
	(($(wc -l <faults) >= 60))
	break_all nsec keys
	check_rest nsec
}

@test "and with NSEC3, a ZONEMD and a CDS" {
	break_all nsec3 keys
	check_rest nsec3
}

@test "and in a zone of BIND's with opt-out, RSA and nowhere to put a fault" {
	printf '%s\n' '@ 1h SOA ns.test. host.test. 1 2h 15m 1w 5m' '@ 1h NS ns.test.' >bare
	mkdir rsa
	dnssec-keygen -q -K rsa -a 8 -b 1024 -f KSK -P 20200101 -A 20200101 bare.test
	dnssec-signzone -q -S -z -P -K rsa -3 - -A -s 20251231000000 -e 20260131000000 -o bare.test bare
	# The keys that these add would take long to make.
	sed -i '/^key-\(not-zone\|revoked\)\t/d; /^\(anchor\|adt-chain\)\t/d' faults
	break_all bare.signed rsa
	has $'^; zone-break: chain-extra\tno-such-name.bare.test.\tA\tInsecure\t-$' bare.signed.d/chain-extra
	has $'^; zone-break: chain-missing\tzone-break.bare.test.\tTXT\tBogus,Insecure\t' bare.signed.d/chain-missing
}

# verdicts_hold ZONE VALIDATOR ANCHOR: from responses, for each file of break_all.
verdicts_hold() (
	trap - DEBUG
	local fault name type verdicts got

	while read -r fault _; do
		read -r _ _ _ name type verdicts _ < <(grep '^; zone-break' "$1.d/$fault")
		set -- "$1" "$2" "$3" "$2" -q "${NOW[@]}" --anchor "$3" "$name" "$type"
		gather --tcp "${@:4}" -- "$1.d/$fault" child || return
		got=$("${@:4}" --responses responses) || true
		[[ ,$verdicts, == *",$got,"* ]] || echo "$fault $got"
	done <faults >departures
	empty departures
)

@test "and with NSEC2, which has no opt-out" {
	zone-sign -q "${NOW[@]}" -K keys --nsec2 --salt 31323334 --iterations 3 source >nsec2
	refuses 'needs opt-out' zone-break -f broken --fault opt-out-data -K keys nsec2
	sed -i '/^opt-out-/d' faults
	break_all nsec2 keys
	check_rest nsec2
	has '\sEXIST' nsec2.d/chain-bitmap
	lacks '\s(NSEC2|EXIST)' nsec2.d/no-chain
	# No server of ours loads two NSEC2 chains.
	sed -i '/^chain-parameters/d' faults
	verdicts_hold nsec2 deleg-validate ds
}

@test "and in a signature-only zone with a DSSO and an OSIG, but for the chain's" {
	{
		grep -vP '\tDS\t' source
		dsso-gen child
		osig-sign "${NOW[@]}" -k "$(zone-keygen -K other authority.test)" nsec
	} | so-signzone -q "${NOW[@]}" -K keys >so
	grep -P '^(no-chain|chain-\S+|\S+\tchain-\S+)\t' faults >chained
	while read -r fault _; do
		refuses 'needs a denial chain' zone-break -f broken --fault "$fault" -K keys so
	done <chained
	grep -vFxf chained faults >rest && mv rest faults
	(($(wc -l <faults) >= 40))
	break_all so keys --so
	lacks '\s(NSEC[23]?|DS)\s' so.d/ds-tag
	has '\sRRSIG\sDNSKEY 253 ' so.d/key-malformed
	verdicts_hold so so-validate ds
}

@test "each rule of zone-verify is a fault, and each fault is in the manual" {
	sed -n '/can have these faults:$/,/^\.El/s/^\.Cm //p' "$ROOT/man/zone-verify.1" |
		grep -oE '[a-z][a-z-]+' | sort >verified
	awk '$1 == $2 { print $1 }' faults | sort | diff verified -
	grep '^\.Cm ' "$ROOT/man/zone-break.1" | tr ' ' '\n' >named
	cut -f 1 faults | grep -Fxf named | diff - <(cut -f 1 faults)
	has $'^signature-expired\tsignature-expired\tRFC 4035 5.3.1\tNAME TYPE\tBogus\t7,6\t' faults
}

@test "the same input gives the same bytes, at any time and with any workers" {
	for fault in signature-expired key-collision algorithm-missing; do
		zone-break --fault "$fault" -K keys -j 1 nsec3 >first
		zone-break --fault "$fault" -K keys -j 3 --now 2030-01-01 <nsec3 | cmp - first
	done
}

@test "a key that is added cannot be made without the zone's secret" {
	mkdir other
	for flag in --ksk ''; do zone-keygen -K other --seed other "${NOW[@]}" ${flag:+"$flag"} example.test; done
	zone-sign "${NOW[@]}" -K other source >second
	zone-break --fault key-not-zone -K keys nsec >a
	zone-break --fault key-not-zone -K other second >b
	same "$(cat a b | grep -P '\tDNSKEY\t0 ' | sort -u | wc -l)" 2
}

@test "--at chooses the place, and only that changes" {
	zone-break --fault unsigned --at 'WWW.example.test aaaa' nsec >broken
	exits 1 diff nsec broken
	grep '^[<>]' out | cut -f 1-5 | cut -d ' ' -f 1-4 >changes
	diff changes - <<-END
		> ; zone-break: unsigned	www.example.test.	AAAA	Bogus	10,6
		< www.example.test.	3600	IN	RRSIG	AAAA 13 3
	END
	zone-break --fault chain-bitmap --at 'ns1.example.test MX' -K keys nsec >broken
	same "$(rdata broken ns1.example.test. NSEC)" 'ns2.example.test. A MX RRSIG NSEC'
	zone-break --fault signature-early --at 'example.test DNSKEY' -K keys nsec3 >broken
	same "$(rules broken)" 'broken signature-early'
}

@test "a place that does not fit is refused, with what would" {
	while IFS='|' read -r message fault place; do
		exits 2 zone-break -K keys -f broken --fault "$fault" --at "$place" nsec
		has "$message" err
		[[ ! -e broken ]]
	done <<-'END'
		www.example.test. MX does not fit: unsigned needs a signed RRset|unsigned|www.example.test MX
		does not fit|unsigned|child.example.test NS
		www. is not in the zone example.test.|unsigned|www A
		a type that it lacks|chain-bitmap|www.example.test A
		no wildcard, alias|chain-missing|ftp.example.test
		does not exist|chain-order|www.example.test
		does not exist|chain-order|a.child.example.test
		with a DS|ds-tag|plain.example.test
		without a DS|cut-with-soa|child.example.test
		at a wildcard|wildcard-labels|www.example.test
		needs the apex|no-keys|www.example.test
		B is no type|unsigned|www.example.test B
		one name and one type|unsigned|www.example.test A A
		takes a name|unsigned|
	END
}

@test "misuse, an unsigned zone and a missing key are refused" {
	refuses 'name a fault' zone-break nsec
	refuses 'no fault "nonsense"' zone-break --fault nonsense nsec
	refuses 'takes no fault' zone-break --list nsec
	refuses 'is not signed' zone-break -f broken --fault unsigned source
	refuses 'private half of key .* with -K' zone-break -f broken --fault unsigned nsec3
	rm keys/*.private
	refuses 'private half of key [0-9]+ of example.test.$' zone-break -f broken -K keys --fault no-ns nsec
	[[ ! -e broken ]]
}
