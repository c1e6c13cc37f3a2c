# For the suites of zone-ksr, which also load helpers.bash.
# shellcheck disable=SC2034 # the suites use these variables

# A policy in split.conf, and its KSK in ksks/.
split_policy() {
	echo 'dnssec-policy split { offline-ksk yes; keys { ksk lifetime unlimited algorithm 13;
		zsk lifetime 30d algorithm 13; }; };' >split.conf
	KSK=$(zone-keygen --ksk -K ksks --seed test --now 2000-01-01 example.test)
}

# request OPTION...: with the ZSKs in zsks/.
request() {
	zone-ksr request -q -K zsks --policy split.conf "$@" example.test
}
