#!/usr/bin/env bats
# zone-keys.

load ../helpers
load ../roll

prepare() {
	prepare_gate
}

iso() {
	date -u -d "@$((START + $1))" +%Y-%m-%dT%H:%M:%SZ
}

@test "any folder: every zone's keys, their times and their DS" {
	make_keys a.test
	dsso-gen --ds "$KSK.key" | cut -f 1,4,5 >wanted
	old=$(zone-keygen -K keys --now $((START - 1)) --inactive $((START + 60)) b.test)
	rm "$old.private"
	exits 0 zone-keys -K keys --now "$START"
	has "^$(tag "$KSK") +KSK +13 +active +yes +no +keys +-" out
	has "^$(tag "$ZSK") +ZSK +13 +active +yes +no +data +-" out
	has "^  $(stamp 60)  stop signing with CSK $(tag "$old")" out
	zone-keys -K keys --ds a.test | cut -f 1,4,5 | cmp - wanted
	same "$(zone-keys -K keys --now "$START" --json | jq -r .zone | xargs)" 'a.test. b.test.'
	refuses 'keys has no key of c.test' zone-keys -K keys c.test
	refuses "several zones" zone-keys -K keys --ledger ledger
	refuses 'nowhere' zone-keys -K nowhere --policy default a.test
}

@test "no DS before it is safe" {
	policy csk
	steps 0 'make CSK,publish CSK,sign with CSK'
	exits 1 plan zone-keys "$WEEK" --ds
	empty out
	exits 1 zone-keys -K keys --now "$START" --ds
	same "$(shown 0 '.keys[0] | [.next, .next_time, .waits_for] | join(" ")')" \
		"sync-publish $(iso $((DATA + SAFETY))) cached-data"
}

@test "a KSK rollover: the forecast, and the wait for the parent until it ends" {
	settled ksk zsk
	old=$(tag_of KSK)
	plan zone-roll 0 --start ksk
	same "$(shown 0 '.keys[] | select(.next == "sync-publish").waits_for')" publication
	publish 0
	snapshot >before
	same "$(shown 0 '.forecast[:3][] | "\(.time) \(.step)"')" \
		"$(iso $((KEYS + SAFETY))) sync-publish
$(iso $((KEYS + SAFETY))) sync-delete
$(iso $((KEYS + DS + 2 * SAFETY))) delete"
	same "$(plan zone-keys "$DAY" --ds | cut -f 5)" "$(rdata published - CDS)"
	snapshot | cmp - before

	steps "$DAY" 'publish the CDS of KSK,withdraw the CDS of KSK'
	exits 0 plan zone-keys "$WEEK"
	has "^$old +KSK +13 +retiring .* delete, waits for the parent" out
	has "waiting for the parent to remove the DS of KSK $old" out
	same "$(shown "$WEEK" '[.keys[].parent | values] | sort | join(" ")')" 'add remove'
	same "$(plan zone-keys "$WEEK" --ds | cut -f 5)" "$(rdata published - CDS)"
	follow
	same "$(shown "$WEEK" '[.keys[].parent | values] | length')" 0
	same "$(shown "$WEEK" ".keys[] | select(.tag == $old).waits_for")" cached-ds
}

@test "the timeline has a bar for each key, and for the next" {
	settled ksk 'zsk 30d'
	exits 0 plan zone-keys 0 --timeline
	has '^KSK [0-9]+ +\|#{64}\|$' out
	has '^ZSK [0-9]+ +\|=+-? +\|$' out
	has '^the new ZSK \| +-?=+\|$' out
	lacks '.{80}' out
}

@test "odd names stay text in JSON" {
	zone-keygen -K 'a"b' 'x\"y.test'
	same "$(zone-keys -K 'a"b' --json | jq -r '.zone, .keys[0].file[:4]' | paste -s)" \
		$'x\\"y.test.\ta"b/'
}
