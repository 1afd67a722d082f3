# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# With the streams API, four cameras stream at once into rp1-cfe.
# Its 6000 Mb/s carry four ISX031 once they are cropped, here each to a width of its own.
# board: gmsl-isx031
# receiver: rp1-cfe
# dts: ISX031_CAMERA(1) ISX031_CAMERA(3)
# dts: #define CROP(n, width) &sensor##n { ctl-sen,size = <width 720>; }; &imager##n { \
# dts:     sim,flash = <0xbf04 1 0xbf06 (width & 255) 0xbf07 (width >> 8) 0xbf0a 0xd0 0xbf0b 2>; };
# dts: CROP(0, 1280) CROP(1, 1296) CROP(2, 1312) CROP(3, 1328)
# tier: 3 debug

. /tests/scenarios/receiver.sh

size_of() {
	echo $((1280 + 16 * $1))x720
}

# together LINK LINK LINK LINK: streams these to channels 0 to 3. The driver keeps
# channel 1 for metadata, so that camera streams without being captured.
together() {
	local link channel=0
	media-ctl -R "'csi2' [0/$1->1/0[1],0/$2->2/0[1],0/$3->3/0[1],0/$4->4/0[1]]"
	for link; do
		media-ctl -V "'csi2':0/$link [fmt:UYVY8_1X16/$(size_of "$link") field:none]"
		[ $channel = 1 ] || wire_node $channel "$(size_of "$link")" UYVY
		channel=$((channel + 1))
	done

	echo >$SIM/receiver/channel0
	capture_some 8 0 2 3
	equal "the sizes" "$(latest 0 size) $(latest 2 size) $(latest 3 size)" \
		"$(size_of "$1") $(size_of "$3") $(size_of "$4")"
	unbroken 0 2 3
	# The frames of the fourth camera reach the receiver, and no channel takes them.
	between "the other camera's frames" "$(sim receiver/channel0 bad_channel)" 7 30
}

together 0 1 2 3
together 3 2 1 0
faultless chip cam0 cam1 cam2 cam3 imager0 imager1 imager2 imager3
