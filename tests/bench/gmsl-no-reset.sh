#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Four OS05A10 behind a deserializer that resets no link, from stream-on.
# board: gmsl
# dts: &deser { maxim,no-link-reset; };

. /tests/scenarios/bench.sh

figure gmsl-scale-no-reset "$(word took_us "$(frames start --before 'sleep 3' /dev/video0)") / 1000" peer
figure gmsl-scale-no-reset "$(word took_us "$(frames start --before 'sleep 4' /dev/video[0-3])") / 1000"
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
