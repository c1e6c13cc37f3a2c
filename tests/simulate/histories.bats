#!/usr/bin/env bats
# The gate against a model of caches, at length.

load ../helpers

@test "2,000 random histories" {
	"$PYTHON" "$ROOT/tests/oracle/histories.py" "$SEED" 2000 | sed 's/^/# /' >&3
}

@test "1,000 random steps give the same with and without --full" {
	"$PYTHON" "$ROOT/tests/oracle/shortway.py" "$SEED" 1000 | sed 's/^/# /' >&3
}
