#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Where an unknown receiver starts only stream 0, the doctor names the setting that helps.
# board: gmsl
# dts: &csi { sim,only-stream-0; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

refused 'set maxim,stream-0 = "all".*stream_0_mode to 2' senctl doctor "$(bus_of 1)-0036"
SUBDEV=$(deserializer)
set_ctrl stream_0_mode=2
contains "the doctor" "$(senctl doctor "$(bus_of 1)-0036")" ': ok: .* on /dev/video1'
