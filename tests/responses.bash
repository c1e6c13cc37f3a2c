# Validating from what zone-answer sends, for suites that also load helpers.bash.

# gather FORM COMMAND ARGUMENT... -- ZONEFILE...: fills the file "responses" until
# the validator has no more questions.  FORM is --tcp or --print.
gather() {
	local form=$1 command=() queries name type rounds=0

	shift
	while [[ $1 != -- ]]; do
		command+=("$1")
		shift
	done
	: >"$WORK/responses"
	while "${command[@]}" --responses "$WORK/responses" --next >"$WORK/questions"; do
		((++rounds < 30)) || return
		queries=()
		while read -r name type _; do
			queries+=(--query "$name $type")
		done <"$WORK/questions"
		zone-answer -q "$form" "${queries[@]}" "${@:2}" >>"$WORK/responses" || return
	done
	((rounds > 0))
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
