# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian's unmodified applications, which a script's `# needs:` line adds to an arm64 guest.
# Each put_ function takes a folder for the packages, and the root that it fills.

# copy_modules FROM TO PATTERN...: copies files that are loaded by their paths, with their libraries.
copy_modules() {
	local pattern file library
	for pattern in "${@:3}"; do
		for file in $(cd "$1" && compgen -G "$pattern"); do
			install -D "$1/$file" "$2/$file"
			[[ $file == *.so ]] || continue
			for library in $(llvm-readelf --needed-libs "$1/$file" | grep '\.so'); do
				copy_with_libraries "$1" "$library" "$2" usr/lib
			done
		done
	done
}

# Debian 13's own libcamera, which is 0.4.
put_libcamera() {
	unpack_packages "$1" arm64 trixie libcamera-tools libcamera-ipa
	copy_programs "$1" "$2" cam
	copy_modules "$1" "$2" 'usr/lib/*/libcamera/ipa_soft_simple.so*' 'usr/share/libcamera/ipa/simple/*'
}

put_libcamera_backport() {
	unpack_packages "$1" arm64 trixie-backports libcamera-{tools,ipa,dev} gstreamer1.0-libcamera libstdc++-14-dev
	copy_programs "$1" "$2" cam lc-compliance
	copy_modules "$1" "$2" 'usr/lib/*/libcamera/ipa/ipa_'{softisp,rpi_vc4,rpi_pisp}'.so*' \
		'usr/share/libcamera/ipa/softisp/*' 'usr/lib/*/gstreamer-1.0/libgstlibcamera.so'
	ln -sfn usr/lib "$1/lib"
	clang++ --target=aarch64-linux-gnu --sysroot="$1" -fuse-ld=lld -std=c++20 -O2 -Wall -Wextra -Werror \
		-isystem "$1/usr/include/libcamera" "$TOP/tests/libcamera/pi-exposure.cpp" \
		-lcamera -lcamera-base -o "$2/usr/bin/pi-exposure"
}

# GStreamer and udev need sockets, which only Debian's kernels have.
put_gstreamer() {
	unpack_packages "$1" arm64 trixie gstreamer1.0-{tools,plugins-base}
	mkdir "$1/bad"
	(cd "$1/bad" && apt_open "$PWD/apt" arm64 trixie && apt_get download gstreamer1.0-plugins-bad &&
		dpkg-deb -x ./*.deb "$1")
	copy_programs "$1" "$2" gst-launch-1.0
	copy_modules "$1" "$2" 'usr/lib/*/gstreamer-1.0/libgst'{coreelements,videoconvertscale,y4mdec}.so
	# GStreamer looks for its plugins beside its own library.
	copy_modules "$1" "$2" 'usr/lib/*/gstreamer1.0/*/gst-plugin-scanner'
	ln -s aarch64-linux-gnu/gstreamer{-,}1.0 "$2/usr/lib"
}

put_dcraw() {
	unpack_packages "$1" arm64 trixie dcraw
	copy_programs "$1" "$2" dcraw
}

put_ffmpeg() {
	unpack_packages "$1" arm64 trixie ffmpeg
	copy_programs "$1" "$2" ffmpeg
}

put_udev() {
	unpack_packages "$1" arm64 trixie udev
	copy_programs "$1" "$2" udevadm
	ln -s udevadm "$2/usr/bin/systemd-udevd"
	copy_modules "$1" "$2" 'usr/lib/udev/rules.d/*' usr/lib/udev/v4l_id
}

make_application() {
	rm -rf "$1/root"
	mkdir -p "$1/all" "$1/root"
	"put_${2//-/_}" "$1/all" "$1/root"
	archive "$1/root" >"$1/application.cpio"
	rm -rf "$1/all" "$1/root"
}

# applications SCRIPT: prints the path of an archive for each that it needs.
applications() {
	local name recipe
	for name in $(header "$1" needs); do
		[ "$name" != samples ] || continue
		recipe=$(declare -f "put_${name//-/_}" copy_modules copy_with_libraries) || die "no guest has $name"
		[[ $recipe != *tests/libcamera* ]] || recipe+=$(cat "$TOP"/tests/libcamera/*)
		recipe=$(cached "$name-$(digest <<<"$recipe")" "Fetching $name" make_application "$name") || return
		echo "$recipe/application.cpio"
	done
}
