#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Ids follow the links even when the kernel is told to probe in the background.
# board: gmsl
# load: no
# cmdline: driver_async_probe=max96712,max96712-ser,os05a10
# tier: 3 debug

. /tests/scenarios/gmsl.sh

load
for _ in 1 2 3 4; do
	equal "the ids" "$(cmd dbg 0 0x80 | sed -n 's/.*id \([0-7]\): [a-z0-9]* \([0-9]\)-.*/\1:\2/p' | xargs)" \
		"0:0 1:1 2:2 3:3 4:4"
	unbind max96712 0-0029
	bind max96712 0-0029
done

# Probes in the background often start in order too, but they would not be over yet.
equal "the sensors that are ready" "$(cat /sys/class/video4linux/*/name | grep -c os05a10 || true)" 4
