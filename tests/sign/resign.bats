#!/usr/bin/env bats
# Signing again with --previous.

load ../helpers

Z=example.test.

prepare() {
	make_keys example.test
	cp "$TESTDATA/example.zone" zone
}

first() {
	zone-sign -q -K keys --now 2030-01-01 "$@" zone >old
}

# again DAY [OPTION...]
again() {
	exits 0 zone-sign -v -K keys --now "2030-01-$1" --previous old "${@:2}" zone
	zone-verify --now "2030-01-$1" out
}

new_signatures() {
	grep $'\tRRSIG\t' out | grep -cvxFf old
}

serial() {
	rdata out $Z SOA | cut -d ' ' -f 3
}

@test "nothing to change gives the same zone, in every mode" {
	for mode in --nsec '--nsec3 --opt-out --salt AB --iterations 2' --nsec2; do
		# shellcheck disable=SC2086 # several options
		first $mode --zonemd --cds --serial 2026010199
		again 20 --zonemd --cds
		cmp old out
	done
	so-signzone -K keys zone >old
	so-signzone -K keys --previous old zone | cmp - old
}

@test "one new name makes at most four new signatures" {
	first
	echo 'new A 192.0.2.9' >>zone
	again 02
	same "$(new_signatures) $(serial)" '4 2026010101'
	has '4 new signatures, 19 reused' err
}

@test "a signature is renewed when it has less than --refresh left" {
	first
	again 23
	cmp old out
	again 24
	same "$(new_signatures) $(serial)" "$(grep -c $'\tRRSIG\t' old) 2026010101"
	again 24 --refresh 6d
	cmp old out
}

@test "a previous signature that does not verify is replaced" {
	first
	sed -i '/^www.*RRSIG.A /s/ 20291231230000 / 20291231220000 /' old
	again 02
	same "$(new_signatures) $(serial)" '2 2026010101'
}

@test "any change at all moves the serial" {
	for change in 's/^www/WWW/' 's/^mail\t/mail 60 /' 's/192.0.2.53/192.0.2.54/' '/^ftp/d' \
		's/2h 15m/3h 15m/' '/^plain/a plain NS ns2'; do
		cp "$TESTDATA/example.zone" zone
		first
		sed -i "$change" zone
		again 02
		same "$change $(serial)" "$change 2026010101"
	done
	first --zonemd
	for options in --nsec3 --cds --zonemd=sha512 --dnskey-ttl=60 --zonemd=none; do
		again 02 $options
		same "$options $(serial)" "$options 2026010101"
	done
}

@test "a wrong digest in the previous zone is not kept" {
	first --zonemd
	sed -i 's/192.0.2.53/192.0.2.54/' old zone
	again 02 --zonemd
	same "$(serial)" 2026010101
}

@test "the serial is the later of the source's and the previous plus one" {
	first --serial 2026010150
	sed -i s/2026010100/2026010200/ zone
	again 02
	same "$(serial) $(new_signatures)" '2026010200 1'
	cp "$TESTDATA/example.zone" zone
	echo 'new A 192.0.2.9' >>zone
	again 02 --serial date
	same "$(serial)" 2030010200
	for policy in keep 2026010150; do
		refuses 'not later than the previous 2026010150' \
			zone-sign -K keys --now 2030-01-02 --previous old --serial $policy zone
	done
}

@test "the chain and its parameters carry over unless told" {
	chain() {
		rdata out - NSEC3 | cut -d ' ' -f 1-4 | sort -u
	}
	first --nsec3 --opt-out --salt AB --iterations 2
	again 29
	same "$(chain)" '1 1 2 AB'
	again 02 --nsec3 --salt -
	same "$(chain)" '1 0 2 -'
	exits 0 zone-sign -K keys old
	same "$(chain)" '1 1 2 AB'
	again 02 --nsec
	lacks '\sNSEC3' out
}

@test "the signatures of a retired key go, and those of keys with one tag stay" {
	first
	zone-keygen --set "$ZSK" --inactive 2030-01-02
	zone-keygen -K keys --now 2030-01-02 $Z
	again 02
	lacks "RRSIG.* $(tag "$ZSK") $Z" out
	has '\[key-early\]' err
	rm keys/*
	zone-keygen -K keys --ksk --now 2000-01-01 $Z
	again 02
	has '\[ds-path\]' err
	rm keys/*
	# These two seeds give one tag.
	one=$(zone-keygen -K a --seed 6 $Z) two=$(zone-keygen -K b --seed 82 $Z)
	same "$(tag "$one")" "$(tag "$two")"
	first --no-ksk -k "$one" -k "$two"
	again 02 --no-ksk -k "$one" -k "$two"
	cmp old out
}

@test "--max-shrink counts lost names and lost DS sets" {
	echo "child DS 1 13 2 $(printf %064d 0)" >>zone
	first --nsec3
	sed -i '/^ftp/d' zone
	again 02 --max-shrink 12.5%
	echo 'new A 192.0.2.9' >>zone
	cp old signed
	exits 1 zone-sign -K keys --previous old --max-shrink 10 -f signed zone
	has 'lost 1 of its 9 names' err
	cmp old signed
	exits 1 zone-sign -K keys --previous old --max-shrink 50 "$TESTDATA/example.zone"
	has 'lost 1 of its 1 DS' err
	empty out
}

@test "a missing, damaged or foreign --previous is refused" {
	first
	refuses 'previous: .*nothing: No such file' zone-sign -K keys --previous nothing zone
	head -c 2000 old >short
	refuses 'previous: .*cut off' zone-sign -K keys --previous short zone
	refuses 'not at the origin' zone-sign -K keys --previous "$TESTDATA/child.zone" zone
	refuses 'another class' zone-sign -K keys --previous old <(echo '@ 60 CH SOA a. b. 1 1 1 1 1')
}
