#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without a VD source, the OS05A10's group hold keeps every frame right.
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000
every_frame_right 1000
equal "the groups launched" "$(bus_writes | grep -c '^32 08 a0$')" 1000
contains "the kernel log" "$(dmesg)" "no VD source: using the sensor's group hold"
