#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On ARMv7 too, the stack holds a deserializer's probe with those of its cameras.
# board: gmsl
# tier: 3 arm32

. /tests/scenarios/gmsl.sh

sees 0 3
equal "the stage that fails" "$(link_status 0 fails_at)" -
