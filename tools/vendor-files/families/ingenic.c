// SPDX-License-Identifier: GPL-2.0
/* Ingenic's drivers, for its tx-isp. Each has the one mode that its parameters select. */

#define private_i2c_transfer i2c_transfer
#define private_msleep msleep
#define private_clk_set_rate clk_set_rate
#define private_kzalloc kzalloc
#define clk_get(...) __new()
#define private_clk_get clk_get
#define private_devm_clk_get clk_get
#define clk_get_parent clk_get
#define GPIO_PA(pin) (pin)
#define GPIO_PB GPIO_PA
#define GPIO_PC GPIO_PA
#define ISP_SUCCESS 0
#define LOG2_GAIN_SHIFT 16
#define TX_ISP_GAIN_FIXED_POINT 16
#define sd_to_sensor_device(pointer) __container_of(pointer, "sd")
#define tx_isp_get_subdevdata(sd) (&__client)
#define tx_isp_get_subdev_hostdata sd_to_sensor_device
#define tx_isp_call_subdev_notify(...) 0
#define private_log2_fixed_to_fixed(value, from, to) \
	((u32)((log2(value) - (from)) * (1 << (to)) + 0.5))
#define log2_fixed_to_fixed private_log2_fixed_to_fixed
#define private_math_exp2(value, from, to) \
	((u32)(pow(2, (double)(value) / (1 << (from))) * (1 << (to)) + 0.5))
#define math_exp2 private_math_exp2

enum { TX_SENSOR_DATA_INTERFACE_MIPI = 1, TX_SENSOR_DATA_INTERFACE_DVP };
enum { TX_SENSOR_DATA_TYPE_LINEAR, TX_SENSOR_DATA_TYPE_WDR_FS, TX_SENSOR_DATA_TYPE_WDR_DOL };

static struct i2c_client __client;
static __any __sd, __ops, __video;
static int __exposure, __gain, __direction, __exposure_units = 1;
static double __line_rate, __lines;

static int clk_set_rate(void *clock, u32 hz)
{
	/* A higher rate is that of the clock's parent. */
	if (hz < 100000000)
		__fact("clock", hz);
	return 0;
}

static int tx_isp_subdev_init(void *device, __any sd, __any ops)
{
	__sd = sd;
	__ops = ops;
	__video = &sd_to_sensor_device(sd)->video;
	return 0;
}

static int family_probe(void)
{
	struct tx_isp_chip_ident ident;

	__fact("has_factors", 1);
	if (__known(data_interface))
		data_interface = TX_SENSOR_DATA_INTERFACE_MIPI;
	if (__known(data_type))
		data_type = TX_SENSOR_DATA_TYPE_LINEAR;
	if (__find("i2c_driver")->probe(&__client, 0) || !__sd)
		return -ENODEV;
	__device(__video->attr->cbus_device);
	__fact("exposure_delay", __video->attr->integration_time_apply_delay);
	__fact("gain_delay", __video->attr->again_apply_delay);
	return __ops->core->g_chip_ident(__sd, &ident);
}

static int family_mode(int index)
{
	if (__video->attr->dbus_type != TX_SENSOR_DATA_INTERFACE_MIPI)
		__fact("skip", "its interface is not MIPI");
	else if (__video->attr->data_type != TX_SENSOR_DATA_TYPE_LINEAR)
		__fact("skip", "it has HDR");
	return !index;
}

static int family_start(void)
{
	int error = __ops->core->init(__sd, 1);

	__mark();
	return error ? error : __ops->video->s_stream(__sd, 1);
}

static void family_stop(void)
{
	__ops->video->s_stream(__sd, 0);
}

static void family_describe(void)
{
	__any attr = __video->attr;
	double fps = (double)(__video->fps >> 16) / (__video->fps & 0xffff);

	/* The driver's own frame length is often stale until it has set a rate. */
	if (!__line_rate) {
		__lines = attr->total_height;
		if (__set_rate(__video->fps))
			__lines = attr->total_height;
		__line_rate = fps * attr->total_height;
		__exposure_units = __units(attr->max_integration_time, attr->total_height);
	}
	__fact("width", __video->mbus.width);
	__fact("height", __video->mbus.height);
	__fact("code", __video->mbus.code);
	__fact("lanes", attr->mipi.lans);
	__fact("link_estimate", attr->mipi.clk * 500000.0);
	__fact("fps", fps);
	__fact("frame_length", __lines);
}

/* Returns whether the event has written anything. */
static int __event(u32 event, int value)
{
	int writes = __writes();

	__ops->sensor->ioctl(__sd, event, &value);
	return __writes() != writes;
}

/*
 * A driver works the frame length out from registers that its table may leave alone. Any value in
 * those shows how it writes the result. Returns whether the result is the real one.
 */
static int __set_rate(int fps)
{
	int has_written;

	__blank(4);
	has_written = __event(TX_ISP_EVENT_SENSOR_FPS, fps);
	return !__blank(0) && has_written;
}

static void family_range(int control)
{
	__any attr = __video->attr;

	if (control == __FRAME)
		__range(__lines, __line_rate / 5);
	else if (control == __EXPOSURE)
		__range((double)attr->min_integration_time / __exposure_units,
			(double)attr->max_integration_time / __exposure_units);
	else if (control == __GAIN)
		__range(1, pow(2, attr->max_again / 65536.0));
	else if (control == __MIRROR || control == __FLIP)
		__range(0, 1);
}

static double family_set(int control, double value)
{
	__any attr = __video->attr;

	if (control == __FRAME) {
		__set_rate((int)(__line_rate / value * 10) << 16 | 10);
		return attr->total_height;
	}
	if (control >= __MIRROR) {
		__direction &= ~BIT(control - __MIRROR);
		__direction |= (int)value << (control - __MIRROR);
		__event(TX_ISP_EVENT_SENSOR_VFLIP, __direction);
		return value;
	}
	if (control == __EXPOSURE) {
		__exposure = (int)value * __exposure_units;
		value = (int)value;
	} else {
		u32 wanted = log2(value) * 65536 + 0.5;

		value = pow(2, attr->sensor_ctrl.alloc_again(wanted, 16, &__gain) / 65536.0);
	}
	if (__event(TX_ISP_EVENT_SENSOR_EXPO, __gain << 16 | __exposure))
		return value;
	if (control == __EXPOSURE)
		__event(TX_ISP_EVENT_SENSOR_INT_TIME, __exposure);
	else
		__event(TX_ISP_EVENT_SENSOR_AGAIN, __gain);
	__event(TX_ISP_EVENT_SENSOR_LOGIC, 0);
	return value;
}
