#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &chip { sim,chip-id = <0x530641>; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "wrong chip ID 0x530641, expected 0x530541"
