# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian's own kernels, unmodified, as KERNEL=debian-<series> or debian-<series>-oldest.

# shellcheck source=tools/vm/debian.sh
. "$VM/debian.sh"

# What the guest loads of a kernel's modules, with all that those need.
STOCK_MODULES=(
	fixed i2c-dev virtio_console virtio_mmio v4l2-dv-timings v4l2-fwnode
	videobuf2-dma-contig videobuf2-v4l2 videobuf2-vmalloc
)

# suites_of SERIES[-oldest]: prints the releases of Debian that have that kernel.
suites_of() {
	case $1 in
	5.10) echo bullseye ;;
	6.1) echo bookworm ;;
	*-oldest) echo bookworm-backports trixie trixie-backports ;;
	*) echo trixie trixie-backports ;;
	esac
}

# release_of SERIES[-oldest]: prints the newest or the oldest that the open package database offers.
release_of() {
	local end=tail
	[[ $1 != *-oldest ]] || end='head'
	apt-cache "${APT_OPTIONS[@]}" pkgnames "linux-headers-${1%-oldest}." |
		sed -n 's/^linux-headers-\(.*\)-common$/\1/p' | sort -V | "$end" -n 1
}

# fetch_stock DIR SERIES[-oldest]: unpacks the kernel's packages, and prints its release.
#
# It takes the unsigned image, which comes with the headers. The signed one follows days later.
fetch_stock() {
	local suites release parts kbuild deb
	read -ra suites <<<"$(suites_of "$2")"
	apt_open "$1/apt" arm64 "${suites[@]}" >&2
	release=$(release_of "$2")
	[ -n "$release" ] || die "no headers of Linux $2 are in Debian's ${suites[*]}"
	parts=("image-$release-arm64-unsigned")
	[ -z "$(apt-cache "${APT_OPTIONS[@]}" pkgnames "linux-modules-$release")" ] ||
		parts=({base,binary-unsigned,modules}-"$release"-arm64)
	parts+=(headers-"$release"-{arm64,common})
	cd "$1" || exit
	apt_get download "${parts[@]/#/linux-}" >&2 || die "Debian lacks a package of Linux $release"
	# Its programs run on the build machine.
	kbuild=$(dpkg-deb -f linux-headers-*-arm64_*.deb Depends | grep -o 'linux-kbuild-[^ ,]*')
	apt_open "$1/apt" "$(dpkg --print-architecture)" "${suites[@]}" >&2
	apt_get download "$kbuild" >&2
	for deb in *.deb; do
		dpkg-deb -x "$deb" . && rm "$deb"
	done
	echo "$release-arm64"
}

# keep_module FROM TO NAME: a module that is built in has no file.
keep_module() {
	local file needed
	file=$(find "$1" -name "${3//[-_]/[-_]}.ko*")
	[ -n "$file" ] && [ ! -e "$2/$3.ko" ] || return 0
	xz -dcf "$file" >"$2/$3.ko"
	for needed in $(modinfo -F depends "$2/$3.ko" | tr , ' '); do
		keep_module "$1" "$2" "$needed"
	done
}

make_stock() {
	local release modules kept name
	find "$1" -mindepth 1 -delete
	release=$(fetch_stock "$1" "$2") || exit
	modules=$(find "$1" -path "*/lib/modules/$release" -type d) kept=$1/installed/lib/modules/$release
	mkdir -p "$kept"
	for name in "${STOCK_MODULES[@]}"; do
		keep_module "$modules" "$kept" "$name"
	done
	cp "$modules"/modules.{builtin,builtin.modinfo,order} "$kept"
	depmod -b "$1/installed" "$release"
	find "$1/boot" "$modules" -maxdepth 1 -name 'vmlinuz*' -type f -exec mv {} "$1/Image" \; || true

	ln -s "usr/src/linux-headers-$release" "$1/build"
	sed -i "s|/usr/src/|$1&|" "$1/build/Makefile"
	# With this file there, each module would need pahole for its BTF.
	rm -rf "${1:?}"/{apt,boot,build/vmlinux,lib,usr/lib/modules}
	[ -e "$1/Image" ]
}

# stock_kernel KERNEL: prints a folder with the Image, the headers in `build` and some modules.
stock_kernel() {
	cached "kernel-$1-$(digest <"$VM/stock.sh")" "Fetching Debian's Linux ${1#*-}" \
		make_stock "${1#*-}"
}
