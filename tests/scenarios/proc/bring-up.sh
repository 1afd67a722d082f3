#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A shell alone brings a sensor up, and V4L2 shows the same state.
# tier: 3 debug

. /tests/scenarios/camera.sh

cmd close 0
refused 'not open' cmd power 0 on
cmd open 0
refused 'not powered' cmd r_reg 0 0x300a 1
cmd power 0 on
equal "the ID" "$(cmd r_reg 0 0x300a 3)" "0x300a = 0x530541"
equal "the probe" "$(column probe get 0 probe_sen)" present
equal "the selected mode" "$(column mode get 0 modesel 2592 1944 3000)" 1
equal "the selected small mode" "$(column mode get 0 modesel 1920 1080 3000)" 7
equal "the selected HDR mode" "$(column mode get 0 modesel 2592 1944 2500 2)" 2
cmd chgmode 0 auto 2592 1944 2500
equal "how the mode was chosen" "$(status SEL) $(status sz.w)" "AUTO 2592"
usleep 200000
near "the period" "$(chip period_us)" 39933 1

cmd sleep 0
equal "the output" "$(chip streaming)" 0
cmd set 0 expt 20000 gain 31000 flip 1
cmd wakeup 0
usleep 50000
equal "the chip" "$(chip exposure_lines) $(chip analog_gain) $(chip digital_gain)" "1500 1984 2048"
equal "V4L2" "$(ctrl exposure) $(ctrl analogue_gain) $(ctrl horizontal_flip)" "1500 1984 1"

cmd w_reg 0 0x3501 2 0xe8 0x03
equal "the exposure's bytes" "$(sim chip/registers 3501) $(sim chip/registers 3502)" "03 e8"
cmd w_reg 0 0x5081 1 0x80 0
equal "the pattern register" "$(cmd r_reg 0 050201 1)" "0x5081 = 0x80"

# A long exposure lowers the frame rate, and a short one restores it.
cmd chgfps 0 3000
cmd set 0 expt 100000
equal "the rates" "$(column chg get 0 fps) $(column cur get 0 fps)" "3000 1000"
equal "V4L2" "$(ctrl vertical_blanking) $(ctrl exposure)" "5542 7480"
sleep 1
near "the period" "$(chip period_us)" 99840 1
cmd set 0 expt 10000
equal "the rates" "$(column chg get 0 fps) $(column cur get 0 fps)" "3000 3000"
sleep 1
near "the period" "$(chip period_us)" 33280 1

# Through V4L2 the frame limits the exposure instead.
set_ctrl exposure=7500
equal "the exposure and the rate" "$(column expt get 0 expt) $(column cur get 0 fps)" "33173 3000"

for command in "det 0" "get 0 temp" "get 0 mode_lvds" "get 0 plug_info" "get 0 user1" "set 0 user5 1"; do
	refused 'not supported' cmd "$command"
done

start_stream
refused 'a receiver is streaming' cmd power 0 off
stop_stream
refused 'still powered' cmd close 0
cmd power 0 off
all_off
cmd close 0
equal "a stream on a closed channel" "$(frame whole)" 1
faultless chip
