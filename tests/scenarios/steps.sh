# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Steps that double the exposure and halve the gain, or the reverse, at random moments.

. /tests/scenarios/camera.sh

# steps COUNT [OPTION...]: leaves the outcome in $result.
steps() {
	local count="$1"
	shift
	if [ -e /sys/bus/i2c/devices/0-001a ]; then
		set_size 1932 1094
		set -- --a exposure=3000,analogue_gain=0 --b exposure=1500,analogue_gain=1024 \
			--max-gap-us 50000 "$@"
	else
		set -- --a exposure=1000,analogue_gain=128 --b exposure=500,analogue_gain=256 "$@"
	fi
	result=$(frames steps --steps "$count" "$@")
	echo "$result"
}

# every_frame_right COUNT: judges $result.
every_frame_right() {
	equal "the steps" "$(word steps "$result")" "$1"
	between "the frames" "$(word frames "$result")" "$1" $(($1 * 3))
	equal "the lost frames" "$(word lost "$result")" 0
	equal "the wrong frames" "$(word wrong "$result")" 0
	# A call that waited for VD would take up to a frame, which is 16.7 ms or more.
	between "the slowest call, in us" "$(word slowest_us "$result")" 0 8000
	equal "the late, failed and timed-out batches" \
		"$(status late) $(status failed) $(status timeouts)" "0 0 0"
	faultless chip
}
