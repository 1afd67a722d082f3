#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Eight cameras stream at once through two deserializers on one bus, each with its own controls.
# board: gmsl-eight
# tier: 3 release

. /tests/scenarios/gmsl.sh

sleep 2
use_sensor 2
set_ctrl exposure=1500
capture 0 1 2 3 4 5 6 7
equal "the levels" "$(for node in 0 1 2 3 4 5 6 7; do latest $node level; done | xargs)" \
	"201 201 403 201 201 201 201 201"
unbroken 0 1 2 3 4 5 6 7
release 0 1 2 3 4 5 6 7
faultless chip cam0 cam1 cam2 cam3 chipb camb0 camb1 camb2 camb3
