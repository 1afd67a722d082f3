#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An IMX317 without a source of frame starts.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };

. /tests/scenarios/bench.sh

set_size 1932 1094
# shellcheck disable=SC2034
a=exposure=3000,analogue_gain=0 b=exposure=1500,analogue_gain=1024
wrong_frames wrong-frames-no-vd
