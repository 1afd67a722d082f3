#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Raw pixels are doubled at both ends of a link, whatever a serializer held before.
# board: gmsl
# load: no
# dts: &poc0 { regulator-always-on; }; &poc2 { regulator-always-on; };
# dts: &sensor0_out { link-frequencies = /bits/ 64 <544000000>; };
# dts: &sensor1_out { link-frequencies = /bits/ 64 <544000000>; };
# tier: 3 release

. /tests/scenarios/gmsl.sh

# doubling CAMERA: prints its bits for 10 and 12 bits, and its width.
doubling() {
	echo "$(bits "$1" 0313 0x44) $(bits "$1" 031e 0x3f)"
}

# mode NUMBER CODE: gives camera 1 and its pad that mode, of 2592x1944.
mode() {
	use_sensor 1
	set_ctrl sensor_mode="$1"
	media-ctl -V "'max96712 0-0029':1 [fmt:$2/2592x1944 field:none]"
}

order cam0 stale
order cam2 stale
load
mode 10 SBGGR12_1X12

capture 0 2
equal "RAW10 on a MAX96717" "$(doubling cam0)" "0x04 0x34"
equal "RAW10 on a MAX9295A" "$(doubling cam2)" "0x04 0x34"
equal "the controller's bit for RAW10" "$(bits chip 0973 0x04)" 0x04

# A camera with another width comes and goes on the same controller.
capture 1
contains "the RAW12 frame" "$(tail -n 1 /tmp/video1)" "fourcc=BG12 $CARD"
equal "RAW12" "$(doubling cam1)" "0x40 0x38"
equal "the controller's bits for both" "$(bits chip 0973 0x05)" 0x05
release 1 2
flowing 0
unbroken 0
release 0

mode 3 SBGGR10_1X10
sees 1

equal "the bursts at 1088 Mb/s a lane" "$(each bursts cam0 cam1)" "0 0"
between "those at 1440 Mb/s" "$(each bursts cam2)" 1 1000
faultless chip cam0 cam1 cam2
