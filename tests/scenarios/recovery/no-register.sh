#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A sensor is set up again when its frame starts stop, although it has no register to check.
# board: described
# load: no
# tier: 3 debug

. /tests/scenarios/recovery.sh

# A description with rows around its settings has no early witness, and this stop names no register
# that the start does.
sed 's/^stream = .*/stream = { start = [[0x0100, 0x01]], stop = [[0x0103, 0x01]] }\
settings = { before = [[0x3fff, 0x00]] }/' $SENSORS/os05a10.toml >/tmp/blind.toml
build /tmp/blind.toml
load
LOOK=$CARD
capture 0
for count in 1 2 3; do
	order chip reset
	goes_on 1 "reset $count"
	sleep 1
done
equal "the losses and the restarts" "$(status losses) $(status restarts)" "3 0"
