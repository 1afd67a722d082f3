#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# dts: &csi_in { /delete-property/ remote-endpoint; };
# dts: &sensor { /delete-node/ port; };
# tier: 3 debug

. /tests/scenarios/camera.sh
probe_fails 0-0036 "needs a port with a CSI-2 D-PHY endpoint"
