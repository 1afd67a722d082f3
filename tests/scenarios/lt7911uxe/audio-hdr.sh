#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Audio and HDR show in controls, and timing and audio stay right under the HDR packet.
# board: lt7911uxe
# tier: 3 debian-5.10
# tier: 3 debug

. /tests/scenarios/bridge.sh

audio() {
	echo "$(ctrl audio_present) $(ctrl audio_sampling_rate) $(ctrl audio_channels)"
}

get() {
	v4l2-ctl -d $SUBDEV --get-ctrl "$1"
}

equal "the audio" "$(audio)" "1 48000 2"
listen --control 0x982811
change audio 44 6
equal "the audio" "$(audio)" "1 44100 6"
equal "its events" "$(heard)" 1
change audio off
equal "no audio" "$(audio)" "0 0 0"
change audio 192 8

start_stream
change hdr on
equal "the timings under the packet" "$(timings)" "1920 1080 2200 1125 148500000"
equal "the audio under the packet" "$(audio)" "1 192000 8"
equal "the frames under it" "$(settled whole)" 1
lacks "a running stream's format" "$(pad_format)" 2084
stop_stream
contains "the format" "$(pad_format)" 'Transfer Function *: SMPTE 2084'
equal "the flags" "$(ctrl hdr_metadata_present) $(ctrl hdr_eotf)" "1 2"
equal "the light levels" "$(frames control 0xa50900 --words 2)" "1000 400"
equal "the display" "$(frames control 0xa50901 --words 12)" \
	"8500 6550 35400 39850 2300 14600 15635 16450 38528 152 50 0"
contains "the raw packet" "$(get hdr_packet)" ' 0, +135, +29, +76, +1, +26, +2,'
equal "the dump" "$(status red) $(status max_fall)" "35400,14600 400"

# HLG, with the primaries in another order; then with none; then another packet altogether.
change packet 00 87 1d 4c 01 1a 03 00 48 8a 08 39 34 21 aa 9b 96 19 fc 08
equal "the primaries" "$(frames control 0xa50901 --words 12 | cut -d' ' -f1-3)" "8500 6550 35400"
lacks "the format of HLG" "$(pad_format)" 2084
change packet 00 87 1d 4c 01 1a 02 00 00 00 00 00 00 00 00 00 00 00 00 00
equal "the flags without primaries" "$(ctrl hdr_metadata_present) $(ctrl hdr_eotf)" "1 2"
change packet 00 84 1b
equal "the flag of another packet" "$(ctrl hdr_metadata_present)" 0
contains "its bytes" "$(get hdr_packet)" ' 0, +132, +27,'

change cable out
equal "the flags without a signal" "$(ctrl hdr_metadata_present) $(audio)" "0 0 0 0"
faultless chip
