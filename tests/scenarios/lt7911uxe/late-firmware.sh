#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The firmware starts late, completes the mailbox only as INT rises, and gives audio rates in hertz.
# board: lt7911uxe
# dts: &bridge { interrupts = <LINE_INT IRQ_TYPE_EDGE_FALLING>; };
# load: no
# tier: 3 debug

. /tests/scenarios/bridge.sh

order chip boot_ms 2000
order chip mailbox late
load
equal "the firmware at first" "$(status fw_blank)" yes
sleep 3
contains "the kernel log" "$(dmesg)" 'firmware name 0x7911'
equal "the firmware later" "$(status fw_blank)" no

# Nothing here asks for the timings, so all that is known comes from the falling edges.
start_stream --timeout-ms 20000
change mode 720p60
equal "the mode, and the output" "$(status h_active) $(chip stream_register)" "1280 0"
equal "the frames of the new size that the receiver saw" "$(sim csi/video0 bad_rate)" 0

for rate in "48000 48000" "44098 44100" "44 44100" "8000 8000" "22050 22050" "22047 22050" "768 768000"; do
	change audio "${rate% *}" 2
	equal "the audio rate for ${rate% *}" "$(ctrl audio_sampling_rate)" "${rate#* }"
done
faultless chip
