# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The receiver counts the frames it misses, outlives its source, and can go first.
# board: imx317
# load: no
# dts: &sensor { compatible = "sony,imx274"; clock-names = "inck"; };
# dts: &sensor { reset-gpios = <&gpio LINE_RESET GPIO_ACTIVE_HIGH>; };
# dts: &csi_in { link-frequencies = /bits/ 64 <720000000>; };
# tier: 3 release

. /tests/scenarios/board.sh

SENSOR=/sys/bus/i2c/drivers/IMX274
RECEIVER=/sys/bus/platform/drivers/sim-csi

# Frames must be arriving now.
flowing() {
	echo >csi/video0
	usleep 200000
	between "frames in 0.2 s $1" "$(field csi/video0 delivered)" 11 20
}

# Leaves a capture running.
stream() {
	v4l2-ctl -d /dev/v4l-subdev0 --set-subdev-selection target=crop,width=288,height=216 \
		>/dev/null 2>&1
	v4l2-ctl --stream-mmap --verbose >/tmp/stream 2>&1 &
	sleep 1
	flowing "$1"
}

# The capture must end by itself.
ended() {
	wait $! || true
	contains "the capture's end" "$(grep failed /tmp/stream)" "$1"
}

[ ! -e /dev/video0 ] || fail "there is a node before the receiver has completed"

modprobe imx274
contains "the node's format" "$(v4l2-ctl -V)" "3840/2160"
contains "the graph" "$(media-ctl -p)" '<- "IMX274 0-001a":0 .ENABLED,IMMUTABLE'
contains "v4l2-compliance" "$(v4l2-compliance -d /dev/video0)" "Failed: 0, Warnings: 0"
stream "at first"

kill -STOP $!
usleep 300000
kill -CONT $!
usleep 300000
missed=$(field csi/video0 no_buffer)
between "frames without a buffer" "$missed" 12 25
contains "the gap in the sequence" "$(grep dropped /tmp/stream)" "dropped: $missed\b"

echo 1 >chip/unplug
echo >csi/video0
usleep 200000
equal "frames from an unplugged chip" "$(field csi/video0 delivered)" 0
echo 0 >chip/unplug

echo 0-001a >$SENSOR/unbind
ended "Input/output error"
contains "a capture without a source" "$(v4l2-ctl --stream-mmap 2>&1)" "No such device"
echo 0-001a >$SENSOR/bind
stream "after a rebind"

rmmod imx274
ended "Input/output error"
modprobe imx274
stream "after a reload"

exec 3</dev/video0 4</dev/v4l-subdev0 5</dev/media0
echo csi >$RECEIVER/unbind
ended "No such device|Invalid argument"
equal "the chip's stream without a receiver" "$(field chip/state streaming)" 0
exec 3<&- 4<&- 5<&-
echo csi >$RECEIVER/bind
stream "after the receiver's rebind"
kill $!
