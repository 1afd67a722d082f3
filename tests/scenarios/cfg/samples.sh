#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Real files from the vendor's SDK load, and mean what they say.
# load: no
# needs: samples
# tier: 3 debug

. /tests/scenarios/camera.sh

for file in /tests/samples/cfg/*.cfg; do
	load "sen_cfg_path=$file"
	line=$(frames measure)
	equal "a frame with $file" "$(word whole "$line")" 1
	case $file in
	*/sen_os05a10.cfg) equal "the corners" "$(corners "$line")" "blue grey red green" ;;
	*/application-note.cfg) equal "the exposure and rate" "$(ctrl exposure) $(status cur)" "2488 3000" ;;
	esac
	rmmod ctl_sen
done
