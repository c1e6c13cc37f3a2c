#!/usr/bin/env bats
# zone-vectors.

load ../helpers

setup_file() {
	zone-vectors "$BATS_FILE_TMPDIR/suite"
}

prepare() {
	SUITE=$BATS_FILE_TMPDIR/suite
}

# What our commands must say of each bad case, so that it fails for its own rule.
reasons() {
	cat <<-'END'
		sigonly/answer-unsigned www.child.example. A: it is not signed
		sigonly/answer-changed www.child.example. A: .*signature is wrong
		sigonly/alias-forged an alias beside another answer
		sigonly/name-absent no such name
		sigonly/dsso-unsigned DSSO: it is not signed
		sigonly/dsso-other-key no key of the set matches
		sigonly/dsso-sha1 digest type 1 is outside the policy
		sigonly/dsso-not-zone-key lacks the zone flag
		sigonly/osig-expired OSIG.*expired
		sigonly/osig-early OSIG.*not valid before
		sigonly/osig-ttl-signed OSIG.*signature is wrong
		sigonly/osig-other-tag has no key 1
		sigonly/osig-other-algorithm no key .* of algorithm 13
		sigonly/osig-name-type name type 3 is unknown
		sigonly/osig-untrusted not a trust point
		sigonly/osig-idle-key DNSKEY: no RRSIG is by a trusted key
		sigonly/hint-alone no anchor or OSIG
		sigonly/certificate-untrusted no trusted certificate
		sig0/id-changed is wrong
		sig0/data-changed is wrong
		sig0/count-raised is wrong
		sig0/expired expired at
		sig0/early not yet valid
		sig0/bracket-too-long seconds long
		sig0/unknown-key no such KEY
		sig0/barred-key forbid authentication
		sig0/not-last not the last record
		sig0/two-signatures more than one SIG
		sig0/with-tsig TSIG beside
		sig0/query-left-out another request
		sig0/query-unknown no-request
		sig0/query-without-sig0 another request
		sig0/stream-unchained message 2: .*not chained
		sig0/stream-unsigned message 2: has no SIG
		talink/all-revoked are all revoked
		talink/unknown-algorithm unknown algorithms
		talink/link-unsigned h2.* not signed by an unrevoked KSK of h1
		talink/link-without-sep h2.* not signed by an unrevoked KSK of h1
		talink/entry-changed h2.* not signed by an unrevoked KSK of h1
		talink/signed-in-place h2.* not signed by an unrevoked KSK of h1
		talink/out-of-order h1.* is out of order
		talink/same-date h1.* is out of order
		talink/live-expired is not live
		talink/live-early not valid yet
		talink/forward-link broken link
		talink/loop list loops
		talink/entry-withheld has no DNSKEY
		talink/empty-list 0 entries
		talink/foreign-anchor anchor signs neither
		talink/revoked-anchor h2.* not signed by an unrevoked KSK of h1
		deleg/ds-other-key DELEG.*no key of the set matches
		deleg/ds-other-owner DELEG.*no key of the set matches
		deleg/ds-record-ignored DELEG.*no key of the set matches
		deleg/deleg-unsigned DELEG: it is not signed
		deleg/deleg-stripped the chain lists
		deleg/downgrade DELEG.*no key of the set matches
		deleg/signer-unlisted A: no RRSIG is by a trusted key
		deleg/keyless no ds or dnskeyref leads
		deleg/ds-after-alias no ds or dnskeyref leads
		deleg/algorithm-unsupported no ds or dnskeyref leads
		deleg/dnskeyref-unsigned key set is Bogus
		deleg/dnskeyref-nested key set is Insecure
		deleg/cut-forged deep.child.example. DNSKEY: no response is from that zone
		deleg/denial-replayed DS: another response contradicts
		ietf-deleg/no-ds DS: proved absent
		ietf-deleg/opt-out DS: proved absent
		ietf-deleg/stripped ADT.*the chain lists
		ietf-deleg/stripped-nsec3 ADT.*the chain lists
		ietf-deleg/stripped-with-proof ADT.*no link shows
		ietf-deleg/forged TYPE61440: .*signature is wrong
		ietf-deleg/injected TYPE61440: it is not signed
		ietf-deleg/de-stripped DNSKEY: no response is from that zone
		responses/opt-out-wildcard-nodata opt-out leaves open
		responses/cname-forged an alias beside another answer
		responses/dname-forged an alias beside another answer
		responses/answer-as-nxdomain code does not fit
		responses/nodata-as-nxdomain records prove another
		responses/nxdomain-as-nodata records prove another
		responses/opt-out-wildcard-as-nxdomain records prove another
		responses/opt-out-wildcard-denied records prove another
		nsec2/name-not-denied no link denies x.x.b.c
		nsec2/between-not-denied no link denies x.b.c
		nsec2/wildcard-not-denied no link denies [*].b.c
		nsec2/exist-missing no EXIST
		nsec2/encloser-link-missing closest encloser
		nsec2/encloser-is-dname lists DNAME
		nsec2/type-listed lists TXT
		nsec2/cname-listed lists CNAME
		nsec2/expansion-not-denied no link denies x.w
		nsec2/link-unsigned no link shows a.example
		nsec2/mixed-parameters mixed parameters
		nsec2/reserved-hash hash 2 is unknown
		nsec2/too-many-iterations not 2501
	END
}

