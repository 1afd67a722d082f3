#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The host's adapter prepares its clock when it wakes, as DesignWare's does. A serializer's clock
# makes transfers under the same lock, so the adapter must not idle meanwhile.
# board: gmsl
# dts: &i2c0 { clocks = <&mclk>; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

adapter() {
	cat /sys/devices/platform/i2c0/power/runtime_status
}

for _ in 1 2; do
	sees 0 3
	sleep 2
	equal "the idle sensor's clock" "$(sim imager0/state clock)" 0
done
equal "the adapter" "$(adapter)" active
unbind max96712 0-0029
sleep 1
equal "the adapter without serializers" "$(adapter)" suspended
