#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On an output that cannot carry all its cameras, the first start leaves the others alone.
# board: gmsl
# dts: &deser_out { link-frequencies = /bits/ 64 <750000000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

before=$(links resets)
capture 0
equal "the pipes that are on" "$(bits chip 00f4 0x0f)" 0x01
equal "the links' resets" "$(links resets)" "$before"
capture 1
unbroken 0 1
release 0 1
faultless chip
