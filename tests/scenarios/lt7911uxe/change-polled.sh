#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: lt7911uxe
# dts: &bridge { /delete-property/ interrupts; };
# tier: 3 release

. /tests/scenarios/bridge.sh

check_change_mid_stream
