#!/usr/bin/env bats
# deleg-validate beside Unbound, on the responses of one server.

load ../helpers
load ../deleg
load ../servers

export SIGNING=
BESIDE=("$PYTHON" "$ROOT/tests/oracle/beside_unbound.py")

# compare SERVER ANCHOR: for the questions on standard input, with the resolver at PORT.
compare() {
	"${BESIDE[@]}" compare "$1" "$PORT" "$2" >verdicts
	awk '$3 != $4' verdicts >departures
}

zones() {
	signed c.test
	zone open.test 'dname A 192.0.2.66' >open.test.signed
	signed test 'c NS ns' "$(cat c.test.ds)" 'open NS ns' '*.wild A 192.0.2.2' 'dn DNAME test.' \
		'alias CNAME www.c' 'lost CNAME none.c' 'out CNAME www.open' 'a.ent A 192.0.2.3' \
		{cname,dname,address,unsigned,nodata,nxdomain}'.own A 192.0.2.4'
}

@test "the answers of NSD, Knot and named get Unbound's verdicts" {
	for SIGNING in --nsec --nsec3 '--nsec3 --opt-out'; do
		zones
		for server in nsd knot named; do
			"start_$server" test test.signed c.test c.test.signed open.test open.test.signed
			upstream=127.0.0.1@$PORT
			start_unbound test.ds test c.test open.test
			printf '%s\n' {www,none,x.wild,ent,alias,lost,out,www.dn,none.dn,x.wild.dn,c,www.c,none.c,open,www.open}'.test '{A,MX,DS} |
				compare "$upstream" test.ds
			same "$server $SIGNING $(wc -l <verdicts) $(cat departures)" "$server $SIGNING 45 "
			lacks Bogus verdicts
			stop_servers
		done
	done
}

@test "forged answers are Bogus for both" {
	for SIGNING in --nsec --nsec3 '--nsec3 --opt-out'; do
		zones
		new_server
		upstream=127.0.0.1@$PORT
		launch "${BESIDE[@]}" serve "$PORT" ./*.signed
		await_zones test -
		UNBOUND_OPTIONS='tcp-upstream: yes' start_unbound test.ds test
		printf '%s.test A\n' www {cname,dname,address,unsigned,nodata,nxdomain}.own \
			{address,unproved,nodata,nxdomain}.wild | compare "$upstream" test.ds
		same "$SIGNING $(grep -v 'Bogus Bogus' verdicts)" "$SIGNING www.test A Secure Secure"
		same "$(wc -l <verdicts)" 11
		stop_servers
	done
}

@test "the questions of the test tree get Unbound's verdicts, or a stricter one that the case allows" {
	zone-vectors --now now --tree tree
	start_tree tree
	start_unbound_on_tree
	compare "$TREE_SERVER" tree/root.ds <tree/questions.tsv
	(($(wc -l <verdicts) >= 200))
	diff - departures <<-'END'
		www.digest-downgrade. A Bogus Secure
		www.key-revoked. A Bogus Secure
		no-such-name.www.chain-delegation. A Bogus Insecure
		no-such-name.www.chain-delegation-nsec3. A Bogus Insecure
	END
	while read -r name type _; do
		has "^$name\s$type\s\S*Bogus" tree/questions.tsv
	done <departures
}

@test "opt-out that hides an empty non-terminal beside a wildcard fails for both" {
	SIGNING='--nsec3 --opt-out' signed test '* A 192.0.2.2' 'open.ent NS ns'
	start_nsd test test.signed
	upstream=127.0.0.1@$PORT
	start_unbound test.ds test
	printf '%s\n' {ent,none.ent}'.test '{A,MX} | compare "$upstream" test.ds
	empty departures
	has '^none.ent.test A Bogus' verdicts
}
