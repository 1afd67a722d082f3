#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Sensors behind the deserializer come back from a system sleep, whoever started them.
# Like Unicam, this receiver leaves its streams on.
# board: gmsl
# dts: &csi { sim,stream-in-sleep; };
# tier: 2 debian-6.1
# tier: 3 debug

. /tests/scenarios/gmsl.sh

cmd power 1 on
cmd chgmode 1 1
capture 1 2
use_sensor 2
set_ctrl exposure=1500
echo >$SIM/log
suspend_system
contains "the board's log" "$(cat $SIM/log)" 'chip pwdnb 0'
flowing 1 2
flowing 1 2
equal "the levels" "$(latest 1 level) $(latest 2 level)" "201 403"
equal "the output that the shell started" "$(sim imager0/state streaming)" 1
equal "its ID" "$(cmd r_reg 1 0x300a 1)" "0x300a = 0x53"
none_of 'failed to resume|cannot |the camera is lost' dmesg
# Without streams in the kernel, the receiver has started this camera too.
kernel_has_streams || release 1 2
cmd power 1 off
faultless chip cam0 cam1 cam2 imager0 imager1 imager2
