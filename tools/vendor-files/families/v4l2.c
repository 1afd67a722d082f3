// SPDX-License-Identifier: GPL-2.0
/* Drivers of V4L2 subdevices: mainline's, and those that Raspberry Pi keeps outside it. */

#define LINUX_VERSION_CODE KERNEL_VERSION(7, 3, 0)
#define MIPI_CSI2_DT_RAW8 0x2a
#define MIPI_CSI2_DT_RAW10 0x2b
#define MIPI_CSI2_DT_RAW12 0x2c
#define CONFIG_OF 1
#define CONFIG_ACPI 1
#define CONFIG_PM 1
#define CONFIG_MEDIA_CONTROLLER 1
#define CONFIG_VIDEO_V4L2_SUBDEV_API 1

struct v4l2_rect { s32 left; s32 top; u32 width; u32 height; };
struct v4l2_area { u32 width; u32 height; };
struct v4l2_fract { u32 numerator; u32 denominator; };
struct v4l2_mbus_framefmt { u32 width; u32 height; u32 code; };
struct v4l2_subdev_format { u32 which; u32 pad; struct v4l2_mbus_framefmt format; };
struct i2c_device_id { char *name; __any driver_data; };
struct acpi_device_id { char *id; __any driver_data; };
struct i2c_client { struct device dev; };

enum { V4L2_SUBDEV_FORMAT_TRY, V4L2_SUBDEV_FORMAT_ACTIVE };
enum { V4L2_MBUS_UNKNOWN, V4L2_MBUS_PARALLEL, V4L2_MBUS_CSI2_DPHY = 5, V4L2_MBUS_CSI2 = 5 };

/* Drivers count on from these. Any other control is told by its name. */
enum { V4L2_CID_USER_BASE = 0x10000, V4L2_CID_PRIVATE_BASE = 0x20000 };
enum {
	V4L2_CID_TEST_PATTERN_RED = 0x30000, V4L2_CID_TEST_PATTERN_GREENR,
	V4L2_CID_TEST_PATTERN_BLUE, V4L2_CID_TEST_PATTERN_GREENB,
};

enum { V4L2_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL };

/* The device, which is on the board that __choice() describes */

static struct i2c_client __client;
static struct i2c_driver *__driver;
static struct v4l2_subdev *__sd;
static int __is_powered, __supply_count;
static u32 __clock_hz;

#define to_i2c_client(dev) (&__client)
#define v4l2_get_subdevdata(sd) ((sd)->dev_priv)
#define v4l2_set_subdevdata(sd, data) ((sd)->dev_priv = (data))
#define dev_get_drvdata(device) (__client.dev.driver_data)
#define dev_set_drvdata(device, data) (__client.dev.driver_data = (data))
#define i2c_get_clientdata dev_get_drvdata
#define i2c_set_clientdata dev_set_drvdata
#define i2c_check_functionality(...) 1
#define ACPI_PTR of_match_ptr
#define of_match_ptr(table) (table)
#define of_device_get_match_data device_get_match_data
#define i2c_get_match_data device_get_match_data
#define acpi_dev_state_d0(dev) 1
#define is_acpi_node(node) 0
#define has_acpi_companion(dev) 0
#define ACPI_COMPANION(dev) 0
#define dev_fwnode(dev) __new()
#define of_fwnode_handle dev_fwnode
#define of_graph_get_next_endpoint(...) __new()
#define of_graph_get_endpoint_by_regs(...) __new()
#define fwnode_graph_get_next_endpoint(...) __new()
#define fwnode_graph_get_endpoint_by_id(...) __new()
#define devm_gpiod_get(...) __new()
#define devm_gpiod_get_optional devm_gpiod_get
#define devm_pinctrl_get devm_gpiod_get
#define pinctrl_lookup_state devm_gpiod_get
#define devm_clk_get(...) __new()
#define devm_clk_get_optional devm_clk_get
#define devm_v4l2_sensor_clk_get devm_clk_get
#define of_property_read_u32 device_property_read_u32
#define fwnode_property_read_u32 device_property_read_u32
#define of_property_read_u32_array(...) (-EINVAL)
#define device_property_read_u32_array(...) (-EINVAL)
#define fwnode_property_read_u32_array(...) (-EINVAL)
#define device_property_read_bool(...) 0
#define of_property_read_bool(...) 0
#define fwnode_property_read_bool(...) 0
#define device_property_present(...) 0
#define fwnode_property_present(...) 0
#define devm_regulator_get_optional devm_regulator_get
#define v4l2_fwnode_endpoint_alloc_parse v4l2_fwnode_endpoint_parse

