#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A loss at the end of one stream and one at the start of the next are two losses. They are no
# sign that the chip's registers do not read back.
# dts: &sensor { /delete-property/ interrupts; };
# tier: 3 debug

. /tests/scenarios/recovery.sh

adjust
start_stream --timeout-ms 20000
order chip reset
until [ "$(status losses)" = 1 ]; do usleep 5000; done
kill -KILL "$streamer"
wait

frames measure --count 0 --timeout-ms 20000 >/tmp/video0 2>&1 &
until [ "$(chip streaming)" = 1 ]; do usleep 1000; done
order chip reset
goes_on 3 "the second loss"
none_of 'do not read back' dmesg
