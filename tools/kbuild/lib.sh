# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# What the scripts that build for a user's kernel share.

# The series whose `kernel` crate the module is written against, and the oldest that it runs on.
LINUX_SERIES=7.3
LINUX_OLDEST=5.10
# That series' minimum.
RUSTC_OLDEST=1.85
BINDGEN_OLDEST=0.71

# The files of that series which the kit holds.
KIT_FILES='COPYING LICENSES rust drivers/base/base.h drivers/i2c/i2c-atr.c include/linux/i2c-atr.h
	include/uapi/linux/v4l2-subdev.h'

say() {
	echo "==> $*" >&2
}

die() {
	echo "error: $*" >&2
	exit 1
}

# Prints a short digest of standard input.
digest() {
	sha256sum | cut -c1-12
}

# at_least VERSION OLDEST
at_least() {
	printf '%s\n' "$2" "$1" | sort -CV
}

# Prints the version of the kernel source whose Makefile is $1, such as 7.3.4.
source_version() {
	sed -n 's/^\(VERSION\|PATCHLEVEL\|SUBLEVEL\) = //p' "$1" | paste -sd .
}

# Prints the version that a compiler gives as its second word, or nothing.
version_of() {
	"$1" --version 2>/dev/null | cut -d' ' -f2
}

# find_program NAME OLDEST: prints NAME if that is recent enough, and else the newest NAME-<version>.
# Ubuntu has its recent compilers only under such names.
find_program() {
	for candidate in "$1" $(echo "$PATH" | tr : '\n' | while read -r folder; do
		find "$folder/" -maxdepth 1 -name "$1-[0-9]*" -printf '%f\n' 2>/dev/null
	done | sort -rV); do
		if at_least "$(version_of "$candidate")" "$2"; then
			echo "$candidate"
			return
		fi
	done
	echo "$1"
}

# Exports RUSTC, BINDGEN and RUST_LIB_SRC, and chooses those that the user has not set.
choose_tools() {
	RUSTC=${RUSTC:-$(find_program rustc $RUSTC_OLDEST)}
	BINDGEN=${BINDGEN:-$(find_program bindgen $BINDGEN_OLDEST)}
	if [ -z "${RUST_LIB_SRC:-}" ]; then
		# Distributions keep the source of each release apart, and link the sysroot to any one.
		RUST_LIB_SRC=/usr/src/rustc-$(version_of "$RUSTC")/library
		[ -d "$RUST_LIB_SRC" ] ||
			RUST_LIB_SRC=$("$RUSTC" --print sysroot 2>/dev/null || true)/lib/rustlib/src/rust/library
	fi
	export RUSTC BINDGEN RUST_LIB_SRC
}

# option KDIR NAME: prints the value of a kernel's option. Not every package of headers has .config.
option() {
	sed -n "s/^CONFIG_$2=//p" "$1/include/config/auto.conf" | tr -d '"'
}

# kernel_version KDIR: prints the version of a configured kernel, such as 6.1.176.
kernel_version() {
	sed -n 's/^.* Linux.* \([0-9]*\.[0-9]*\.[0-9]*\).* Kernel Configuration$/\1/p' \
		"$1/include/generated/autoconf.h"
}

# ask_kbuild KDIR: sets cc, source and objects to the kernel's C compiler and its two trees.
ask_kbuild() {
	question=$(mktemp -d)
	# shellcheck disable=SC2016
	echo '$(file >$(obj)/answer,$(lastword $(filter-out -%,$(CC))) $(abspath $(srctree) $(objtree)))' \
		>"$question/Kbuild"
	${MAKE:-make} -C "$1" M="$question" modules >"$question/log" 2>&1 || true
	read -r cc source objects 2>/dev/null <"$question/answer" ||
		{ cat "$question/log" >&2 && cc=''; }
	rm -rf "$question"
	[ -n "$cc" ] || die "$1 cannot build modules. In a source tree, build the kernel first."
}

# need_headers KDIR
need_headers() {
	ls "$1/include/config/auto.conf" "$1/include/generated/autoconf.h" >/dev/null 2>&1 ||
		die "$1 holds no kernel's headers. Install those of your kernel, such as with" \
			"'sudo apt install linux-headers-arm64', name another's with 'make KDIR=<tree>'," \
			"or try the module in QEMU with 'make demo'."
	at_least "$(kernel_version "$1")" $LINUX_OLDEST ||
		die "ctl_sen needs Linux $LINUX_OLDEST or later, and $1 is $(kernel_version "$1")"
}
