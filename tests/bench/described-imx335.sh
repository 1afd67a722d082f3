#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The start of a description drafted from mainline's imx335.c, and that of the driver.
# board: registers
# load: no
# dts: &sensor { compatible = "sony,imx335", "ctl-sen,described"; };

. /tests/scenarios/bench.sh
. /tests/scenarios/mainline.sh

STEPS=1
draft imx335
compare 2592 1944 0x3012
figure described-bits-imx335 "$our_clocks"
figure described-bits-imx335 "$peer_clocks" peer
