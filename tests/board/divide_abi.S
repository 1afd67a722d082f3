/* SPDX-License-Identifier: GPL-2.0 */
/* The ARM ABI returns the remainder in r2 and r3, which C cannot do. */

#include <linux/linkage.h>

	.macro	divide, function
	push	{r4, lr}
	sub	sp, sp, #16
	add	r4, sp, #8
	str	r4, [sp]
	bl	\function
	ldrd	r2, r3, [sp, #8]
	add	sp, sp, #16
	pop	{r4, pc}
	.endm

	.text
SYM_FUNC_START(__aeabi_uldivmod)
	divide	sim_divide
SYM_FUNC_END(__aeabi_uldivmod)

SYM_FUNC_START(__aeabi_ldivmod)
	divide	sim_divide_signed
SYM_FUNC_END(__aeabi_ldivmod)
