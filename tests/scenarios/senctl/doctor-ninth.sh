#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor must name a dead sensor on the eighth camera as it does on the first, though that camera has no /proc id.
# board: gmsl-eight
# tier: 3 release

. /tests/scenarios/gmsl.sh

sleep 2
echo 1 >$SIM/imager0/unplug
echo 1 >$SIM/imagerb3/unplug
contains "the first camera (the control)" "$(senctl doctor 1-0036 || true)" 'fault at (power|sensor)'
contains "the eighth camera" "$(senctl doctor 8-0036 || true)" 'fault at (power|sensor)'
