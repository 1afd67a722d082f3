#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In upstream's shape, a sensor below an i2c-gate keeps its address, and a pin node moves the clock.
# board: gmsl-upstream
# dts: &ser0 { /delete-property/ i2c-alias-pool; /delete-node/ i2c-atr; };
# dts: &ser0 { rclk-pins { pins = "mfp2"; function = "rclkout"; };
# dts:   i2c-gate { #address-cells = <1>; #size-cells = <0>; OS05A10_CLIENT(sensor0, ser0) }; };
# dts: &imager0 { sim,clock = <&cam0 2>; sim,address = <0x10>; }; &sensor0 { reg = <0x10>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

sleep 2
capture 0 1
unbroken 0 1
none_of "0x54" grep slot $SIM/cam0/state
equal "the ID at its own address" "$(i2ctransfer -f -y 0 w2@0x10 0x30 0x0a r3)" "0x53 0x05 0x41"
equal "the bits that put the clock on GPIO 2" "$(bits cam0 0003 0x04) $(bits cam1 0003 0x04)" "0x04 0x00"
release 0 1
faultless chip cam0 cam1 imager0
