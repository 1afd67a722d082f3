#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The exposure counts back from the frame's end, yet VBLANK alone changes no frame's brightness.
# board: imx317
# tier: 3 release

. /tests/scenarios/camera.sh

set_size 1932 1094
result=$(frames steps --steps 100 --tolerance 1 --a vblank=3106 --b vblank=9000)
equal "the wrong frames" "$(word wrong "$result")" 0
equal "the lost frames" "$(word lost "$result")" 0
contains "the frame lengths" "$(bus_writes)" '^30 f8 6e 27 00$'
faultless chip
