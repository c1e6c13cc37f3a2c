#!/usr/bin/env bats
# The DS as parents ask for it, and what runs say of the parent.

load ../helpers
load ../publish
load ../captures

# The values of --fields under that verb, as a DS has them.
fields() {
	awk -v verb="should $1" '/should/ { on = index($0, verb); next }
		on { sub(/^[^:]*: */, ""); print $1 }' out | xargs
}

# A KSK rollover that waits for the parent.  It has "ds", and should have "new".
rolled() {
	write_policy
	secure --policy policy
	roll_at 101 --start ksk >/dev/null
	at 101 >/dev/null
	at 105 >/dev/null
	rdata "$SIGNED" - CDS >new
}

@test "no form gives a DS before it is safe" {
	at 0 >/dev/null
	for form in ds fields dnskey nsupdate; do
		exits 1 keys_at 0 --$form
		empty out
	done
	same "$(keys_at 0 --json | jq -c '.parent | [.ds, .remove, .dnskey, .nsupdate]')" '[[],[],"",""]'
}

@test "the forms agree with BIND's digest, and say which DS to remove" {
	rolled
	keys_at 105 --ds --dnskey >key
	same "$(dnssec-dsfromkey -2 -f key example.test | cut -d ' ' -f 4-)" "$(cat new)"
	exits 0 keys_at 105 --ds --fields
	same "$(fields have)" "$(cat new)"
	same "$(fields remove)" "$(cut -f 5 ds)"
	same "$(keys_at 105 --nsupdate | sed 's/example.*DS\t//')" \
		"$(printf '%s\n' "update delete $(cut -f 5 ds)" "update add $(cat new)" send)"
	keys_at 105 --json | jq .parent >json
	same "$(jq -r '.ds[], .remove[] | [.tag, .algorithm, .digest_type, .digest] | join(" ")' json)" \
		"$(cat new && cut -f 5 ds)"
	same "$(jq -r '.dnskey + .nsupdate' json)" "$(cat key && keys_at 105 --nsupdate)"
}

@test "a stray DS is to be removed too" {
	secure
	printf 'example.test.\t60\tIN\tDS\t1 13 2 %064d\n' 1 | cat ds - >both
	parent_has 101 both >parent
	exits 0 keys_at 101 --parent-ds parent --fields
	same "$(fields remove)" "$(printf '1 13 2 %064d' 1)"
}

@test "a zone that is to be insecure asks for no DS" {
	secure
	at 101 --policy insecure >/dev/null
	same "$(keys_at 101 --nsupdate | xargs)" 'update delete example.test. IN DS send'
	exits 0 keys_at 101 --fields
	same "$(fields have)/$(fields remove)" "/$(cut -f 5 ds)"
}

@test "a run says once that the zone is secure" {
	at 0 >/dev/null
	at 48 >/dev/null
	keys_at 48 --ds >ds
	for hour in 49 50 100 300; do
		parent_has $hour ds >parent
		at $hour --parent-ds parent
	done >said
	same "$(grep -c 'is secure' said)" 1
}

@test "the status shows since when the parent is awaited, and after 14 days each day reminds" {
	at 0 >/dev/null
	at 48 >/dev/null
	same "$(at 60 --json | jq -r .awaiting_parent_since)" 2030-01-03T00:00:00Z
	same "$(keys_at 60 --json | jq -r .parent.awaited_since)" 2030-01-03T00:00:00Z
	has 2030-01-03 <(keys_at 60)
	has 2030-01-03 <(keys_at 60 example.test)
	for hour in 250 383 385 386 407 408 409; do
		exits 0 at $hour
		if grep -q 'awaited since 2030-01-03' out; then has $'\tDS\t' out && echo $hour; fi
	done >reminded
	same "$(xargs <reminded)" '385 408'
}

@test "the CDS keeps the DS of another operator's KSK for as long as the source has that key" {
	local theirs

	establish
	zone-keys --state state --now "$(day 2)" --ds >ds
	theirs=$(zone-keygen --ksk -K theirs example.test)
	cp zones/example.zone plain
	zone-cat "$theirs.key" >>zones/example.zone
	dsso-gen --ds "$theirs.key" >>ds
	publish 3 --parent-ds ds >/dev/null
	exits 0 publish 5 --parent-ds ds
	empty err
	same "$(rdata "$SIGNED" - CDS | sort)" "$(rdata ds - DS | sort)"
	cp plain zones/example.zone
	publish 6 --parent-ds ds >/dev/null
	lacks $'\tCDS\t'"$(tag "$theirs") " "$SIGNED"
}