static void *device_get_match_data(void)
{
	__any entries = __driver->driver.of_match_table, others = __driver->driver.acpi_match_table;

	if (!entries)
		return others ? others->driver_data : 0;
	if (entries[0].data && entries[1].data && entries[1].data != entries[0].data)
		__fact("variant", entries[0].compatible);
	return entries[0].data;
}

static int clk_set_rate(void *clock, u32 hz)
{
	if (hz != __choice("clock"))
		__clock_hz = hz;
	__fact("clock", hz);
	return 0;
}

static void *devm_v4l2_sensor_clk_get_legacy(void *dev, char *name, bool is_fixed, u32 hz)
{
	if (is_fixed)
		clk_set_rate(0, hz);
	return __new();
}

static u32 clk_get_rate(void)
{
	return __clock_hz ? __clock_hz : __choice("clock");
}

static int device_property_read_u32(void *node, char *name, u32 *value)
{
	if (!strcmp(name, "clock-frequency"))
		*value = __choice("clock");
	else if (!strcmp(name, "rockchip,camera-module-index"))
		*value = 0;
	else
		return -EINVAL;
	return 0;
}

static void *devm_regulator_get(void *dev, char *name)
{
	static const char * const facts[] = {
		"supply0", "supply1", "supply2", "supply3", "supply4", "supply5",
	};

	if (__supply_count < ARRAY_SIZE(facts))
		__fact(facts[__supply_count++], name);
	return __new();
}

static int devm_regulator_bulk_get(void *dev, int count, __any supplies)
{
	for (int i = 0; i < count; i++)
		devm_regulator_get(dev, supplies[i].supply);
	return 0;
}

static int v4l2_fwnode_endpoint_parse(void *node, __any endpoint)
{
	endpoint->bus_type = V4L2_MBUS_CSI2_DPHY;
	endpoint->bus.mipi_csi2.num_data_lanes = __choice("lanes");
	for (int i = 0; i < __choice("lanes"); i++)
		endpoint->bus.mipi_csi2.data_lanes[i] = i + 1;
	endpoint->nr_of_link_frequencies = __choices("link");
	for (int i = 0; i < __choices("link"); i++)
		endpoint->link_frequencies[i] = (u64)__choice("link", i);
	return 0;
}

static int v4l2_link_freq_to_bitmap(void *dev, u64 *listed, int count, s64 *own, int own_count,
				    unsigned long *bitmap)
{
	*bitmap = 0;
	for (int i = 0; i < own_count; i++) {
		for (int j = 0; j < count; j++)
			*bitmap |= (listed[j] == own[i]) << i;
	}
	return *bitmap ? 0 : -ENOENT;
}

/* Runtime PM, under which a device that has been resumed stays on */

#define SET_RUNTIME_PM_OPS(off, on, idle) .runtime_suspend = off, .runtime_resume = on,
#define RUNTIME_PM_OPS SET_RUNTIME_PM_OPS
#define SET_SYSTEM_SLEEP_PM_OPS(...)
#define SYSTEM_SLEEP_PM_OPS(...)
#define DEFINE_RUNTIME_DEV_PM_OPS(name, ...) \
	struct dev_pm_ops name = { RUNTIME_PM_OPS(__VA_ARGS__) }
#define UNIVERSAL_DEV_PM_OPS DEFINE_RUNTIME_DEV_PM_OPS
#define pm_ptr(ops) (ops)
#define pm_sleep_ptr(ops) (ops)
#define pm_runtime_get_if_in_use(dev) __is_powered
#define pm_runtime_get_if_active(...) __is_powered
#define pm_runtime_active(dev) __is_powered
#define pm_runtime_suspended(dev) (!__is_powered)
#define pm_runtime_status_suspended(dev) (!__is_powered)
#define pm_runtime_enabled(dev) 1
#define pm_runtime_get_sync pm_runtime_resume_and_get

