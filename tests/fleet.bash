# Servers with a configuration of the test's own, for suites that also load
# servers.bash.  Call new_server first.  Each returns once the server answers.

# run_knot CONFIGURATION: the ACL "local" allows transfers and NOTIFY.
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
