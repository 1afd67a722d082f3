# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The Debian packages, installed in a clean Debian 13 tree. Function check_package_x is test package/x.

bootstrap_tools() {
	packages mmdebstrap "$(dpkg --print-architecture)" trixie mmdebstrap fakeroot bubblewrap
}

# in_tree TREE online|offline COMMAND...: runs it as that tree's root, with TREE.debs as /mnt.
in_tree() {
	local box=(--unshare-user --uid 0 --gid 0 --cap-add ALL --die-with-parent --bind "$1" /
		--dev /dev --bind /proc /proc --perms 1777 --tmpfs /tmp --ro-bind-try "$1.debs" /mnt --chdir /)
	[ "$2" = online ] || box+=(--unshare-net)
	"$(bootstrap_tools)/usr/bin/bwrap" "${box[@]}" /usr/bin/env -i PATH=/usr/bin:/usr/sbin HOME=/root \
		LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive FAKEROOTDONTTRYCHOWN=1 ${http_proxy:+"http_proxy=$http_proxy"} \
		${no_proxy:+"no_proxy=$no_proxy"} "${@:3}"
}

need_namespaces() {
	! unshare --user --map-root-user true || return 0
	echo "this host keeps user namespaces from ordinary users"
	exit "$SKIP"
}

# make_tree TREE DEPENDS: only one user exists in there, so fakeroot stands in for changes of owner.
make_tree() {
	local tools
	tools=$(bootstrap_tools)
	find "$1" -mindepth 1 -delete
	# mmdebstrap gives dash a descriptor of its own, which must be below 10. Our locks hold 8 and 9.
	FAKEROOTDONTTRYCHOWN=1 PERL5LIB=$tools/usr/share/perl5 \
		"$tools/usr/bin/fakeroot-sysv" --faked "$tools/usr/bin/faked-sysv" \
		--lib "$tools/usr/lib/$(gcc -dumpmachine)/libfakeroot/libfakeroot-sysv.so" \
		"$tools/usr/bin/mmdebstrap" --variant=apt --mode=chrootless --skip=check/chrootless --format=tar \
		--aptopt='APT::Sandbox::User "root"' --aptopt='APT::Install-Recommends "false"' \
		--dpkgopt=force-unsafe-io trixie - /etc/apt/sources.list 8>&- 9>&- |
		tar -x -C "$1" --no-same-owner --exclude=./dev
	cp /etc/resolv.conf /etc/hosts "$1/etc"
	in_tree "$1" online dpkg --add-architecture arm64
	in_tree "$1" online apt-get -q update --error-on=any
	in_tree "$1" online apt-get -qy install fakeroot
	in_tree "$1" online fakeroot apt-get -qy satisfy "$2"
	in_tree "$1" online apt-get clean
}

# clean_tree WHAT DEPENDS: prints the path of a tree with apt and DEPENDS, which is not to be changed.
clean_tree() {
	cached "clean-$(digest <<<"$2")" "Setting up Debian 13 with $1" make_tree "$2"
}

# scratch_tree: sets TREE to a new path, and builds the packages for its /mnt.
scratch_tree() {
	TREE=$(mktemp -d -p "$WORK" package-XXXXXX)/tree
	trap 'rm -rf "${TREE%/*}"' EXIT
	"$TOP/debian/build" "$TREE.debs"
}

# Prints what is in TREE, but for the records that apt, dpkg and DKMS keep for themselves.
tree_contents() {
	(cd "$TREE" && find . \( -path ./var/log -o -path ./var/cache -o -path './var/lib/dpkg/*-old' \
		-o -path './var/lib/dkms/mok.*' \) -prune -o -print | sort)
}

# removes_cleanly PACKAGE CONTENTS: neither package has a conffile, so removal must already leave nothing.
removes_cleanly() {
	local action
	for action in remove purge; do
		in_tree "$TREE" offline fakeroot dpkg --"$action" "$1"
		diff <(echo "$2") <(tree_contents) || die "$action of $1 left these differences"
	done
}

# tier: 3
check_package_lintian() {
	local debs
	need_namespaces
	scratch_tree
	cp -a --reflink=auto "$(clean_tree lintian lintian)" "$TREE"
	debs=("$TREE".debs/{ctl-sen-dkms_*_all,senctl_*_arm64}.deb)
	in_tree "$TREE" offline lintian --allow-root --no-override --fail-on error,warning \
		"${debs[@]/#"$TREE".debs//mnt}"
}

