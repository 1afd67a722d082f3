# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The guest for the manual's commands with libcamera.
# dts: &csi { sim,driver-name = "qcom-camss"; }; &csi_in { sim,streams = <1>; };
# dts: &sensor { ctl-sen,present-as = "ov64a40"; };
# needs: libcamera-backport gstreamer
# tier: 3 debian-7.3

. /tests/scenarios/borrowed.sh

udev_has_seen_all
