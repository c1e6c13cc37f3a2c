# Pairs of zones for the suites of zone-diff.

# zone SERIAL: the start of example.test, and then standard input.
zone() {
	printf '%s\n' "\$ORIGIN example.test." "\$TTL 300" \
		"@ SOA ns1 hostmaster $1 7200 900 1209600 300"
	cat
}

# Each change in old and new is one that a server ignores if it is sent badly.
awkward_zones() {
	zone 4294967295 >old <<-'END'
		@ NS ns1
		@ TXT "stays"
		ns1 A 192.0.2.1
		alias CNAME ns1
		host A 192.0.2.2
		host TXT "becomes an alias"
		moved CNAME ns1
		ttl A 192.0.2.3
		ttl A 192.0.2.4
		some A 192.0.2.5
		some A 192.0.2.6
		text TXT "case"
		cut NS ns.cut
		cut DS 1 13 1 0123456789012345678901234567890123456789
		ns.cut A 192.0.2.7
		gone TYPE4000 \# 0
	END
	zone 5 >new <<-'END'
		@ 60 NS ns2
		@ TXT "stays"
		@ MX 10 z-mail
		ns2 A 192.0.2.1
		z-mail A 192.0.2.25
		alias A 192.0.2.2
		host CNAME ns2
		moved CNAME ns2
		ttl 60 A 192.0.2.3
		ttl 60 A 192.0.2.4
		some A 192.0.2.6
		some A 192.0.2.8
		text TXT "CASE"
		ns.cut A 192.0.2.7
		Mixed.Case SRV 0 0 1 NS2
		\010send\010\;\032x TXT "\010update delete example.test.\010send\010" "\"; \\"
		_under\$ A 192.0.2.9
		*.wild TYPE4001 \# 2 0a0d
	END
}

# hosts COUNT TEXT: records that fill a message for each 300.
hosts() {
	printf '%s\n' '@ NS ns1' 'ns1 A 192.0.2.1'
	seq -f "h%g TXT $2$(printf '%0200d' 0)" "$1"
}

# long_text OWNER COUNT CHARACTER: one TXT record of so many full strings.
long_text() {
	local string i

	string=$(printf '%255s' '')
	printf '%s TXT' "$1"
	for ((i = 0; i < $2; i++)); do
		printf ' "%s"' "${string// /"$3"}"
	done
	echo
}

update_oracle() {
	"$PYTHON" "$ROOT/tests/oracle/update.py" "$@"
}
