# For suites that run the recipes, on a clock that can jump.

# In a recipe, dig prints the file "parent", and asks nobody.
recipe() {
	mkdir -p "$WORK/mock"
	printf '#!/bin/sh\ncat "%s/parent"\n' "$WORK" >"$WORK/mock/dig"
	chmod +x "$WORK/mock/dig"
	PATH=$WORK/mock:$PATH run_examples zonewright-recipes.7 "$1"
}

# A parent that follows the CDS, if there is any.
follow_cds() {
	{
		printf '%s\n' 'test. 60 SOA ns.test. h.test. 1 1 1 1 1' 'test. 60 NS ns.example.' \
			'example.test. 60 NS ns.example.'
		zone-cat --type CDS example.signed | sed '/\t0 0 0 /d; s/\tCDS\t/\tDS\t/'
	} >parent
}

# A zone that has had its DS since yesterday.
establish() {
	rm -rf keys example.ledger example.signed
	cp "$TESTDATA/example.zone" .
	run_examples zonewright-policy.5 DESCRIPTION
	on_day -5 recipe 'First signing' >first
	for day in -3 -1; do
		follow_cds
		on_day $day recipe 'Daily signing' >>first
	done
}

# on_day DAY COMMAND...: our commands see the clock that many days ahead.
on_day() {
	local command

	mkdir -p "$WORK/day$1"
	for command in zone-sign zone-verify zone-keygen zone-roll zone-keys; do
		printf '#!/bin/sh\nexec "%s" --now %+dd "$@"\n' \
			"$ZW_BUILD/bin/$command" "$1" >"$WORK/day$1/$command"
		chmod +x "$WORK/day$1/$command"
	done
	PATH=$WORK/day$1:$PATH "${@:2}"
}

# sign_daily CHECK DAY...: after each run the parent follows, and CHECK gets the day.
sign_daily() {
	local day

	for day in "${@:2}"; do
		exits 0 on_day "$day" recipe 'Daily signing'
		# A new algorithm signs before it is published, and an old one after.
		same "$(grep -cv 'which is not there' "$WORK/err")" 0
		follow_cds
		"$1" "$day"
	done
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
