#!/usr/bin/env bats
# The stand-in beside BIND's own dnssec-signzone.

load ../helpers

# Folders of keys: each is named for what has happened to the first pair.
key_folders() {
	local folder

	make_keys example.test
	cp keys/* .
	export KSK=${KSK##*/} ZSK=${ZSK##*/}
	for folder in timed deleted revoked two offline; do cp -r keys $folder; done
	for folder in timed deleted; do zone-keygen -K $folder --activate -1d example.test; done
	zone-keygen -K timed --set "$ZSK" --inactive -1d
	zone-keygen -K timed --set "$KSK" --sync-publish -1d
	zone-keygen -K timed --activate +9d example.test
	zone-keygen -K timed --ksk --publish +9d example.test
	zone-keygen -K deleted --set "$ZSK" --inactive -2d --delete -1d
	zone-keygen -K revoked --ksk --now -1d example.test
	zone-keygen -K revoked --revoke "$KSK" --now -1d
	rm "revoked/$KSK".* "offline/$KSK.private"
	zone-keygen -K two -a ED25519 --now -1d example.test
	zone-keygen -K two -a ED25519 --now -1d --ksk example.test
	mkdir lone && cp "$KSK".* lone
}

zones() {
	local child

	child=$(zone-keygen -K child --ksk child.example.test)
	mkdir sets old-sets
	dsso-gen --ds "$child.key" >sets/dsset-child.example.test.
	sed 's/ IN / 60 IN /' "$child.key" >old-sets/keyset-child.example.test.
	{
		cat "$TESTDATA/example.zone"
		echo "plain 60 DS 1 13 2 $(printf '%064d' 1)"
		printf '%s\n' 'bare NS ns1' '*.deep.down 7200 TXT wild'
	} >plain
	cat plain "$KSK.key" "$ZSK.key" | tee example.test >keyed
	{ cat keyed && printf '%s\n' 'UPPER MX 1 Mail' 'outside.test. A 192.0.2.1'; } >mixed
	dnssec-signzone -q -o example.test -O full -f nsec keyed
	dnssec-signzone -q -o example.test -O full -3 abcd -H 2 -A -f nsec3 keyed
	sed 's/192.0.2.80/192.0.2.81/; $a new.example.test. 60 A 192.0.2.9' nsec >edited
	named-compilezone -q -i none -F raw -o raw example.test keyed
	rm dsset-example.test.
}

@test "both give the same statuses, files and records for each command line" {
	mkdir start && cd start
	key_folders
	zones
	LATER=$(date -u -d +100days +%Y%m%d000000) "$PYTHON" "$ROOT/tests/oracle/signzone.py" \
		"$ZW_BUILD/compat/dnssec-signzone" "$TESTDATA/signzone.lines"
}
