#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor measures the skew, and tells of a missing pulse.
# board: gmsl-isx031
# dts: &deser { maxim,fsync = "external"; maxim,fsync-pin = <2>; };
# tier: 3 release

. /tests/scenarios/doctor.sh

order pulse period_us 40000
healthy '; [0-9]{1,3} us from '
order pulse period_us 0
diagnosed 'sync: it waits for a sync pulse'
