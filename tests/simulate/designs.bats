#!/usr/bin/env bats
# The drafts by policy, at length.

load ../helpers

@test "five years of a folder with every design" {
	DESIGN_DAYS=1826 bats --tap -f 'every design' "$ROOT/tests/publish/designs.bats" >report ||
		{ cat report && false; }
	has '^ok 1 ' report
}
