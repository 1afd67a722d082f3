#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &sensor_out { link-frequencies = /bits/ 64 <600000000>; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "no supported link frequency is listed; use 544000000 or 720000000 or 752000000"
