#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Frame starts come as the events of mainline's Unicam driver.
# board: imx317
# receiver: unicam
# round-us: 4
# dts: &sensor { /delete-property/ interrupts; };

. /tests/scenarios/receiver.sh
. /tests/scenarios/bench.sh

wire_binned_imx317
# Nobody takes the frames, since drawing them would be the simulation's time.
start_stream
kill -STOP "$streamer"
sleep 1
vd_latency vd-latency-unicam
kill -KILL "$streamer"
wait
