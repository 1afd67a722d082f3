#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With a VD interrupt, the OS05A10 needs no group hold.
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000
every_frame_right 1000
none_of '^32 08' bus_writes
