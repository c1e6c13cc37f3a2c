#!/usr/bin/env bats
# What release 2.0.0 wrote must open in every later one.  Never make it anew.

load ../helpers

prepare() {
	cp -r "$TESTDATA/2.0.0/." .
	chmod -R u+w,go= .
}

# publish TIME [OPTION...]: no policy is given.
publish() {
	zone-publish --now "$1" --state state --out signed --run true --served '' "${@:2}" \
		zones/example.zone zones/child.zone
}

# The tags of the keys that sign TYPE in the published parent.
signers() {
	rdata signed/example.test.signed example.test. RRSIG | awk -v type="$1" '$1 == type { print $7 }' | sort -u | xargs
}

@test "its settings carry on the ZSK rollover, the chain, the child's DS and the history" {
	exits 0 publish 2027-02-01T01:00:00Z
	empty err
	diff -r signed "$TESTDATA/2.0.0/signed"
	for day in 02 07 12 17 22; do
		exits 0 publish "2027-02-$day"
	done
	same "$(signers SOA) $(signers DNSKEY)" '35881 7470'
	same "$(rdata signed/example.test.signed example.test. DNSKEY | grep -c ^256)" 1
	for type in NSEC3 ZONEMD TYPE58 $'DS\t63459'; do
		has $'\t'"$type"'\s' signed/example.test.signed
	done
	zone-verify -q --now 2027-02-22 --anchor ds signed/example.test.signed
}

@test "its state remembers the reload command and the servers" {
	echo 'new A 192.0.2.9' >>zones/example.zone
	exits 1 zone-publish --now 2027-02-03 --state state --out signed zones/example.zone
	has '\[command-missing\]' err
	has 'ns2.example.test.*\[server-silent\]' err
}

@test "its stored settings name the signer of an OSIG, and its log and catalog are read" {
	exits 0 zone-keys --now 2027-02-01 --state state so.test
	has 'policy offtree' out
	has '\sDSSO\s45226 ' out
	exits 0 zone-keys --now 2027-01-15 --state state --log example.test
	has '^Keys in use .* 22691 .* 7470 ' out
	exits 0 publish 2027-02-01T01:00:00Z --catalog catalog.test
	cmp signed/catalog.test.catalog "$TESTDATA/2.0.0/signed/catalog.test.catalog"
}

@test "its hidden ledger is carried on" {
	cd single
	zone-keygen -q --now 2027-01-02 -K keys example.test >new
	zone-cat "$(cat new).key" >>../zones/example.zone
	zone-sign -q --now 2027-01-02 -k keys/K*+16117.key -k keys/K*+54306.key \
		--previous example.signed ../zones/example.zone |
		zone-verify -q --now 2027-01-02 --pass -f example.signed
	has 'times 20270101000000 20270102' .example.signed.ledger
}

@test "the date in its anchor file keeps an older key set out" {
	cd single
	exits 1 talink-walk --now 2026-11-02 --anchor anchor --provider ta.example.test \
		--history history during
	has '\[replay\]' "$WORK/err"
}
