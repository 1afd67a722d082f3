#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Without a VD pin, frame starts come from the receiver's events, once a frame.
# The CPUs take short turns, or the one that starts a program holds up the model's drawing.
# board: imx317
# receiver: unicam rp1-cfe
# round-us: 200
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/receiver.sh

wire_binned_imx317
for _ in 1 2; do
	capture 0
	one_vd_a_frame
	unbroken 0
	all_taken
	release 0
done
