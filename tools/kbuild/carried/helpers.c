// SPDX-License-Identifier: GPL-2.0
/* The inline functions that the carried crate calls. The included files are the kit's. */

#include "older.c"

#define __rust_helper

/* older.c has the two helpers that this would add. */
#undef INLINE_COPY_USER

#include <helpers/atomic.c>
#include <helpers/atomic_ext.c>
#include <helpers/barrier.c>
#include <helpers/bug.c>
#include <helpers/clk.c>
#include <helpers/completion.c>
#include <helpers/device.c>
#include <helpers/err.c>
#include <helpers/list.c>
#include <helpers/mutex.c>
#include <helpers/of.c>
#include <helpers/processor.c>
#include <helpers/property.c>
#include <helpers/rcu.c>
#include <helpers/refcount.c>
#include <helpers/regulator.c>
#include <helpers/signal.c>
#include <helpers/slab.c>
#include <helpers/string.c>
#include <helpers/sync.c>
#include <helpers/task.c>
#include <helpers/time.c>
#include <helpers/uaccess.c>
