// SPDX-License-Identifier: GPL-2.0
/* The 64-bit division that the models expect, and a 32-bit kernel leaves out. */

#include <linux/math64.h>

#include "sim.h"

u64 sim_divide(u64 dividend, u64 divisor, u64 *remainder)
{
	return div64_u64_rem(dividend, divisor, remainder);
}

s64 sim_divide_signed(s64 dividend, s64 divisor, s64 *remainder)
{
	s64 quotient = div64_s64(dividend, divisor);

	*remainder = dividend - quotient * divisor;

	return quotient;
}
