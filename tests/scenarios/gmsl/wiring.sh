#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Crossed and inverted lanes, two lanes into a serializer, its clock on GPIO 2, and HDR's second channel.
# board: gmsl
# dts: #define CROSSED data-lanes = <2 3 1 4>; lane-polarities = <1 0 1 0 1>;
# dts: &deser_out { CROSSED }; &chip_out { CROSSED };
# dts: &ser0_in { CROSSED }; &cam0 { CROSSED };
# dts: &ser2_in { data-lanes = <1 2>; }; &sensor2_out { data-lanes = <1 2>; }; &cam2 { data-lanes = <1 2>; };
# dts: &ser3 { maxim,clock-pin = <2>; }; &imager3 { sim,clock = <&cam3 2>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

sees 0 2 3

# The short exposure has no route, and must not stray into another camera's channel.
use_sensor 1
set_ctrl hdr_sensor_mode=1
capture 0 1
flowing 0
unbroken 0 1
faultless chip cam0 cam1 cam2 cam3
