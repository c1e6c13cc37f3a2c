# Running commands under tests/shim/fault.c.

# inject KIND N COMMAND...: the Nth call of that kind fails, or brings $SIGNAL.
inject() {
	LD_PRELOAD=$ZW_BUILD/shim/fault.so FAULT_KIND=$1 FAULT_AT=$2 \
		FAULT_SIGNAL=${SIGNAL:+$(kill -l "$SIGNAL")} FAULT_NOTE=$WORK/hit.$2 "${@:3}"
}

# sweep KIND STEP JUDGE COMMAND...: injects at every STEPth call, until the
# command makes no more.  JUDGE gets each exit status, and the files out and err.
# FAULT_STEP=1 in the environment leaves out no call, and takes minutes.
sweep() (
	for ((n = 1; ; n += ${FAULT_STEP:-$2})); do
		code=0
		{ inject "$1" "$n" "${@:4}" >out; } 2>err || code=$?
		[[ -e hit.$n ]] || break
		if hung "$code" "$1" "$n" || ! "$3" "$code"; then
			echo "status $code after $1 fault $n${SIGNAL:+ (SIG$SIGNAL)}: ${*:4}"
			head -n 5 err
			return 1
		fi
	done
	rm -f hit.*
	((n > 1)) && same "$code" 0 && "$3" 0
)

# hung STATUS KIND N: whether the shim's watchdog fired.  OpenSSL 4.0 deadlocks
# in its own start-up if its very first allocation fails, so that one is excused.
hung() {
	(($1 == 142)) && [[ "$2 $3" != 'crypto 1' ]]
}

# Judges.  Success means the output that is wanted, and failure has a message.
right_or_failed() {
	if (($1 == 0)); then holds out wanted; else [[ -s err ]] && (($1 <= 2)); fi
}

# A key has been made in new/, or nothing has.
both_files_or_none() {
	local made=(new/*.*)

	if [[ -e ${made[0]} ]]; then
		((${#made[@]} == 2)) && [[ -s ${made[0]} && -s ${made[1]} ]] && rm new/*
	else
		(($1 != 0))
	fi
}

# holds FILE OTHER: whether two text files are the same, without a process.
holds() {
	local a b

	IFS= read -rd '' a <"$1" || true
	IFS= read -rd '' b <"$2" || true
	[[ $a == "$b" ]]
}

# only DIR NAME...: the folder has these entries, hidden ones included.
only() {
	local GLOBIGNORE=.:.. entries

	entries=("$1"/*)
	[[ -e ${entries[0]} ]] || entries=()
	[[ -d $1 ]] && same "[${entries[*]##*/}]" "[${*:2}]"
}

# hosts COUNT: a zone of about 40 octets a name.
hosts() {
	cat "$TESTDATA/example.zone"
	seq -f 'host%.0f A 192.0.2.100' "$1"
}
