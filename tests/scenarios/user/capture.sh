#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On every kind of kernel, a sensor shows its picture and its settings, and dumps its state.
# tier: 3 arm32 builtin

. /tests/scenarios/camera.sh

start_stream
contains "a frame" "$(settled)" "$CARD level=201"
set_ctrl exposure=1500,analogue_gain=256
near "the level at four times the light" "$(settled level)" 806 3
contains "the dumps" "$(cmd dbg 0 0x8f)" 'Time 33280 us'
stop_stream
senctl snap -o /tmp/picture.png
contains "a snapshot" "$(frames picture /tmp/picture.png)" 'tl=red tr=green bl=blue br=grey'
compliant $SUBDEV
