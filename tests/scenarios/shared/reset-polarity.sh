#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Sensors that disagree on the polarity of their line cannot share it.
# board: sensor-pair
# dts: &sensorb { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# tier: 3 release

. /tests/scenarios/camera.sh

contains "the kernel log" "$(dmesg)" '0-001a: .*reset-gpios is a line that another chip uses with other flags'
shows_card
