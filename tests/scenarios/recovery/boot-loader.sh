#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Cameras that the boot loader has left powered and out of reach are switched off and on.
# board: gmsl
# dts: &poc0 { regulator-boot-on; }; &poc1 { regulator-always-on; };
# load: no
# tier: 3 debug

. /tests/scenarios/recovery.sh

# Link A's serializer holds its link in reset. B's is fine, and cannot be switched.
echo "pwdnb 1" >$SIM/chip/force
usleep 100000
i2ctransfer -y 0 w3@0x29 0x00 0x03 0xfe w3@0x40 0x00 0x10 0x40
echo "pwdnb free" >$SIM/chip/force
load
sees 0 1

# A camera with power of its own is moved over from link A, and still has that link's alias.
capture 0
order cam1 fault cable
order cam1 scramble 7 0x44
usleep 500000
order cam1 fault none
within 4 "the moved camera" frames measure -d /dev/video1
sees 1
unbroken 0
