# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: lt7911uxe
# The bridge measures the pixel clock, and its figure wanders by a few kilohertz while the
# source stays in one mode. That is no source change: an application must get no event, and
# its stream must go on. (After mofeng-git/One-KVM 244; the wobble is inferred.)
# tier: 3 release

. /tests/scenarios/bridge.sh

# measure KHZ...: the bridge reports each in turn for 1080p60, without a loss of signal.
measure() {
	local khz
	for khz; do
		change timing "$khz" 2200 1125 1920 1080
	done
}

order chip lock_ms 0
listen
start_stream --timeout-ms 20000

measure 148500 148500
events=$(heard)
[ "$events" -eq 0 ] || fail "the control, a steady clock, gave $events events"

measure 148503 148498 148501 148496 148504 148500
wobble=$(heard)
settled | grep -q "$CARD" || fail "the stream has no good frame after the clock wobbled"

change mode 720p60
[ "$(heard)" -ge 1 ] || fail "the control, a real change of mode, gave no event"

[ "$wobble" -eq 0 ] || fail "6 readings within 4 kHz of 148.5 MHz gave $wobble source-change events"
echo "ok: a wobble of 4 kHz gives no event, and a real change does"

# The totals are counted, and may be off as well. Nor does a replug make the timings stale.
change mode 1080p60
heard >/dev/null
change timing 148500 2201 1125 1920 1080
change timing 148510 2199 1126 1920 1080
equal "the events of totals that wander" "$(heard)" 0
equal "the output" "$(chip stream_register)" 1
stop_stream
shows_card

change timing 148352 2200 1125 1920 1080
equal "the events of a step to 59.94 Hz" "$(heard)" 1
