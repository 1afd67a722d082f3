#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The frames from a request at a random moment to the first that shows it, on an IMX317 at 1080p60.
# board: imx317

. /tests/scenarios/bench.sh

set_size 1932 1094
figure ae-delay "$(frames delay --a exposure=3000 --b exposure=1500)"
figure ae-delay 2 peer
