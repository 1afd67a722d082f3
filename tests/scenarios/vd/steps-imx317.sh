#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With a VD interrupt, exposure and gain always reach the same frame.
# board: imx317
# tier: 3 release

. /tests/scenarios/steps.sh

steps 1000
every_frame_right 1000
between "the batches" "$(status sent)" 500 2000

cmd power 0 on
result=$(frames steps --steps 300 --max-gap-us 50000 --via proc \
	--a 'set 0 expt 12000 gain 1000' --b 'set 0 expt 300 gain 40000')
every_frame_right 300
