#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Runtime PM: the sensor is off unless used, and controls set meanwhile hold in the first frame.
# tier: 3 release

. /tests/scenarios/camera.sh

idle
all_off
echo >$SIM/log
set_ctrl exposure=375,analogue_gain=256,digital_gain=2048,vertical_blanking=1550
set_ctrl horizontal_flip=1,vertical_flip=1
cmd dbg 0 0x7 >/dev/null
v4l2-ctl -d $SUBDEV --log-status >/dev/null
equal "what happened on the board" "$(cat $SIM/log)" ""

frames measure --count 2 >/tmp/two
first=$(head -n 1 /tmp/two)
equal "the first frame's number" "$(word seq "$first")" 0
near "its level" "$(word level "$first")" 402 2
equal "its corners" "$(corners "$first")" "grey blue green red"
near "its length" "$(word period_us "$(tail -n 1 /tmp/two)")" 46613 2

equal "the power just after use" "$(chip powered)" 1
equal "the output just after use" "$(chip streaming)" 0
idle
all_off
equal "the usage count" "$(cat /sys/bus/i2c/devices/0-0036/power/runtime_usage)" 0

equal "the order of the pins" \
	"$(awk '$2 == "chip" && $3 ~ /vdd|clock|reset|powerdown/ { print $3 }' $SIM/log | xargs)" \
	"dovdd avdd dvdd clock powerdown reset reset powerdown clock dvdd avdd dovdd"

# time_of PATTERN: prints the microsecond of the log's first such line.
time_of() {
	awk "/$1/ && !seen++ { print int(\$1 / 1000) }" $SIM/log
}
between "the time in reset" $(($(time_of 'reset 1') - $(time_of 'clock 24'))) 5000 8000
between "the time after reset" $(($(time_of write) - $(time_of 'reset 1'))) 15000 22000
between "the time after soft reset" $(($(time_of ' 03 03 01$') - $(time_of ' 01 03 01$'))) 5000 8000
faultless chip
