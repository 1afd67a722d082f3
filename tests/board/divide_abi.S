/* SPDX-License-Identifier: GPL-2.0 */
/* The ARM ABI returns the remainder in r2 and r3, which C cannot do. */

#include <linux/linkage.h>

	.text
SYM_FUNC_START(__aeabi_uldivmod)
	push	{r4, lr}
	sub	sp, sp, #16
	add	r4, sp, #8
	str	r4, [sp]
	bl	sim_divide
	ldrd	r2, r3, [sp, #8]
	add	sp, sp, #16
	pop	{r4, pc}
SYM_FUNC_END(__aeabi_uldivmod)
