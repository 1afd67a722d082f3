#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What bands of gain, 16-bit pixels and registers that are counted in words send.
# board: registers
# load: no
# tier: 3 release

. /tests/scenarios/described.sh

load
# use WIDTHS FORMAT SETUP LINE...: runs a description with those further lines.
use() {
	printf '%s\n' 'version = 2' 'name = "camera"' 'address = 0x1a' "widths = [$1]" 'power.clock = 24_000_000' \
		"mode = [{ size = [640, 480], format = \"$2\", lanes = 4, link_frequency = 594_000_000, fps = 30, frame_length = 1000, setup = [$3] }]" \
		"$4" >/tmp/camera.toml
	senctl sensor build /tmp/camera.toml --install --force -o /tmp >/dev/null
	cmd power 0 on
	echo >$SIM/log
	cmd chgmode 0 1
}

use '16, 8' RGGB16 '[0x3000, 1]' 'gain = { register = 0x3014, law = "decibels", step_db = 0.3, max = 100, bands = [
	{ from = 0, rows = [[0x3009, 0x02]] }, { from = 34, conversion = 2.0, rows = [[0x3009, 0x12]] }] }'
contains "the format" "$(v4l2-ctl -d $SUBDEV --get-subdev-fmt 0)" SRGGB16_1X16
for row in '33 21 02' '34 0e 12' '100 50 12' '0 00 02'; do
	set_ctrl "analogue_gain=${row%% *}"
	equal "the code and its registers" "$(ctrl analogue_gain) $(registers 3014 3009)" "$row"
done

use '8, 16' Y16 '[0x05, 0x0102, 0x0304], [0xff, 0xbeef]' 'exposure = { register = 0x0b, margin = 2 }'
contains "the format" "$(v4l2-ctl -d $SUBDEV --get-subdev-fmt 0)" Y16_1X16
set_ctrl exposure=0x123
cmd w_reg 0 0x81 2 0x34 0x12
equal "the writes" "$(bus_writes | xargs -n 100)" "05 01 02 03 04 ff be ef 0b 01 2c 0b 01 23 81 12 34"
equal "what register 6 was sent" "$(cmd r_sent 0 6 2)" "0x0006 = 0x0304"
