#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With Debian's udev and the package's rule, a plain v4l2-ctl captures from /dev/camera, also from a late camera.
# board: os05a10 lt7911uxe gmsl
# receiver: rp1-cfe
# load: no
# needs: udev
# tier: 3 debian-7.3

. /tests/scenarios/gmsl.sh

cp /tests/senctl.udev /usr/lib/udev/rules.d/60-senctl.rules
mkdir -p /run/udev

# captures: once udev has made the only name, its frames arrive.
captures() {
	for _ in $(seq 100); do
		[ -z "$(ls /dev/camera 2>/dev/null)" ] || break
		usleep 100000
	done
	udevadm settle
	set -- /dev/camera/*
	equal "the names" $# 1
	rm -f /tmp/frame
	timeout 10 v4l2-ctl -d "$1" --stream-mmap --stream-count=2 --stream-to=/tmp/frame
	between "the bytes from $1" "$(stat -c %s /tmp/frame)" 4000000 30000000
	shows_card -d "$1" --skip 1
}

# As at boot, the devices are there before udev, which then replays their events.
[ "$BOARD" != gmsl ] || for link in 0 1 2 3; do echo 1 >$SIM/cam$link/unplug; done
load
systemd-udevd --daemon --resolve-names=never
udevadm trigger --action=add --subsystem-match=video4linux --subsystem-match=media
if [ "$BOARD" = gmsl ]; then
	udevadm settle
	equal "the names without cameras" "$(ls /dev/camera)" ""
	echo 0 >$SIM/cam2/unplug
fi
captures

# A receiver that comes after udev.
echo b000000.csi >/sys/bus/platform/drivers/rp1-cfe/unbind
rm /dev/camera/*
echo b000000.csi >/sys/bus/platform/drivers/rp1-cfe/bind
captures