static int pm_runtime_resume_and_get(void)
{
	__any ops = __driver->driver.pm;

	if (__is_powered++ || !ops || !ops->runtime_resume)
		return 0;
	return ops->runtime_resume(&__client.dev);
}

/* The subdevice, whose one state serves every pad */

static struct {
	struct v4l2_mbus_framefmt format;
	struct v4l2_rect crop, compose;
	struct v4l2_fract interval;
} __state;

#define v4l2_subdev_get_locked_active_state(sd) (&__state)
#define v4l2_subdev_lock_and_get_active_state(sd) (&__state)
#define v4l2_subdev_state_get_format(...) (&__state.format)
#define v4l2_subdev_state_get_crop(...) (&__state.crop)
#define v4l2_subdev_state_get_compose(...) (&__state.compose)
#define v4l2_subdev_state_get_interval(...) (&__state.interval)
#define v4l2_subdev_get_try_format(...) (&__state.format)
#define v4l2_subdev_get_try_crop(...) (&__state.crop)
#define v4l2_rect_equal(a, b) ((a)->left == (b)->left && (a)->top == (b)->top && \
			       (a)->width == (b)->width && (a)->height == (b)->height)
#define v4l2_subdev_is_streaming(sd) __is_streaming
#define v4l2_find_nearest_size(modes, count, across, down, width, height) \
	v4l2_find_nearest_size_conditional(modes, count, across, down, width, height, 0, 0)
#define v4l2_find_nearest_size_conditional(modes, count, across, down, width, height, fits, data) \
({ \
	__any __best = 0, __test = (fits); \
	s64 __least = -1; \
	for (int __i = 0; __i < (count); __i++) { \
		s64 __apart = abs_diff((s64)(modes)[__i].across, (s64)(width)) + \
				  abs_diff((s64)(modes)[__i].down, (s64)(height)); \
		if ((!__test || __test(modes, __i, data)) && \
			(__least < 0 || __apart < __least || __apart == __least && __apart)) { \
			__least = __apart; \
			__best = &(modes)[__i]; \
		} \
	} \
	__best; })

static int __is_streaming;

static void v4l2_subdev_init(struct v4l2_subdev *sd, __any ops)
{
	__sd = sd;
	sd->ops = ops;
}

static void v4l2_i2c_subdev_init(struct v4l2_subdev *sd, __any client, __any ops)
{
	v4l2_subdev_init(sd, ops);
	sd->dev = &client->dev;
	sd->dev_priv = client;
	client->dev.driver_data = sd;
}

static int v4l2_subdev_init_finalize(struct v4l2_subdev *sd)
{
	sd->active_state = &__state;
	if (sd->internal_ops && sd->internal_ops->init_state)
		return sd->internal_ops->init_state(sd, &__state);
	return sd->ops->pad->init_cfg ? sd->ops->pad->init_cfg(sd, &__state) : 0;
}

static int v4l2_subdev_get_fmt(void *sd, void *state, struct v4l2_subdev_format *format)
{
	format->format = __state.format;
	return 0;
}

/* Controls */

#define V4L2_CTRL_FLAG_READ_ONLY 4
#define V4L2_CTRL_FLAG_UPDATE 8
#define V4L2_CTRL_FLAG_VOLATILE 0x80
#define V4L2_CTRL_FLAG_MODIFY_LAYOUT 0x400
#define v4l2_ctrl_s_ctrl __v4l2_ctrl_s_ctrl
#define v4l2_ctrl_s_ctrl_int64 __v4l2_ctrl_s_ctrl
#define __v4l2_ctrl_s_ctrl_int64 __v4l2_ctrl_s_ctrl
#define v4l2_ctrl_modify_range __v4l2_ctrl_modify_range
#define v4l2_ctrl_handler_setup __v4l2_ctrl_handler_setup
#define v4l2_ctrl_g_ctrl(control) ((control)->val)
#define v4l2_ctrl_g_ctrl_int64(control) ((control)->wide)

struct v4l2_ctrl { u32 id, flags; s32 val; s64 wide, minimum, maximum, default_value; u64 step; };

static struct v4l2_ctrl __controls[64];
static int __control_count;

static struct v4l2_ctrl *v4l2_ctrl_find(void *handler, u32 id)
{
	for (int i = 0; i < __control_count; i++) {
		if (__controls[i].id == id)
			return &__controls[i];
	}
	return 0;
}

