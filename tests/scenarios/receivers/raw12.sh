#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Mainline's receivers take the RAW12 modes.
# board: os05a10
# receiver: unicam rp1-cfe rkcif
# tier: 3 release

. /tests/scenarios/receiver.sh

use_source
set_ctrl sensor_mode=10
wire SBGGR12_1X12 2592x1944 pBCC
contains "the frame" "$(frames measure --skip 1)" "fourcc=pBCC $CARD level=201"
all_taken
