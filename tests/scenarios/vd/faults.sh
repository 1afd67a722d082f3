#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A lost VD, a failed or late batch, a stop and an unbind each keep the last request.
# board: imx317
# tier: 3 debug

. /tests/scenarios/camera.sh

set_size 1932 1094
start_stream

# Requests with the given level, which both exposure and gain are needed for.
request() {
	cmd set 0 expt $(($1 * 10000 / 201 / $2)) gain "${2}000"
}

lose_vd() {
	echo 100000 >$SIM/chip/vd/lose
	usleep 50000
}

lose_vd
request 400 4
usleep 700000
near "the level before the time-out" "$(word level "$(tail -n 1 /tmp/stream)")" 201 1
usleep 400000
near "the level after the time-out" "$(settled level)" 400 3
equal "the source and the time-outs" "$(status vd_source) $(status timeouts)" "LOST 1"
contains "the kernel log" "$(dmesg)" 'no VD within 1000 ms'
request 300 2
near "the level of a request without VD" "$(settled level)" 300 3
echo 0 >$SIM/chip/vd/lose
wait_frames 2
equal "the source when VD is back" "$(status vd_source)" IRQ

# The batch fails at two VDs, with three attempts each, and goes out at the third.
lose_vd
request 500 8
echo nack 1 5 >$SIM/i2c0/fault
echo 0 >$SIM/chip/vd/lose
wait_frames 4
near "the level after failed batches" "$(settled level)" 500 4
equal "the failures" "$(status failed)" 2
contains "the kernel log" "$(dmesg)" 'a batch failed: ENXIO'

# The bus hangs for six frames in a batch, and a newer request comes meanwhile.
lose_vd
request 250 3
echo timeout 1 >$SIM/i2c0/fault
echo 0 >$SIM/chip/vd/lose
usleep 30000
request 600 5
near "the level after a late batch" "$(settled level)" 600 4
between "the late batches" "$(status late)" 1 2
contains "the kernel log" "$(dmesg)" 'a batch missed its frame'

lose_vd
request 350 2
equal "the batches that wait" "$(status pending)" 2
stop_stream
equal "the batches after a stop" "$(status pending)" 0
equal "the gain register after a stop" "$(sim chip/registers 300b)" 04
idle
near "the first level of the next stream" "$(frame level)" 350 3

start_stream
lose_vd
request 350 4
echo >$SIM/log
unbind imx317 0-001a
contains "the writes at unbind" "$(bus_writes)" '^30 0a 00 06'
all_off
faultless chip
