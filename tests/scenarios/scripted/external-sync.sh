#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A pulse on a pin of the deserializer reaches both cameras, also one that was away.
# board: gmsl-isx031
# dts: &deser { maxim,fsync = "external"; maxim,fsync-pin = <7>; /delete-property/ maxim,fsync-tx-id; };
# dts: &chip { /delete-property/ sim,mfp2; sim,mfp7 = <&gpio 2>; };
# tier: 3 release

. /tests/scenarios/sync.sh

order pulse period_us 62500
capture 0 1
in_step 62500
echo 1 >$SIM/cam2/power_loss
usleep 300000
echo 0 >$SIM/cam2/power_loss
in_step 62500
unbroken 0
faultless chip
