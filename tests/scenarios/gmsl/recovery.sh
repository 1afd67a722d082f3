#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The driver makes up by itself for a probe, a write or a resume that has failed.
# board: gmsl
# load: no
# dts: &deser { /delete-property/ enable-gpios; };
# tier: 3 debug

. /tests/scenarios/gmsl.sh

# Without its enable line the chip has to be reset by register.
echo "pwdnb 1" >$SIM/chip/force
usleep 10000
i2ctransfer -y 0 w3@0x29 0x10 0x51 0x20
echo 1 >$SIM/imager1/unplug
load
equal "the pattern that was left on" "$(sim chip/registers 1051 | grep -c 20 || true)" 0
equal "the ids" "$(cmd dbg 0 0x80 | sed -n 's/^  id .: os05a10 //p' | xargs)" \
	"$(for link in 0 2 3; do echo "$(bus_of $link)-0036"; done | xargs)"

equal "the stage after a failed probe" "$(link_status 1 fails_at)" sensor
echo 1 >$SIM/cam1/unplug
sleep 1
equal "the stage without the cable" "$(link_status 1 fails_at)" lock
echo 0 >$SIM/imager1/unplug
echo 0 >$SIM/cam1/unplug
# It is probed when its link locks, and not only after the second that a late sensor gets.
usleep 700000
contains "the ids after the replug" "$(cmd dbg 0 0x80)" "os05a10 $(bus_of 1)-0036"
sees 1

# The write that puts a sensor back in reset is lost, while the watcher sleeps.
cmd power 2 on
sleep 2
echo nack 1 2 >$SIM/i2c0/fault
cmd power 2 off
sleep 2
equal "its reset and its clock" "$(sim cam1/state mfp0) $(sim cam1/state mfp4)" "0 0"

echo nack 1 2 >$SIM/i2c0/fault
suspend_system
sleep 1
equal "the links open after a failed resume" "$(sim chip/registers 0003)" aa
equal "the output after it" "$(chip csi_enabled)" 0
sees 0 1 2 3
faultless chip
