#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Serializers that keep their power, and so their aliases, are found by the next load.
# board: gmsl
# dts: &poc0 { regulator-always-on; }; &poc1 { regulator-always-on; };
# dts: &poc2 { regulator-always-on; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

aliases() {
	for camera in cam0 cam1 cam2 cam3; do
		sim $camera/state address
	done | xargs
}

equal "the addresses" "$(aliases)" "0x44 0x46 0x48 0x4a"
unbind max96712 0-0029
rmmod ctl_sen
equal "the addresses without the module" "$(aliases)" "0x44 0x46 0x48 0x00"
load
equal "the addresses after the reload" "$(aliases)" "0x44 0x46 0x48 0x4a"

# These sensors answer only with the serializer's clock on and its GPIO 0 high.
equal "the reset pin of an idle sensor" "$(sleep 2 && sim cam0/state mfp0)" 0
sees 0 1 2 3
faultless chip cam0 cam1 cam2 cam3
