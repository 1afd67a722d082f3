#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian's libcamera finds the right exposure on the OS05A10.
# needs: libcamera
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/exposure.sh

adjusts_exposure
