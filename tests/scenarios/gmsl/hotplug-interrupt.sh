#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# load: no
# tier: 3 release

. /tests/scenarios/hotplug.sh
