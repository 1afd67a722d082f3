#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# An absent chip fails probe, and is found once it is there.
# load: no
# tier: 3 debug

. /tests/scenarios/camera.sh

echo 1 >$SIM/chip/unplug
load
probe_fails 0-0036 "no answer from the os05a10 at address 0x36"
contains "the ids" "$(cmd dbg 0 0x80)" 'id 0: -'

echo 0 >$SIM/chip/unplug
bind os05a10 0-0036
shows_card
