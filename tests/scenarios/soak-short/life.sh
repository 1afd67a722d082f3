#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sample of its unbinding, sleeping and racing.
# board: rig
# tier: 3 debug

soak --one-in 125 rounds sleep races channels storm
