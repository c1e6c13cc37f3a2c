#!/usr/bin/env bats
# zone-publish with real servers and sshd, all on loopback.

load ../helpers
load ../servers
load ../live
load ../recipes

publish() {
	zone-publish --state state --out signed --policy policy "$@" zones >>news
}

# TTLs of a second.  The child's KSK is three days old, and so is due to roll.
family() {
	mkdir zones
	live_zone 1 1
	mv zone zones/example.test.zone
	printf '%s\n' 'test. 1 SOA ns.example. h.test. 1 1h 1h 1h 1' ' 1 NS ns.example.' \
		'example.test. 1 NS ns.example.' >zones/test.zone
	for pair in 'steady unlimited' 'rolling 2d'; do
		cat <<-END
			dnssec-policy ${pair% *} {
			 keys { ksk lifetime ${pair#* } algorithm 13; zsk lifetime unlimited algorithm 13; };
			 dnskey-ttl 1; max-zone-ttl 1; parent-ds-ttl 1; publish-safety 1; retire-safety 1;
			 zone-propagation-delay 1; parent-propagation-delay 1;
			 signatures-refresh 1h; signatures-jitter 0;
			 signatures-validity 4d; signatures-validity-dnskey 4d;
			};
		END
	done >policy
	echo 'zone test { dnssec-policy steady; };
		zone example.test { dnssec-policy rolling; };' >>policy
	for hours in 72 71 70; do publish --now -${hours}h; done
}

# Unbound asks NSD for the parent, and Knot for the child.
@test "Unbound validates through a KSK rollover that reloads NSD and Knot" {
	family
	start_nsd test signed/test.signed
	nsd=$SERVER nsd_port=$PORT
	start_knot example.test signed/example.test.signed
	cat >reload <<-END
		#!/bin/sh
		[ "\$1" != test ] || exec nsd-control -c "$nsd/conf" reload "\$1"
		exec knotc -b -c "$SERVER/conf" zone-reload "\$1"
	END
	chmod +x reload
	end=$((SECONDS + 60))
	old=$(rdata signed/test.signed - DS | cut -d ' ' -f 1)
	dsso-gen --ds signed/test.signed >anchor
	UNBOUND_OPTIONS=$'val-bogus-ttl: 1\nstub-zone:\n name: test\n'" stub-addr: 127.0.0.1@$nsd_port" \
		start_unbound anchor example.test
	until grep -q "example.test.: remove KSK $old" news; do
		((SECONDS < end)) || { cat news && false; }
		publish --run './reload {zone}'
		validates
		sleep 0.2
	done
	for _ in {1..10}; do validates && sleep 0.2; done
	ask +short example.test DS >served
	lacks "^$old " served
}

# Each of the "machines" is a port of one sshd, and a folder.
start_sshd() {
	local machine

	ssh-keygen -q -t ed25519 -N '' -f host
	ssh-keygen -q -t ed25519 -N '' -f user
	((EUID != 0)) || mkdir -p /run/sshd
	mkdir mock
	printf '#!/bin/sh\nexec /usr/bin/ssh -F "%s/ssh.conf" "$@"\n' "$WORK" >mock/ssh
	chmod +x mock/ssh
	PATH=$WORK/mock:$PATH
	for machine; do
		new_server
		mkdir "$machine"
		cat >"$SERVER/conf" <<-END
			ListenAddress 127.0.0.1:$PORT
			HostKey $WORK/host
			AuthorizedKeysFile $WORK/user.pub
			PasswordAuthentication no
			PidFile none
			StrictModes no
			ForceCommand cd $WORK/$machine && PATH=$ZW_BUILD/bin:\$PATH sh -c "\$SSH_ORIGINAL_COMMAND"
		END
		cat >>ssh.conf <<-END
			Host $machine
			 HostName 127.0.0.1
			 Port $PORT
			 IdentityFile $WORK/user
			 IdentitiesOnly yes
			 BatchMode yes
			 ConnectionAttempts 10
			 UserKnownHostsFile $WORK/known
		END
		echo "[127.0.0.1]:$PORT $(cat host.pub)" >>known
		launch /usr/sbin/sshd -D -e -f "$SERVER/conf"
	done
}

@test "the recipe for many machines keeps each zone with its keys" {
	start_sshd signer1 signer2
	mkdir shards
	make_zones shards/signer1 3
	mkdir shards/signer2
	mv shards/signer1/z3.test.zone shards/signer2
	recipe 'Many machines'
	same "$(echo signer?/state/*)" 'signer1/state/z1.test signer1/state/z2.test signer2/state/z3.test'
	echo bad >>shards/signer1/z1.test.zone
	echo 'www A 192.0.2.1' >>shards/signer1/z2.test.zone
	exits 1 recipe 'Many machines'
	same "$(zone-verify --each --json signed/* | jq -sc 'map(.serial)')" '[2,3,2]'
}
