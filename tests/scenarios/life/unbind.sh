#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Unbinding is safe with a node open, an ioctl running, a stream on, or the receiver gone.
# tier: 2 debian-6.1 debian-6.12-oldest
# tier: 2 debug

. /tests/scenarios/camera.sh

# The nodes change their numbers while old ones are held open.
find_subdev() {
	SUBDEV=$(media-ctl -e 'os05a10 0-0036')
}

works() {
	find_subdev
	shows_card
}

exec 3<$SUBDEV 4</proc/ctl_sen/cmd
v4l2-ctl -d $SUBDEV --wait-for-event ctrl=exposure >/dev/null 2>&1 &
usleep 100000
unbind os05a10 0-0036
all_off
refused 'no device has that id' cmd dbg 0 0x1
bind os05a10 0-0036
works
refused 'Resource temporarily unavailable' rmmod ctl_sen
kill $! 2>/dev/null || true
wait
exec 3<&-

# The bus hangs for 300 ms inside the ioctl, and the unbinding starts meanwhile.
start_stream
echo timeout 1 2 >$SIM/i2c0/fault
set_ctrl vertical_flip=1 >/tmp/ioctl 2>&1 &
until [ "$(sim i2c0/stats injected)" -gt 0 ]; do
	usleep 10000
done
unbind os05a10 0-0036
wait
contains "the ioctl's end" "$(cat /tmp/ioctl)" 'timed out'
all_off
bind os05a10 0-0036
works

# A command that is waiting for frames ends too.
start_stream
cmd dbg 0 0x8 >/tmp/waiter &
usleep 100000
unbind os05a10 0-0036
wait
contains "the command's end" "$(cat /tmp/waiter)" 'not sending frames'
bind os05a10 0-0036
works

receiver=$(readlink -f /sys/bus/platform/devices/csi/driver)
exec 3<"$SUBDEV"
echo csi >"$receiver/unbind"
unbind os05a10 0-0036
exec 3<&-
bind os05a10 0-0036
echo csi >"$receiver/bind"
works

rmmod ctl_sen
all_off
refused 'Input/output error' cat <&4
exec 4<&-
load
works
