#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's ov9282.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "ovti,ov9282", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x300a 0x92 0x300b 0x81>; };
# dts: &csi_in { data-lanes = <1 2>; }; &sensor_out { data-lanes = <1 2>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <400000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft ov9282
drafted line_length || fail "the draft has a fixed line"
drafted strobe || fail "the draft has no strobe"
# The draft says that it lacks the strobe's duration, which the driver works out from the line's length.
contains "the warnings" "$(cat /tmp/warnings)" 'V4L2_CID_FLASH_DURATION is left out'
# The driver fails a shorter exposure with ERANGE, because the strobe's default duration does not fit into it.
narrowing='s/--exposure [0-9]*/--exposure 3/'
compare 1280 720 0x200a --ignore 3928
