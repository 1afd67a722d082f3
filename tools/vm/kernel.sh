# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Fetches and builds the guest's kernels.

# shellcheck source=tools/vm/debian.sh
. "$VM/debian.sh"

LINUX_VERSION=7.3
KBUILD=(make -j"$(nproc)" ARCH=arm64 LLVM=1 KBUILD_BUILD_USER=ctl_sen KBUILD_BUILD_HOST=qemu)

# Leaves Debian's source package unpacked in directory $1.
download_source() {
	local suite
	for suite in trixie-backports testing unstable experimental; do
		if apt_open "$1/apt" arm64 "$suite" &&
			(cd "$1" && apt_get download "linux-source-$LINUX_VERSION"); then
			dpkg-deb -x "$1"/linux-source-*.deb "$1"
			return
		fi
	done
	die "Debian does not offer linux-source-$LINUX_VERSION (or is out of reach)." \
		"Pass a Linux $LINUX_VERSION tree or tarball: make LINUX_SOURCE=<path> ..."
}

make_source() {
	local from=${LINUX_SOURCE:-} found
	find "$1" -mindepth 1 -delete
	if [ -z "$from" ]; then
		mkdir "$1/.download"
		download_source "$1/.download"
		from=$1/.download/usr/src/linux-source-$LINUX_VERSION.tar.xz
	fi
	if [ -d "$from" ]; then
		tar -c -C "$from" --exclude=.git . | tar -x -C "$1" --no-same-owner
		make -C "$1" ARCH=arm64 mrproper
	else
		tar -x -f "$from" -C "$1" --no-same-owner --strip-components=1
	fi
	rm -rf "$1/.download"
	found=$(make -s -C "$1" kernelversion)
	[[ $found == "$LINUX_VERSION".* ]] || die "this is Linux $found, not $LINUX_VERSION"
}

# Prints the path of the unpatched source tree.
kernel_source() {
	local key=debian
	[ -z "${LINUX_SOURCE:-}" ] ||
		key=$(find "$LINUX_SOURCE" -name .git -prune -o -type f -printf '%P %s %T@\n' |
			sort | digest)
	cached "linux-$LINUX_VERSION-$key" "Fetching the Linux $LINUX_VERSION source" make_source
}

# The streams API has no switch but this variable. Hard links keep the copy
# small, and `sed -i` replaces the one file instead of writing through its link.
make_streams_source() {
	local file=$1/drivers/media/v4l2-core/v4l2-subdev.c
	find "$1" -mindepth 1 -delete
	cp -al "$2/." "$1"
	sed -i 's/^\(static bool v4l2_subdev_enable_streams_api\);/\1 = true;/' "$file"
	grep -q 'v4l2_subdev_enable_streams_api = true' "$file"
}

make_kernel() {
	local out=$1 source=$2 lost
	shift 2
	"${KBUILD[@]}" -C "$source" O="$out" tinyconfig
	(cd "$out" && "$source/scripts/kconfig/merge_config.sh" -m .config "$@")
	"${KBUILD[@]}" -C "$out" olddefconfig
	lost=$(grep -h '^CONFIG_' "$@" | grep -vxFf "$out/.config" || true)
	[ -z "$lost" ] || die "Kconfig refused: $lost"
	"${KBUILD[@]}" -C "$out" Image modules
	"${KBUILD[@]}" -C "$out" INSTALL_MOD_PATH="$out/installed" modules_install
}

# kernel release|debug: prints the path of that kernel's build tree.
kernel() {
	local source key configs=("$VM/config/base.config")
	[[ $1 == release || $1 == debug ]] || die "KERNEL is release or debug, not '$1'"
	source=$(kernel_source)
	if [ "$1" = debug ]; then
		source=$(cached "${source##*/}-streams" "Switching the V4L2 streams API on" \
			make_streams_source "$source")
		configs+=("$VM/config/debug.config")
	fi
	key=$({
		echo "$source"
		rustc -V
		clang --version
		grep -h 'CONFIG_' "${configs[@]}"
	} | digest)
	cached "kernel-$1-$key" "Building the $1 kernel (under 10 minutes on two cores, once)" \
		make_kernel "$source" "${configs[@]}"
}
