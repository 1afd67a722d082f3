#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The device tree's reset times replace the chip's.
# dts: &sensor { reset-assert-us = <40000>; reset-deassert-us = <2000>; };
# tier: 3 debug

. /tests/scenarios/camera.sh

equal "the milliseconds in reset and after it" "$(awk '
	/clock 24/ { clock = $1 }
	/reset 1/ { reset = $1 }
	/ write / && !seen++ { print int((reset - clock) / 1e7) * 10, int(($1 - reset) / 1e6) }
' $SIM/log)" "40 2"
