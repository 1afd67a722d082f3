#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description drafted from mainline's imx335.c leaves the registers that this driver leaves.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx335", "ctl-sen,described"; };
# tier: 3 release

. /tests/scenarios/mainline.sh

imx335 2592x1944
compare
imx335 1312x972
compare
