// SPDX-License-Identifier: GPL-2.0
/* A file that lists counters, and that any write clears. */

#include <linux/seq_file.h>

#include "sim.h"

static int counters_show(struct seq_file *s, void *unused)
{
	struct sim_counters *counters = s->private;

	guard(sim)();
	for (unsigned int i = 0; i < counters->count; i++)
		seq_printf(s, "%s %u\n", counters->names[i], counters->values[i]);

	return 0;
}

static ssize_t counters_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	struct sim_counters *counters = sim_file_data(file);

	guard(sim)();
	memset32(counters->values, 0, counters->count);

	return len;
}
DEFINE_SHOW_STORE_ATTRIBUTE(counters);

void sim_add_counters(const char *name, struct dentry *dir, struct sim_counters *counters)
{
	debugfs_create_file(name, 0600, dir, counters, &counters_fops);
}
