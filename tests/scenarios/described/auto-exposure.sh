#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian's libcamera finds the right exposure on a described OS05A10.
# board: described
# load: no
# needs: libcamera
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/exposure.sh

build $SENSORS/os05a10.toml
load
adjusts_exposure
