/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linux 7.3's interfaces, for the kernels from 5.10 on. A build outside the kernel's tree
 * includes this ahead of every file. The CTL_SEN_LACKS_ macros come from tools/kbuild/features.mk.
 *
 * - What a kernel lacks altogether is declared under its name in 7.3.
 * - What it has in another form is declared as backport_<name>, and Rust gets that as <name>.
 * - A shim is replaced by a function of the same name. A macro of that name disables the shim.
 */

#ifndef CTL_SEN_COMPAT_H
#define CTL_SEN_COMPAT_H

/* The kit's header only gives names to words that older kernels keep reserved. */
#ifdef CTL_SEN_LACKS_STREAMS
#include CTL_SEN_SUBDEV_UAPI
#endif

#include "core.h"
#include "media.h"
#include "controls.h"
#include "subdev.h"
#include "async.h"

#endif /* CTL_SEN_COMPAT_H */
