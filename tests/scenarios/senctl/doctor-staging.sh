#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The staging driver is not taken for ours, and ours is known under its other name.
# board: max96712
# load: no
# tier: 3 release

. /tests/scenarios/doctor.sh

modprobe max96712
load
diagnosed 'module: the module max96712 has taken it: .*staging'
unbind max96712 0-0029
# The staging driver never frees its controls.
forget_leaks
bind maxim,max96712 0-0029
healthy '1920x1080 BGR3'