# as_wire [lower]: turns records in the generic form into their wire form, or
# their canonical one.  Only an MX has capitals that this changes in RDATA.
as_wire() {
	"$PYTHON" /dev/fd/4 "$@" 4<<-'END'
		import struct, sys, dns.name, dns.rdatatype
		for line in sys.stdin:
		    owner, ttl, _, rtype, _, size, *data = line.split(";")[0].split()
		    owner, rdata = dns.name.from_text(owner), bytes.fromhex("".join(data))
		    rtype = dns.rdatatype.from_text(rtype)
		    if sys.argv[1:]:
		        owner, rdata = owner.canonicalize(), rdata.lower() if rtype == 15 else rdata
		    sys.stdout.buffer.write(
		        owner.to_wire() + struct.pack("!HHIH", rtype, 1, int(ttl), int(size)) + rdata)
	END
}

# A filter for jq: the cases that are built step by step.
STEPPED='.cases[] | select(.id | test("^(dnssec|parsing)/") | not)'

# judge DIR: runs the check of each of those.
judge() (
	trap - DEBUG # Bats's tracing would take longer than the commands.
	local -A why
	local id text wanted verdict first words count=0

	while read -r id text; do why[$id]=$text; done < <(reasons)
	jq -r "$STEPPED"' | [.id, .check.status, .verdict, .check.output // "-",
	    .check.command[]] | join(" ")' "$1/manifest.json" >checks
	while read -r id wanted verdict first text; do
		read -ra words <<<"$text"
		cd "$1/$id" || return
		exits "$wanted" "${words[@]}" -v || return
		text=$(<"$WORK/out")$'\n'$(<"$WORK/err")
		if [[ $first != - && ${text%%$'\n'*} != "$first" ]] ||
			[[ $wanted != 0 && ! $text =~ ${why[$id]:?} ]] ||
			{ [[ $verdict == Found ]] && ! zone-cat "$WORK/out" | cmp - expected.zone; }; then
			echo "$id: $text"
			return 1
		fi
		count=$((count + (wanted != 0)))
	done <checks
	same "$count" "${#why[@]}"
)

