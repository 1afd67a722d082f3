#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A wider sample, where cases are quick but the kernel checks less.
# board: rig
# cmdline: fw_devlink=permissive
# tier: 3 release

soak --one-in 30 probe start change stop resume blackouts mixed defer privilege limits
