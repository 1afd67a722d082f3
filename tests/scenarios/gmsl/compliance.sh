#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# v4l2-compliance has no complaint, and the table's entries reach the deserializer.
# board: gmsl
# tier: 1 release

. /tests/scenarios/gmsl.sh

sees 0 3
use_sensor 1
compliant "$SUBDEV"
equal "plug detection" "$(column plug_in det 0)" 1
equal "the ID" "$(cmd r_reg 0 0xd 1)" "0x000d = 0xa0"
refused 'stays on' cmd power 0 off
refused 'not supported' cmd set 0 expt 1000
v4l2-ctl -d "$(deserializer)" --log-status >/dev/null
contains "the kernel log" "$(dmesg)" '0-0029: -----LINK_D-----'
compliant "$(deserializer)"
