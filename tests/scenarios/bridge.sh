# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Ways to drive the DisplayPort bridge and its source.

. /tests/scenarios/camera.sh

# change WORD...: changes the source, and waits for the bridge to lock and the driver to look.
change() {
	order chip "$@"
	usleep 500000
}

query() {
	v4l2-ctl -d $SUBDEV --query-dv-timings 2>&1 || true
}

# timings: prints the queried size, totals and pixel clock.
timings() {
	query | awk '/Active|Total/ { printf "%s ", $3 } /Pixelclock/ { print $2 }'
}

adopt() {
	local said
	said=$(v4l2-ctl -d $SUBDEV --set-dv-bt-timings query) || fail "$said"
}

pad_format() {
	v4l2-ctl -d $SUBDEV --get-subdev-fmt
}

# listen [--control ID]: counts events in the background. `heard` prints how many since it last did.
listen() {
	: >/tmp/events
	frames events "$@" >>/tmp/events &
	until grep -q listening /tmp/events; do
		usleep 10000
	done
}

heard() {
	grep -c event /tmp/events || true
	: >/tmp/events
}

# A change of resolution under a stream gives an event and no frame of the new size.
check_change_mid_stream() {
	local frames
	listen
	start_stream --timeout-ms 20000
	change mode 720p60
	between "the events" "$(heard)" 1 2
	contains "the format" "$(pad_format)" 1920/1080
	equal "the output" "$(chip stream_register)" 0
	refused busy adopt

	frames=$(wc -l </tmp/stream)
	usleep 300000
	equal "the frames meanwhile" "$(wc -l </tmp/stream)" "$frames"
	change mode 1080p60
	equal "the size when the old mode is back" "$(settled size)" 1920x1080

	change mode 720p60
	stop_stream
	refused 'Broken pipe' frames measure
	adopt
	equal "the size after setting the timings" "$(frame size)" 1280x720
	faultless chip
}
