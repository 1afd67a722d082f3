# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A description beside the module's own driver for the same sensor.

. /tests/scenarios/described.sh

# survey FILE MODE...: lists the controls and three frames of each mode, with their periods.
# A description of version 1 has a fixed line, so only the value of the horizontal blanking is listed.
survey() {
	local file="$1" mode setting line
	shift
	for mode; do
		set_ctrl "sensor_mode=$mode"
		cmd power 0 on
		for setting in "expt 2500 gain 4000" "expt 700 gain 21700 flip 2" "expt 45000 gain 1000 flip $FLIPS"; do
			cmd set 0 "$setting"
			v4l2-ctl --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
			md5sum </tmp/frame
			v4l2-ctl -d $SUBDEV --list-ctrls | grep -E ' (exposure|vertical_|horizontal_|analogue_gain|digital_gain|pixel_rate)' | grep -v short_ |
				sed '/horizontal_blanking/s/:.* value=\([0-9]*\).*/: \1/'
		done
		cmd set 0 expt 2500 flip 0
		line=$(frames measure --skip 1)
		echo "$line" | tr ' ' '\n' | grep -E '^(size|fourcc|level|whole|tl)='
		word period_us "$line" >>"$file.periods"
		v4l2-ctl -d $SUBDEV --get-subdev-selection target=crop
		cmd power 0 off
	done >"$file"
}

# same_frames DRIVER DEVICE MODE...: the description's modes must be these of the driver, in turn.
same_frames() {
	local driver="$1" device="$2"
	shift 2
	build "$SENSORS/$driver.toml"
	load
	equal "the first driver" "$(basename "$(readlink "/sys/bus/i2c/devices/$device/driver")")" "$driver"
	survey /tmp/own "$@"
	unbind "$driver" "$device"
	bind described "$device"
	# shellcheck disable=SC2046
	survey /tmp/described $(seq $#)
	between "the different frames" "$(grep ' -$' /tmp/own | sort -u | wc -l)" $(($# * 2)) $(($# * 3))
	equal "the modes that show the card" "$(grep -c '^tl=red' /tmp/described)" $#
	diff /tmp/own /tmp/described || fail "the description differs from the driver"
	paste /tmp/own.periods /tmp/described.periods | while read -r own described; do
		near "the period" "$described" "$own" 1
	done
}