static struct v4l2_ctrl *v4l2_ctrl_new_std(void *handler, __any ops, u32 id, s64 least, s64 most,
					   u64 step, s64 usual)
{
	struct v4l2_ctrl *it = &__controls[__control_count++];

	*it = (struct v4l2_ctrl){ id, 0, usual, usual, least, most, usual, step };
	it->handler = handler;
	it->ops = ops;
	it->cur.val = usual;
	it->master = it;
	if (id == V4L2_CID_PIXEL_RATE || id == V4L2_CID_LINK_FREQ)
		it->flags = V4L2_CTRL_FLAG_READ_ONLY;
	return it;
}

static struct v4l2_ctrl *v4l2_ctrl_new_int_menu(void *handler, __any ops, u32 id, int last,
						int usual, __any items)
{
	struct v4l2_ctrl *it = v4l2_ctrl_new_std(handler, ops, id, 0, last, 1, usual);

	it->qmenu_int = items;
	it->qmenu = items;
	return it;
}

#define v4l2_ctrl_new_std_menu_items(handler, ops, id, last, skipped, usual, items) \
	v4l2_ctrl_new_int_menu(handler, ops, id, last, usual, items)
#define v4l2_ctrl_new_std_menu(handler, ops, id, last, skipped, usual) \
	v4l2_ctrl_new_int_menu(handler, ops, id, last, usual, 0)

static struct v4l2_ctrl *v4l2_ctrl_new_custom(void *handler, __any config)
{
	struct v4l2_ctrl *it = v4l2_ctrl_new_std(handler, config->ops, config->id, config->min,
						 config->max, config->step, config->def);

	it->name = config->name;
	return it;
}

/* A cluster is the members of a structure that follow the first, in the order of their use. */
static void v4l2_ctrl_cluster(int count, __any first)
{
	for (int i = 1; i < count; i++) {
		struct v4l2_ctrl *other = __sibling(first, i);

		if (other)
			other->master = *first;
	}
}

#define v4l2_ctrl_auto_cluster(count, first, ...) v4l2_ctrl_cluster(count, first)

static int __apply(struct v4l2_ctrl *it)
{
	struct v4l2_ctrl *master = it->master;
	int error;

	it->is_new = 1;
	error = master->ops && master->ops->s_ctrl ? master->ops->s_ctrl(master) : 0;
	it->is_new = 0;
	it->cur.val = it->val;
	return error;
}

static int __v4l2_ctrl_s_ctrl(struct v4l2_ctrl *it, s64 value)
{
	if (!it)
		return 0;
	if (it->id != V4L2_CID_PIXEL_RATE)
		value = clamp(value, it->minimum, it->maximum);
	it->wide = value;
	it->val = value;
	return it->val == it->cur.val ? 0 : __apply(it);
}

static int __v4l2_ctrl_modify_range(struct v4l2_ctrl *it, s64 least, s64 most, u64 step, s64 usual)
{
	if (!it)
		return 0;
	it->minimum = least;
	it->maximum = most;
	it->step = step;
	it->default_value = usual;
	it->wide = clamp(it->wide, least, most);
	return __v4l2_ctrl_s_ctrl(it, it->id == V4L2_CID_PIXEL_RATE ? it->wide : it->cur.val);
}

static int __v4l2_ctrl_handler_setup(void)
{
	int error = 0;

	__mark();
	for (struct v4l2_ctrl *it = __controls; it < __controls + __control_count; it++) {
		if (it->master != it || it->flags & V4L2_CTRL_FLAG_READ_ONLY)
			continue;
		for (int i = 0; i < __control_count; i++)
			__controls[i].is_new = 1;
		error |= __apply(it);
	}
	for (int i = 0; i < __control_count; i++)
		__controls[i].is_new = 0;
	__mark();
	return error;
}

/* The family's functions */

static struct v4l2_subdev_format __format = { V4L2_SUBDEV_FORMAT_ACTIVE };
static int __exposure_units = 1;

static struct v4l2_ctrl *__control(int control)
{
	u32 ids[] = { V4L2_CID_VBLANK, V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN,
			  V4L2_CID_DIGITAL_GAIN, V4L2_CID_HFLIP, V4L2_CID_VFLIP,
			  V4L2_CID_TEST_PATTERN, V4L2_CID_HBLANK, V4L2_CID_FLASH_STROBE_OE };
	struct v4l2_ctrl *it = v4l2_ctrl_find(0, ids[control]);

