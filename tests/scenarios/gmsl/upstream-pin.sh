#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A pin node of upstream's binding takes the sync pulse to a camera.
# board: gmsl-isx031
# dts: &ser2 { /delete-property/ maxim,fsync-pin;
# dts:     sync-pins { pins = "mfp8"; function = "gpio"; maxim,rx-id = <8>; }; };
# tier: 3 release

. /tests/scenarios/sync.sh

capture 0 1
in_step 40000
unbroken 0 1
faultless chip cam0 cam2
