#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# load: no

. /tests/scenarios/hotplug.sh
