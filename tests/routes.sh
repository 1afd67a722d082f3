# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Building for kernels that lack something, as tests. The scenarios on debian-* do the rest.

# headers_with KERNEL SED_SCRIPT: prints a copy of a stock kernel's headers, with its options edited.
# Like those of `make bindeb-pkg`, it has no .config.
headers_with() {
	local copy
	copy=$(mktemp -d)
	cp -rs "$(realpath "$(kernel "$1")/build")/." "$copy"
	rm "$copy/.config"
	sed -i "$2" "$copy/include/config/auto.conf" "$copy/include/generated/autoconf.h"
	echo "$copy"
}

# refuses PATTERN... -- MAKE_ARGUMENT...: with one error that has each, and before it builds anything.
refuses() {
	local copy message patterns=() pattern
	while [ "$1" != -- ]; do
		patterns+=("$1")
		shift
	done
	copy=$(module_sources)
	! message=$(kbuild debian-6.1 -s -C "$copy" "${@:2}" 2>&1) || die "it built"
	echo "$message"
	[ "$(grep -c '^error: ' <<<"$message")" = 1 ] || die "that is not one message"
	for pattern in "${patterns[@]}"; do
		grep -E -- "$pattern" <<<"$message" >/dev/null || die "no '$pattern' in the message"
	done
	[ -z "$(find "$copy" -name '*.o' -o -name '*.rlib')" ] || die "it had begun to build"
}

# tier: 2
check_build_messages() {
	local headers
	headers=$(headers_with debian-6.1 '')
	refuses 'apt install linux-headers-' -- KDIR=/nowhere
	refuses "needs Linux $LINUX_OLDEST or later, .* is 5.4.99" -- \
		KDIR="$(headers_with debian-6.1 's/ [0-9.]* Kernel Configuration/ 5.4.99 Kernel Configuration/')"
	refuses '^  CONFIG_GPIOLIB=y' '^  CONFIG_V4L2_FWNODE=y' \
		'apt install gcc-9-aarch64-linux-gnu rust-src bindgen libclang-dev$' -- \
		KDIR="$(headers_with debian-6.1 '/CONFIG_\(GPIOLIB\|V4L2_FWNODE\)=/d')" \
		CC=aarch64-linux-gnu-gcc-9 RUST_LIB_SRC=/nowhere BINDGEN=no-bindgen
	refuses 'no-rustc [0-9.]+ or later' 'apt install rustc rust-src$' -- KDIR="$headers" RUSTC=no-rustc
	refuses 'is no source of Linux' -- KDIR="$headers" LINUX_SOURCE="$TOP/docs"
	refuses 'ROUTE=own does not fit .* the kernel has no Rust' -- KDIR="$headers" ROUTE=own
	mkdir -p "$headers/rustc-1.2.3/library/core/src" "$headers/kit/rust"
	touch "$headers/rustc-1.2.3/library/core/src/lib.rs"
	refuses 'library, not that of 1.2' -- KDIR="$headers" RUST_LIB_SRC="$headers/rustc-1.2.3/library"
	refuses 'the kit lacks' -- KDIR="$headers" KIT="$headers/kit"
}

# Ubuntu 24.04's plain compilers are too old, and its recent ones have a version in their names.
# tier: 1
check_build_versioned_compilers() {
	local dir name
	dir=$(mktemp -d)
	for name in 'rustc 1.75.0' 'rustc-1.80 1.80.1' 'bindgen 0.66.1'; do
		printf '#!/bin/sh\necho %s\n' "$name" >"$dir/${name% *}"
		chmod +x "$dir/${name% *}"
	done
	ln -s /usr/bin/rustc "$dir/rustc-1.85"
	ln -s /usr/bin/bindgen "$dir/bindgen-0.71"
	PATH=$dir:$PATH choose_tools
	[ "$RUSTC $BINDGEN" = 'rustc-1.85 bindgen-0.71' ] || die "it chose $RUSTC and $BINDGEN"
	[ "$RUST_LIB_SRC" = "/usr/src/rustc-$(version_of rustc)/library" ] || die "it chose $RUST_LIB_SRC"
}

# streams KERNEL MODULES: the four cameras of the gmsl board give their pictures with those modules.
streams() {
	local guest script
	guest=$(MODULES_FROM=$2 build_guest "$1")
	script=$(mktemp)
	printf '%s\n' '. /tests/scenarios/gmsl.sh' 'sees 0 1 2 3' 'cmd dbg 0 0x81' >"$script"
	boot_script "$guest" gmsl "$script" "$(mktemp -d)"
}

# From nothing but the checkout and a tarball, as on a board.
# tier: 3
check_build_carried_install() {
	local name=debian-6.12 copy root source
	copy=$(module_sources) root=$(mktemp -d) source=$(kernel_source)
	tar -c -f "$root/linux.tar" -C "$source/.." --exclude='*/drivers/[ac-hj-z]*' "${source##*/}"
	kbuild "$name" -C "$copy" KDIR="$(kernel "$name")/build" LINUX_SOURCE="$root/linux.tar" \
		INSTALL_MOD_PATH="$root" KRUSTFLAGS=-Dwarnings KCFLAGS=-Werror \
		CONFIG_MODULE_{SIG_ALL,COMPRESS_ALL}= modules_install | tee "$root/log"
	[ "$(drives "$root"/lib/modules/*/updates/ctl_sen.ko*)" = "$ALL_CHIPS" ] || die "a chip is missing"
	ls "$root"/lib/modules/*/updates/i2c-atr.ko*
	rm -rf "$root"
}

# A kernel whose own translator is too old gets no second module.
# tier: 3
check_build_carried_old_translator() {
	local name=debian-6.12 copy
	copy=$(module_sources)
	KIT=$(kit) kbuild "$name" -C "$copy" KDIR="$(headers_with "$name" '/^CONFIG_I2C=/a CONFIG_I2C_ATR=m')" KCFLAGS=-Werror
	[ "$(cd "$copy" && echo ./*.ko)" = ./ctl_sen.ko ] || die "there is another module"
	! modinfo -F depends "$copy/ctl_sen.ko" | grep atr || die "it needs the kernel's translator"
	streams "$name" "$copy"
}

# From the three packages that a board with Debian 12 has, whose programs are for arm64.
# tier: 3
check_build_cross_from_packages() {
	local dir said release
	dir=$(mktemp -d)
	release=$(basename "$(realpath "$(kernel debian-6.1)/build")")
	apt_open "$dir/apt" arm64 bookworm
	(cd "$dir" && apt_get download "$release")
	! said=$(HEADERS=$dir "$VM/cross" "$dir/out" 2>&1) || die "it built from one package"
	grep -F 'put all three packages into one folder' <<<"$said" || die "it said: $said"

	(cd "$dir" && apt_get download "${release%-arm64}-common" linux-kbuild-6.1)
	HEADERS=$dir "$VM/cross" "$dir/out"
	llvm-readelf -h "$dir/out/senctl" | grep AArch64
	streams debian-6.1 "$dir/out"
}

# carries KERNEL: route B on one of our own kernels.
carries() {
	local copy
	copy=$(module_sources)
	KIT=$(kit) kbuild "$1" -C "$copy" KDIR="$(kernel "$1")" ROUTE=B
	! llvm-nm -u "$copy/ctl_sen.ko" | grep ' _R' || die "it uses the kernel's Rust"
	streams "$1" "$copy"
}

# tier: 3
check_build_carried_with_cfi_and_kasan() {
	carries debug
}

# tier: 3
check_build_carried_on_armv7() {
	carries arm32
}
