#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's gc08a3.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "galaxycore,gc08a3", "ctl-sen,described"; reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_LOW>; };
# dts: &chip { sim,presets = <0x3f0 0x08 0x3f1 0xa3>; };
# dts: &sensor_out { link-frequencies = /bits/ 64 <336000000 207000000>; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft gc08a3
compare 3264 2448 0x300f
compare 1920 1080 0x300f