# recompute DIR: only these cases may hold other data than were signed.
recompute() {
	"$PYTHON" "$ROOT/tests/oracle/vectors.py" "$1" >differing
	diff differing - <<-'END'
		sigonly/answer-changed rrsig www.child.example.
		sigonly/osig-ttl-signed osig child.example.
		sigonly/osig-other-tag osig child.example.
		sig0/signer-lowered sig0 client.example.
		sig0/id-changed sig0 client.example.
		sig0/data-changed sig0 client.example.
		sig0/count-raised sig0 client.example.
		sig0/query-left-out sig0 server.example.
		sig0/query-without-sig0 sig0 server.example.
		sig0/stream-unchained sig0 server.example.
		talink/entry-changed rrsig example.net.
		talink/signed-in-place rrsig h2.history.example.
	END
}

# recompute_dnssec DIR: only these cases may hold what no key or hash leads to.
recompute_dnssec() {
	"$PYTHON" "$ROOT/tests/oracle/vectors_dnssec.py" "$1" | sort >differing
	{
		printf 'RRSIG %s\n' bad-{rsasha{1,256,512},ecdsap384,ed25519,ed448} cname-{,to-}bad \
			signature-{bad,short,spare-bad} data-changed dnskey-bad algorithm-downgrade \
			chain-signature-bad{,-nsec3}
		[[ ! -d $1/dnssec/mldsa44 ]] || echo 'RRSIG bad-mldsa44'
		printf 'DS %s\n' digest-{downgrade,unknown-beside-wrong} ds-digest orphan-ds
		printf 'CDS %s\n' cds-{key,delete} roll-out-1-asks
		printf 'NSEC3 %s\n' chain-{extra-nsec3,parameters}
		printf 'ZONEMD %s\n' zonemd-{several,digest,duplicate,missing}
	} | sort | diff differing -
}

# run_checks PART: prints the output of each check, after the case's name.
run_checks() (
	trap - DEBUG
	local id wanted text words got

	set -f
	jq -r --arg part "$1/" '.cases[] | select(.id | startswith($part)) |
	    [.id, .check.status, .check.command[]] | join(" ")' "$SUITE/manifest.json" >checks
	while read -r id wanted text; do
		read -ra words <<<"$text"
		cd "$SUITE/$id" || return
		got=0
		printf '\n%s ' "$id"
		"${words[@]}" 2>&1 || got=$?
		((got == wanted)) || { echo "$id: status $got" >&2 && return 1; }
	done <checks
)

# But which OpenSSL the two cases of ML-DSA need, if this one is older.
says_nothing() {
	empty out || return
	if zone-keygen -a MLDSA44 -K probe a. &>/dev/null; then
		empty err
	else
		same "$(wc -l <err)" 1 && has ' 2 cases are left out.*needs OpenSSL 3\.5' err
	fi
}

@test "our validator gives each case of standard DNSSEC its verdict" {
	run_checks dnssec >said
	jq -r '.cases[] | select(.id | startswith("dnssec/")) | select(.check.output) |
	    .id + " " + .verdict' "$SUITE/manifest.json" >wanted
	(($(wc -l <wanted) >= 200))
	grep -Fxf wanted said | diff wanted -
}

