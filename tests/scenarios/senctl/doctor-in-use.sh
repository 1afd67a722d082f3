#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The doctor and links watch cameras that a program captures from, which loses no frame.
# board: gmsl
# dts: &csi { sim,send-frame-sync; };
# tier: 3 release

. /tests/scenarios/doctor.sh
. /tests/scenarios/gmsl.sh

# The rate comes from the last two frame starts, whose events arrive some microseconds late.
capture 0 1
sleep 1
healthy 'in use, at (29.9|30.0). frames/s' "$(bus_of 0)-0036"
equal "the healthy cameras" "$(senctl doctor | grep -c ': ok: ')" 4
contains "link A" "$(senctl links | grep ' A ')" ' [1-9][0-9]+ +(29.9|30.0). +0  normal$'
unbroken 0 1

order imager0 reset
flowing 0
flowing 0
sleep 1
contains "link A after a reset" "$(senctl links | grep ' A ')" ' 1  normal$'

echo 1 >$SIM/imager1/unplug
echo 1 >$SIM/cam1/power_loss
usleep 300000
echo 0 >$SIM/cam1/power_loss
sleep 3
diagnosed '(power|sensor)' "$(bus_of 1)-0036"
