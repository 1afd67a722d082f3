// SPDX-License-Identifier: GPL-2.0
/* SigmaStar's drivers, which fill in a handle and write their settings when a frame starts. */

#define SUCCESS 0
#define FAIL (-1)
#define SENSOR_USLEEP __wait
#define SENSOR_UDELAY __wait
#define SENSOR_MSLEEP msleep
#define SENSOR_MDELAY msleep
#define CamOsUsSleep __wait
#define CamOsUsDelay __wait
#define CamOsMsSleep msleep
#define CamOsMsDelay msleep
#define CamOsMemCalloc malloc
#define CAM_OS_ARRAY_SIZE ARRAY_SIZE
#define SENSOR_DRV_ENTRY_IMPL_BEGIN_EX(name)
#define SENSOR_DRV_ENTRY_IMPL_END_EX(name, linear, short_hdr, long_hdr, data) \
	__any __entry = linear; data __data[1]
#define SENSOR_DRV_ENTRY_IMPL_BEGIN(name)
#define SENSOR_DRV_ENTRY_IMPL_END(name, linear, ...) __any __entry = linear; __any __data = 0
#define SensorReg_Read(reg, value) __receive_one(0, 0, reg, value)
#define SensorReg_Write(reg, value) __send_one(0, 0, reg, value)
#define SensorRegArrayR(rows, count) __receive_all(0, 0, rows, count)
#define SensorRegArrayW(rows, count) __send_all(0, 0, rows, count)

enum { CUS_ORIT_M0F0, CUS_ORIT_M1F0, CUS_ORIT_M0F1, CUS_ORIT_M1F1 };
enum { CUS_FRAME_INACTIVE, CUS_FRAME_ACTIVE };
enum { CUS_HDR_MODE_NONE };
enum { CUS_DATAPRECISION_8 = 8, CUS_DATAPRECISION_10 = 10, CUS_DATAPRECISION_12 = 12 };
enum {
	CUS_CMU_CLK_12MHZ = 12000000, CUS_CMU_CLK_24MHZ = 24000000, CUS_CMU_CLK_27MHZ = 27000000,
	CUS_CMU_CLK_37P125MHZ = 37125000,
};

typedef struct { u16 reg, data; } I2C_ARRAY;

static ms_cus_sensor __handle;
static int __direction;
static double __fps, __lines;

static int __address_width(void) { return __is(__handle.i2c_cfg.fmt, "A16") ? 2 : 1; }
static int __value_width(void) { return __is(__handle.i2c_cfg.fmt, "D16") ? 2 : 1; }

static int __send_one(void *bus, void *config, u16 reg, u16 value)
{
	return __write(reg, __address_width(), value, __value_width(), 0);
}

static int __receive_one(void *bus, void *config, u16 reg, __any value)
{
	*value = __read(reg, __address_width(), __value_width(), 0);
	return SUCCESS;
}

static int __send_all(void *bus, void *config, I2C_ARRAY *rows, int count)
{
	for (int i = 0; i < count; i++)
		__send_one(bus, config, rows[i].reg, rows[i].data);
	return SUCCESS;
}

static int __receive_all(void *bus, void *config, I2C_ARRAY *rows, int count)
{
	for (int i = 0; i < count; i++)
		__receive_one(bus, config, rows[i].reg, &rows[i].data);
	return SUCCESS;
}

static int family_probe(void)
{
	u32 id;

	__fact("has_factors", 1);
	__fact("is_timed", 1);
	__handle.private_data = __data;
	__handle.i2c_bus->i2c_tx = __send_one;
	__handle.i2c_bus->i2c_rx = __receive_one;
	__handle.i2c_bus->i2c_array_tx = __send_all;
	__handle.i2c_bus->i2c_array_rx = __receive_all;
	if (__entry(&__handle))
		return -ENODEV;
	__device(__handle.i2c_cfg.address >> 1);
	__fact("exposure_delay", __handle.ae_shutter_delay);
	__fact("gain_delay", __handle.ae_gain_delay);
	/* Some drivers read nothing, and fail here whatever the chip is. */
	if (__handle.pCus_sensor_GetSensorID && __handle.pCus_sensor_GetSensorID(&__handle, &id))
		return __is_denied() ? -ENODEV : 0;
	return 0;
}

static __any __resolution;

static int family_mode(int index)
{
	if (index >= __handle.video_res_supported.num_res)
		return 0;
	__resolution = &__handle.video_res_supported.res[index];
	__handle.pCus_sensor_SetVideoRes(&__handle, index);
	__fps = __resolution->max_fps;
	__lines = __handle.private_data->expo.vts ?: vts_30fps;
	if (!__is(__handle.sif_bus, "MIPI"))
		__fact("skip", "its interface is not MIPI");
	return 1;
}

static void __next_frame(void)
{
	__handle.pCus_sensor_AEStatusNotify(&__handle, CUS_FRAME_INACTIVE);
	__handle.pCus_sensor_AEStatusNotify(&__handle, CUS_FRAME_ACTIVE);
}

static int family_start(void)
{
	return __handle.pCus_sensor_init(&__handle);
}

static void family_stop(void) {}

static void family_describe(void)
{
	static const char * const orders[] = { "RGGB", "GRBG", "GBRG", "BGGR" };
	static const char * const names[] = { "BAYER_RG", "BAYER_GR", "BAYER_GB", "BAYER_BG" };

	__fact("width", __resolution->nOutputWidth ?: __resolution->width);
	__fact("height", __resolution->nOutputHeight ?: __resolution->height);
	__fact("bits", __handle.data_prec);
	__fact("lanes", __handle.interface_attr.attr_mipi.mipi_lane_num);
	__fact("clock", __handle.mclk);
	__fact("fps", __fps);
	__fact("frame_length", __lines);
	for (int i = 0; i < 4; i++) {
		if (__is(__handle.bayer_id, names[i]))
			__fact("order", orders[i]);
	}
}

static void family_range(int control)
{
	u32 least = 1024, most = 1024;

	if (control == __FRAME) {
		__range(__lines, __lines * __fps / __resolution->min_fps);
	} else if (control == __GAIN) {
		__handle.pCus_sensor_GetAEMinMaxGain(&__handle, &least, &most);
		/* Some drivers leave the unit out of the highest gain. */
		__range(max(least, 1024) / 1024.0, most < 1024 ? most : most / 1024.0);
	} else if (control == __MIRROR || control == __FLIP) {
		__range(0, 1);
	}
}

static double family_set(int control, double value)
{
	u32 fps = __fps * __lines / max(value, 1) * 1000 + 0.999;
	u32 us = value / __fps / __lines * 1e6 + 1;

	if (control == __FRAME) {
		__handle.pCus_sensor_SetFPS(&__handle, fps = min(fps, __fps * 1000));
		value = __fps * __lines * 1000 / fps;
	} else if (control == __EXPOSURE) {
		__handle.pCus_sensor_SetAEUSecs(&__handle, us);
		value = us * __fps * __lines / 1e6;
	} else if (control == __GAIN) {
		__handle.pCus_sensor_SetAEGain(&__handle, (u32)(value * 1024 + 0.5));
	} else {
		__direction &= ~BIT(control - __MIRROR);
		__direction |= (int)value << (control - __MIRROR);
		__handle.pCus_sensor_SetOrien(&__handle, __direction);
	}
	__next_frame();
	return value;
}
