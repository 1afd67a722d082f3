#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &sensor_out { data-lanes = <1 2 3>; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "3 data lanes are wired; the sensor takes 2 or 4"
