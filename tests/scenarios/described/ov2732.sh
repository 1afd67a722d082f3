#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's ov2732.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "ovti,ov2732", "ctl-sen,described"; };
# dts: &chip { sim,presets = <0x300b 0x27 0x300c 0x32>; };
# dts: &csi_in { data-lanes = <1 2>; }; &sensor_out { data-lanes = <1 2>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <360000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft ov2732
compare 1920 1080 0x3007
