#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# One garbled or failed read, whichever of a second's it is, costs a healthy stream nothing.
# board: os05a10 described lt7911uxe gmsl gmsl-isx031
# load: no
# dts: #if defined(LINE_VD)
# dts: &sensor { /delete-property/ interrupts; };
# dts: #endif
# tier: 3 release

. /tests/scenarios/recovery.sh

load_any
capture 0
sleep 1
for nth in 1 2 3 4 5 6 7 8 9; do
	for fault in "noise $nth 0 $nth" "nack $nth 2"; do
		echo "$fault" >$SIM/i2c0/fault
		within 12 "the fault '$fault'" grep none $SIM/i2c0/fault
		usleep 1100000
	done
done
unbroken 0
equal "the losses and the restarts" "$(status losses) $(status restarts)" "0 0"
