#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx335.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx335", "ctl-sen,described"; };
# tier: 3 release

. /tests/scenarios/mainline.sh

draft imx335
compare 2592 1944 0x3012
compare 1312 972 0x3012
