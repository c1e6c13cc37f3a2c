# For suites that run the recipes, on a clock that can jump.

recipe() {
	run_examples zonewright-recipes.7 "$1"
}

# on_day DAY COMMAND...: our commands see the clock that many days ahead.
on_day() {
	local command

	mkdir -p "$WORK/day$1"
	for command in zone-sign zone-verify zone-keygen; do
		printf '#!/bin/sh\nexec "%s" --now +%sd "$@"\n' \
			"$ZW_BUILD/bin/$command" "$1" >"$WORK/day$1/$command"
		chmod +x "$WORK/day$1/$command"
	done
	PATH=$WORK/day$1:$PATH "${@:2}"
}

# step DAY CHECK: the daily run, and then CHECK DAY.  Caches mix two steps, so
# each one's data must also verify with the other's keys.
step() {
	cp example.signed before.signed
	exits 0 on_day "$1" recipe 'Daily signing'
	[[ ! -s $WORK/err ]] || lacks 'may fail' "$WORK/err"
	mixed_verifies "$1" before.signed example.signed
	mixed_verifies "$1" example.signed before.signed
	dsso-gen --ds --all before.signed | cut -f 5 | grep -xFf <(rdata example.signed - CDS)
	"$2" "$1"
}

mixed_verifies() {
	zone-cat --type DNSKEY "$2" >mixed
	grep '^www' "$3" >>mixed
	zone-verify -q --fragment --now "+$1d" mixed
}

# roll zsk|ksk|algorithm CHECK
roll() {
	rm -rf keys example.ledger
	cp "$TESTDATA/example.zone" .
	recipe 'First signing' >/dev/null
	case $1 in
	zsk)
		recipe 'ZSK rollover'
		for day in 0 3 6; do step "$day" "$2"; done
		;;
	ksk)
		recipe 'KSK rollover'
		for day in 0 3; do step "$day" "$2"; done
		on_day 4 recipe 'Ending a KSK rollover'
		step 7 "$2"
		;;
	algorithm)
		recipe 'Algorithm rollover'
		for day in 0 3 6; do step "$day" "$2"; done
		on_day 7 recipe 'Ending an algorithm rollover'
		step 10 "$2"
		;;
	esac
}

# make_zones DIR COUNT
make_zones() {
	mkdir "$1"
	for ((n = 1; n <= $2; n++)); do
		printf '@ 60 SOA ns.example. h 1 1 1 1 1\n NS ns.example.\n' >"$1/z$n.test.zone"
	done
}

clone_zones() {
	make_zones upstream "$1"
	git -C upstream init -q
	git -C upstream add .
	git -C upstream -c user.name=test -c user.email=test@example.test commit -qm zones
	git clone -q upstream zones
}
