#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The receiver is unbound in mid-stream, while frame starts come from its events.
# The drivers of the other two crash by themselves when that is done to them.
# board: imx317
# receiver: unicam
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/receiver.sh

for _ in 1 2; do
	wire_binned_imx317
	capture 0
	one_vd_a_frame
	receiver_driver unbind
	! wait "$(cat /tmp/pid0)" || fail "the capture ended without an error"
	idle
	receiver_driver bind
done
faultless chip
