#!/usr/bin/env bats
# zone-publish through mishaps, at length.

load ../helpers

@test "2,000 lives with mishaps" {
	"$PYTHON" "$ROOT/tests/oracle/mishaps.py" $((SEED * 2000 - 1999)) 2000 | sed 's/^/# /' >&3
}
