# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# What the scripts of `make bench` share. Each sets `side` to ours or peer.

. /tests/scenarios/camera.sh

side=ours

# figure NAME EXPRESSION [SIDE]
figure() {
	echo "figure $1 ${3:-$side} $(awk "BEGIN { print int(($2) * 100 + 0.5) / 100 }" OFMT=%.10g)"
}

# clocks COMMAND...: prints the bus clocks that it causes.
clocks() {
	echo >$SIM/i2c0/stats
	"$@" >/dev/null
	sim i2c0/stats clocks
}

# threads PATTERN: prints the ids of those whose name starts so.
threads() {
	grep -sE "^($1)" /proc/[0-9]*/comm | cut -d/ -f3 || true
}

# Prints how often the module's threads have slept, and the interrupts of I2C devices have come.
wakeups() {
	for task in $(threads 'vd/|watch/'); do
		sed -n 's/^voluntary_ctxt_switches://p' "/proc/$task/status"
	done | cat - /proc/interrupts | awk 'NF == 1 || /sim-gpio/ { sum += NF == 1 ? $1 : $2 + $3 }
		END { print sum + 0 }'
}

# Adds what the drivers do in an idle minute to the board's figures.
idle_minute() {
	local before
	sleep 3
	before=$(wakeups)
	[ $side = peer ] || between "the wake-ups since probe" "$before" 1 10000
	echo >$SIM/i2c0/stats
	sleep 60
	figure idle-transfers "$(sim i2c0/stats transfers)"
	figure idle-wakeups "$(wakeups) - $before"
}

# kept COMMAND...: prints the bytes that it allocates and does not free, with its threads' stacks.
kept() {
	local trace=/sys/kernel/tracing stacks
	stacks=$(threads 'vd/|watch/' | wc -l)
	sleep 1
	for event in kmalloc kmem_cache_alloc kfree kmem_cache_free; do
		echo 1 >$trace/events/kmem/$event/enable
	done
	echo >$trace/trace
	"$@"
	# shellcheck disable=SC3045 # busybox has it, and unlike sleep it starts no process
	read -rt 3 _ <>/dev/ttyAMA0 || true
	echo 0 >$trace/events/kmem/enable
	stacks=$(($(threads 'vd/|watch/' | wc -l) - stacks))
	awk -v sum=$((stacks * 16384)) '
		match($0, /ptr=[0-9a-f]+/) {
			at = substr($0, RSTART, RLENGTH)
			live[at] = match($0, /bytes_alloc=[0-9]+/) ? substr($0, RSTART + 12, RLENGTH - 12) : 0
		}
		END { for (at in live) sum += live[at]; print sum }' $trace/trace
}

# update_cost FIGURE NANOSECONDS|random: changes between $a and $b that long after every fourth
# frame start, or at a random moment of that frame.
#
# It adds up the caller, the helper thread and what the updates add to the VD
# interrupt, and takes away the time that the first two spend in the adapter.
update_cost() {
	local quiet moments cost
	echo >$SIM/log
	echo >$SIM/chip/vd/stats
	sleep 1
	quiet="$(sim chip/vd/stats cpu_ns) / ($(sim chip/vd/stats raised) + 1e-9)"
	moments=$(awk -v phase="$2" '$3 == "frame" { if (!n++) first = $1; last = $1 }
		END {
			period = (last - first) / (n - 1)
			printf "--from-ns %.0f --gap-ns %.0f", first + phase, 4 * period
			if (phase == "random") printf " --spread-ns %.0f", period
		}' $SIM/log)
	echo >$SIM/chip/vd/stats
	echo >$SIM/i2c0/stats
	# shellcheck disable=SC2086
	cost=$(frames cost --a "$a" --b "$b" --steps 500 $moments ${helper:+--helper "$helper"})
	echo "$cost" | cat - $SIM/i2c0/stats $SIM/chip/vd/stats
	figure "$1" "($(word calls_ns "$cost") + $(word helper_ns "$cost") - $(sim i2c0/stats cpu_ns) \
		+ $(sim chip/vd/stats cpu_ns) - $(sim chip/vd/stats raised) * $quiet) / 500"
}

# module_sizes NAME MODULE: prints the bytes of its code and constants, and those that it takes when loaded.
module_sizes() {
	figure "$1" "$(awk -v file="$2.ko" '$2 == file { print $1 }' /modules/sizes)"
	figure "$1-loaded" "$(awk -v name="$2" '$1 == name { print $2 }' /proc/modules)"
}

# Keeps a process busy on each CPU, until `killall dd`.
busy_cpus() {
	taskset 1 dd if=/dev/zero of=/dev/null bs=64k &
	taskset 2 dd if=/dev/zero of=/dev/null bs=64k &
}

# wrong_frames FIGURE: in 1,000 changes between $a and $b.
wrong_frames() {
	figure "$1" "$(word wrong "$(frames steps --a "$a" --b "$b" --max-gap-us 50000)")"
}

# vd_latency FIGURE: from the IMX317's frame start to the start condition of the batch, with a
# process busy on each CPU. The peer is one row of the 4K mode.
vd_latency() {
	local count
	figure "$1" "2 * $(column hd_period get 0 mode_basic 1) / 72" peer
	busy_cpus
	echo >$SIM/log
	frames cost --subdev "$SUBDEV" --a exposure=3000,analogue_gain=0 --b exposure=1500,analogue_gain=1024 \
		--steps 600 --gap-ns 17300000
	killall dd

	# Only a batch that has waited for its VD sets the gain.
	awk '$3 == "frame" { vd = $1 }
		$3 == "write" && $4 != transfer { transfer = $4; start = $1 }
		$3 == "write" && $8 $9 == "300a" { print start - vd }' $SIM/log | sort -n >/tmp/latencies
	count=$(wc -l </tmp/latencies)
	between "the batches" "$count" 400 600
	sed -n "1p;$((count / 2))p;\$p" /tmp/latencies
	figure "$1" "$(sed -n "$(((count * 99 + 99) / 100))p" /tmp/latencies) / 1000"
}

# sensor_figures MODULE DRIVER A B: for the IMX317 model at 1080p60, with two settings.
sensor_figures() {
	local module="$1" driver="$2" a="$3" b="$4" helper
	busy_cpus
	wrong_frames wrong-frames
	killall dd

	# Both drivers, and the stream that nobody takes frames from, keep to one CPU.
	taskset -p 1 $$ >/dev/null
	helper=$(threads vd/)
	[ $side = peer ] || taskset -p 1 "$helper" >/dev/null
	start_stream
	kill -STOP "$streamer"
	sleep 1
	update_cost ae-cpu random
	figure ae-bits "$(sim i2c0/stats clocks) / 500"
	update_cost ae-cpu-early 1000000
	update_cost ae-cpu-late 12000000
	kill -KILL "$streamer"
	wait

	module_sizes module-size "$module"
	[ $side = ours ] || module_sizes module-size-one "$module"
	unbind "$driver" 0-001a
	figure device-memory "$(kept bind "$driver" 0-001a) - $(kept true)"
	faultless chip
}

# The sensor starts without power, in its 4K mode.
first_frame() {
	sleep 2
	equal "the chip's power" "$(chip powered)" 0
	figure first-frame "$(word took_us "$(frames start /dev/video0)")"
}
