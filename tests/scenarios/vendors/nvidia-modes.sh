#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A node with NVIDIA's mode0 is refused with the reason, before the chip is touched.
# board: os05a10 lt7911uxe max96712
# dts: #if defined(BOARD_os05a10)
# dts: &sensor { mode0 { active_w = "2688"; }; };
# dts: #elif defined(BOARD_lt7911uxe)
# dts: &bridge { mode0 { active_w = "1920"; }; };
# dts: #else
# dts: &deser { mode0 { active_w = "1920"; }; };
# dts: #endif
# tier: 3 release

. /tests/scenarios/camera.sh

refused "remove its node mode0, for which NVIDIA's receiver" senctl doctor
equal "the bound devices" "$(find /sys/module/ctl_sen/drivers/*/ -name '0-00*' | wc -l)" 0
equal "the messages on the bus" "$(grep -c ' write \| read ' $SIM/log || true)" 0
