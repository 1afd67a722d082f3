#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without a VD source the gain follows the exposure by a frame period, which spoils few frames.
# board: imx317
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000
between "the wrong frames" "$(word wrong "$result")" 0 20
contains "the kernel log" "$(dmesg)" 'no VD source: gain and exposure go out one frame period apart'
start_stream
refused 'no VD came' cmd dbg 0 0x8