	return it || control != __GAIN ? it : v4l2_ctrl_find(0, V4L2_CID_GAIN);
}

/* A blanking's control counts from the picture's end. */
static int __origin(int control)
{
	if (control == __LINE)
		return __format.format.width;
	return control == __FRAME ? __format.format.height : 0;
}

static void __describe_other_controls(void)
{
	static const char * const facts[] = {
		"control0", "control1", "control2", "control3", "control4", "control5",
	};
	int count = 0;

	for (int i = 0; i < __control_count && count < ARRAY_SIZE(facts); i++) {
		struct v4l2_ctrl *it = &__controls[i];
		int is_known = it->flags & V4L2_CTRL_FLAG_READ_ONLY || !it->ops;

		for (int control = 0; control <= __STROBE; control++)
			is_known |= it == __control(control);
		if (!is_known && it->name)
			__fact(facts[count++], it->name);
		else if (!is_known)
			__fact(facts[count++], it->id);
	}
}

static void __switch_to(u32 id, int value)
{
	__v4l2_ctrl_s_ctrl(v4l2_ctrl_find(0, id), value);
}

static int family_probe(void)
{
	__any ops;
	int error;

	__fact("has_board", 1);
	__driver = __find("i2c_driver");
	__client.dev.of_node = __new();
	if (__driver->probe_new)
		error = __driver->probe_new(&__client);
	else
		error = __driver->probe(&__client, __driver->id_table);
	if (error || !__sd)
		return -ENODEV;

	/* A chip that can be switched off loses what the probe has written. */
	ops = __driver->driver.pm;
	if (ops && ops->runtime_suspend || __sd->ops->core && __sd->ops->core->s_power) {
		__fact("is_switched", 1);
		if (ops && ops->runtime_suspend)
			ops->runtime_suspend(&__client.dev);
		__power_off();
	}
	__is_powered = 0;
	__switch_to(V4L2_CID_AUTOGAIN, 0);
	__switch_to(V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
	return 0;
}

static int __is_raw(u32 code)
{
	return __is(code, "FMT_S") ||
	       __is(code, "FMT_Y") && !__is(code, "FMT_YU") && !__is(code, "FMT_YV");
}

/* Returns 0 unless there is a mode with that index, among the sizes of all bus codes. */
static int __list_mode(int index)
{
	__any pad = __sd->ops->pad;

	for (int i = 0; i < 32; i++) {
		struct v4l2_subdev_mbus_code_enum code = { .index = i, .which = __format.which };

		if (!pad->enum_mbus_code || pad->enum_mbus_code(__sd, &__state, &code))
			break;
		for (int j = 0; j < 32 && __is_raw(code.code); j++) {
			struct v4l2_subdev_frame_size_enum size = code;

			size.index = j;
			if (!pad->enum_frame_size || pad->enum_frame_size(__sd, &__state, &size))
				break;
			__format.format = (struct v4l2_mbus_framefmt){
				size.max_width, size.max_height, code.code };
			if (!index--)
				return 1;
		}
	}
	return 0;
}

static void __reset_blanking(void)
{
	struct v4l2_ctrl *blanking = __control(__FRAME);

	if (blanking)
		__v4l2_ctrl_s_ctrl(blanking, blanking->default_value);
}

static int __set_format(void)
{
	__any pad = __sd->ops->pad;

	if (pad->set_fmt && __call_pad(pad->set_fmt, &__format))
		__fact("skip", "the driver refuses it");
	__reset_blanking();
	return 1;
}

/* Newer kernels pass a pad's functions what the client can do, before the state. */
static int __call_pad(__any function, __any request)
{
	if (__parameters(function) == 4)
		return function(__sd, __new(), &__state, request);
	return function(__sd, &__state, request);
}

static int family_mode(int index)
{
	if (__list_mode(index))
		return __set_format();
	/* A driver that lists no size has the one that it starts with. */
	return !index && !__call_pad(__sd->ops->pad->get_fmt, &__format) && __set_format();
}

static int __stream(int on)
{
	__any pad = __sd->ops->pad;
	int error;

	if (pad->enable_streams)
		error = (on ? pad->enable_streams : pad->disable_streams)(__sd, &__state, 0, 1);
	else
		error = __sd->ops->video->s_stream(__sd, on);
	__is_streaming = on;
	return error;
}

static int family_start(void)
{
	if (__sd->ops->core && __sd->ops->core->s_power)
		__sd->ops->core->s_power(__sd, 1);
	return __stream(1);
}

static void family_stop(void)
{
	__stream(0);
}

static void __describe_area(u32 target, char *left, char *top, char *width, char *height)
{
	struct v4l2_subdev_selection it = { .which = __format.which, .target = target };

	if (!__sd->ops->pad->get_selection || __call_pad(__sd->ops->pad->get_selection, &it))
		return;
	__fact(left, it.r.left);
	__fact(top, it.r.top);
	__fact(width, it.r.width);
	__fact(height, it.r.height);
}

static void __describe_interval(void)
{
	struct v4l2_subdev_frame_interval it = { .which = __format.which };

	if (__sd->ops->pad->get_frame_interval)
		__call_pad(__sd->ops->pad->get_frame_interval, &it);
	else if (__sd->ops->video && __sd->ops->video->g_frame_interval)
		__sd->ops->video->g_frame_interval(__sd, &it);
	if (it.interval.numerator)
		__fact("fps", (double)it.interval.denominator / it.interval.numerator);
}

static void __describe_format(void)
{
	struct v4l2_ctrl *link = v4l2_ctrl_find(0, V4L2_CID_LINK_FREQ);
	struct v4l2_ctrl *rate = v4l2_ctrl_find(0, V4L2_CID_PIXEL_RATE);
	struct v4l2_ctrl *blanking = __control(__FRAME), *exposure = __control(__EXPOSURE);

	__call_pad(__sd->ops->pad->get_fmt, &__format);
	__fact("width", __format.format.width);
	__fact("height", __format.format.height);
	__fact("code", __format.format.code);
	if (link)
		__fact("link", link->qmenu_int[link->val]);
	if (rate)
		__fact("pixel_rate", rate->wide);
	if (blanking)
		__fact("frame_length", __format.format.height + blanking->val);
	if (blanking && exposure)
		__exposure_units = __units(exposure->maximum,
					   __format.format.height + blanking->val);
	__describe_interval();
}

static void __describe_line(void)
{
	struct v4l2_ctrl *blanking = v4l2_ctrl_find(0, V4L2_CID_HBLANK);

	if (blanking)
		__fact("line_length", __format.format.width + blanking->val);
}

static void family_describe(void)
{
	__describe_format();
	__describe_line();
	__describe_other_controls();
	__describe_area(V4L2_SEL_TGT_CROP, "crop_left", "crop_top", "crop_width", "crop_height");
	__describe_area(V4L2_SEL_TGT_NATIVE_SIZE, "", "", "array_width", "array_height");
}

static void family_range(int control)
{
	struct v4l2_ctrl *it = __control(control);
	int offset = __origin(control);
	double units = control == __EXPOSURE ? __exposure_units : 1;

	if (!it || control == __LINE && it->flags & V4L2_CTRL_FLAG_READ_ONLY)
		return;
	__range((it->minimum + offset) / units, (it->maximum + offset) / units);
	__fact("step", it->step / units);
	__fact("usual", it->default_value);
}

static void family_item(int index)
{
	__fact("item", __control(__PATTERN)->qmenu[index]);
}

static double family_set(int control, double value)
{
	struct v4l2_ctrl *it = __control(control);
	int offset = __origin(control);
	int units = control == __EXPOSURE ? __exposure_units : 1;
	int writes = __writes();

	it->wide = clamp((s64)value * units - offset, it->minimum, it->maximum);
	it->val = it->wide;
	__apply(it);
	/* Some drivers write the frame length only with the exposure. */
	if (control == __FRAME && __writes() == writes && __control(__EXPOSURE))
		__apply(__control(__EXPOSURE));
	/* Some drivers write a flip or a pattern only when the stream starts. */
	if (control >= __MIRROR && control != __LINE && __writes() == writes) {
		__stream(0);
		__stream(1);
	}
	return (double)(it->val + offset) / units;
}
