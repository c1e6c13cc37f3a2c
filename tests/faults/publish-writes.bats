#!/usr/bin/env bats
# zone-publish, with a failure or a kill as it writes.

load ../helpers
load ../faults
load ../publish

@test "a full disk or a kill loses nothing; tests/simulate has every write" {
	sweep_both 13
}
