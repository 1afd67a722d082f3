#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# No, unstable and unsupported signals each have their errno, and none starts a stream.
# board: lt7911uxe
# tier: 3 debug

. /tests/scenarios/bridge.sh

# fails_with MESSAGE
fails_with() {
	contains "the query" "$(query)" "$1"
	refused "$1" frames measure
}

change cable out
fails_with 'Link has been severed'
equal "plug detection" "$(column plug_in det 0)" 0
change cable in
equal "plug detection" "$(column plug_in det 0)" 1

for timing in "0 2200 1125 1920 1080" "148500 0 0 1920 1080" "148500 2200 1125 0 0" "148500 1000 1125 1920 1080"; do
	# shellcheck disable=SC2086
	change timing $timing
	fails_with 'No locks available'
done
change timing 16777215 65535 65535 65535 65535
fails_with 'out of range'
change mode 1080p60
change ports 2
fails_with 'out of range'
change ports 1

listen
order chip storm 30
echo 2000 >$SIM/chip/int/fire
sleep 2
equal "the events of a storm with no news" "$(heard)" 0
order chip storm 5
change cable out
equal "the events of the loss after it" "$(heard)" 1
fails_with 'Link has been severed'
change cable in

# The first reading is torn at each place in turn. No mixture may ever show.
small="1280 720 1650 750 74250000" large="1920 1080 2200 1125 148500000"
for bytes in 1 3 6 9 13 17 19; do
	for mode in "720p60 $small" "1080p60 $large"; do
		order chip midread $bytes mode "${mode%% *}"
		contains "the timings torn after $bytes" "$(timings)" "^($small|$large)$"
		equal "the next timings" "$(timings)" "${mode#* }"
		usleep 100000
	done
done
order chip midread 2 hdr on
equal "the timings when the window changes" "$(timings)" "1920 1080 2200 1125 148500000"
equal "the audio" "$(ctrl audio_sampling_rate)" 48000
faultless chip
