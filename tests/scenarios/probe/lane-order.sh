#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &sensor_out { data-lanes = <2 1 3 4>; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "can neither reorder nor invert its lanes"
