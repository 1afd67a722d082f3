#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# maxim,stream-0 wins over what the module knows of the receiver, and the doctor names it.
# board: gmsl
# receiver: pi-os-unicam
# dts: &deser { maxim,stream-0 = "first"; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

SUBDEV=$(deserializer)
equal "the mode" "$(ctrl stream_0_mode)" 0
refused 'set maxim,stream-0 = "only"' senctl doctor "$(bus_of 0)-0036"
set_ctrl stream_0_mode=1
contains "the doctor" "$(senctl doctor "$(bus_of 0)-0036")" ': ok: '
