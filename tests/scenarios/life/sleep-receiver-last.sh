#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A receiver that supplies its source, with a clock for instance, sleeps after it and wakes before it.
# board: imx317 lt7911uxe gmsl
# dts: #if defined(LINE_VD)
# dts: &csi { post-init-providers = <&sensor>; };
# dts: #elif defined(LINE_INT)
# dts: &csi { post-init-providers = <&bridge>; };
# dts: #else
# dts: &csi { post-init-providers = <&deser>; };
# dts: #endif
# tier: 3 debug

. /tests/scenarios/camera.sh

start_stream --timeout-ms 20000
echo 1 >/sys/power/pm_print_times
suspend_system
contains "the order of waking" "$(dmesg | sed -n 's/.* \(csi\|0-00[124][a39]\): PM: calling .*_resume.*/\1/p;
	s/.* \(0-00[124][a39]\): PM: calling .*2pm.*6resume.*/\1/p' | xargs)" '^csi 0-00'
contains "the frame after the sleep" "$(settled)" "$CARD"
none_of 'failed to resume|cannot |did not (stop|restart)' dmesg
faultless chip
