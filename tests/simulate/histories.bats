#!/usr/bin/env bats
# The gate against a model of caches, at length.

load ../helpers

@test "2,000 random histories" {
	"$PYTHON" "$ROOT/tests/oracle/histories.py" "$SEED" 2000 | sed 's/^/# /' >&3
}
