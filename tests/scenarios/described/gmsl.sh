#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Four described sensors behind GMSL, each from a file and with a name of its own.
# board: gmsl
# load: no
# dts: &sensor0 { compatible = "ctl-sen,described"; firmware-name = "side0.sen"; };
# dts: &sensor1 { compatible = "ctl-sen,described"; firmware-name = "side1.sen"; };
# dts: &sensor2 { compatible = "ctl-sen,described"; firmware-name = "side2.sen"; };
# dts: &sensor3 { compatible = "ctl-sen,described"; firmware-name = "side3.sen"; };
# tier: 3 release
# tier: 3 arm32

. /tests/scenarios/described.sh
. /tests/scenarios/gmsl.sh

for link in 0 1 2 3; do
	sed "s/^name = .*/name = \"side$link\"/" $SENSORS/os05a10.toml >/tmp/side.toml
	senctl sensor build /tmp/side.toml --install -o /tmp
done
load
capture 0 1 2 3
SUBDEV=$(media-ctl -e "side2 $(bus_of 2)-0036")
set_ctrl exposure=1500
flowing 0 1 2 3
equal "the levels" "$(for node in 0 1 2 3; do latest $node level; done | xargs)" "201 201 403 201"
unbroken 0 1 2 3
release 0 1 2 3
equal "the cameras that the doctor finds well" "$(senctl doctor | grep -c 'ctl-sen,described.: ok')" 4
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