@test "the good zones of standard DNSSEC pass zone-verify" {
	cd "$SUITE"
	mapfile -t zones < <(jq -r '.now as $now | .cases[] | select(.good and .now == $now) | .id |
	    select(startswith("dnssec/") and . != "dnssec/roll-out-3-done") + "/child.zone"' manifest.json)
	((${#zones[@]} > 90))
	zone-verify -q --now 2026-01-01 --each "${zones[@]}"
}

@test "our parser reads each good record as its wire form, and no bad one" {
	run_checks parsing >said
	jq -r '.cases[] | select(.id | startswith("parsing/")) | select(.check.status == 0) |
	    [.id, .good] | @tsv' "$SUITE/manifest.json" >kept
	same "$(grep -c 'stays opaque' said)" "$(grep -c false kept)"
	mapfile -t good < <(sed -n "s|\(.*\)\ttrue|$SUITE/\1/record|p" kept)
	((${#good[@]} > 20))
	zone-cat --generic-all "${good[@]/%/.rr}" | as_wire | cmp - <(cat "${good[@]/%/.wire}")
}

@test "the manifest fits its schema, which describes every member" {
	"$PYTHON" - "$SUITE" <<-'END'
		import json, sys, jsonschema
		manifest, schema = (json.load(open(f'{sys.argv[1]}/manifest{part}.json'))
		                    for part in ('', '.schema'))
		jsonschema.Draft202012Validator.check_schema(schema)
		def close(node):
		    if isinstance(node, dict):
		        if node.get('type') == 'object' and 'properties' in node:
		            node['additionalProperties'] = False
		        for value in node.values():
		            close(value)
		close(schema)
		validator = jsonschema.Draft202012Validator(schema)
		validator.validate(manifest)
		bad = next(case for case in manifest['cases'] if not case['good'])
		del bad['reason']
		assert not validator.is_valid({**manifest, 'cases': [bad]})
	END
	same "$(jq '[.cases[] | .verdict == .verdicts[0]] | all' "$SUITE/manifest.json")" true
}

@test "a response answers its query, and is that of zone-answer" {
	"$PYTHON" - "$SUITE" <<-'END'
		import json, os, sys, dns.flags, dns.message, dns.rcode
		os.chdir(sys.argv[1])
		cases = [c for c in json.load(open('manifest.json'))['cases'] if 'query' in c]
		assert {c['id'].split('/')[0] for c in cases} == {
		    'dnssec', 'responses', 'ietf-deleg', 'sigonly', 'deleg', 'nsec2'}
		for case in cases:
		    query, response = (
		        dns.message.from_wire(open(f"{case['id']}/{case[part]['wire']}", 'rb').read(),
		                              question_only=part == 'response')
		        for part in ('query', 'response'))
		    assert query.ednsflags & dns.flags.DO and query.is_response(response), case['id']
		    assert str(query.question[0].name) == case['question']['name']
		    assert response.rcode() in (dns.rcode.NOERROR, dns.rcode.NXDOMAIN), case['id']
	END
	cd "$SUITE/dnssec/wildcard-nsec3"
	zone-answer root.zone child.zone <query.wire | cmp - response.wire
	cd "$SUITE/sigonly/osig"
	zone-answer authority.zone child.zone <query.wire | cmp - response.wire
}

@test "the responses alone give each case its verdict" {
	jq -r '.cases[] | select(.responses and (.check.command | index("--responses") | not)) |
	    (.files | map(select(.role == "zone").text)) as $zones |
	    if .check.command[0] | endswith("-validate") then
	        [.id, (.verdicts | join(",")), (.check.command - $zones)[]]
	    else
	        [.id, if .check.output == "BOGUS" then "Bogus" elif .id | startswith("nsec2/")
	            then "Secure" else .verdicts | join(",") end, "deleg-validate", "--now", .now,
	            "--anchor", "anchor.zone", .question[]]
	    end | join(" ")' "$SUITE/manifest.json" >checks
	(($(wc -l <checks) > 280))
	(
		trap - DEBUG
		set -f
		while read -r id verdicts text; do
			read -ra words <<<"$text"
			got=$(cd "$SUITE/$id" && "${words[@]}" -q --responses responses.wire) || true
			[[ ,$verdicts, == *",$got,"* ]] || echo "$id $got"
		done <checks
	) >departures
	# The first has no child to ask.  The second has a signed DS, and no zone there.
	diff departures - <<-'END'
		nsec2/unsigned-cut Indeterminate
		dnssec/orphan-ds Bogus
	END
}

@test "the exchanges say what each response is, and every case has a question" {
	"$PYTHON" - "$SUITE" <<-'END'
		import json, os, sys, dns.message, dns.rdatatype, dns.wire
		os.chdir(sys.argv[1])
		manifest = json.load(open('manifest.json'))
		for case in manifest['cases']:
		    assert ('question' in case) != case['id'].startswith('parsing/'), case['id']
		    if 'responses' not in case:
		        continue
		    stream = dns.wire.Parser(open(f"{case['id']}/{case['responses']['wire']}", 'rb').read())
		    for exchange in case['exchanges']:
		        asked, = dns.message.from_wire(stream.get_counted_bytes(2), question_only=True).question
		        rtype = manifest['codes'].get(exchange['type']) or dns.rdatatype.from_text(exchange['type'])
		        assert (str(asked.name), asked.rdtype) == (exchange['name'], rtype), case['id']
		    assert not stream.remaining(), case['id']
		    assert 'anchor' in [file['role'] for file in case['files']], case['id']
		    if case['id'].startswith('responses/') and not case['good']:
		        assert any(exchange['altered'] for exchange in case['exchanges']), case['id']
	END
	same "$(jq -r '.cases[] | select(.id == "responses/answer").exchanges[:5][] |
	    .zone + ":" + .name + .type' "$SUITE/manifest.json" | xargs)" \
		'example.:example.DNSKEY example.:www.child.example.A example.:child.example.DS child.example.:child.example.DNSKEY child.example.:www.child.example.A'
}

@test "each standard case has a scenario, whose last step has an acceptable verdict" {
	exits 0 zone-vectors --rpl rpl
	says_nothing
	jq -r '.cases[] | select(.id | test("^(dnssec|responses)/")) | .id + " " + .verdicts[]' \
		"$SUITE/manifest.json" >allowed
	(cd rpl && awk '/CHECK_ANSWER/ { checks = FILENAME }
	    checks == FILENAME && /^REPLY/ {
	        print substr(FILENAME, 1, length(FILENAME) - 4),
	            /SERVFAIL/ ? "Bogus" : / AD / ? "Secure" : "Insecure"
	    }' {dnssec,responses}/*.rpl) >expected
	grep -Fxf allowed expected | cut -d ' ' -f 1 | sort | diff - <(cut -d ' ' -f 1 allowed | sort -u)
}

@test "Bogus always allows error 6, and only a key that is missing error 9" {
	same "$(jq '[.cases[] | select(.ede and (.verdicts | index("Bogus"))) | .ede | index(6) != null] |
	    all and length > 60' "$SUITE/manifest.json")" true
	jq -r '.cases[] | select(.ede) | [.id, .verdicts[], .ede[]] | join(" ")' "$SUITE/manifest.json" >labels
	has '^dnssec/signature-reversed Bogus.* 25( |$)' labels
	has '^dnssec/key-collision Secure$' labels
	lacks '^dnssec/(signature-(tag|algorithm)|key-(not-zone|revoked)|roll-zsk-too-soon) .* 9( |$)' labels
}

@test "the tree has the suite's zones, and a question for each" {
	exits 0 zone-vectors --tree tree
	says_nothing
	jq -r '.now as $now | .cases[] | select((.id | startswith("dnssec/")) and
	    (.id | test("/time-(2038|2106|first|last)") | not)) |
	    [.question.name, .question.type, (.verdicts | join(",")),
	    (.ede | if . == [] then "-" else join(",") end)] | @tsv' "$SUITE/manifest.json" |
		diff - tree/questions.tsv
	cmp tree/zones/ds-tag.zone "$SUITE/dnssec/ds-tag/child.zone"
	cmp tree/zones/sub.ds-tag.zone "$SUITE/dnssec/ds-tag/sub.zone"
	zone-verify --now 2026-01-01 --anchor tree/root.ds tree/zones/root.zone
	sed -n 's/.*zonefile: "\(.*\)"/tree\/\1/p' tree/nsd.conf | sort | diff - <(find tree/zones -type f | sort)
}

@test "our commands give each case its verdict, and for its own reason" {
	judge "$SUITE"
}

@test "every hash and signature is right by a script without our code" {
	recompute "$SUITE"
	recompute_dnssec "$SUITE"
}

@test "the same holds for another seed, time and codes, in a form that ldns reads" {
	zone-vectors --generic --seed 'a "b\c' --now 2040-02-29 --code OSIG=65300,DELEG=65301,ds=65302 other
	same "$(jq -c '[.seed, .now, .codes.OSIG]' other/manifest.json)" '["a \"b\\c",2214086400,65300]'
	same "$(jq -s '[.[].keys[].public_key] | unique | length' other/manifest.json "$SUITE/manifest.json")" \
		"$(jq '[.keys[].public_key] | unique | 2 * length' other/manifest.json)"
	judge "$WORK/other"
	recompute other
	recompute_dnssec other
	cat other/*/*/*.zone >all
	has TYPE65301 all
	# It keeps only the first SOA.
	same "$(ldns-read-zone all | grep -vc $'\tSOA\t')" "$(grep -vc $'\tSOA\t' all)"
}

@test "two runs give the same bytes, also into a folder that is there" {
	mkdir again
	TZ=EST5 exits 0 zone-vectors again/
	says_nothing
	diff -r "$SUITE" again
}

@test "the manifest lists every file, and good and bad cases in each part" {
	jq -r '"README", "manifest.json", "manifest.schema.json", (.keys[].path | . + ".key", . + ".private"),
	    (.cases[] | .id + "/" + (.files[], .query, .response, .responses | values | .text, .wire))' "$SUITE/manifest.json" | sort >listed
	(cd "$SUITE" && find . -type f | cut -c 3- | sort) | diff listed -
	same "$(jq -c '[.version, .now, (.cases | group_by([(.id | split("/")[0]), .good]) | length, (map(length) | min > 5))]' \
		"$SUITE/manifest.json")" '[1,1767225600,18,true]'
	jq -r '.cases[] | .section, .description, .readings[]' "$SUITE/manifest.json" >words
	lacks '^$|^null$' words
}

@test "the text of the records is their wire form" {
	zones=("$SUITE"/*/*/*.zone)
	zone-cat -q --generic-all "${zones[@]}" | as_wire lower | cmp - <(cat "${zones[@]/%zone/wire}")
}

@test "the good cases hold what our commands write, and the appendix's hashes" {
	cd "$SUITE/talink/rollover"
	talink-append --now 2026-01-01 --provider history.example poll?.zone | cmp - history.zone
	cd "$SUITE/sig0/query-without-sig0"
	sig0-sign --now 2026-01-01 -k "$SUITE"/keys/client/*.key bare.wire | cmp - request.wire
	cd "$SUITE/sigonly/osig"
	same "$(osig-sign --now 2026-01-01 --expiration +30d -k "$SUITE"/keys/authority-zsk/*.key child.zone)" \
		"$(grep $'\tOSIG\t' child.zone)"
	has '^f519593e82969842a136e0f47814c881fa163833\.' "$SUITE/nsec2/nodata/zone.zone"
	has '^83c06d3b7d01fbc9576c71af2bec1a1163435153\.' "$SUITE/nsec2/nodata/zone.zone"
}

@test "a folder that is not empty is refused, and so is misuse" {
	mkdir full
	echo mine >full/.scratch
	refuses 'full is not empty' zone-vectors full
	same "$(ls -A full) $(cat full/.scratch)" '.scratch mine'
	refuses 'is not empty' zone-vectors "$SUITE"
	refuses 'Not a directory' zone-vectors full/.scratch
	refuses 'cannot make new/deep' zone-vectors new/deep
	refuses 'name one folder' zone-vectors
	refuses 'name one folder' zone-vectors new other
	refuses 'name one folder' zone-vectors --tree new other
	refuses 'name one folder' zone-vectors --tree new --rpl other
	refuses 'full is not empty' zone-vectors --tree full
	refuses 'full is not empty' zone-vectors --rpl full
	refuses '1980 to 2099' zone-vectors --now 2100-01-01 new
	refuses 'must not be empty' zone-vectors --seed '' new
	[[ ! -e new ]]
}
