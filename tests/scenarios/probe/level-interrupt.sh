#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A level trigger would call the handler without end, as no chip lets its line be cleared.
# The line here is one of QEMU's own PL061, and is active all the time.
# board: os05a10 lt7911uxe gmsl
# dts: pl061: &{/pl061@9030000} { interrupt-controller; #interrupt-cells = <2>; };
# dts: #if defined(LINE_VD)
# dts: #define CLIENT sensor
# dts: #elif defined(LINE_INT)
# dts: #define CLIENT bridge
# dts: #else
# dts: #define CLIENT deser
# dts: #endif
# dts: &CLIENT { interrupt-parent = <&pl061>; interrupts = <6 IRQ_TYPE_LEVEL_LOW>; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

contains "the kernel log" "$(dmesg)" 'interrupt is not used: the trigger must be an edge'
start_stream
lacks "the interrupts" "$(cat /proc/interrupts)" 'Level.* 0-00'
contains "the frame" "$(settled)" "$CARD"
stop_stream

# The driver looks at intervals instead.
case $BOARD in
lt7911uxe)
	order chip audio 96 6
	sleep 1
	equal "the new audio rate" "$(ctrl audio_sampling_rate)" 96000
	;;
gmsl)
	echo 1 >$SIM/cam2/unplug
	sleep 1
	contains "the kernel log" "$(dmesg)" 'link C: the camera is lost'
	;;
*) equal "the VD source" "$(status vd_source)" NONE ;;
esac
