// SPDX-License-Identifier: GPL-2.0
/*
 * The log of I2C messages, pin edges, frame starts and violations.
 *
 * Records become text only when they are read, so that logging adds next to
 * nothing to the times that tests measure.
 */

#include <linux/i2c.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "sim.h"

#define LOG_RECORDS	SZ_64K
#define LOG_BYTES	SZ_512K

enum record_kind {
	RECORD_VALUE,
	RECORD_TEXT,
	RECORD_MESSAGE,
};

struct record {
	u64 time;
	const char *who;
	const char *what;
	enum record_kind kind;
	u32 value;
	/* The text, or the message's bytes */
	u32 offset;
	u16 len;
	/* Messages only */
	u16 address;
	u64 end;
	const char *result;
};

/* Two rings. Positions only grow, and are reduced when they are used. */
static struct {
	struct record records[LOG_RECORDS];
	u8 bytes[LOG_BYTES];
	u64 cleared;
	u64 first;
	u64 next;
	u32 next_byte;
} *ring;

static struct record *record_at(u64 id)
{
	return &ring->records[id % LOG_RECORDS];
}

static u8 *record_byte(const struct record *record, u32 index)
{
	return &ring->bytes[(record->offset + index) % LOG_BYTES];
}

static void record_fill(struct record *record, const u8 *bytes, u16 len)
{
	record->len = len;
	for (u32 i = 0; i < len; i++)
		*record_byte(record, i) = bytes[i];
}

static struct record *record_add(enum record_kind kind, const char *who,
				 const char *what, u16 room)
{
	struct record *record = record_at(ring->next);
	u32 offset = ring->next_byte;

	ring->next_byte += room;
	while (ring->first < ring->next &&
	       (ring->next - ring->first == LOG_RECORDS ||
		ring->next_byte - record_at(ring->first)->offset > LOG_BYTES))
		ring->first++;
	ring->next++;

	*record = (struct record) {
		.time = sim_now(),
		.who = who,
		.what = what,
		.kind = kind,
		.offset = offset,
	};

	return record;
}

void sim_log_value(const char *who, const char *what, u32 value)
{
	record_add(RECORD_VALUE, who, what, 0)->value = value;
}

void sim_log_text(const char *who, const char *what, const char *text)
{
	u16 len = strlen(text);

	record_fill(record_add(RECORD_TEXT, who, what, len), text, len);
}

/* Keeps the message's place in the log, for sim_log_message_end(). */
u64 sim_log_message_start(const char *who, u32 transfer, const struct i2c_msg *msg)
{
	const char *what = msg->flags & I2C_M_RD ? "read" : "write";
	struct record *record = record_add(RECORD_MESSAGE, who, what, msg->len);

	record->value = transfer;
	record->address = msg->addr;
	record->result = "busy";

	return ring->next - 1;
}

void sim_log_message_end(u64 id, const struct i2c_msg *msg, u16 len, const char *result)
{
	struct record *record = record_at(id);

	if (id < ring->first)
		return;

	record->end = sim_now();
	record->result = result;
	record_fill(record, msg->buf, len);
}

/* A reader's position is a record's id. */
static void *log_start(struct seq_file *s, loff_t *pos)
{
	guard(sim)();

	*pos = max_t(u64, *pos, ring->first);

	return *pos < ring->next ? pos : NULL;
}

static void *log_next(struct seq_file *s, void *v, loff_t *pos)
{
	++*pos;

	return log_start(s, pos);
}

static void log_stop(struct seq_file *s, void *v)
{
}

static int log_show(struct seq_file *s, void *v)
{
	u64 id = *(loff_t *)v;
	const struct record *record = record_at(id);

	guard(sim)();

	if (id < ring->first)
		return SEQ_SKIP;
	if (id == ring->first && id > ring->cleared)
		seq_printf(s, "%llu log overflow %llu\n", record->time, id - ring->cleared);

	seq_printf(s, "%llu %s %s ", record->time, record->who, record->what);
	switch (record->kind) {
	case RECORD_VALUE:
		seq_printf(s, "%u", record->value);
		break;
	case RECORD_TEXT:
		for (u32 i = 0; i < record->len; i++)
			seq_putc(s, *record_byte(record, i));
		break;
	case RECORD_MESSAGE:
		seq_printf(s, "%u 0x%02x %s %llu", record->value, record->address,
			   record->result, record->end);
		for (u32 i = 0; i < record->len; i++)
			seq_printf(s, " %02x", *record_byte(record, i));
		break;
	}
	seq_putc(s, '\n');

	return 0;
}

static const struct seq_operations log_seq_ops = {
	.start = log_start,
	.next = log_next,
	.stop = log_stop,
	.show = log_show,
};

static int log_open(struct inode *inode, struct file *file)
{
	return seq_open(file, &log_seq_ops);
}

static ssize_t log_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	guard(sim)();

	ring->first = ring->next;
	ring->cleared = ring->next;

	return len;
}

static const struct file_operations log_fops = {
	.owner = THIS_MODULE,
	.open = log_open,
	.read = seq_read,
	.write = log_write,
	.release = seq_release,
};

int sim_log_init(void)
{
	ring = vzalloc(sizeof(*ring));
	if (!ring)
		return -ENOMEM;

	debugfs_create_file("log", 0600, sim_debugfs, NULL, &log_fops);

	return 0;
}

void sim_log_exit(void)
{
	vfree(ring);
}
