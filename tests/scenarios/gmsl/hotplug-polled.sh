#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: gmsl
# load: no
# dts: &deser { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/hotplug.sh
