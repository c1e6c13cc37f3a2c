#!/usr/bin/env bats
# The planner, the signer and the gate against a model of caches, at length.

load ../helpers

@test "ten years of each kind of rollover" {
	"$PYTHON" "$ROOT/tests/oracle/rollovers.py" "$SEED" 3653 | sed 's/^/# /' >&3
}
