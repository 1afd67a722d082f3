#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With maxim,no-link-reset, cameras start beside each other without a reset of any link.
# board: gmsl
# dts: &deser { maxim,no-link-reset; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

sleep 2
before="$(links resets), $(links locks)"
capture 0 1 2 3
unbroken 0 1 2 3
release 0 1 2 3
equal "the links' resets and locks" "$(links resets), $(links locks)" "$before"
faultless chip
