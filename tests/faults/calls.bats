#!/usr/bin/env bats
# Injected faults: failed calls, and signals at each step.

load ../helpers
load ../faults

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
	SIGN=(zone-sign -K keys --now 2027-01-01)
	mkdir dir
	echo 'the old file' >old
	cp old dir/target
}

# Judges for sweep.
old_or_new() {
	holds dir/target wanted && cp old dir/target && return
	(($1 != 0)) && holds dir/target old
}

old_or_new_and_tidy() {
	old_or_new "$1" && only dir target
}

stopped_and_tidy() {
	(($1 == 0 || $1 > 128)) && old_or_new_and_tidy "$1"
}

# The gate keeps a hidden ledger beside the file.
gated_or_explained() {
	rm -f dir/.target.ledger && new_or_explained "$1"
}

# Only success replaces the file.
new_or_explained() {
	if (($1 == 0)); then
		old_or_new_and_tidy 0
	else
		(($1 == 2)) && has 'No space left' err && holds dir/target old && only dir target
	fi
}

@test "SIGKILL at any step leaves the whole old file or the whole new one" {
	"${SIGN[@]}" example.zone >wanted
	SIGNAL=KILL sweep file 1 old_or_new "${SIGN[@]}" -f dir/target example.zone
}

@test "SIGINT, SIGTERM and SIGHUP leave no temporary file, even if they come twice" {
	"${SIGN[@]}" example.zone >wanted
	for signal in INT TERM HUP; do
		SIGNAL=$signal sweep file 1 stopped_and_tidy "${SIGN[@]}" -f dir/target example.zone
	done
}

@test "a signal while workers run ends the command by that signal" {
	hosts 20000 >big.zone
	SIGNAL=TERM exits 143 inject write 3 zone-cat -j 4 --sort -f dir/target big.zone
	holds dir/target old
	only dir target
}

keys_are_whole() {
	only keys "${FILES[@]##*/}" && has '^PrivateKey: ' "$ZSK.private" && has DNSKEY "$ZSK.key"
}

@test "a signal or a full disk while a key's times change leaves no copy of it" {
	FILES=(keys/*)
	SIGNAL=TERM sweep file 1 keys_are_whole zone-keygen --set "$ZSK" --inactive 2030-01-01
	sweep file 1 keys_are_whole zone-keygen --set "$ZSK" --inactive 2031-01-01
}

@test "a full disk leaves both files of a new key, or neither" {
	mkdir new
	sweep file 1 both_files_or_none zone-keygen -K new example.test
}

@test "a full disk at any step is an error, and leaves the old file" {
	"${SIGN[@]}" example.zone >wanted
	sweep file 1 new_or_explained "${SIGN[@]}" -f dir/target example.zone
	sweep file 1 right_or_failed "${SIGN[@]}" example.zone
	sweep file 1 gated_or_explained zone-verify --now 2027-01-01 --pass -f dir/target wanted
}

@test "a failed read is never taken for the end of a file" {
	"${SIGN[@]}" example.zone >wanted
	sweep read 1 right_or_failed "${SIGN[@]}" example.zone
}

no_worker() {
	if (($1 == 0)); then
		cmp dir/target wanted
	else
		(($1 == 2)) && has 'cannot start a worker: .* \(try -j 1\)' err && holds dir/target old
	fi && only dir target && cp old dir/target
}

@test "a thread that cannot start is an error that names the cure" {
	hosts 30000 >big.zone
	zone-cat -j 1 --sort big.zone >wanted
	sweep thread 1 no_worker zone-cat -j 2 --sort -f dir/target big.zone
	refuses 'cannot start a worker' inject thread 1 "${SIGN[@]}" -j 2 big.zone
}

spill_failed() {
	only spill || return
	if (($1 == 0)); then cmp out wanted; else (($1 == 2)) && [[ -s err ]]; fi
}

@test "a full or failing TMPDIR is a clear error, and nothing stays there" {
	hosts 30000 >big.zone
	zone-cat --sort big.zone >wanted
	mkdir spill
	export TMPDIR=$WORK/spill
	SORT=(zone-cat -j 1 --sort --memory 1M big.zone)
	refuses "cannot write a temporary file in $TMPDIR: No space.*see TMPDIR and --memory" \
		inject write 2 "${SORT[@]}"
	rm hit.2
	sweep file 23 spill_failed "${SORT[@]}"
	sweep read 17 spill_failed "${SORT[@]}"
	# Without O_TMPFILE the file has a name, for a moment.
	inject file 1 "${SORT[@]}" | cmp - wanted
	SIGNAL=KILL exits 137 inject write 3 "${SORT[@]}"
	only spill
}

# cut_short KIND N COMMAND...: that command fails, and so does the signer that
# reads its output, after the file $BESIDE if that is set.
cut_short() {
	{ inject "$@" 2>first.err || echo $? >first.status; } |
		exits 2 "${SIGN[@]}" -f dir/target ${BESIDE:+"$BESIDE"} -
	rm first.status
	holds dir/target old
}

@test "no failure of zone-cat lets the signer after it publish" {
	hosts 5000 >big.zone
	for n in 1 2 3 16 17 18 40; do
		for signal in '' KILL TERM; do
			SIGNAL=$signal cut_short write "$n" zone-cat big.zone
		done
	done
	SIGNAL=KILL cut_short write 9 zone-cat --sort big.zone
	SIGNAL=SEGV cut_short write 9 zone-cat --sort big.zone
}

@test "no failure of a generator lets the signer after it publish" {
	seq -f "child%.0f.example.test. 60 DNSKEY $(zone-cat "$KSK.key" | cut -f 5)" 200 >child.keys
	BESIDE=example.zone
	for n in 1 2 4; do
		SIGNAL=KILL cut_short write "$n" dsso-gen --ds child.keys
		cut_short write "$n" dsso-gen --ds child.keys
	done
}

@test "a command that holds a secret leaves no core file" {
	ulimit -S -c hard
	host=$(zone-keygen --host host.example.test)
	head -c 12 /dev/zero >message
	for command in "${SIGN[*]} example.zone" 'so-signzone -K keys example.zone' \
		'zone-keygen -K keys other.test' "osig-sign -k $ZSK $KSK.key" \
		"sig0-sign -k $host message"; do
		read -ra words <<<"$command"
		{ SIGNAL=ABRT inject write 1 "${words[@]}" >out || same $? 134; } 2>err
		has Aborted err
		lacks 'core dumped' err
	done
}

@test "a command that holds a secret has forbidden core files before it reads" {
	ulimit -S -c hard
	mkfifo input
	"${SIGN[@]}" input >out 3>&- &
	{
		has '^Max core file size +0 +0 ' "/proc/$!/limits"
		cat example.zone
	} >input
	wait $!
}
