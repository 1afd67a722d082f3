#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sample of the failed transfers and allocations of `make soak`.
# board: rig
# tier: 3 debug

soak --one-in 400 probe start change stop resume noise blackouts && soak --one-in 1000 allocations
