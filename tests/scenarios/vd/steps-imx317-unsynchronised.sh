#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without a VD source steps of exposure and gain spoil frames, and the driver says why.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000
between "the wrong frames" "$(word wrong "$result")" 300 1000
contains "the kernel log" "$(dmesg)" 'no VD source: gain will act one frame before exposure'
start_stream
refused 'no VD came' cmd dbg 0 0x8
