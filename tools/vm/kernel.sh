# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Fetches and builds the guest's kernels.

# shellcheck source=tools/vm/stock.sh
. "$VM/stock.sh"

cross_gcc() {
	packages "GCC for arm64" "$(dpkg --print-architecture)" trixie gcc-aarch64-linux-gnu
}

# kbuild KERNEL ARG...: runs make with that kernel's architecture and compiler.
kbuild() {
	local flags=(ARCH=arm64 LLVM=1) gcc
	case $1 in
	arm32) flags=(ARCH=arm LLVM=1) ;;
	builtin | debian-*)
		gcc=$(cross_gcc)
		local -x LD_LIBRARY_PATH PATH=$PATH:$gcc/usr/bin
		LD_LIBRARY_PATH=$gcc/usr/lib/$(gcc -dumpmachine)
		# An older kernel of Debian's names a version of GCC that Debian 13 lacks.
		flags=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc)
		;;
	esac
	make -j"$(nproc)" "${flags[@]}" KBUILD_BUILD_USER=ctl_sen KBUILD_BUILD_HOST=qemu "${@:2}"
}

# kernel_of TREE: prints which kernel a build tree is.
kernel_of() {
	basename "$1" | sed 's/^kernel-\(.*\)-.*/\1/'
}

# has_receivers KERNEL: whether the receivers' drivers of the source build for it.
has_receivers() {
	[[ $1 != arm32 && ($1 != debian-* || $1 == debian-$LINUX_SERIES) ]]
}

# image KERNEL: prints where a build tree has what QEMU boots.
image() {
	case $1 in
	arm32) echo arch/arm/boot/zImage ;;
	debian-*) echo Image ;;
	*) echo arch/arm64/boot/Image ;;
	esac
}

# Leaves Debian's source package unpacked in directory $1.
download_source() {
	apt_open "$1/apt" arm64 trixie-backports
	(cd "$1" && apt_get download "linux-source-$LINUX_SERIES") ||
		die "Debian does not offer linux-source-$LINUX_SERIES." \
			"Pass a Linux $LINUX_SERIES tree or tarball: make LINUX_SOURCE=<path> ..."
	dpkg-deb -x "$1"/linux-source-*.deb "$1"
}

make_source() {
	local from=${LINUX_SOURCE:-} found
	find "$1" -mindepth 1 -delete
	if [ -z "$from" ]; then
		mkdir "$1/.download"
		download_source "$1/.download"
		from=$1/.download/usr/src/linux-source-$LINUX_SERIES.tar.xz
	fi
	if [ -d "$from" ]; then
		tar -c -C "$from" --exclude=.git . | tar -x -C "$1" --no-same-owner
		make -C "$1" ARCH=arm64 mrproper
	else
		tar -x -f "$from" -C "$1" --no-same-owner --strip-components=1
	fi
	rm -rf "$1/.download"
	found=$(make -s -C "$1" kernelversion)
	[[ $found == "$LINUX_SERIES".* ]] || die "this is Linux $found, not $LINUX_SERIES"
}

# Prints the path of the unpatched source tree.
kernel_source() {
	local key=debian
	[ -z "${LINUX_SOURCE:-}" ] ||
		key=$(find "$LINUX_SOURCE" -name .git -prune -o -type f -printf '%P %s %T@\n' |
			sort | digest)
	cached "linux-$LINUX_SERIES-$key" "Fetching the Linux $LINUX_SERIES source" make_source
}

cut_kit() {
	LINUX_SOURCE=$2 "$TOP/tools/kbuild/kit" "$1"
}

# Prints the path of the kit, which builds for other kernels take from that source.
kit() {
	local source
	source=$(kernel_source)
	cached "kit-${source##*/}-$(digest <<<"$KIT_FILES$(<"$TOP/tools/kbuild/kit")")" "Cutting the kit" cut_kit "$source"
}

# Hard links keep a copy of the source small. Its files may be replaced, as `sed -i`
# does, but not written to.
link_source() {
	find "$1" -mindepth 1 -delete
	cp -al "$2/." "$1"
}

# edit_line FILE BEFORE AFTER: replaces a whole line, which must be there.
edit_line() {
	grep -qxF "$2" "$1" || die "$1 lacks the line '$2'"
	sed -i "s/^$2\$/$3/" "$1"
}

# Kconfig can set neither of these.
make_debug_source() {
	local streams='static bool v4l2_subdev_enable_streams_api' order='#define STACK_BUCKET_NUMBER_ORDER_MAX'
	link_source "$@"
	edit_line "$1/drivers/media/v4l2-core/v4l2-subdev.c" "$streams;" "$streams = true;"
	# Each leak check follows the pointers of every bucket. A million take longer than most tests.
	edit_line "$1/lib/stackdepot.c" "$order 20" "$order 15"
}

# configure TREE FRAGMENT...: every option that a fragment switches on must survive.
configure() {
	local tree=$1 lost
	shift
	(cd "$tree" && source/scripts/kconfig/merge_config.sh -m .config "$@")
	kbuild "$(kernel_of "$tree")" -C "$tree" olddefconfig
	lost=$(grep -h '^CONFIG_' "$@" | grep -vxFf "$tree/.config" || true)
	[ -z "$lost" ] || die "Kconfig refused: $lost"
}

compile_kernel() {
	local name
	name=$(kernel_of "$1")
	kbuild "$name" -C "$1" "$(basename "$(image "$name")")" modules
	kbuild "$name" -C "$1" INSTALL_MOD_PATH="$1/installed" modules_install
}

make_kernel() {
	kbuild "$(kernel_of "$1")" -C "$2" O="$1" tinyconfig
	configure "$1" "${@:3}"
	compile_kernel "$1"
}

# kernel KERNEL: prints the path of that kernel's build tree.
kernel() {
	local source key configs=("$VM/config/base.config")
	if [[ $1 =~ ^debian-[0-9]+\.[0-9]+(-oldest)?$ ]]; then
		stock_kernel "$1"
		return
	fi
	[[ $1 =~ ^(release|debug|arm32|builtin)$ ]] ||
		die "KERNEL is release, debug, arm32, builtin or debian-<series>, not '$1'"
	source=$(kernel_source)
	[ ! -e "$VM/config/$1.config" ] || configs+=("$VM/config/$1.config")
	case $1 in
	debug)
		source=$(cached "${source##*/}-debug-$(declare -f make_debug_source | digest)" \
			"Preparing the debug kernel's source" make_debug_source "$source")
		;;
	builtin)
		source=$(cached "${source##*/}-in-tree" "Copying the source" link_source "$source")
		;;
	esac
	key=$({
		echo "$source"
		rustc -V
		clang --version
		grep -h 'CONFIG_' "${configs[@]}"
	} | digest)
	cached "kernel-$1-$key" "Building the $1 kernel (about 10 minutes on two cores, once)" \
		make_kernel "$source" "${configs[@]}"
}

# Keeps others from the builtin kernel, which `build_in_tree` changes, until this shell ends.
hold_builtin() {
	local lock
	exec {lock}>"$CACHE/builtin.lock"
	flock "$lock"
}

# build_in_tree TREE OPTION...: rebuilds the builtin kernel with this checkout in its source.
build_in_tree() {
	local fragment
	fragment=$(mktemp)
	printf '%s\n' "${@:2}" >"$fragment"
	make install-in-tree KDIR="$1/source"
	sed -i /CONFIG_CTL_SEN/d "$1/.config"
	configure "$1" "$fragment"
	compile_kernel "$1"
}
