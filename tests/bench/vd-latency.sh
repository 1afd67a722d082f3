#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Frame starts come from the sensor's own interrupt.
# board: imx317
# round-us: 4

. /tests/scenarios/bench.sh

cmd power 0 on
cmd chgmode 0 2
vd_latency vd-latency