# tier: 3
check_package_senctl() {
	local deb before command commands
	need_namespaces
	scratch_tree
	deb=$(echo "$TREE".debs/senctl_*.deb)
	cp -a --reflink=auto "$(clean_tree "senctl's libraries" \
		"$(dpkg-deb -f "$deb" Depends | sed -E 's/(^|, )([^ ,]+)/&:arm64/g'), qemu-user, man-db, zsh, fish")" "$TREE"
	before=$(tree_contents)
	in_tree "$TREE" offline fakeroot dpkg --install "/mnt/${deb##*/}"

	cp tests/fixtures/scripts/plain.txt "$TREE.debs"
	in_tree "$TREE" offline qemu-aarch64 /usr/bin/senctl script check /mnt/plain.txt
	commands=$(in_tree "$TREE" offline qemu-aarch64 /usr/bin/senctl --help |
		sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' | grep -vx help)
	for command in $commands; do
		in_tree "$TREE" offline env MANWIDTH=200 man -P cat "senctl-$command" | grep -F "senctl $command"
	done
	in_tree "$TREE" offline env MANWIDTH=200 man -P cat senctl | grep -F 'senctl-doctor(1)'

	# shellcheck disable=SC2016
	in_tree "$TREE" offline bash -c '. /usr/share/bash-completion/completions/senctl
		COMP_WORDS=(senctl doc) COMP_CWORD=1; _senctl senctl doc senctl; echo "${COMPREPLY[*]}"' | grep -x doctor
	in_tree "$TREE" offline env HOME=/tmp fish -c 'complete -C "senctl doc"' | grep -w doctor
	# shellcheck disable=SC2016
	in_tree "$TREE" offline env HOME=/tmp zsh -c 'autoload compinit; compinit -u; echo $_comps[senctl]' |
		grep -x _senctl
	removes_cleanly senctl "$before"
}

# add_kernel RELEASE: on another architecture apt cannot install these, as they ask for its own GCC.
add_kernel() {
	local apt=$TREE.apt deb
	apt_open "$apt" arm64 trixie
	(cd "$apt" && apt_get download "linux-headers-$1" "linux-headers-${1%-arm64}-common" "linux-image-$1-unsigned")
	apt_open "$apt/host" "$(dpkg --print-architecture)" trixie
	(cd "$apt" && apt_get download "linux-kbuild-${1%-arm64}")
	for deb in "$apt"/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$TREE" --no-same-owner --keep-directory-symlink
	done
	in_tree "$TREE" offline depmod "$1"
}

# skips_unfit_kernel RELEASE VERSION: the hook of a new kernel that lacks an option succeeds, and builds nothing.
skips_unfit_kernel() {
	local options=$TREE/usr/src/linux-headers-$1/include/config/auto.conf
	in_tree "$TREE" offline dkms remove "ctl-sen/$2" -k "$1"
	in_tree "$TREE" offline dkms add "ctl-sen/$2" || true
	sed -i.whole /^CONFIG_V4L2_FWNODE=/d "$options"
	in_tree "$TREE" offline /etc/kernel/postinst.d/dkms "$1"
	mv "$options.whole" "$options"
	! in_tree "$TREE" offline dkms status | grep -E 'built|installed' || die "it has built the module"
}

# apt can satisfy the package from the names and versions that Ubuntu 24.04 has.
# tier: 3
check_package_ubuntu() {
	local dir name
	dir=$(mktemp -d)
	"$TOP/debian/build" "$dir"
	for name in dkms=3.0.11 rustc=1.75.0 rust-src=1.75.0 bindgen=0.66.1 libclang-dev=1:18.0 \
		rustc-1.85=1.85.1 rust-1.85-src=1.85.1 bindgen-0.71=0.71.1; do
		printf 'Package: %s\nVersion: %s\nArchitecture: all\nFilename: none\nSize: 1\n\n' \
			"${name%=*}" "${name#*=}"
	done >"$dir/Packages"
	: >"$dir/status"
	apt-get -s --no-install-recommends -o "Dir::State=$dir" -o "Dir::State::status=$dir/status" \
		-o "Dir::Cache=$dir" --with-source "$dir/Packages" install "$dir"/ctl-sen-dkms_*.deb |
		awk '$1 == "Inst" { print $2 }' | sort | xargs |
		grep -x 'bindgen-0.71 ctl-sen-dkms dkms libclang-dev rust-1.85-src rustc-1.85'
}

# tier: 3
check_package_dkms() {
	local kernel=debian-6.12 deb release before module file guest
	need_namespaces
	scratch_tree
	deb=$(echo "$TREE".debs/ctl-sen-dkms_*.deb)
	release=$(sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' "$(stock_kernel "$kernel")/build/include/generated/utsrelease.h")
	# Beside the package's own dependencies: those of the headers, and a strip for arm64.
	cp -a --reflink=auto "$(clean_tree "what ctl-sen-dkms depends on" "$(dpkg-deb -f "$deb" Depends),
		gcc-aarch64-linux-gnu, libelf1t64, libssl3t64, pahole, binutils-multiarch")" "$TREE"
	add_kernel "$release"
	before=$(tree_contents)

	in_tree "$TREE" offline dpkg --install "/mnt/${deb##*/}" ||
		die "$(tail -n 40 "$TREE"/var/lib/dkms/ctl-sen/*/build/make.log)"
	in_tree "$TREE" offline dkms status | grep -E "^ctl-sen/.*, ${release//+/\\+}, .*: installed"
	in_tree "$TREE" offline modprobe -S "$release" --showconfig | grep -x 'blacklist max96712'
	diff -r dts/overlays "$TREE/usr/share/ctl-sen/overlays"
	cmp include/ctl_sen.h "$TREE/usr/share/ctl-sen/include/ctl_sen.h"

	# The guest gets the files that udev would load for the deserializer.
	mkdir "$TREE.modules"
	for module in ctl_sen i2c-atr; do
		file=$(in_tree "$TREE" offline modprobe -S "$release" --use-blacklist --show-depends \
			'of:NdeserializerT(null)Cmaxim,max96712' | grep -o "/.*/updates/dkms/$module\.ko[.a-z]*")
		xz -dcf "$TREE$file" >"$TREE.modules/$module.ko"
	done
	guest=$(MODULES_FROM=$TREE.modules build_guest "$kernel")
	boot_script "$guest" os05a10 tests/scenarios/user/capture.sh "$RESULTS/package/dkms-sensor"
	boot_script "$guest" gmsl tests/scenarios/user/gmsl.sh "$RESULTS/package/dkms-gmsl"

	skips_unfit_kernel "$release" "$(dpkg-deb -f "$deb" Version)"
	removes_cleanly ctl-sen-dkms "$before"
	! grep -E 'ctl_sen|i2c-atr' "$TREE/usr/lib/modules/$release/modules.dep" || die "depmod still lists them"
}
