# A zone that changes while NSD serves it and Unbound validates it.

# live_zone KEY-TTL DATA-TTL: the source "zone".  Keys take the SOA's TTL.
live_zone() {
	printf '%s\n' "\$ORIGIN example.test." "@ $1 SOA ns host 1 1h 1h 1h $2" \
		"@ $2 NS ns" "ns $2 A 127.0.0.1" "www $2 A 192.0.2.1" \
		"fresh $2 A 192.0.2.2" >zone
}

# start_live ANCHORS [ZONE FILE]...: serves the file "published", and those.
start_live() {
	start_nsd example.test published "${@:2}"
	NSD_PORT=$PORT NSD_PID=${SERVER_PIDS[-1]}
	UNBOUND_OPTIONS='val-bogus-ttl: 1' start_unbound "$1" example.test "${@:2:1}"
}

# reload_live [ZONE FILE]: returns once NSD serves that file.
reload_live() {
	local serial

	serial=$(zone-cat --type SOA "${2:-published}" | awk '{ print $7 }')
	kill -HUP "$NSD_PID"
	PORT=$NSD_PORT await " $serial 3600" +norec +short "${1:-example.test}" SOA
}

# Unbound finds an answer and a new denial secure; or stops the test.
validates() {
	local name

	for name in www "x$SRANDOM"; do
		ask +dnssec "$name.example.test" A >answer
		has 'flags:[a-z ]* ad[ ;]' answer || { tail "$SERVER/log" && exit 1; }
	done
}
