# Validating from what zone-answer sends, for suites that also load helpers.bash.

DELEG=(deleg-validate --anchor test.ds)

# gather FORM COMMAND ARGUMENT... -- ZONEFILE...: fills the file "responses" until
# the validator has no more questions.  FORM is --tcp or --print.
gather() {
	: >"$WORK/responses"
	ask_on "$@" && [[ -s $WORK/responses ]]
}

# ask_on: the same, but keeps the responses that are there.
ask_on() {
	local form=$1 command=() queries name type flags rounds=0

	shift
	while [[ $1 != -- ]]; do
		command+=("$1")
		shift
	done
	while "${command[@]}" --responses "$WORK/responses" --next >"$WORK/questions"; do
		((++rounds < 30)) || return
		queries=()
		while read -r name type flags; do
			queries+=(--query "$name $type")
			[[ $flags != *+ednsflags=0x2000 ]] || queries+=(--de)
		done <"$WORK/questions"
		zone-answer -q "$form" "${queries[@]}" "${@:2}" >>"$WORK/responses" || return
	done
}

# forge 'NAME TYPE' PROGRAM: prints the text in "responses" with an awk PROGRAM
# applied to the records and the header of that response, and its counts mended.
forge() {
	awk -v question=";$1" '
		function flush(   i, n, mine, section, count, line) {
			for (i = 1; i <= held; i++)
				if (split(lines[i], n) == 3 && n[1] " " n[3] == question)
					mine = 1
			for (i = 1; i <= held; i++) {
				$0 = lines[i]
				if (mine) { '"$2"' }
				changed = changed || $0 != lines[i]
				if ($3 == "SECTION:")
					section = $2
				else if ($0 ~ /^[^;]/)
					count[section] += split($0, n, "\n")
				lines[i] = $0
			}
			for (i = 1; i <= held; i++) {
				line = lines[i]
				sub(/ANSWER: [0-9]+/, "ANSWER: " count["ANSWER"] + 0, line)
				sub(/AUTHORITY: [0-9]+/, "AUTHORITY: " count["AUTHORITY"] + 0, line)
				print line
			}
			held = 0
		}
		/HEADER/ { header = $0; flush(); $0 = header }
		{ lines[++held] = $0 }
		END { flush(); exit !changed }' "$WORK/responses"
}

# judged WORD NAME TYPE FILE
judged() {
	local -A statuses=([Secure]=0 [Bogus]=1 [Indeterminate]=1 [Insecure]=3)

	exits "${statuses[$1]}" "${DELEG[@]}" -v --responses "$4" "$2" "$3" &&
		same "$(head -n 1 out)" "$1" && return
	cat out
	return 1
}

# forged WORD NAME TYPE PROGRAM [QUESTION]: after a change to that one response.
forged() {
	forge "${5:-$2. $3}" "$4" >forgery && judged "$1" "$2" "$3" forgery
}
