#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx415.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx415", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x3f12 0x14 0x3f13 0xa5>; }; &mclk { clock-frequency = <37125000>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <445500000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx415
# After a change of the blanking, mainline works the shutter out from the frame length before it.
compare 3864 2192 0x300e --expose-again
