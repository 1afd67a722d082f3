// SPDX-License-Identifier: GPL-2.0
/* What the carried crate and the kit's helpers expect of a kernel, for one that lacks it. */

#include <linux/atomic.h>
#include <linux/device.h>
#include <linux/errname.h>
#include <linux/mm.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#ifndef __realloc_size
#define __realloc_size(...)
#endif

#ifndef dma_mb
#define dma_mb mb
#endif

/* A stronger ordering is never wrong. */
#ifdef CTL_SEN_LACKS_ORDERED_NEGATIVE
#define atomic_add_negative_acquire	atomic_add_negative
#define atomic_add_negative_release	atomic_add_negative
#define atomic_add_negative_relaxed	atomic_add_negative
#define atomic64_add_negative_acquire	atomic64_add_negative
#define atomic64_add_negative_release	atomic64_add_negative
#define atomic64_add_negative_relaxed	atomic64_add_negative
#endif

#ifndef try_cmpxchg
#define try_cmpxchg(place, expected, new) ({ \
	typeof(expected) __hope = (expected); \
	typeof(*__hope) __before = *__hope; \
\
	*__hope = cmpxchg(place, __before, new); \
	*__hope == __before; \
})
#define try_cmpxchg_acquire	try_cmpxchg
#define try_cmpxchg_release	try_cmpxchg
#define try_cmpxchg_relaxed	try_cmpxchg
#endif

/* Without these, kmalloc() aligns by the size, which the crate pads, and vmalloc() by the page. */
#ifndef krealloc_node_align
static void *krealloc_node_align(const void *old, size_t size, unsigned long align,
				 gfp_t flags, int node)
{
	return krealloc(old, size, flags);
}
#endif

#ifdef CTL_SEN_LACKS_KVREALLOC
/* Returns how many bytes may be read at @block. An unmapped page follows each of vmalloc()'s. */
static size_t room_of(const void *block, gfp_t flags)
{
	size_t room = 0;

	if (is_vmalloc_addr(block)) {
		while (vmalloc_to_page(block + room))
			room += PAGE_SIZE;
	} else if (!ZERO_OR_NULL_PTR(block)) {
		/* This moves nothing, but tells KASAN. */
		room = ksize(block);
		WARN_ON(krealloc(block, room, flags) != block);
	}

	return room;
}

static void *kvrealloc_node_align(const void *old, size_t size, unsigned long align,
				  gfp_t flags, int node)
{
	void *new = size ? kvmalloc(size, flags) : ZERO_SIZE_PTR;

	if (new) {
		memcpy(new, old, min(size, room_of(old, flags)));
		kvfree(old);
	}

	return new;
}
#elif !defined(kvrealloc_node_align)
static void *kvrealloc_node_align(const void *old, size_t size, unsigned long align,
				  gfp_t flags, int node)
{
	return kvrealloc(old, size, flags);
}
#endif

/* The crate names this, but the module never calls it, and older kernels do not export it. */
void *rust_helper_vrealloc_node_align(const void *old, size_t size, unsigned long align,
				      gfp_t flags, int node);

/* Each of the rest is a function in some kernels, and inline, a macro or absent in others. */

bool rust_helper_is_vmalloc_addr(const void *address)
{
	return is_vmalloc_addr(address);
}

bool rust_helper_fwnode_property_read_bool(const struct fwnode_handle *node, const char *name)
{
	return fwnode_property_read_bool(node, name);
}

struct fwnode_handle *rust_helper___dev_fwnode(struct device *dev)
{
	return dev_fwnode(dev);
}

unsigned long rust_helper__copy_from_user(void *to, const void __user *from, unsigned long size)
{
	return copy_from_user(to, from, size);
}

unsigned long rust_helper__copy_to_user(void __user *to, const void *from, unsigned long size)
{
	return copy_to_user(to, from, size);
}

/* The kernel looks for the level in the result. */
void rust_helper_print_text(const char *level, const char *name, const char *text)
{
	printk("%.2s%s: %s", level, name, text);
}

void rust_helper_dev_print_text(const char *level, const struct device *dev, const char *text)
{
	dev_printk(level, dev, "%s", text);
}

/* These are the errors that a bus, a supply, a firmware file or the module itself can give. */
#ifdef CTL_SEN_LACKS_ERRNAME
const char *rust_helper_error_name(int error)
{
#define NAME(code) case code: return #code
	switch (error) {
	NAME(E2BIG); NAME(EACCES); NAME(EAGAIN); NAME(EALREADY); NAME(EBADMSG); NAME(EBUSY);
	NAME(EDEADLK); NAME(EEXIST); NAME(EFAULT); NAME(EFBIG); NAME(EINTR); NAME(EINVAL);
	NAME(EIO); NAME(EISDIR); NAME(ENODATA); NAME(ENODEV); NAME(ENOENT); NAME(ENOIOCTLCMD);
	NAME(ENOLCK); NAME(ENOLINK); NAME(ENOMEM); NAME(ENOSPC); NAME(ENOTSUPP); NAME(ENXIO);
	NAME(EOPNOTSUPP); NAME(EOVERFLOW); NAME(EPERM); NAME(EPIPE); NAME(EPROBE_DEFER);
	NAME(EPROTO); NAME(ERANGE); NAME(EREMOTEIO); NAME(ESHUTDOWN); NAME(ETIMEDOUT);
	}

	return NULL;
}
#else
const char *rust_helper_error_name(int error)
{
	return errname(error);
}
#endif
