#!/usr/bin/env bats
# Limits of the machine, and OpenSSL as others configure it.

load ../helpers
load ../faults

prepare() {
	cp "$TESTDATA/example.zone" .
	make_keys example.test
}

# grouped LINE FILE VALUE COMMAND...: in the control group that LINE names.
grouped() {
	rm -rf fake
	mkdir -p fake/proc/self "fake/sys/fs/cgroup/${2%/*}"
	echo "$1" >fake/proc/self/cgroup
	echo "$3" >"fake/sys/fs/cgroup/$2"
	FAKE_ROOT=fake LD_PRELOAD=$ZW_BUILD/shim/cgroup.so "${@:4}"
}

@test "the default memory heeds control groups of both versions" {
	hosts 60000 >big
	set -- env TMPDIR=/nonexistent zone-cat --sort big
	exits 0 grouped 0::/a/b a/memory.high max "$@"
	refuses 'temporary file' grouped 0::/a/b a/memory.high 2000000 "$@"
	refuses 'temporary file' grouped 4:memory:/a/b memory/a/memory.limit_in_bytes 2000000 "$@"
}

@test "the default memory fits ulimit -v and -d" {
	hosts 1500000 >big
	for limit in -v -d; do
		(ulimit $limit 110000 && zone-cat -q --sort -j 8 -f /dev/null big)
	done
}

@test "wide delegations stay within --memory" {
	{
		echo "\$ORIGIN test."
		seq -f 'c 60 NS n%g.c' 1000
		seq -f "c 60 DS %g 13 2 $(printf %064d 0)" 900
		seq -f 'd%.0f 60 NS n.d' 150000
		echo 'n.d 60 A 192.0.2.1'
	} >wide
	(ulimit -d 40000 && deleg-ds-encode -j 2 --memory 8M --parent test --from-ns wide) | wc -l >count
	same "$(cat count)" 151000
}

# configure LINE...: OpenSSL's default provider, and more settings.
configure() {
	export OPENSSL_CONF=$WORK/openssl.cnf
	printf '%s\n' 'openssl_conf = init' '[default_sect]' 'activate = 1' '[init]' "$@" >openssl.cnf
}

@test "a FIPS provider turns the direct curve calls off" {
	set -- zone-sign -K keys --now 2027-01-01 example.zone
	same "$("$@")" "$("$@")"
	configure 'providers = list' '[list]' 'default = default_sect' 'fips = fips_sect' \
		'[fips_sect]' "module = $ZW_BUILD/shim/provider.so" 'activate = 1'
	"$@" >one
	"$@" >two
	exits 1 cmp one two
}

@test "an algorithm that OpenSSL has switched off is trouble, not a fault" {
	zone-sign -K keys example.zone >signed
	configure 'alg_section = algorithms' '[algorithms]' 'default_properties = provider=none'
	refuses 'algorithm 13 is switched off' zone-verify signed
	refuses 'algorithm 13 is switched off' zone-sign -K keys example.zone
	refuses 'algorithm 13 is switched off' so-validate --anchor "$KSK.key" example.test SOA signed
}

gives_cause() {
	! grep -E 'no reason|malloc|unsupported|unknown|suspect|not verify' err
}

@test "OpenSSL's lack of memory is named" {
	sweep crypto 97 gives_cause zone-sign -K keys example.zone
}

key_is_whole_or_absent() {
	local key

	for key in new/*.key; do
		[[ ! -e $key ]] || zone-sign -k "$key" example.zone >/dev/null || return
	done
	rm -rf new
}

@test "a killed zone-keygen leaves no part of a key to sign with" {
	SIGNAL=KILL sweep file 1 key_is_whole_or_absent zone-keygen --ksk -K new example.test
}
