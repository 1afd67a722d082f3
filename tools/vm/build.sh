# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Builds this project's code for the guest. Make and cargo track what changed.

# shellcheck source=tools/vm/kernel.sh
. "$VM/kernel.sh"
# shellcheck source=tools/vm/userland.sh
. "$VM/userland.sh"
# shellcheck source=tools/vm/applications.sh
. "$VM/applications.sh"

WORK=$CACHE/work-$CTL_SEN_CHECKOUT
export CARGO_TARGET_DIR=$WORK/cargo
mkdir -p "$WORK"

# The build root has no pahole.
NO_BTF=(CONFIG_DEBUG_INFO_BTF_MODULES= CONFIG_PAHOLE_VERSION=0)

# build_module KERNEL_TREE SOURCE NAME [VARIABLE=VALUE...]: prints the output directory.
# With TARGET, it makes only that object.
build_module() {
	local out=$WORK/${1##*/}/$3 name
	name=$(kernel_of "$1")
	mkdir -p "$out"
	(
		flock 9
		if [[ $name == debian-* ]]; then
			# As a user builds. Linux 6.12 cannot do so outside the source, hence the links.
			cp -rsf "$TOP"/{Kbuild,Makefile,include,rust,tests,tools} "$out"
			KIT=$(kit) SUPPORT=$CACHE/support kbuild "$name" -s \
				-C "$out" KDIR="$1/build" MODULE_DIR="$out${2#"$TOP"}" "${NO_BTF[@]}" \
				KCFLAGS=-Werror "${@:4}" >&2
			echo "$out${2#"$TOP"}"
		else
			kbuild "$name" -s -C "$1" M="$2" MO="$out" KCFLAGS=-Werror "${@:4}" "${TARGET:-modules}" >&2
			echo "$out"
		fi
	) 9>"$out.lock"
}

# build_programs arm64|armhf DIR PROGRAM...: static, so that each is one file in the initramfs.
# PROFILE is Cargo's.
build_programs() {
	local target=aarch64-unknown-linux-gnu programs=("${@:3}") sysroot
	local flags=(-Ctarget-feature=+crt-static -Clinker=clang -Clink-arg=-fuse-ld=lld) cflags=
	if [ "$1" = armhf ]; then
		target=armv7-unknown-linux-gnueabihf
		sysroot=$(packages "the libraries for ARMv7" armhf trixie \
			"libstd-rust-dev=$(dpkg-query -Wf '${Version}' rustc)" libc6-dev libgcc-14-dev)
		flags+=(--sysroot="$sysroot/usr" -Clink-arg=--sysroot="$sysroot")
		cflags=--sysroot=$sysroot
	fi
	# senctl's parsers for C, Python and the shell are in C.
	TARGET_CC=clang TARGET_AR=llvm-ar TARGET_CFLAGS=$cflags \
		RUSTFLAGS="${flags[*]} -Clink-arg=--target=$target" \
		cargo build --quiet --locked --profile "${PROFILE:-guest}" --target $target "${programs[@]/#/-p}"
	cp "${programs[@]/#/$CARGO_TARGET_DIR/$target/${PROFILE:-guest}/}" "$2"
}

# put_modules KERNEL_TREE DIR [kunit]: the module, and the i2c-atr.ko that it may come with.
put_modules() {
	local module
	if [ "$(kernel_of "$1")" = builtin ]; then
		logged "$WORK/builtin.log" build_in_tree "$1" CONFIG_CTL_SEN=y
	else
		module=${MODULES_FROM:-$(build_module "$1" "$TOP" ctl_sen)}
		cp "$module"/*.ko "$2"
	fi
	if [ "${3:-}" = kunit ]; then
		module=$(build_module "$1" "$TOP" kunit CONFIG_CTL_SEN_KUNIT_TEST=y)
		cp "$module/ctl_sen.ko" "$2/ctl_sen_kunit.ko"
	fi
}

# put_board KERNEL_TREE DIR: the simulated board, and the mainline receivers where they build.
put_board() {
	local module linux=
	! has_receivers "$(kernel_of "$1")" || linux=$(kernel_source)
	module=$(build_module "$1" "$TOP/tests/board" board SIM_RECEIVERS_FROM="$linux")
	find "$module" -name '*.ko' -exec cp -t "$2" {} +
}

# list_needs MODULE...: writes the names of the modules that each depends on beside it, for init.
list_needs() {
	local module
	for module; do
		modinfo -F depends "$module" | tr , ' ' >"${module%.ko}.needs"
	done
}

# list_sizes MODULE...: prints the bytes of each one's code and constants, and its file's name.
list_sizes() {
	llvm-size "$@" | awk 'NR > 1 { sub(/.*\//, "", $6); print $1, $6 }'
}

# build_guest KERNEL [kunit|demo]
#
# Prints the directory that holds Image and initramfs.cpio. With `kunit`, the
# guest also gets a second build of the module that contains the KUnit suites.
# With `demo`, it lacks the programs that only tests use.
# With MODULES_FROM, it gets the module that is in that directory.
build_guest() {
	local tree base guest root steps step lock arch=arm64 programs=(senctl frames soak)
	[ "${2:-}" != demo ] || programs=(senctl)
	[ "$1" != arm32 ] || arch=armhf
	guest=$WORK/guest-$1${2:+-$2}
	[ -z "${MODULES_FROM:-}" ] || guest=$(mktemp -d)/guest-$1
	# Two builds of one guest would replace the files that the other copies.
	exec {lock}>"$guest.lock"
	flock "$lock"
	root=$(mktemp -d)
	mkdir -p "$guest" "$root/usr/lib" "$root/usr/bin" "$root/modules"

	# Most steps wait for a download or use one CPU, so they run side by side.
	{ userland $arch && build_programs $arch "$root/usr/bin" "${programs[@]}"; } >/dev/null &
	steps=($!)
	if [[ $1 == debian-* ]]; then
		{ kernel "$1" && cross_gcc; } >/dev/null &
		kit >/dev/null
		wait $!
	fi
	tree=$(kernel "$1")
	[ "$1" != builtin ] || hold_builtin
	say "Building the module, the board and the guest's tools ($1 kernel)"
	put_modules "$tree" "$root/modules" "${2:-}" &
	steps+=($!)
	# The board is built against the kernel that has the module in it.
	[ "$1" != builtin ] || wait $!
	put_board "$tree" "$root/modules"
	for step in "${steps[@]}"; do
		wait "$step"
	done
	list_needs "$root"/modules/*.ko
	cp -r "$tree/installed/lib/modules" "$root/usr/lib"
	[ "$1" != release ] ||
		list_sizes "$root"/modules/*.ko "$(find "$root/usr/lib/modules" -name imx274.ko)" >"$root/modules/sizes"
	base=$(userland $arch)
	[[ $1 != debian-* ]] || grep -qs S_CLIENT_CAP "$tree"/usr/src/*/include/uapi/linux/v4l2-subdev.h ||
		cp "$(old_v4l2_ctl)" "$root/usr/bin"

	cp "$VM/init" "$root"
	mkdir -p "$root/tests/scenarios"
	cp "$TOP"/tests/scenarios/*.sh "$root/tests/scenarios"
	cp -r "$TOP/tests/fixtures" "$root/tests"
	cp -r "$TOP/tests/fixtures/firmware" "$root/usr/lib"
	cp "$TOP/debian/senctl.udev" "$root/tests"
	mkdir "$root/tests/linux"
	cp "$(kernel_source)"/drivers/media/i2c/{imx219,imx290,imx335,imx415,gc08a3,imx258,imx334,ov2732,ov4689,ov5647,ov5675,ov9282,s5kjn1}.c "$root/tests/linux"
	[ -z "${SAMPLES:-}" ] || cp -r --no-preserve=mode "$SAMPLES" "$root/tests/samples"

	# Another run may be booting from this directory.
	{ cat "$base" && archive "$root"; } >"$guest/${root##*/}"
	mv "$guest/${root##*/}" "$guest/initramfs.cpio"
	cp "$tree/$(image "$1")" "$guest/Image.new"
	mv "$guest/Image.new" "$guest/Image"
	ln -sfn "$(kernel_source)/scripts/dtc/include-prefixes" "$guest/include-prefixes"
	rm -rf "$root"
	exec {lock}>&-
	echo "$guest"
}
