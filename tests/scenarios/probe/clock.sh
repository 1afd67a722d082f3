#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &mclk { clock-frequency = <37125000>; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "input clock is 37125000 Hz, but .* need 24000000 or 27000000 or 25000000 Hz"
