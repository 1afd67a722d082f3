#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With frames of 0.8 s, an application looks at a frame and then asks for another exposure, with more than
# half a second left before the next frame starts. The sensor needs two frames for that. Knowing when
# frames start must not cost a third one: the write is nowhere near a frame start.
# The control is the same request with the receiver's frame events switched off.
# board: os05a10
# dts: &sensor { /delete-property/ interrupts; }; &csi { sim,send-frame-sync; }; &csi_in { sim,streams = <1>; };
# tier: 3 release

. /tests/scenarios/camera.sh

# delay: prints how many frames after the one just received a doubled exposure shows.
delay() {
	set_ctrl vertical_blanking=59028
	set_ctrl exposure=750
	start_stream --timeout-ms 20000
	wait_frames 1
	seen=$(tail -n 1 /tmp/stream)
	set_ctrl exposure=1500
	equal "the frames that started before the request was made" "$(chip frames)" "$(($(word seq "$seen") + 1 + base))" >&2
	wait_frames 5
	stop_stream
	echo $(($(word seq "$(grep -m 1 'level=40[0-9]' /tmp/stream)") - $(word seq "$seen")))
}

set_size 1344 972
echo 0 >/sys/module/ctl_sen/parameters/frame_sync
base=$(chip frames)
equal "control: the delay in frames without frame starts" "$(delay)" 2
sleep 2
echo 1 >/sys/module/ctl_sen/parameters/frame_sync
base=$(chip frames)
equal "the delay in frames with frame starts" "$(delay)" 2
