#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With a VD interrupt, the OS05A10 needs no group hold.

. /tests/scenarios/steps.sh

steps 1000
every_frame_right 1000
lacks "the writes" "$(bus_writes)" '^32 08'
