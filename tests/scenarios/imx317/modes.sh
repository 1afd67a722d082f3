#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every mode of four lanes, from one link to the other without a reset, and the test patterns.
# board: imx317
# dts: &sensor_out { link-frequencies = /bits/ 64 <360000000 720000000>; };
# tier: 1 release

. /tests/scenarios/modes.sh

each_mode "$IMX317_MODES" 1 2 3 4 5 6 7 8
equal "the binning ratios of 4K and 1080p" \
	"$(column binning_rt get 0 mode_basic 1) $(column binning_rt get 0 mode_basic 2)" "100 200"
set_size 1920 1080
equal "the mode of 1080p" "$(ctrl sensor_mode)" 2
set_size 3840 2160
equal "the mode of 4K" "$(ctrl sensor_mode)" 1

# samples PATTERN: prints the first two of a frame.
samples() {
	set_ctrl "test_pattern=$1"
	v4l2-ctl --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
	od -An -tu2 -N4 /tmp/frame | xargs
}

set_size 1280 720
equal "the flat pattern of 0x555" "$(samples 3)" "341 341"
equal "the stripes of 0xfff and 0" "$(samples 10)" "1023 0"
start_stream
for pattern in 0 11 0 11 0 11; do
	set_ctrl test_pattern=$pattern
done
contains "the bars, switched on under a stream" "$(settled)" 'whole=1 .* bars=upright'
set_ctrl test_pattern=0
contains "the frame after them" "$(settled)" "$CARD"
faultless chip
