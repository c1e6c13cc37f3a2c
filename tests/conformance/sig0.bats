#!/usr/bin/env bats
# Requests that nsupdate, Net::DNS, mDNSResponder and OpenThread signed.

load ../helpers

@test "every capture verifies at its time, and none with another ID" {
	local count=0 clock

	cat "$ZW_DATA"/sig0/*.key >keys
	while IFS=$'\t' read -r file signer _ time _; do
		[[ $file == *.bin ]] || continue
		clock=(--now "$time")
		if [[ $time == - ]]; then clock=(--ignore-time); fi
		exits 0 sig0-verify -v --key keys "${clock[@]}" --print "$ZW_DATA/sig0/$file"
		has 'opcode: UPDATE' out
		grep -qiF "by $signer" err
		exits 1 sig0-verify --key keys "$ZW_DATA/sig0/$file" --now 2020-01-01
		exits 1 sig0-verify --key keys "${clock[@]}" \
			<(printf xx && tail -c +3 "$ZW_DATA/sig0/$file")
		count=$((count + 1))
	done <"$ZW_DATA/sig0/MANIFEST.tsv"
	((count >= 10))
}
