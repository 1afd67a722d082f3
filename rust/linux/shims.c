// SPDX-License-Identifier: GPL-2.0
/* What Rust cannot say: inline functions, a string parameter and an export. */

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/sched.h>

#include "ctl_sen.h"
#include "shims.h"

char *ctl_sen_cfg_path = "null";
module_param_named(sen_cfg_path, ctl_sen_cfg_path, charp, 0444);
MODULE_PARM_DESC(sen_cfg_path, "Sensor settings file, read once at load (default: null, no file)");

void ctl_sen_frame_start(struct v4l2_subdev *sensor)
{
	ctl_sen_rust_frame_start(sensor);
}
EXPORT_SYMBOL_GPL(ctl_sen_frame_start);

u64 ctl_sen_div64_u64(u64 dividend, u64 divisor)
{
	return div64_u64(dividend, divisor);
}

void ctl_sen_fwnode_handle_put(struct fwnode_handle *node)
{
	fwnode_handle_put(node);
}

int ctl_sen_i2c_check_functionality(struct i2c_adapter *adapter, u32 functions)
{
	return i2c_check_functionality(adapter, functions);
}

void ctl_sen_of_node_put(struct device_node *node)
{
	of_node_put(node);
}

int ctl_sen_pm_runtime_resume_and_get(struct device *dev)
{
	return pm_runtime_resume_and_get(dev);
}

void ctl_sen_pm_runtime_put_autosuspend(struct device *dev)
{
	pm_runtime_put_autosuspend(dev);
}

void ctl_sen_pm_runtime_set_suspended(struct device *dev)
{
	pm_runtime_set_suspended(dev);
}

bool ctl_sen_pm_runtime_status_suspended(struct device *dev)
{
	return pm_runtime_status_suspended(dev);
}

void ctl_sen_set_current_state(unsigned int state)
{
	set_current_state(state);
}
