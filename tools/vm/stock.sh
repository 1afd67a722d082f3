# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian's own kernels, unmodified, as KERNEL=debian-<series>.

# shellcheck source=tools/vm/debian.sh
. "$VM/debian.sh"

# What the guest loads of a kernel's modules, with all that those need.
STOCK_MODULES=(
	fixed i2c-dev virtio_mmio v4l2-dv-timings v4l2-fwnode
	videobuf2-dma-contig videobuf2-v4l2 videobuf2-vmalloc
)

# Prints the release of series $1 that the open package database offers last.
newest_release() {
	apt-cache "${APT_OPTIONS[@]}" pkgnames "linux-headers-$1." |
		sed -n 's/^linux-headers-\(.*\)-common$/\1/p' | sort -V | tail -n 1
}

# fetch_stock DIR SERIES: unpacks the kernel's packages, and prints its release.
#
# It takes the unsigned image, which comes with the headers. The signed one follows days later.
fetch_stock() {
	local release parts deb
	apt_open "$1/apt" arm64 trixie trixie-backports >&2
	release=$(newest_release "$2")
	[ -n "$release" ] || die "Debian 13 and its backports have no headers of Linux $2"
	parts=("image-$release-arm64-unsigned")
	[ -z "$(apt-cache "${APT_OPTIONS[@]}" pkgnames "linux-modules-$release")" ] ||
		parts=({base,binary-unsigned,modules}-"$release"-arm64)
	parts+=(headers-"$release"-{arm64,common})
	cd "$1" || exit
	apt_get download "${parts[@]/#/linux-}" >&2 || die "Debian lacks a package of Linux $release"
	# Its programs run on the build machine.
	apt_open "$1/apt" "$(dpkg --print-architecture)" trixie trixie-backports >&2
	apt_get download "linux-kbuild-$release" >&2
	for deb in *.deb; do
		dpkg-deb -x "$deb" . && rm "$deb"
	done
	echo "$release-arm64"
}

# keep_module FROM TO NAME: a module that is built in has no file.
keep_module() {
	local file needed
	file=$(find "$1" -name "${3//[-_]/[-_]}.ko.xz")
	[ -n "$file" ] && [ ! -e "$2/$3.ko" ] || return 0
	xz -dc "$file" >"$2/$3.ko"
	for needed in $(modinfo -F depends "$2/$3.ko" | tr , ' '); do
		keep_module "$1" "$2" "$needed"
	done
}

make_stock() {
	local release modules kept name
	find "$1" -mindepth 1 -delete
	release=$(fetch_stock "$1" "$2") || exit
	modules=$1/usr/lib/modules/$release kept=$1/installed/lib/modules/$release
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
	rm -rf "${1:?}"/{apt,boot,build/vmlinux,usr/lib/modules}
	[ -e "$1/Image" ]
}

# stock_kernel KERNEL: prints a folder with the Image, the headers in `build` and some modules.
stock_kernel() {
	cached "kernel-$1-$(digest <"$VM/stock.sh")" "Fetching Debian's Linux ${1#*-}" \
		make_stock "${1#*-}"
}
