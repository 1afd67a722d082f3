# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Automatic exposure by Debian's libcamera and its software ISP.

. /tests/scenarios/described.sh

# settle LIGHT FRAMES: runs libcamera in that percentage of the usual light, from the default exposure.
# It leaves the grey patch's level in $level.
settle() {
	local log
	order chip light "$1"
	set_ctrl "exposure=$(ctrl exposure default),analogue_gain=128"
	before=$(frame level)
	log=$(LIBCAMERA_LOG_LEVELS=IPASoftExposure:0 cam -c 1 -s width=1280,height=960 "-C$2" 2>&1) || fail "$log"
	echo "$log" | sed -n 's/.*exposureMSV//p' | awk 'NR % 10 == 1'
	level=$(frame level)
	# libcamera aims at a mean of 2.5 on its scale, and rests within 0.2 of that.
	for mean in $(echo "$log" | sed -n 's/.*exposureMSV \([0-9.]*\).*/\1/p' | tail -n 5); do
		between "the mean in $1% of the light" "$mean" 2.3 2.7
	done
	[ -n "${mean:-}" ] || fail "libcamera measured nothing: $log"
}

# A dark and a bright scene, 30 times apart, must end near the middle of the range. Each stops at its
# own edge of libcamera's tolerance, so they need not end at one level.
adjusts_exposure() {
	local dark before mean
	udev_has_seen_all
	set_size 1344 972
	settle 20 110
	between "the dark scene's level before" "$before" 30 50
	between "the gain that it needs" "$(ctrl analogue_gain)" 160 1024
	dark=$level
	settle 600 60
	between "the bright scene's level before" "$before" 950 1023
	equal "its gain" "$(ctrl analogue_gain)" 128
	between "the level of the dark scene" "$dark" 400 800
	between "that of the bright one" "$level" 400 800
	between "the one in percent of the other" $((100 * level / dark)) 100 150
	faultless chip
}

# Where the kernel has netlink, libcamera lists only the nodes that udev has seen. The guest has no udev.
udev_has_seen_all() {
	local node
	mkdir -p /run/udev/data
	for node in /sys/bus/media/devices/* /sys/class/video4linux/*; do
		touch "/run/udev/data/c$(cat "$node/dev")"
	done
}
