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

# copy_programs FROM TO PROGRAM...
copy_programs() {
	local program
	for program in "${@:3}"; do
		copy_with_libraries "$1" "$program" "$2" usr/bin
	done
}

make_userland() {
	local all=$1/all root=$1/root
	rm -rf "$root"
	mkdir -p "$all" "$root"/{dev,etc,out,proc,root,sys,tmp,usr/sbin}
	unpack_packages "$all" "$2" trixie "${GUEST_PACKAGES[@]}"
	ln -s usr/bin usr/sbin usr/lib "$root"
	copy_programs "$all" "$root" "${GUEST_PROGRAMS[@]}"
	ln -s busybox "$root/usr/bin/sh"
	printf '%s\n' root:x:0:0::/root:/bin/sh user:x:1000:1000::/tmp:/bin/sh >"$root/etc/passwd"
	printf '%s\n' root:x:0: user:x:1000: >"$root/etc/group"
	archive "$root" >"$1/userland.cpio"
	rm -rf "$all" "$root"
}

# userland ARCH: prints the path of the archive.
userland() {
	local dir
	dir=$(cached "userland-$1-$(digest <"$VM/userland.sh")" \
		"Fetching the guest's programs" make_userland "$1")
	echo "$dir/userland.cpio"
}

make_old_v4l2_ctl() {
	apt_open "$1/apt" arm64 bookworm
	(cd "$1" && apt_get download v4l-utils && dpkg-deb -x v4l-utils_*.deb all)
}

# Prints the path of Debian 12's v4l2-ctl. On a kernel that lacks VIDIOC_SUBDEV_S_CLIENT_CAP,
# Debian 13's does what it is asked to a subdevice, and then exits with an error.
old_v4l2_ctl() {
	echo "$(cached old-v4l2-ctl "Fetching Debian 12's v4l2-ctl" make_old_v4l2_ctl)/all/usr/bin/v4l2-ctl"
}
