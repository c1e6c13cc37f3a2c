#!/usr/bin/env bats
# The three ways to install.  Every test runs after the sources are deleted.

load ../helpers

SHIPPED=$BATS_FILE_TMPDIR
ODD="$SHIPPED/it's an odd prefix"

setup_file() {
	local sources=$SHIPPED/sources

	unset MAKEFLAGS MAKELEVEL
	mkdir "$sources"
	cd "$sources" || return
	make -s -C "$ROOT" dist BUILD="$SHIPPED/dist"
	tar -xf "$SHIPPED"/dist/*.tar.gz
	mv zonewright-* unpacked
	# A repository of its own, so that the tests also run from a tarball.
	cp -a unpacked origin
	git -C origin init -q
	git -C origin add -f .
	git -C origin -c user.name=Test -c user.email=test@example.test commit -q -m Test
	git clone -q "file://$sources/origin" clone

	touch clone/tests/stray.private
	(umask 077 && make -s -C clone CC=gcc CFLAGS='-O0 -Werror' PREFIX="$ODD" install deb dist)
	mv clone/build/*.deb "$SHIPPED/package.deb"
	mv clone/build/*.tar.gz "$SHIPPED/from-clone.tar.gz"
	make -s -C unpacked CC=clang CFLAGS='-O0 -Werror' P11KIT= \
		DESTDIR="$SHIPPED/staged" PREFIX=/opt/zw install dist
	mv unpacked/build/*.tar.gz "$SHIPPED/from-tarball.tar.gz"
	cd / && rm -rf "$sources"
}

commands() {
	basename -s .c "$ROOT"/cmd/*.c
}

options() {
	"$ODD/bin/$1" --help | sed -n '/^  -/p' | grep -Eo '(  |, |\|)--[a-z0-9-]+' |
		grep -o -- '--.*' | sort -u
}

# main_job PREFIX: with that tree's commands and library, and no others.
main_job() {
	local bin=$1/bin keys

	for command in $(commands); do
		"$bin/$command" --version
	done
	ldd "$bin/zone-sign" | grep -F "=> $bin/../lib/zonewright/libzonewright.so"
	"$bin/../lib/zonewright/compat/dnssec-signzone" -V | grep -F Zonewright
	[[ ! -e $bin/dnssec-signzone ]]
	keys=$(mktemp -d -p .)
	rm -f signed # of other keys
	"$bin/zone-keygen" -K "$keys" --ksk example.test
	"$bin/zone-keygen" -K "$keys" example.test
	"$bin/so-signzone" -K "$keys" "$TESTDATA/example.zone" | "$bin/zone-verify" --so
	"$bin/zone-sign" -K "$keys" "$TESTDATA/example.zone" | "$bin/zone-verify" --pass -f signed
	peers_accept example.test signed
}

# works_anywhere PREFIX
works_anywhere() {
	main_job "$1"
	mv "$1" moved
	main_job "$WORK/moved"
	mv moved "$1"
}

@test "from a clone, with gcc: under any prefix, moved, and through a link" {
	works_anywhere "$ODD"
	refuses none.so "$ODD/bin/zone-keygen" --token "pkcs11:?module-path=$WORK/none.so" example.test
	ln -s "$ODD/bin/zone-cat" link
	./link "$TESTDATA/example.zone"
	silent find "$ODD" ! -perm -444 -o -perm /022
	for page in "$ROOT"/man/*; do
		cmp "$page" "$ODD/share/man/man${page##*.}/${page##*/}"
	done
}

@test "from the tarball, with clang and DESTDIR" {
	works_anywhere "$SHIPPED/staged/opt/zw"
}

