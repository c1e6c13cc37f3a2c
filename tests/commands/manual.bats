#!/usr/bin/env bats
# What holds for every command and its page.

load ../helpers

commands() {
	basename -s .c "$ROOT"/cmd/*.c
}

@test "--help fits a screen and ends with an example" {
	for command in $(commands); do
		exits 0 "$command" --help
		(($(wc -l <out) <= 24))
		lacks '.{80}' out
		tail -n 2 out >last
		has '^Example:' last
		has "$command" last
	done
}

@test "--version names the command" {
	for command in $(commands); do
		exits 0 "$command" -V
		has "^$command \\(Zonewright\\) [0-9]+\\.[0-9]+\\.[0-9]+$" out
	done
}

@test "an unknown option is exit 2" {
	for command in $(commands); do
		refuses "^$command: --nonsense: unknown option" "$command" --nonsense
	done
}

@test "no option drops one path for another" {
	repeatable='(zone-sign|so-signzone|sig0-verify) --(ref-)?key|(validate|verify|prove) --anchor'
	repeatable+='|so-validate --cert|zone-roll --compromised|zone-verify --(ref|peer)|talink-walk --history'
	repeatable+='|validate --responses|zone-prove --ref|zone-publish --(peer|include-dir)'
	for command in $(commands); do
		"$command" --help | sed "1d; s/--[a-z-]* [A-Z]*/\n$command &/g"
	done | grep -E '^[a-z0-9-]+ --[a-z-]+ (FILE|DIR|PATH|PEM|KEY|URI)( |$)' |
		grep -Ev "($repeatable) " >paths
	has '^zone-sign --key-dir ' paths
	while read -r command option _; do
		refuses "$option can be given only once" "$command" "$option" a "$option" b
	done <paths
}

@test "-f does not overwrite a private key" {
	make_keys example.test
	refuses '\[overwrite\]' zone-cat -f "$KSK.private" "$KSK.key"
	has ^PrivateKey "$KSK.private"
}

@test "each page has every option, and the exit statuses" {
	for command in $(commands); do
		has '^\.Sh EXIT STATUS' "$ROOT/man/$command.1"
		for option in $("$command" --help | sed -n '/^  -/p' | grep -o -- '--[a-z0-9-]*'); do
			has "Fl -${option#--}( |$)" "$ROOT/man/$command.1"
		done
	done
}

@test "each page opens with a use, which runs as printed, as do its examples" {
	mkdir fixtures
	(cd fixtures && manual_fixtures)
	for command in $(commands); do
		echo "$command(1)"
		cp -a fixtures "$command"
		sed '/^\.Ed/q' "$ROOT/man/$command.1" >opening
		(($(sed -n '/^\.Sh DESCRIPTION/,$p' opening | wc -l) < 16))
		"$ROOT/tests/tools/examples" opening DESCRIPTION >use
		has "$command" use
		"$ROOT/tests/tools/examples" "$ROOT/man/$command.1" EXAMPLES >>use
		(cd "$command" && bash -e -o pipefail ../use)
	done
}

@test "the overview and the README name every command" {
	for command in $(commands); do
		has "Xr $command 1" "$ROOT/man/zonewright.7"
		has "^\\| [^|]*\`$command\`" "$ROOT/README.md"
	done
}

# mdoc would take the word for a macro, and print "No run" as "run".
@test "no list item loses its first word" {
	cat "$ROOT"/man/* >pages
	lacks '^\.(Ss|It|It .* Ta) (An|At|Do|In|No|So) ' pages
}

@test "the README's job is that of the recipes" {
	job() { sed -n '/^cat > publish/,/^chmod/p'; }

	same "$(job <"$ROOT/README.md")" \
		"$("$ROOT/tests/tools/examples" "$ROOT/man/zonewright-recipes.7" 'The job' | job)"
}

@test "the page of rules has each rule once, with a star if --allow takes it" {
	sed -nE 's/^\tRULE\(\w+, "(.*)", (0|ZW_OF_NOTICE)\).*/\1/p; t
		s/^\tRULE\(\w+, "(.*)",.*/\1 No */p' "$ROOT/lib/base/rules.h" | sort >table
	has '^key-early No \*$' table
	same "$(wc -l <table)" "$(grep -c $'^\tRULE(' "$ROOT/lib/base/rules.h")"
	sed -n 's/^\.It Cm //p' "$ROOT/man/zonewright-rules.7" | sort | diff table -
}

@test "each rule has a cause, and then a cure" {
	awk '/^\.(It|El)/ { if (rule && !(cause && cure)) print rule; rule = cause = cure = parted = 0 }
		/^\.It/ { rule = $3; next }
		/^\.br/ { parted = 1; next }
		{ if (parted) cure = 1; else cause = 1 }' "$ROOT/man/zonewright-rules.7" >incomplete
	empty incomplete
}

@test "the page of policies has every option" {
	sed -n '/^const struct zw_kasp_option /,/^};/s/^\t{ "\([^"]*\)".*/\1/p' \
		"$ROOT/lib/state/policy_options.c" | grep -vx keys >options
	has '^trust-history$' options
	while read -r option; do
		has "^\\.(It Cm|It|Cm) $option( |$)" "$ROOT/man/zonewright-policy.5"
	done <options
}

@test "the helpers take nothing for no evidence" {
	: >blank
	echo text >full
	for check in 'lacks x blank' 'lacks x missing' 'lacks ( full' 'lacks text full' \
		'empty missing' 'empty full' 'same'; do
		# shellcheck disable=SC2086 # a command and its words
		exits 1 $check
	done
	exits 1 same '' ''
	lacks other full
	empty blank
}
