# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The part of the guest's root file system that comes from Debian.

GUEST_PACKAGES=(busybox v4l-utils i2c-tools)
GUEST_PROGRAMS=(
	busybox v4l2-ctl v4l2-compliance media-ctl
	i2cdetect i2cdump i2cget i2cset i2ctransfer
)

# Writes directory $1 to standard output as an initramfs.
archive() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# copy_with_libraries FROM NAME TO SUBDIR
copy_with_libraries() {
	local file library
	[ ! -e "$3/$4/$2" ] || return 0
	file=$(find "$1"/usr/{bin,sbin,lib} -name "$2" ! -type d -print -quit)
	[ -n "$file" ] || die "no guest package holds $2"
	install -D "$file" "$3/$4/$2"
	for library in $(llvm-readelf --needed-libs "$file" | grep '\.so'); do
		copy_with_libraries "$1" "$library" "$3" usr/lib
	done
}

make_userland() {
	local deb program all=$1/all root=$1/root
	find "$1" -mindepth 1 -delete
	apt_open "$1/apt" arm64 trixie
	apt_get install -y --download-only --no-install-recommends "${GUEST_PACKAGES[@]}"
	for deb in "$1"/apt/archives/*.deb; do
		dpkg-deb -x "$deb" "$all"
	done

	mkdir -p "$root"/{dev,etc,out,proc,root,sys,tmp,usr/sbin}
	ln -s usr/bin usr/sbin usr/lib "$root"
	for program in "${GUEST_PROGRAMS[@]}"; do
		copy_with_libraries "$all" "$program" "$root" usr/bin
	done
	ln -s busybox "$root/usr/bin/sh"
	printf '%s\n' root:x:0:0::/root:/bin/sh user:x:1000:1000::/tmp:/bin/sh >"$root/etc/passwd"
	printf '%s\n' root:x:0: user:x:1000: >"$root/etc/group"
	archive "$root" >"$1/userland.cpio"
	rm -rf "$all" "$root" "$1/apt"
}

# Prints the path of the archive.
userland() {
	local dir
	dir=$(cached "userland-$(digest <"$VM/userland.sh")" \
		"Fetching the guest's programs" make_userland)
	echo "$dir/userland.cpio"
}
