#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Our side of the figures that have imx274 as their peer.
# board: imx317

. /tests/scenarios/bench.sh

first_frame
idle_minute
set_size 1932 1094
sensor_figures ctl_sen imx317 exposure=3000,analogue_gain=0 exposure=1500,analogue_gain=1024
