# usage: COMMAND --help | awk -v shell=bash|zsh -f completion.awk
# Writes the command's completion from the layout of lib/cli/help.c, where two
# spaces end an option's synopsis.

function add(synopsis, description) {
	count++
	if (synopsis ~ /^-[^-]/)
		short[count] = substr(synopsis, 1, 2)
	match(synopsis, /--[a-z0-9-]+/)
	long[count] = substr(synopsis, RSTART, RLENGTH)
	value[count] = substr(synopsis, RSTART + RLENGTH)
	optional[count] = value[count] ~ /^\[/
	gsub(/^ |^\[=|\]$/, "", value[count])
	help[count] = description
}

function is_file(name) {
	return name ~ /^(FILE|KEY|PATH|PEM)$/
}

# Where there are no replies, bash offers files unless it is told otherwise.
function bash_action(name) {
	if (is_file(name))
		return ":"
	return "compopt +o default" (name == "DIR" ? " -o dirnames" : "")
}

function bash(    handler, i, all) {
	handler = "_" command
	gsub(/-/, "_", handler)
	print handler "() {"
	print "\tlocal option=$3"
	print "\t# Bash makes a word of the = in --option=value."
	print "\tif [[ $option == = ]]; then"
	print "\t\toption=${COMP_WORDS[COMP_CWORD - 2]}="
	print "\telif [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then"
	print "\t\toption+=="
	print "\tfi"
	print "\tcase $option in"
	for (i = 1; i <= count; i++) {
		all = all " " long[i]
		if (value[i] == "")
			continue
		printf "\t%s%s%s=) %s ;;\n", short[i] == "" ? "" : short[i] " | ",
		    optional[i] ? "" : long[i] " | ", long[i],
		    bash_action(value[i])
	}
	print "\t*)"
	print "\t\t[[ $2 == -* ]] || return 0"
	print "\t\tCOMPREPLY=($(compgen -W '" substr(all, 2) "' -- \"$2\"))"
	print "\t\t;;"
	print "\tesac"
	print "}"
	print "complete -o default -F " handler " " command
}

function zsh_action(name) {
	return is_file(name) ? "_files" : name == "DIR" ? "_files -/" : " "
}

function zsh_text(text) {
	gsub(/\[|\]|:|\\/, "\\\\&", text)
	gsub(/'/, "'\"'\"'", text)
	return text
}

# --help does not say which options may be repeated, so all may.
function zsh(    i, rest) {
	print "#compdef " command
	print "_arguments -s -S \\"
	for (i = 1; i <= count; i++) {
		rest = help[i] == "" ? "" : "[" zsh_text(help[i]) "]"
		if (value[i] != "")
			rest = rest (optional[i] ? "::" : ":") \
			    zsh_text(value[i]) ":" zsh_action(value[i])
		if (short[i] != "")
			printf "\t'*%s%s%s' \\\n", short[i],
			    value[i] == "" ? "" : "+", rest
		printf "\t'*%s%s%s' \\\n", long[i],
		    value[i] == "" ? "" : optional[i] ? "=-" : "=", rest
	}
	print "\t'*:file:_files'"
}

NR == 1 { command = $2 }
/^More options/ { shared = 1 }
/^  -/ {
	n = split(substr($0, 3), fields, /  +/)
	if (!shared)
		add(fields[1], fields[2])
	for (f = 1; shared && f <= n; f++)
		add(fields[f], "")
}

END {
	if (count == 0)
		exit 1
	if (shell == "bash")
		bash()
	else
		zsh()
}
