#!/usr/bin/env bats
# Short runs of what tests/simulate plays at length.

load ../helpers

@test "seeded lives of rollovers, against a model of caches" {
	"$PYTHON" "$ROOT/tests/oracle/rollovers.py" "${SEED:-1}" 60 csk overlap
}

@test "seeded steps give the same with and without --full" {
	"$PYTHON" "$ROOT/tests/oracle/shortway.py" "${SEED:-1}" 40
}
