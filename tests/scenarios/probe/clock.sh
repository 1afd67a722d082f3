#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &mclk { clock-frequency = <27000000>; };

. /tests/scenarios/camera.sh
probe_fails 0-0036 "input clock is 27000000 Hz, but .* need 24000000 Hz"
