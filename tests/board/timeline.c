// SPDX-License-Identifier: GPL-2.0
/*
 * The board's time and its lock.
 *
 * Whatever the hardware does by itself is an event on one list. Taking the lock
 * first runs the events that are due, in order and each at its own nominal
 * time, so a late timer interrupt can neither reorder them nor make them drift.
 */

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/spinlock.h>

#include "sim.h"

static DEFINE_SPINLOCK(board_lock);
static unsigned long board_irq_flags;
static u64 board_time;

static LIST_HEAD(events);
static struct hrtimer timer;
static u64 timer_expiry = SIM_NEVER;

/* Nanoseconds of CLOCK_MONOTONIC. It stands still while the lock is held. */
u64 sim_now(void)
{
	return board_time;
}

u64 sim_mul_div(u64 a, u64 b, u64 divisor)
{
	return divisor ? mul_u64_u64_div_u64(a, b, divisor) : U64_MAX;
}

void sim_event_init(struct sim_event *event, void (*run)(struct sim_event *event))
{
	INIT_LIST_HEAD(&event->entry);
	event->run = run;
}

/* Moves the event to @time. SIM_NEVER cancels it. */
void sim_event_schedule(struct sim_event *event, u64 time)
{
	struct sim_event *later;

	lockdep_assert_held(&board_lock);

	list_del_init(&event->entry);
	if (time == SIM_NEVER)
		return;

	event->time = max(time, board_time);
	list_for_each_entry(later, &events, entry)
		if (later->time > event->time)
			break;
	list_add_tail(&event->entry, &later->entry);
}

static u64 next_event_time(void)
{
	if (list_empty(&events))
		return SIM_NEVER;

	return list_first_entry(&events, struct sim_event, entry)->time;
}

static u64 next_interrupt_time(void)
{
	struct sim_event *event;

	list_for_each_entry(event, &events, entry)
		if (!event->quiet)
			return event->time;

	return SIM_NEVER;
}

static void run_until(u64 time)
{
	while (next_event_time() <= time) {
		struct sim_event *event = list_first_entry(&events, struct sim_event, entry);

		list_del_init(&event->entry);
		board_time = event->time;
		event->run(event);
	}
	board_time = time;
}

void sim_lock(void)
{
	unsigned long flags;

	spin_lock_irqsave(&board_lock, flags);
	board_irq_flags = flags;
	run_until(ktime_get_ns());
}

void sim_unlock(void)
{
	u64 next;

	run_until(board_time);

	next = next_interrupt_time();
	if (next >= KTIME_MAX)
		hrtimer_try_to_cancel(&timer);
	else if (next != timer_expiry)
		hrtimer_start(&timer, ns_to_ktime(next), HRTIMER_MODE_ABS_PINNED);
	timer_expiry = next;

	spin_unlock_irqrestore(&board_lock, board_irq_flags);
}

static enum hrtimer_restart timer_expired(struct hrtimer *unused)
{
	sim_lock();
	timer_expiry = SIM_NEVER;
	sim_unlock();

	return HRTIMER_NORESTART;
}

void sim_timeline_init(void)
{
	hrtimer_setup(&timer, timer_expired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_PINNED);
}

void sim_timeline_exit(void)
{
	hrtimer_cancel(&timer);
}
