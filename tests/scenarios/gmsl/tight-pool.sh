#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A pool that has no choice but the serializers' power-up address works, through a replug and a reset.
# board: gmsl
# dts: &deser { i2c-alias-pool = <0x40 0x41 0x42 0x43 0x44 0x45 0x46 0x47>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

capture 0
echo 1 >$SIM/cam2/unplug
sleep 1
echo 0 >$SIM/cam2/unplug
sleep 2
sees 1 2 3
unbroken 0
order cam0 forget
sleep 3
flowing 0
contains "the frame after its serializer forgot all" "$(tail -n 1 /tmp/video0)" "$CARD"
release 0
equal "the serializers' addresses" "$(each address cam0 cam1 cam2 cam3)" "0x40 0x42 0x44 0x46"
faultless chip cam1 cam2 cam3
