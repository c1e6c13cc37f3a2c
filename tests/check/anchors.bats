#!/usr/bin/env bats
# What --anchor trusts, in every command that checks a zone by it.

load ../helpers

Z=example.test

prepare() {
	make_keys $Z
	zone-sign -K keys "$TESTDATA/example.zone" >signed
	zone-prove www.$Z A signed >proof
	echo "www.$Z. 60 A 192.0.2.1" | so-signzone --fragment -k "$KSK" >fragment
	zone-cat "$KSK.key" >key
	dsso-gen --ds key >ds
	zone-cat "$(zone-keygen --ksk --seed 2 $Z).key" >other
}

# in_state STATE FILE: its record, as Unbound's root.key has it.
in_state() {
	echo "$(<"$2") ;{id = 1 (ksk), size = 256b} ;;state=$1 [  STATE  ] ;;count=0"
}

# all_exit STATUS FILE
all_exit() {
	exits "$1" so-validate --anchor "$2" www.$Z A signed
	exits "$1" deleg-validate --anchor "$2" www.$Z A signed
	exits "$1" zone-prove --check --anchor "$2" www.$Z A proof
	exits "$1" zone-verify --anchor "$2" signed
	exits "$1" zone-verify --anchor <(cat "$2") signed
}

@test "of Unbound's states only VALID and MISSING are trusted" {
	for state in 0 1 2 3 4 5 22 x ''; do
		wanted=$([[ $state == [23] ]] && echo 0 || echo 1)
		for anchor in ds key; do
			{ in_state 2 other && in_state "$state" $anchor; } >root.key
			all_exit "$wanted" root.key
		done
		exits "$wanted" zone-verify --fragment --anchor root.key fragment
	done
}

@test "a state speaks for its own record alone" {
	{ in_state 1 other && cat key && echo ';;state=1' && in_state 4 other; } >root.key
	all_exit 0 root.key
}

@test "a file of pending keys is not taken for no anchor at all" {
	in_state 1 key >root.key
	refuses 'root.key: .*only pending' so-validate --anchor root.key www.$Z A signed
	refuses 'root.key: .*only pending' deleg-validate --anchor root.key www.$Z A signed
	exits 1 zone-verify --anchor root.key signed
	has 'no anchored key .*pending' err
}

@test "in a zone such a comment is only a comment" {
	in_state 1 other >published
	zone-sign -K keys "$TESTDATA/example.zone" published | zone-verify --pass >signed
	same "$(rdata signed $Z. DNSKEY | wc -l)" 3
}
