# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The guest for the manual's commands with ffmpeg and GStreamer.
# receiver: rp1-cfe
# needs: ffmpeg gstreamer
# cmdline: rootfstype=ramfs
# tier: 3 debian-7.3
