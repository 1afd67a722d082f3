#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# No transfer has a message after a read, which the adapters of a Raspberry Pi 4 and a Zynq refuse.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/bridge.sh

echo >$SIM/log
change mode 720p60
adopt
equal "the size" "$(frame size)" 1280x720
awk '$2 == "i2c0" && $3 == "read" { print $4 }' $SIM/log >/tmp/reads
between "the reads" "$(wc -l </tmp/reads)" 3 100
equal "the transfers with two reads" "$(uniq -d /tmp/reads)" ""
faultless chip
