# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to set a mainline receiver up without senctl, and to watch its model.

. /tests/scenarios/gmsl.sh

: "${BOARD:?}" "${RECEIVER:?the header names no receiver}"

# Prints the name of the entity that feeds the receiver.
source_entity() {
	cat /sys/bus/i2c/devices/0-*/video4linux/*/name
}

# Points set_ctrl and its kin at that entity.
use_source() {
	SUBDEV=$(media-ctl -e "$(source_entity)")
}

# Prints the receiver's subdevices, one to a line.
receiver_entities() {
	case $RECEIVER in
	unicam) echo unicam ;;
	rp1-cfe) echo csi2 ;;
	rkcif) printf '%s\n' 'dw-mipi-csi2rx b001000.csi' rkcif-mipi0 ;;
	esac
}

# wire_node NUMBER SIZE FOURCC. On rp1-cfe, the node's number is that of its channel.
wire_node() {
	[ "$RECEIVER" != rp1-cfe ] || media-ctl -l "'csi2':$(($1 + 1)) -> 'rp1-cfe-csi2-ch$1':0 [1]"
	v4l2-ctl -d "$1" --set-fmt-video "width=${2%x*},height=${2#*x},pixelformat=$3,bytesperline=0"
}

# wire CODE SIZE FOURCC: leads stream 0 to /dev/video0.
wire() {
	receiver_entities | while read -r entity; do
		media-ctl -V "'$entity':0 [fmt:$1/$2 field:none]"
	done
	wire_node 0 "$2" "$3"
}

# The OS05A10's first mode, packed as all three receivers can.
wire_os05a10() {
	wire SGRBG10_1X10 2688x1946 pgAA
}

wire_binned_imx317() {
	use_source
	set_size 1932 1094
	wire SRGGB10_1X10 1932x1094 pRAA
}

# wire_channel STREAM CHANNEL CODE SIZE FOURCC: on rp1-cfe, once the route is set.
wire_channel() {
	media-ctl -V "'csi2':0/$1 [fmt:$3/$4 field:none]"
	wire_node "$2" "$4" "$5"
}

# capture_some COUNT NODE...: captures that many frames on all at once, into /tmp/videoNODE.
capture_some() {
	local count="$1" node pids=
	shift
	for node; do
		frames measure -d "/dev/video$node" --count "$count" >"/tmp/video$node" &
		pids="$pids $!"
	done
	for node in $pids; do
		wait "$node"
	done
}

# outcomes [CHANNEL]: prints the names of the model's counters that are not 0.
outcomes() {
	awk '$2 { print $1 }' "$SIM/receiver/channel${1:-0}" | xargs
}

# Frames have arrived, and none was dropped but for want of a buffer.
all_taken() {
	equal "what became of the frames" "$(outcomes "$@" | sed 's/ no_buffer//')" delivered
}

# Captures a frame into /tmp/frame.
save_frame() {
	timeout 10 v4l2-ctl --stream-mmap --stream-count=1 --stream-to=/tmp/frame 2>/dev/null
}

# saved ROW OFFSET COUNT [TYPE]: prints that many bytes of /tmp/frame, as a type of od.
saved() {
	local stride
	stride=$(v4l2-ctl --get-fmt-video | sed -n 's/.*Bytes per Line *: //p')
	dd if=/tmp/frame iflag=skip_bytes skip=$(($1 * stride + $2)) bs="$3" count=1 status=none |
		od -An -v -t"${4:-x1}" | xargs
}

# receiver_driver bind|unbind: the driver that owns the video nodes.
receiver_driver() {
	case $RECEIVER in
	rkcif) echo b000000.vicap >"/sys/bus/platform/drivers/rockchip-cif/$1" ;;
	*) echo b000000.csi >"/sys/bus/platform/drivers/$RECEIVER/$1" ;;
	esac
}

# Sets $made to the chip's count of frames. It starts no program, which would take a frame's time.
count_frames() {
	local key
	while read -r key made; do
		[ "$key" != frames ] || break
	done <"$SIM/chip/state"
}

# Prints the driver's count of frame starts, between the chip's counts just before and after it.
frame_counts() {
	local made first
	count_frames
	first=$made
	echo dbg 0 0x1 >/proc/ctl_sen/cmd
	count_frames
	echo "$first $(awk 'found { print $2; exit } { found = $2 == "vd_count" }' /proc/ctl_sen/cmd) $made"
}

# While a sensor streams, its driver counts as many frame starts from events as the chip makes.
one_vd_a_frame() {
	local before missed
	equal "the VD source" "$(status vd_source)" EVENTS
	echo >"$SIM/receiver/channel0"
	before=$(frame_counts)
	usleep 500000
	# shellcheck disable=SC2046,SC2086
	set -- $before $(frame_counts)
	# The model raises no interrupt for a frame that it misses.
	missed=$(sim receiver/channel0 overrun)
	between "the frames made" $(($4 - $3 - missed)) 15 60
	between "the frame starts counted" $(($5 - $2)) $(($4 - $3 - missed - 1)) $(($6 - $1 - missed + 1))
}
