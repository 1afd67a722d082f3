// SPDX-License-Identifier: GPL-2.0
/* A simulated camera board: see docs/contributing/simulated-board.md. */

#include <linux/module.h>
#include <linux/uaccess.h>

#include "sim.h"

struct dentry *sim_debugfs;

static struct platform_driver *const sim_drivers[] = {
	&sim_gpio_driver,
	&sim_clk_driver,
	&sim_i2c_driver,
#ifndef CTL_SEN_LACKS_STREAMS
	&sim_stand_in_driver,
#endif
#ifdef SIM_RECEIVERS
	&sim_receiver_driver,
#endif
};

/* Fetches what was written to a debugfs file, as a string. */
int sim_copy_command(char *command, size_t size, const char __user *from, size_t len)
{
	if (len >= size)
		return -EINVAL;
	if (copy_from_user(command, from, len))
		return -EFAULT;
	command[len] = '\0';

	return 0;
}

static void sim_teardown(void)
{
	sim_csi_exit();
	debugfs_remove(sim_debugfs);
	sim_chips_exit();
	sim_timeline_exit();
	sim_wires_exit();
	sim_log_exit();
}

static int __init sim_init(void)
{
	int ret;

	sim_debugfs = debugfs_create_dir("sim", NULL);
	sim_timeline_init();

	ret = sim_log_init();
	if (!ret)
		ret = sim_chips_init();
	if (!ret)
		ret = sim_csi_init();
	if (!ret)
		ret = platform_register_drivers(sim_drivers, ARRAY_SIZE(sim_drivers));
	if (ret) {
		sim_teardown();
		return ret;
	}

	/* The regulators have been waiting for their GPIOs. */
	wait_for_device_probe();

	return 0;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	platform_unregister_drivers(sim_drivers, ARRAY_SIZE(sim_drivers));
	sim_teardown();
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Simulated camera board for testing ctl_sen");
MODULE_LICENSE("GPL");
