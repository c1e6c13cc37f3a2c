#!/usr/bin/env bats
# Servers take their zones from --list and --catalog, with no hand.

load ../helpers
load ../servers

add_zone() {
	printf '%s\n' "$1. 60 SOA ns.example. h.example. 1 1h 1h 1h 60" ' NS ns.example.' >"zones/$2.zone"
}

publish() {
	zone-publish --state state --out signed --list={nsd=nsd,knot=knot,named=named}.list \
		--catalog catalog.test "${COMMANDS[@]}" "$@" zones
}

# Three primaries, and two secondaries of Knot's, at PORTS.
start_all() {
	local primary primary_port named named_port

	start_nsd first.test signed/first.test.signed
	sed -i '/^zone:/,$d' "$SERVER/conf"
	echo "include: $WORK/nsd.list" >>"$SERVER/conf"
	COMMANDS=(--on "list=nsd-control -c $SERVER/conf reconfig"
		--run "nsd-control -c $SERVER/conf reload {zone}")
	PORTS=("$PORT")

	new_server
	run_named '' "include \"$WORK/named.list\";"
	COMMANDS+=(--on "list=$RNDC reconfig" --run "$RNDC reload {zone}")
	PORTS+=("$PORT")

	new_server && primary=$SERVER primary_port=$PORT
	new_server && named=$SERVER named_port=$PORT
	new_server && knot_port=$PORT
	SERVER=$primary PORT=$primary_port run_knot "remote:
 - id: secondaries
   address: 127.0.0.1@$knot_port
 - id: named
   address: 127.0.0.1@$named_port
template:
 - id: default
   acl: local
   notify: [secondaries, named]
   zonefile-sync: -1
   journal-content: none
include: $WORK/knot.list"
	COMMANDS+=(--on "list=knotc -b -c $primary/conf reload"
		--run "knotc -b -c $primary/conf zone-reload {zone}")

	run_knot "remote:
 - id: primary
   address: 127.0.0.1@$primary_port
template:
 - id: default
   storage: $SERVER
   master: primary
   acl: local
zone:
 - domain: catalog.test
   catalog-role: interpret
   catalog-template: default"

	SERVER=$named PORT=$named_port run_named "catalog-zones { zone catalog.test in-memory yes
		default-primaries { 127.0.0.1 port $primary_port; } min-update-interval 1; };" \
		"zone catalog.test { type secondary; primaries { 127.0.0.1 port $primary_port; }; };"
	PORTS+=("$primary_port" "$PORT" "$named_port")
}

# everywhere PATTERN NAME TYPE
everywhere() {
	local port

	for port in "${PORTS[@]}"; do
		PORT=$port await "$1" +norec +dnssec "${@:2}" || { echo "at $port of ${PORTS[*]}" && return 1; }
	done
}

@test "a zone that is added is served by all, an edit follows, and a forgotten one goes" {
	mkdir zones
	add_zone first.test first.test
	exits 0 publish
	start_all
	everywhere 'RRSIG.SOA' first.test SOA

	add_zone new.test new.test
	add_zone 0/25.2.0.192.in-addr.arpa reverse
	exits 0 publish
	everywhere 'RRSIG.SOA' new.test SOA
	everywhere 'RRSIG.SOA' 0/25.2.0.192.in-addr.arpa SOA

	echo 'www.new.test. A 192.0.2.1' >>zones/new.test.zone
	exits 0 publish
	everywhere 192.0.2.1 www.new.test A

	servers=()
	for port in "${PORTS[@]}"; do servers+=(--server "127.0.0.1@$port"); done
	zone-keys --state state --queries "${servers[@]}" --resolver "127.0.0.1@$PORT" >queries
	dig -r -f queries >seen
	silent publish --served seen
	same "$(cat state/*/followup | grep -c '^server .* ours ')" 15

	rm zones/new.test.zone
	exits 0 publish --forget new.test --allow forget
	everywhere REFUSED new.test SOA
	everywhere 'RRSIG.SOA' first.test SOA
}
