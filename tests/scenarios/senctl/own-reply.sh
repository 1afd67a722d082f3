#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# `senctl links` in one terminal must not replace the output of a command that the user types in another.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

cmd power 1 on
senctl links --count 5 >/dev/null &
usleep 500000
echo r_reg 1 0x300a 3 >/proc/ctl_sen/cmd
sleep 1
read=$(head -n 1 /proc/ctl_sen/cmd)
wait
cmd power 1 off
equal "what the user reads" "$read" "0x300a = 0x530541"
