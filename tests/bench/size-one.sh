#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module with no driver but the IMX317's.
# board: imx317
# without: OS05A10 DESCRIBED SCRIPTED MAX96712 LT7911UXE

. /tests/scenarios/bench.sh

shows_card
module_sizes module-size-one ctl_sen
