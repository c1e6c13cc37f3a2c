#!/usr/bin/env bats
# Where output goes, and what becomes of it when something fails.

load ../helpers
load ../faults

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
	SIGN=(zone-sign -K keys --now 2027-01-01)
	mkdir dir
}

@test "-f follows symbolic links, also to a file that is yet to be made" {
	zone-cat example.zone >wanted
	ln -s target dir/inner
	ln -s dir/inner outer
	zone-cat -f outer example.zone
	cmp dir/target wanted
	chmod 640 dir/target
	ln -s "$WORK/outer" dir/absolute
	zone-cat -f dir/absolute --type SOA example.zone
	same "$(cut -f 4 dir/target) $(stat -c %a dir/target)" 'SOA 640'
	[[ -L outer && -L dir/inner && -L dir/absolute ]]
	only dir absolute inner target
	ln -s loop loop
	refuses 'cannot write loop: Too many levels' zone-cat -f loop example.zone
}

@test "the output may be the input" {
	hosts 10000 >dir/zone
	zone-cat dir/zone >wanted
	zone-cat -f dir/zone dir/zone
	cmp dir/zone wanted
	zone-cat -f example.zone example.zone
	"${SIGN[@]}" --serial increment example.zone >wanted
	"${SIGN[@]}" -f example.zone example.zone
	cmp example.zone wanted
}

@test "a FIFO and /dev/stdout are written, not replaced" {
	zone-cat example.zone >wanted
	mkfifo fifo
	zone-cat -f fifo example.zone 3>&- &
	cmp fifo wanted
	wait $!
	[[ -p fifo ]]
	echo first >log
	zone-cat -f /dev/stdout example.zone >>log
	same "$(cat log)" "first"$'\n'"$(cat wanted)"
}

@test "a pipe gets the same bytes as a file, however long the lines are" {
	hosts 2000 >big.zone
	printf 'long TYPE999 \\# 9000 %018000d\nlast A 192.0.2.1\n' 0 >>big.zone
	zone-cat -f wanted big.zone
	zone-cat big.zone | cmp - wanted
}

@test "an output that cannot be written is an error" {
	refuses 'cannot write /dev/full: No space' "${SIGN[@]}" -f /dev/full example.zone
	refuses 'cannot write dir: Is a directory' zone-cat -f dir example.zone
	refuses 'cannot write none/x: No such file' zone-cat -f none/x example.zone
	refuses 'standard output: No space' bash -c 'zone-cat example.zone >/dev/full'
	refuses 'standard output: Bad file' bash -c 'zone-cat example.zone >&-'
	hosts 10000 >big.zone
	refuses 'cannot write dir/x: File too large' \
		bash -c 'ulimit -f 200; zone-cat -f dir/x big.zone'
	only dir
}

@test "a closed pipe is a failure, whether or not SIGPIPE is ignored" {
	hosts 10000 >big.zone
	exits 141 bash -o pipefail -c 'env --default-signal=PIPE zone-cat big.zone | true'
	refuses 'standard output: Broken pipe' \
		bash -o pipefail -c 'env --ignore-signal=PIPE zone-cat big.zone | true'
}

@test "a command whose reader has stopped still ends on SIGTERM" {
	hosts 10000 >big.zone
	mkfifo fifo
	zone-cat -f fifo big.zone 3>&- &
	{
		read -r
		kill $!
		wait $! || status=$?
	} <fifo
	same "$status" 143
}

@test "a TMPDIR that cannot be used is a clear error" {
	hosts 30000 >big.zone
	for place in "$WORK/missing" "$WORK/big.zone"; do
		refuses "cannot create a temporary file in $place: .*see TMPDIR and --memory" \
			env TMPDIR="$place" zone-cat --sort --memory 1M -f dir/x big.zone
	done
	only dir
}

@test "a late error in the input stops the rest of the pipe" {
	hosts 10000 >big.zone
	echo 'late A 192.0.2' >>big.zone
	{ zone-cat big.zone 2>first.err || true; } | tee seen |
		refuses 'the command that wrote this input failed' "${SIGN[@]}" -f dir/x
	same "$(wc -l <err) $(tail -n 1 seen)" "1 \$ERROR"
	{ dsso-gen missing.key 2>first.err || true; } |
		refuses 'did an earlier command fail' "${SIGN[@]}" -f dir/x example.zone -
	only dir
}

@test "a signer's output is refused when cut at any byte before its last newline" {
	printf '%s\n' 'a. 60 SOA . . 1 2 3 4 5' 'a. NS .' >small.zone
	zone-keygen -K small --seed test --ksk -a ED25519 --now 2000-01-01 a. >/dev/null
	so-signzone -K small small.zone >signed
	text=$(<signed)
	awk -v RS='\001' '{
		for (n = 0; n < length($0) - 1; n++) {
			printf "%s", substr($0, 1, n) >("dir/" n)
			close("dir/" n)
		}
	}' signed
	exits 2 zone-verify --so --each --json dir/*
	same "$(grep -c '"status":"error"' out)" "${#text}"
	for n in 1 19 20 $((${#text} / 2)) $((${#text} - 18)) $((${#text} - 1)); do
		head -c "$n" signed | exits 2 zone-cat example.zone -
		head -c "$n" signed | refuses 'cut off' zone-verify --so --pass
		cat "dir/$n" <(echo) signed >joined
		((n < 19)) || exits 2 zone-cat joined
	done
	printf %s "$text" | zone-verify --so
}

@test "no message quotes a private key, however it is damaged or misused" {
	secret=$(sed -n 's/^PrivateKey: //p' "$ZSK.private")
	cp "$ZSK.private" whole
	for damage in 's/^PrivateKey: /&!/' 's/^PrivateKey: //' 's/^PrivateKey:/Created:/' \
		's/^PrivateKey: .\{4\}/&&/' 's/^PrivateKey:/Algorithm:/; /^Algorithm: 13/d' \
		's/^PrivateKey:/Private-key-format:/; 1d' 's/^PrivateKey: /&BBBB/'; do
		sed "$damage" whole >"$ZSK.private"
		refuses "${ZSK##*+}" "${SIGN[@]}" -v example.zone
		cat err >>said
	done
	cp whole "$ZSK.private"
	echo "\$INCLUDE whole" >includes.zone
	for command in 'zone-cat whole' 'zone-cat includes.zone' "dsso-gen $ZSK.private" \
		'zone-verify --anchor whole example.zone' 'zone-verify --json whole' \
		"${SIGN[*]} --previous whole example.zone"; do
		read -ra words <<<"$command"
		exits 2 "${words[@]}"
		cat out err >>said
	done
	cp whole "$ZSK.key"
	exits 2 "${SIGN[@]}" example.zone
	cat err >>said
	lacks "$(fold -w 8 <<<"${secret:0:40}" | sed 's/+/[+]/g' | paste -sd '|')" said
}

@test "a private key that others can read gets a warning" {
	same "$(stat -c %a "$ZSK.private")" 600
	exits 0 "${SIGN[@]}" example.zone
	[[ ! -s err ]]
	chmod 604 "$ZSK.private"
	exits 0 "${SIGN[@]}" example.zone
	has "warning: .*${ZSK##*+}.private: others can read this key" err
}
