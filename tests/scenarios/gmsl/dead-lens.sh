#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# One of four cameras has a focus motor in the device tree, whose driver never binds. As with a camera
# whose sensor is dead, all four must still give pictures. And the doctor must name the motor.
# board: gmsl
# dts: &link2 { lens2: lens@c { compatible = "dongwoon,dw9714"; reg = <0x0c>; }; };
# dts: &sensor2 { lens-focus = <&lens2>; };
# tier: 3 debug
# tier: 3 debian-6.1

. /tests/scenarios/gmsl.sh

sleep 3
equal "control: the sensors that are bound" "$(find /sys/bus/i2c/drivers/os05a10/ -name '*-0036' | wc -l)" 4
said=$(senctl doctor 2>&1) || true
echo "$said"
sees 0 1 2 3
contains "the doctor's findings" "$said" 'warning: .*its lens .*000c .*has no driver'
