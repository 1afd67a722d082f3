#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# From the chip's frame start to the start condition of the batch, with a process busy on each CPU.
# board: imx317
# round-us: 4

. /tests/scenarios/bench.sh

figure vd-latency "2 * $(column hd_period get 0 mode_basic 1) / 72" peer
cmd power 0 on
cmd chgmode 0 2
taskset 1 dd if=/dev/zero of=/dev/null bs=64k &
taskset 2 dd if=/dev/zero of=/dev/null bs=64k &
echo >$SIM/log
frames cost --a exposure=3000,analogue_gain=0 --b exposure=1500,analogue_gain=1024 \
	--steps 600 --gap-ns 17300000
killall dd

# Only a batch that has waited for its VD sets the gain.
awk '$3 == "frame" { vd = $1 }
	$3 == "write" && $4 != transfer { transfer = $4; start = $1 }
	$3 == "write" && $8 $9 == "300a" { print start - vd }' $SIM/log | sort -n >/tmp/latencies
count=$(wc -l </tmp/latencies)
between "the batches" "$count" 400 600
sed -n "1p;$((count / 2))p;\$p" /tmp/latencies
figure vd-latency "$(sed -n "$(((count * 99 + 99) / 100))p" /tmp/latencies) / 1000"
