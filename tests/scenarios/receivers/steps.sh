#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With no VD pin, Unicam's events bring exposure and gain to the same frame.
# board: imx317
# receiver: unicam
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/steps.sh
. /tests/scenarios/receiver.sh

wire_binned_imx317
steps 1000 --subdev "$SUBDEV"
every_frame_right 1000
all_taken

echo 0 >/sys/module/ctl_sen/parameters/frame_sync
steps 200 --subdev "$SUBDEV"
between "the wrong frames without the events" "$(word wrong "$result")" 0 4
contains "the kernel log" "$(dmesg)" 'no VD source'
