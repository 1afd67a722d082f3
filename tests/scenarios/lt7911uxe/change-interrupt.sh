#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe
# tier: 1 release

. /tests/scenarios/bridge.sh

echo >$SIM/i2c0/stats
sleep 5
equal "the transfers while idle" "$(sim i2c0/stats transfers)" 0
check_change_mid_stream
