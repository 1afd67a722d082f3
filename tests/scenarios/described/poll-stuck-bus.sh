#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A description's poll must end near its poll_ms, even if the bus times out: the caller cannot be killed meanwhile.
# board: described
# load: no
# tier: 3 release

. /tests/scenarios/recovery.sh

sed 's/^stream = .*/stream = { start = [[0x0100, 0x01]], stop = [{ register = 0x0100, mask = 1, value = 1, poll_ms = 500 }, [0x0100, 0x00]] }/' \
	$SENSORS/os05a10.toml >/tmp/polled.toml
build /tmp/polled.toml
load
start_stream
echo 'timeout 1 1000000' >$SIM/i2c0/fault
start=$(now)
kill -KILL "$streamer"
wait "$streamer" || true
took=$((($(now) - start) * 10))
echo none >$SIM/i2c0/fault
between "the milliseconds until the capture died of SIGKILL, with poll_ms = 500" $took 0 5000
