#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# load: no
# tier: 2 debian-6.1
# tier: 3 release

. /tests/scenarios/hotplug.sh
