#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A running camera's exposure updates keep their time while the other links start and stop.
# board: gmsl
# tier: 3 release

. /tests/scenarios/gmsl.sh

use_sensor 0
frames steps --subdev "$SUBDEV" --steps 200 \
	--a exposure=1000,analogue_gain=128 --b exposure=500,analogue_gain=256 >/tmp/steps &
stepper=$!
sleep 2
starts=0
while kill -0 $stepper 2>/dev/null; do
	frames start /dev/video$((1 + starts % 3)) >/dev/null
	starts=$((starts + 1))
done
wait $stepper
result=$(cat /tmp/steps)

between "the starts beside it" $starts 10 1000
equal "the lost and the wrong frames" "$(word lost "$result") $(word wrong "$result")" "0 0"
# A link trains for 45 ms, and a frame lasts 33 ms.
between "the slowest update, in us" "$(word slowest_us "$result")" 0 8000
faultless chip cam0 imager0
