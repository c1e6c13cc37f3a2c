#!/usr/bin/env bats
# A short run of what tests/simulate/rollovers.bats plays for ten years.

load helpers

@test "seeded lives of rollovers, against a model of caches" {
	"$PYTHON" "$ROOT/tests/oracle/rollovers.py" "${SEED:-1}" 60 csk overlap
}
