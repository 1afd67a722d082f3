#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# `build --install` puts a file in force on every receiver, but not on a camera in use, nor if it fails.
# receiver: rp1-cfe unicam rkcif
# load: no
# dts: &sensor { compatible = "ctl-sen,described"; firmware-name = "os05a10.sen"; };
# tier: 3 release
# tier: 2 debug on os05a10+rp1-cfe

. /tests/scenarios/described.sh

cd /tmp
# install SED
install() {
	sed "$1" $SENSORS/os05a10.toml >edited.toml
	senctl sensor build edited.toml --install
}
least() {
	SUBDEV=$(media-ctl -e 'os05a10 0-0036')
	ctrl exposure min
}

install ''
load
senctl doctor
equal "the shortest exposure" "$(least)" 4
contains "the report" "$(install '/^exposure/s/min = 4/min = 6/')" '0-0036 runs it'
equal "the shortest exposure after the edit" "$(least)" 6
senctl doctor

cp /lib/firmware/os05a10.sen before
refused 'does not probe.*the old one is in force again' install 's/0x530541/0x530542/'
cmp before /lib/firmware/os05a10.sen
equal "the shortest exposure after a file that fails" "$(least)" 6
senctl doctor

sleep 9 3</dev/video0 &
usleep 100000
refused 'in use by sleep' install ''
cmp before /lib/firmware/os05a10.sen
kill $!
