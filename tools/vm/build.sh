# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Builds this project's code for the guest. Make and cargo track what changed.

# shellcheck source=tools/vm/kernel.sh
. "$VM/kernel.sh"
# shellcheck source=tools/vm/userland.sh
. "$VM/userland.sh"

WORK=$CACHE/work-$CTL_SEN_CHECKOUT
GUEST_TARGET=aarch64-unknown-linux-gnu
export CARGO_TARGET_DIR=$WORK/cargo
mkdir -p "$WORK"

# build_module KERNEL_TREE SOURCE NAME [VARIABLE=VALUE...]: prints the output directory.
build_module() {
	local out=$WORK/${1##*/}/$3
	mkdir -p "$out"
	flock "$out" "${KBUILD[@]}" -s -C "$1" M="$2" MO="$out" "${@:4}" modules >&2
	echo "$out"
}

# build_guest release|debug [kunit]
#
# Prints the directory that holds Image and initramfs.cpio. With `kunit`, the
# guest also gets a second build of the module that contains the KUnit suites.
build_guest() {
	local tree base module guest root
	tree=$(kernel "$1")
	base=$(userland)
	guest=$WORK/guest-$1${2:+-$2}
	root=$(mktemp -d)
	say "Building the module, the board and the guest's tools ($1 kernel)"

	mkdir -p "$guest" "$root/usr/lib" "$root/usr/bin" "$root/modules"
	cp -r "$tree/installed/lib/modules" "$root/usr/lib"
	module=$(build_module "$tree" "$TOP" ctl_sen)
	cp "$module/ctl_sen.ko" "$root/modules"
	if [ -n "${2:-}" ]; then
		module=$(build_module "$tree" "$TOP" kunit CONFIG_CTL_SEN_KUNIT_TEST=y)
		cp "$module/ctl_sen.ko" "$root/modules/ctl_sen_kunit.ko"
	fi
	module=$(build_module "$tree" "$TOP/tests/board" board)
	cp "$module/sim_board.ko" "$root/modules"
	cargo build --quiet --locked --release --target "$GUEST_TARGET" -p frames
	cp "$CARGO_TARGET_DIR/$GUEST_TARGET/release/frames" "$root/usr/bin"

	cp "$VM/init" "$root"
	mkdir -p "$root/tests/scenarios"
	cp "$TOP"/tests/scenarios/*.sh "$root/tests/scenarios"
	cp -r "$TOP/tests/fixtures" "$root/tests"
	cp -r "$TOP/tests/fixtures/firmware" "$root/usr/lib"
	[ -z "${SAMPLES:-}" ] || cp -r --no-preserve=mode "$SAMPLES" "$root/tests/samples"

	# Another run may be booting from this directory.
	{ cat "$base" && archive "$root"; } >"$guest/${root##*/}"
	mv "$guest/${root##*/}" "$guest/initramfs.cpio"
	ln -sf "$tree/arch/arm64/boot/Image" "$guest/Image"
	ln -sfn "$tree/source/scripts/dtc/include-prefixes" "$guest/include"
	rm -rf "$root"
	echo "$guest"
}
