#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With the streams API, routes are followed or set and competing links are disabled. The doctor
# puts both back.
# board: gmsl
# receiver: rp1-cfe
# tier: 3 debug

. /tests/scenarios/gmsl.sh

sleep 1
use_sensor 2
set_ctrl horizontal_flip=1
UPRIGHT='red green blue grey' MIRRORED='green red grey blue'

# snaps CAMERA CHANNEL CORNERS [OPTION]
snaps() {
	contains "the report" "$(senctl snap --width 160 -o /tmp/one.png "$1" ${4:+"$4"})" "from $(channel "$2")\$"
	equal "the picture of $1" "$(corners "$(frames picture /tmp/one.png)")" "$3"
}

channel() {
	media-ctl -e "rp1-cfe-csi2-ch$1"
}

# Link C goes to the third channel, and the front end has been in use.
media-ctl -R '"csi2" [0/2->3/0[1]]'
media-ctl -l '"csi2":1->"pisp-fe":0[1], "pisp-fe":2->"rp1-cfe-fe-image0":0[1]'
snaps 3-0036 2 "$MIRRORED"
lacks "the graph" "$(media-ctl -p)" 'pisp-fe.*ENABLED'

before=$(media-ctl -p)
equal "the cameras that work" "$(senctl doctor | grep -c ': ok: ')" 4
[ "$(media-ctl -p)" = "$before" ] || fail "the doctor has changed the graph: $(media-ctl -p)"
equal "the camera on the third channel" "$(corners "$(frames measure -d "$(channel 2)" --skip 1)")" "$MIRRORED"

snaps 2-0036 3 "$UPRIGHT" --video="$(channel 3)"
snaps 3-0036 3 "$MIRRORED"
refused 'no route to' senctl snap 1-0036 --video "$(channel 1)"
