// SPDX-License-Identifier: GPL-2.0
/* Takes the chips' frames to whichever receiver has the endpoint that they are wired to. */

#include "sim.h"

static LIST_HEAD(sinks);

static struct sim_sink *find_sink(const struct device_node *endpoint)
{
	struct sim_sink *sink;

	list_for_each_entry(sink, &sinks, entry)
		if (sink->endpoint == endpoint)
			return sink;

	return NULL;
}

void sim_sink_add(struct sim_sink *sink)
{
	list_add(&sink->entry, &sinks);
}

void sim_sink_remove(struct sim_sink *sink)
{
	list_del(&sink->entry);
}

void sim_csi_clock_stopped(const struct device_node *endpoint)
{
	struct sim_sink *sink = find_sink(endpoint);

	if (sink)
		sink->awaits_lp11 = false;
}

void sim_csi_frame_start(const struct device_node *endpoint, const struct sim_frame *frame)
{
	struct sim_sink *sink = find_sink(endpoint);

	if (sink)
		sink->frame_start(sink, frame);
}

void sim_csi_frame_end(const struct device_node *endpoint, u8 vc)
{
	struct sim_sink *sink = find_sink(endpoint);

	if (sink)
		sink->frame_end(sink, vc);
}
