# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Every mode of a sensor, against the figures of its sources.

. /tests/scenarios/camera.sh

# each_mode ROWS NUMBER...: the board must have just these modes, and each must be as its row
# says. A row is: number, size, format, black level in 10-bit codes, and period in microseconds.
each_mode() {
	local rows="$1" number size fourcc black period line pixels
	shift
	equal "the modes" "$(cmd dbg 0 0x2 | grep -A 1 ' modes$' | sed -n '$s/^ *\([^ ]* *\)\{3\}//p' | sed 's/ or//g')" "$*"
	cmd power 0 on
	for number; do
		read -r _ size fourcc black period <<END
$(echo "$rows" | grep "^$number ")
END
		set_ctrl "sensor_mode=$number"
		cmd set 0 expt 2500 gain 4000
		line=$(frames measure --skip 1 --black "$black")
		contains "mode $number" "$line" "size=$size fourcc=$fourcc $CARD"
		near "its level" "$(word level "$line")" 201 4
		near "its period" "$(word period_us "$line")" "$period" $((period / 1000))
		pixels=$(((${size%x*} + $(ctrl horizontal_blanking)) * (${size#*x} + $(ctrl vertical_blanking))))
		near "the period of its controls" $((pixels * 1000000 / $(ctrl pixel_rate))) "$(word period_us "$line")" 1
	done
	faultless chip
}

# shellcheck disable=SC2034
OS05A10_MODES='1 2688x1946 BA10 64 33280
2 2688x1946 BA10 64 33280
3 2592x1944 BG10 64 33280
4 2592x1944 BG10 64 33280
5 2692x1948 BG10 64 16667
6 2564x1444 BG10 64 33324
7 1924x1084 BG10 64 16663
8 1924x1084 BG10 64 8332
9 1344x972 BG10 64 33320
10 2592x1944 BG12 64 33166
11 2592x1944 BG12 16 33333
12 2592x1944 BG10 64 39992
13 2564x1444 BG10 64 33320'

# shellcheck disable=SC2034
IMX317_MODES='1 3864x2174 RG10 64 33367
2 1932x1094 RG10 64 16683
3 3864x2174 RG10 64 16683
4 1932x1094 RG10 64 8331
5 3864x2202 RG12 64 33367
6 3864x2202 RG12 64 40000
7 1288x734 RG10 64 5554
8 1288x546 RG10 64 4171
9 3864x2174 RG10 64 101400
10 1932x1094 RG10 64 33688'
