#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's ov5647.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "ovti,ov5647", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x300a 0x56 0x300b 0x47>; };
# dts: &mclk { clock-frequency = <25000000>; };
# dts: &csi_in { data-lanes = <1 2>; }; &sensor_out { data-lanes = <1 2>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <218750000 145833300>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft ov5647
compare 2592 1944 0x300e
compare 1296 972 0x300e
