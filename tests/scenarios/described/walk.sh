#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# From a table in C to a picture with working exposure.
# board: described
# tier: 1 release

. /tests/scenarios/described.sh

contains "the log" "$(dmesg)" '0-0036: .*cannot load the firmware file camera.sen'
refused 'fault at firmware' senctl doctor

senctl sensor new $SENSORS/table.txt --address 0x36 --name camera >camera.toml
refused 'camera.toml:[0-9]+: format is still unknown' senctl sensor check camera.toml
cp camera.toml /tmp/draft
fill camera.toml 'format="BGGR10"' lanes=4 link_frequency=720_000_000 clock=24_000_000 fps=60 frame_length=1345

# As it stands, it gives a picture and has no controls for its brightness.
senctl sensor build camera.toml --install
shows_card
lacks "the controls" "$(v4l2-ctl -d $SUBDEV --list-ctrls)" 'exposure|gain|flip'
cmd power 0 on
refused 'does not say how' cmd set 0 expt 1000
cmd power 0 off
compliant $SUBDEV

sed -i -E 's/^# (frame_length|exposure|gain) =/\1 =/' camera.toml
equal "the edited lines" "$(diff /tmp/draft camera.toml | grep -c '^+[a-z]')" 9
senctl sensor build camera.toml --install
senctl snap
contains "the picture" "$(frames picture snap.png)" 'tl=red tr=green bl=blue br=grey'
near "the level of 10 ms" "$(frame level)" 201 2
set_ctrl exposure=404
near "the level of 5 ms" "$(frame level)" 101 2
set_ctrl analogue_gain=512
near "that at four times the gain" "$(frame level)" 402 3
contains "the doctor" "$(senctl doctor)" '0-0036 .ctl-sen,described.: ok'
faultless chip
