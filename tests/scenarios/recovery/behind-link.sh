#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor or a serializer that restarts or hangs comes back, and no other camera loses a frame.
# board: gmsl gmsl-isx031
# tier: 3 debug

. /tests/scenarios/recovery.sh

adjust
capture 0 1
blackout imager0 20
goes_on 3 "the sensor's loss of power"
order imager0 reset
goes_on 3 "its restart"
equal "its losses" "$(column losses dbg 1 0x1)" 2

order cam0 hang
sleep 2
goes_on 4 "a hang of the serializer"
equal "the camera's restarts" "$(link_status 0 restarts)" 1

# The ISX031 has no reset but that of the whole camera.
release 0
cmd power 1 on
order imager0 hang
within 5 "a picture after a hang of the sensor" frames measure
unbroken 1
