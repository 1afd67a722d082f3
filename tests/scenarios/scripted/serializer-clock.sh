#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A scripted camera gets its clock and its reset from the serializer, as an imported overlay has it.
# board: gmsl-isx031
# dts: &ser0 { maxim,clock-pin = <2>; };
# dts: &sensor0 { clocks = <&ser0>; assigned-clocks = <&ser0>; assigned-clock-rates = <27000000>;
# dts:     reset-gpios = <&ser0 3 1>; reset-assert-us = <6000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0
flowing 0
equal "the clock and the reset line" "$(sim cam0/state mfp2) $(sim cam0/state mfp3)" "27000000 1"
