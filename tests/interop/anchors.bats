#!/usr/bin/env bats
# Unbound keeps its own trust anchor by RFC 5011, while zone-publish rolls the KSK.

load ../helpers
load ../servers
load ../live

publish() {
	zone-publish --state state --out signed --policy policy "$@" zone
}

# The tags of the anchors that Unbound has in that state.
anchors() {
	sed -n "s/.*id = \([0-9]*\) .*state=. \[ *$1 *\].*/\1/p" anchor
}

ksks() {
	rdata signed/example.test.signed - RRSIG | awk '$1 == "DNSKEY" { print $7 }'
}

@test "Unbound follows an rfc5011 rollover, and never fails" {
	live_zone 2 1
	cat >policy <<-END
		dnssec-policy fast {
		 keys { ksk lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; };
		 rfc5011 yes; rfc5011-hold-down 8;
		 dnskey-ttl 2; max-zone-ttl 2; parent-ds-ttl 1; publish-safety 1; retire-safety 1;
		 zone-propagation-delay 1; parent-propagation-delay 1;
		 signatures-refresh 1h; signatures-jitter 0;
		 signatures-validity 4d; signatures-validity-dnskey 4d;
		};
	END
	for hours in 3 2; do publish --now -${hours}h >/dev/null; done
	dsso-gen --ds signed/example.test.signed >ds
	publish --now -1h --parent-ds ds >/dev/null
	old=$(ksks)
	zone-cat --type DNSKEY signed/example.test.signed | awk '$5 == 257' >anchor
	start_nsd example.test signed/example.test.signed
	reload="nsd-control -c $SERVER/conf reload {zone}"
	UNBOUND_OPTIONS='val-bogus-ttl: 1
		permit-small-holddown: yes
		add-holddown: 8' ANCHOR_OPTION=auto-trust-anchor-file start_unbound anchor example.test

	zone-roll --state state --start ksk
	end=$((SECONDS + 120))
	until [[ $(ksks) =~ ^[0-9]+$ && $(ksks) != "$old" ]]; do
		((SECONDS < end))
		publish --run "$reload" --parent-ds ds >>report
		zone-keys --state state --ds example.test >ds
		anchors ADDPEND >>pending
		validates
		sleep 0.3
	done
	for _ in {1..15}; do validates && sleep 0.2; done
	has 'revoke KSK' report
	same "$(sort -u pending) $(anchors VALID)" "$(ksks) $(ksks)"
	same "$(anchors REVOKED | wc -l) $(anchors MISSING | wc -l)" '1 0'
}