@test "without p11-kit, a key in a token is refused with the reason" {
	PATH=$SHIPPED/staged/opt/zw/bin:$PATH
	[[ ! -e $SHIPPED/staged/opt/zw/lib/zonewright/tokens.so ]]
	refuses 'built without it' zone-keygen --token pkcs11:token=dns example.test
	make_keys example.test
	sed -i 's/^PrivateKey:.*/Label: pkcs11:token=dns/' "$KSK.private"
	refuses 'private: .*needs p11-kit' zone-sign -K keys "$TESTDATA/example.zone"
}

@test "from the package, whose dependencies are computed" {
	dpkg-deb --field "$SHIPPED/package.deb" Depends >depends
	for library in libc6 libssl libbsd0 libpopt0 libp11-kit0; do
		has "${library}[^ ,]* \\(>= " depends
	done
	same "$(dpkg-deb --contents "$SHIPPED/package.deb" | awk '{ print $1, $2 }' | sort -u | xargs)" \
		'-rw-r--r-- root/root -rwxr-xr-x root/root drwxr-xr-x root/root'
	dpkg-deb --raw-extract "$SHIPPED/package.deb" root
	(cd root && md5sum --quiet -c DEBIAN/md5sums)
	ls root/usr/share/{man/man1/zone-sign.1.gz,zsh/vendor-completions/_zone-sign}
	works_anywhere "$WORK/root/usr"
}

@test "the tarball is one folder of the same tracked files, with git or without" {
	tar -tf "$SHIPPED"/dist/*.tar.gz >files
	same "zonewright-$("$ODD/bin/zone-cat" -V | cut -d ' ' -f 3)" "$(cut -d / -f 1 files | sort -u)"
	same "$(tar -tf "$SHIPPED/from-clone.tar.gz")" "$(cat files)"
	cmp "$SHIPPED"/dist/*.tar.gz "$SHIPPED/from-tarball.tar.gz"
}

@test "uninstall needs no build, and takes only what install gave" {
	cp -a "$SHIPPED/staged" .
	touch staged/opt/zw/bin/other
	make -s -C "$ROOT" uninstall BUILD="$WORK/none" DESTDIR="$WORK/staged" PREFIX=/opt/zw
	same "$(find staged -type f -o -name '*zonewright*')" staged/opt/zw/bin/other
	cp -a "$SHIPPED/staged" home
	HOME=$WORK/home make -s -C "$ROOT" uninstall PREFIX=\~/opt/zw
	silent find home -type f
}

# bash_offers COMMAND WORD...: the replies to the last word, or what compopt got.
bash_offers() {
	# shellcheck disable=SC2016 # for the inner shell
	bash -c 'compopt() { echo "$*"; }
		source "$0/share/bash-completion/completions/$1"
		COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
		read -r _ _ _ _ handler _ < <(complete -p "$1")
		"$handler" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
		for reply in "${COMPREPLY[@]}"; do echo "$reply"; done' "$ODD" "$@" | sort
}

@test "bash completes every option, and paths only where they belong" {
	for command in $(commands); do
		same "$(bash_offers "$command" --)" "$(options "$command")"
	done
	same "$(bash_offers zone-keygen --sync-p)" --sync-publish
	same "$(bash_offers zone-sign --key-dir = k)" '+o default -o dirnames'
	same "$(bash_offers zone-sign --zonemd =)" '+o default'
	same "$(bash_offers zone-sign --zonemd --origi)" --origin
	same "$(bash_offers zone-sign --inception -)" '+o default'
	silent bash_offers zone-sign -f s
}

zsh_offers() {
	zsh -f "$ROOT/tests/install/offers.zsh" "$ODD" "$1" | sort -u
}

@test "zsh completes every option, and paths only where they belong" {
	for command in $(commands); do
		same "$(zsh_offers "$command --")" "$(options "$command")"
	done
	mkdir keys
	touch known
	same "$(zsh_offers 'zone-sign -K k')" keys
	same "$(zsh_offers 'zone-sign --previous=kn')" known
	same "$(zsh_offers 'zone-sign --zonemd kn')" known
	silent zsh_offers 'zone-sign --inception k'
}
