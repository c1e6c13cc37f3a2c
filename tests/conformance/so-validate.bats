#!/usr/bin/env bats
# The signature-only validator on data that others signed.

load ../helpers
load ../sigonly

@test "com. DS validates in the real root zone from IANA's published KSK" {
	echo '. DS 20326 8 2 E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D' >ksk2017
	echo '. DS 19036 8 2 49AAC11D7B6F6446702E54A1607371607A1A41855200FD2CE1CDDE32F24E8FB5' >ksk2010
	root=$ZW_DATA/real/root-2026010500.zone
	validated --anchor ksk2017 --now 20260107 com DS "$root"
	has 'anchor \. -> \. DNSKEY: RRSIG by key 20326' out
	unvalidated 'no key of the set matches' --anchor ksk2010 --now 20260107 com DS "$root"
	unvalidated 'expired' --anchor ksk2017 --now 20260301 com DS "$root"
	unvalidated 'zone com. is not given' --anchor ksk2017 --now 20260107 com NS "$root"
	validated --anchor ksk2010 --now 20110304 net DS "$ZW_DATA/real/root-2011030200.zone"
}

@test "the one bad signature in a real transfer is Unvalidated" {
	file=$ZW_DATA/real/nlnetlabs.nl-2014012700.zone
	dsso-gen "$file" >anchor
	validated --anchor anchor --now 20140129 www.nlnetlabs.nl A "$file"
	unvalidated 'signature is wrong' --anchor anchor --now 20140129 bogus.nlnetlabs.nl TXT "$file"
}
