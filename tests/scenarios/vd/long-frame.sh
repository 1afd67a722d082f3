#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The time-out grows with the frame, and shrinks only after the long frames have passed.
# tier: 3 release

. /tests/scenarios/camera.sh

cmd power 0 on
cmd chgmode 0 1
equal "the time-out" "$(status 'timeout(ms)')" 1000
cmd set 0 expt 800000
equal "the time-out of 800 ms frames" "$(status 'timeout(ms)')" 1598
sleep 3
cmd set 0 expt 10000
equal "the time-out while they may last" "$(status 'timeout(ms)')" 1598
sleep 4
equal "the time-out after them" "$(status 'timeout(ms)')" 1000
equal "the time-outs" "$(status timeouts)" 0
