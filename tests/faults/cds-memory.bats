#!/usr/bin/env bats
# Injected faults: zone-cds lacks memory.

load ../helpers
load ../faults

# A want of memory is trouble, and never a child's refusal.
whole_or_nothing() {
	case $1 in
	0) holds out wanted ;;
	1) [[ $(<err) == 'virtual memory exhausted.' ]] ;; # popt's own exit
	*) [[ -s err ]] && (($1 == 2)) ;;
	esac
}

@test "a failed allocation never changes the parent that is written" {
	"$PYTHON" "$ROOT/tests/oracle/cds.py" 1800000000
	cat roll.ds delete.ds - >parent <<-END
		roll._deleg.test. 60 DELEG 1 . ds=$(rdata roll.ds - DS | tr ' ' :)
	END
	cds=(zone-cds -q -j 1 --now 1800000000 --parent parent --state state --allow delete
		roll.dig delete.dig)
	"${cds[@]}" >wanted
	sweep alloc 2 whole_or_nothing "${cds[@]}"
}
