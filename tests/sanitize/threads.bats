#!/usr/bin/env bats
# Every path that starts workers, with enough input to keep them busy.

load ../helpers
load ../faults

prepare() {
	make_keys example.test
	hosts 1500 >small.zone
	NOW=(--now 2027-01-01)
}

# alike COMMAND...: four workers write what one does, which is left in out.
alike() {
	"$@" -j 1 >one
	exits 0 "$@" -j 4
	cmp one out
}

@test "reading, sorting and spilling" {
	hosts 60000 >big.zone
	alike zone-cat big.zone
	alike zone-cat --sort --memory 1M big.zone
}

@test "errors and warnings from workers" {
	hosts 20000 | sed '0~1500s/192/x/' >bad.zone
	exits 2 zone-cat -j 4 bad.zone
	hosts 20000 | sed '0~1500s/^host.* A/& 192.0.2.1\n\tCNAME x ;/' >bad.zone
	refuses CNAME zone-sign -j 4 -K keys bad.zone
}

@test "signing and verifying with each chain" {
	for chain in --nsec --nsec3 --nsec2; do
		alike zone-sign "${NOW[@]}" -K keys --zonemd "$chain" small.zone
		mv out signed
		exits 0 zone-verify "${NOW[@]}" -j 4 --pass signed
	done
}

@test "signing again, and finding a forgery" {
	so-signzone "${NOW[@]}" -j 4 -K keys small.zone >signed
	echo 'added A 192.0.2.9' >>small.zone
	alike so-signzone "${NOW[@]}" -K keys --previous signed small.zone
	sed '0~400s/192.0.2.100/192.0.2.101/; 1~400s/192.0.2.100/192.0.2.101/' out >forged
	exits 1 zone-verify "${NOW[@]}" -j 4 --so forged
}

@test "keys that workers share, of each family" {
	hosts 300 >tiny.zone
	for algorithm in RSASHA256 ECDSAP384SHA384 ED25519; do
		zone-keygen -K "$algorithm" -a "$algorithm" --ksk --now 2000-01-01 example.test
		zone-sign -j 4 -K "$algorithm" tiny.zone | zone-verify -j 4
	done
	zone-sign -j 4 -K keys --plain-crypto tiny.zone | zone-verify -j 4 --plain-crypto
}
