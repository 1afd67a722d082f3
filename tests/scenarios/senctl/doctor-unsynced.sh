#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor tells of cameras that run freely, although the tree asks for frame sync.
# board: gmsl
# dts: &deser { maxim,fsync = "internal"; };
# tier: 3 release

. /tests/scenarios/doctor.sh

sleep 2
said=$(senctl doctor || true)
equal "the warnings" "$(echo "$said" | grep -c 'warning: .*frame sync, but its serializer passes no pulse')" 4
contains "the findings" "$said" 'fault at sync: its frames are [0-9]{3,5} us from'
