#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# board: os05a10 imx317 described
# load: no
# tier: 3 release

. /tests/scenarios/early-reset.sh
