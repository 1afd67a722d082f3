#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On ARMv7 too, the bridge's timings, frames and dump are right.
# board: lt7911uxe
# tier: 3 arm32

. /tests/scenarios/bridge.sh

equal "the timings" "$(timings)" "1920 1080 2200 1125 148500000"
shows_card
equal "the frame rate" "$(status frame_rate)" 6000
