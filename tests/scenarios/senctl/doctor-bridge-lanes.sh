#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A bridge whose signal is good, on a board that lacks two of its lanes, gets that diagnosis.
# board: lt7911uxe
# dts: &chip { sim,wired-lanes = <2>; };
# tier: 3 release

. /tests/scenarios/doctor.sh

diagnosed 'csi-2: it has a signal'
