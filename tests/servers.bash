# Real servers on loopback, for suites that also load helpers.bash.  None is
# told of any other host, and each is stopped when its test ends.

SERVER_PIDS=()

tidy() {
	stop_servers
}

stop_servers() {
	local pid

	for pid in "${SERVER_PIDS[@]}"; do
		kill "$pid" 2>/dev/null || true
	done
	for pid in "${SERVER_PIDS[@]}"; do
		wait "$pid" 2>/dev/null || true
	done
	SERVER_PIDS=()
}

# Sets PORT to a free one below the ephemeral range, and SERVER to a new folder.
new_server() {
	while PORT=$((10000 + SRANDOM % 22000)) && [[ $(ss -Htuan "sport = $PORT") ]]; do
		continue
	done
	SERVER=$(mktemp -d "$WORK/server.XXXXXX")
}

# ask DIG-ARGUMENT...: asks the server at PORT.
ask() {
	dig -r @127.0.0.1 -p "$PORT" +tries=1 +time=3 "$@"
}

launch() {
	"$@" >"$SERVER/log" 2>&1 </dev/null 3>&- &
	SERVER_PIDS+=($!)
}

# await PATTERN DIG-ARGUMENT...: until the answer matches, for 30 seconds.
await() {
	local end=$((SECONDS + 30))

	until [[ $(ask +tcp "${@:2}" 2>&1) =~ $1 ]]; do
		if ((SECONDS > end)) || ! kill -0 "${SERVER_PIDS[-1]}"; then
			cat "$SERVER/log"
			return 1
		fi
		sleep 0.05
	done
}

