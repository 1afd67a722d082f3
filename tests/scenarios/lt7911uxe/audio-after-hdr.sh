#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A source sends audio only while it plays something. audio_present must follow that, with an event,
# also while the source sends HDR: the firmware's status byte has the audio bit, and the HDR packet
# does not cover that byte. The control is the same without HDR.
# board: lt7911uxe
# tier: 3 release

. /tests/scenarios/bridge.sh

# pause_and_play WHAT
pause_and_play() {
	change audio off
	equal "$1: audio_present in silence" "$(ctrl audio_present)" 0
	heard >/dev/null
	change audio 48 2
	sleep 2
	echo "the firmware's status is $(chip status)"
	equal "$1: audio_present when sound plays again" "$(ctrl audio_present)" 1
	equal "$1: its events" "$(heard)" 1
}

listen --control 0x982810
start_stream
pause_and_play "control, SDR"
change hdr on
sleep 1
equal "HDR and audio" "$(ctrl hdr_metadata_present) $(ctrl audio_present)" "1 1"
pause_and_play HDR
