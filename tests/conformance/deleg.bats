#!/usr/bin/env bats
# DELEG records for the real root zone.

load ../helpers

prepare() {
	REAL=$ZW_DATA/real/root-2026010500.zone
}

@test "every DS of the root goes into a DELEG and comes back equal" {
	as_bind_reads . "$REAL" | awk '$4 == "DS"' >wanted
	(($(wc -l <wanted) > 1000))
	zone-cat --type SOA,NS "$REAL" >frame
	for option in --priority=1 --from-ns; do
		deleg-ds-encode --parent . "$option" "$REAL" | deleg-ds-encode --parent . --decode |
			cat frame - >back
		as_bind_reads . back | awk '$4 == "DS"' | cmp - wanted
	done
}

@test "the root signs with them, and the peers accept it in generic form" {
	make_keys .
	zone-cat --strip "$REAL" | grep -Pv '\t(DNSKEY|ZONEMD)\t' >root.zone
	deleg-ds-encode --parent . --from-ns root.zone >deleg
	exits 0 zone-sign -K keys --generic root.zone deleg
	empty err
	mv out root.signed
	same "$(rdata root.signed - TYPE65280 | wc -l)" "$(wc -l <deleg)"
	peers_accept . root.signed
	zone-verify root.signed
	exits 1 deleg-validate -v --anchor "$KSK.key" nl SOA root.signed
	has '^open	nl._deleg. DELEG -> nl. DNSKEY: no file holds the zone' out
}

@test "the real root validates as it was published" {
	zone-cat --type DNSKEY "$REAL" | grep -P '\t257 ' >anchor
	for question in '. SOA' 'nl DS' 'nowhere A'; do
		read -r name type <<<"$question"
		exits 0 deleg-validate --now 20260106 --anchor anchor "$name" "$type" "$REAL"
	done
}