await_zones() {
	while (($# > 0)); do
		await 'flags: qr aa.*ANSWER: [1-9]' +norec "$1" SOA || return
		shift 2
	done
}

# start_nsd ZONE FILE [ZONE FILE]...: serves them at PORT, transfers included.
start_nsd() {
	local zones=("$@")

	new_server
	{
		cat <<-END
			server:
			 ip-address: 127.0.0.1@$PORT
			 username: ""
			 chroot: ""
			 database: ""
			 zonesdir: "$SERVER"
			 pidfile: "$SERVER/pid"
			 zonelistfile: "$SERVER/list"
			 xfrdfile: "$SERVER/xfrd"
			 xfrdir: "$SERVER"
			 cookie-secret-file: "$SERVER/cookies"
			 rrl-ratelimit: 0
			remote-control:
			 control-enable: yes
			 control-interface: "$SERVER/control"
		END
		while (($# > 0)); do
			printf 'zone:\n name: "%s"\n zonefile: "%s"\n' "$1" "$(realpath "$2")"
			echo ' provide-xfr: 127.0.0.1 NOKEY'
			shift 2
		done
	} >"$SERVER/conf"
	launch nsd -d -c "$SERVER/conf"
	await_zones "${zones[@]}"
}

# run_knot CONFIGURATION: at PORT.  The ACL "local" allows transfers and NOTIFY.
run_knot() {
	cat >"$SERVER/conf" <<-END
		server:
		 listen: 127.0.0.1@$PORT
		 rundir: "$SERVER"
		 udp-workers: 1
		 tcp-workers: 1
		 background-workers: 1
		database:
		 storage: "$SERVER"
		acl:
		 - id: local
		   address: 127.0.0.1
		   action: [transfer, notify]
		$1
	END
	launch knotd -c "$SERVER/conf"
	await status: . SOA
	until [[ -S $SERVER/knot.sock ]]; do
		kill -0 "${SERVER_PIDS[-1]}" && sleep 0.05 || return
	done
}

# start_knot ZONE FILE...: as start_nsd.
start_knot() {
	local zones=("$@")

	new_server
	run_knot "$(
		printf '%s\n' template: ' - id: default' '   acl: local' '   zonefile-sync: -1' \
			'   journal-content: none' zone:
		while (($# > 0)); do
			printf ' - domain: "%s"\n   file: "%s"\n' "$1" "$(realpath "$2")"
			shift 2
		done
	)"
	await_zones "${zones[@]}"
}

# run_named OPTIONS STATEMENTS: sets RNDC to the command that controls it.
run_named() {
	tsig-keygen control >"$SERVER/key"
	# shellcheck disable=SC2034 # the suites use it
	RNDC="rndc -s 127.0.0.2 -p $PORT -k $SERVER/key"
	cat >"$SERVER/conf" <<-END
		options {
		 directory "$SERVER"; pid-file none; session-keyfile none;
		 listen-on port $PORT { 127.0.0.1; }; listen-on-v6 { none; };
		 recursion no; notify no; dnssec-validation no;
		 $1
		};
		include "$SERVER/key";
		controls { inet 127.0.0.2 port $PORT allow { 127.0.0.0/8; } keys { control; }; };
		$2
	END
	launch named -g -4 -n 1 -c "$SERVER/conf"
	until grep -q ' running$' "$SERVER/log"; do
		kill -0 "${SERVER_PIDS[-1]}" || { cat "$SERVER/log" && return 1; }
		sleep 0.05
	done
}

# start_named ZONE FILE...: the same, with copies that take updates.  With
# TSIG_KEY, in the form of dig's -y, transfers need that key.
start_named() {
	local zones=("$@") client=127.0.0.1 algorithm name secret

	new_server
	{
		if [[ ${TSIG_KEY-} ]]; then
			IFS=: read -r algorithm name secret <<<"$TSIG_KEY"
			echo "key $name { algorithm $algorithm; secret \"$secret\"; };"
			client="key $name"
		fi
		cat <<-END
			options {
			 directory "$SERVER";
			 pid-file none;
			 session-keyfile none;
			 listen-on port $PORT { 127.0.0.1; };
			 listen-on-v6 { none; };
			 recursion no;
			 notify no;
			 dnssec-validation no;
			 check-integrity no;
			 check-names primary ignore;
			 allow-transfer { $client; };
			 allow-update { 127.0.0.1; };
			};
			controls { };
		END
		while (($# > 0)); do
			cp "$2" "$SERVER/zone$#"
			echo "zone \"$1\" { type primary; file \"zone$#\"; };"
			shift 2
		done
	} >"$SERVER/conf"
	launch named -g -4 -n 1 -c "$SERVER/conf"
	await_zones "${zones[@]}"
}

# unbound_basics ANCHORS: the start of a validator's configuration, on loopback.
unbound_basics() {
	cat <<-END
		server:
		 interface: 127.0.0.1@$PORT
		 outgoing-interface: 127.0.0.1
		 do-ip6: no
		 do-not-query-localhost: no
		 username: ""
		 chroot: ""
		 directory: "$SERVER"
		 pidfile: ""
		 use-syslog: no
		 val-log-level: 2
		 ${ANCHOR_OPTION:-trust-anchor-file}: "$1"
		 trust-anchor-signaling: no
		 val-override-date: "${UNBOUND_NOW:-0}"
	END
}

# start_unbound ANCHORS ZONE...: a validator at a new PORT, which asks the
# server at the old one for everything.  UNBOUND_NOW may hold its clock.  With
# ANCHOR_OPTION=auto-trust-anchor-file, it keeps that file by RFC 5011.
start_unbound() {
	local upstream=$PORT zone

	new_server
	{
		unbound_basics "$(realpath "$1")"
		cat <<-END
			 qname-minimisation: no
			 aggressive-nsec: no
			 local-zone: "test." nodefault
			 ${UNBOUND_OPTIONS-}
		END
		for zone in $(printf '%s\n' . "${@:2}" | sort -u); do
			printf 'stub-zone:\n name: "%s"\n stub-addr: 127.0.0.1@%s\n' \
				"$zone" "$upstream"
		done
	} >"$SERVER/conf"
	launch unbound -d -c "$SERVER/conf"
	await NOERROR localhost A
}

# start_tree DIR: NSD with the configuration of "zone-vectors --tree", at
# TREE_PORT.  That is 53, as root hints need, if we may have it.
start_tree() {
	local address

	new_server
	TREE=$(realpath "$1") TREE_PORT=$PORT
	address=$(awk '$4 == "A" { print $5 }' "$TREE/root.hints")
	[[ $address == 127.* ]] || return
	if ((EUID == 0)) && [[ -z $(ss -Htuan 'sport = 53') ]]; then TREE_PORT=53; fi
	launch env -C "$TREE" nsd -d -p "$TREE_PORT" -c nsd.conf
	until dig -r "@$address" -p "$TREE_PORT" +tcp +tries=1 +time=3 . SOA | grep 'flags: qr aa' >/dev/null; do
		kill -0 "${SERVER_PIDS[-1]}" || { cat "$SERVER/log" && return 1; }
		sleep 0.05
	done
	TREE_SERVER=$address@$TREE_PORT
}

# start_unbound_on_tree: a resolver at a new PORT, which knows only that tree.
# UNBOUND_NOW may hold its clock.
start_unbound_on_tree() {
	new_server
	{ unbound_basics "$TREE/root.ds" && echo ' ede: yes'; } >"$SERVER/conf"
	if ((TREE_PORT == 53)); then
		echo " root-hints: \"$TREE/root.hints\"" >>"$SERVER/conf"
	else
		sed -n "s/^\tname: .*/stub-zone:\n&\n stub-addr: $TREE_SERVER/p" "$TREE/nsd.conf" >>"$SERVER/conf"
	fi
	launch unbound -d -c "$SERVER/conf"
	await NOERROR localhost A
}

# start_named_on_tree: the same.
start_named_on_tree() {
	new_server
	cat >"$SERVER/conf" <<-END
		options {
		 directory "$SERVER";
		 pid-file none;
		 session-keyfile none;
		 listen-on port $PORT { 127.0.0.1; };
		 listen-on-v6 { none; };
		 query-source address 127.0.0.1;
		 port $TREE_PORT;
		 notify no;
		 dnssec-validation yes;
		 trust-anchor-telemetry no;
		};
		controls { };
		trust-anchors { $(awk '{ print ". static-ds", $5, $6, $7, "\"" $8 "\";" }' "$TREE/root.ds") };
		zone "." { type hint; file "$TREE/root.hints"; };
	END
	launch named -g -4 -n 1 -c "$SERVER/conf"
	await 'flags: qr rd ra ad' . SOA
}
