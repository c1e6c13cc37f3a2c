#!/usr/bin/env bats
# zone-import, with a failure and a kill at each call that writes a file.

load ../helpers
load ../faults
load ../import

result() {
	fingerprint state/a.test signed/*.signed sources.conf && rm -r state signed sources.conf
}

finishes() {
	"${COMMAND[@]}" && same "$(result)" "$WHOLE"
}

@test "after a kill or a full disk, another run finishes the job" {
	bind_zone a.test
	COMMAND=(zone-import -q --from bind --state state --out signed -f sources.conf
		--now "$EPOCHSECONDS" theirs/named.conf)
	"${COMMAND[@]}"
	WHOLE=$(result)
	sweep file 2 finishes "${COMMAND[@]}"
	SIGNAL=KILL sweep file 1 finishes "${COMMAND[@]}"
}
