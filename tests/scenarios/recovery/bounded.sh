#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A chip that never answers is reset now and then, however fast the user retries.
# board: os05a10 imx317 lt7911uxe max96712
# tier: 3 release

. /tests/scenarios/recovery.sh

frames measure
echo >$SIM/log
echo nack 1 100000000 >$SIM/i2c0/fault
end=$(($(now) + 2000))
while [ "$(now)" -lt $end ]; do
	! frames measure 2>/dev/null || fail "a stream started on a dead bus"
	usleep 100000
done
# The pauses are 1, 2, 4 and 8 seconds.
between "the resets in 20 seconds" "$(grep -cE 'chip (reset|pwdnb) 0' $SIM/log)" 3 5
echo none >$SIM/i2c0/fault
within 2 "a frame once the bus works" frames measure
