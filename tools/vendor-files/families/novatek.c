// SPDX-License-Identifier: GPL-2.0
/* Novatek's drivers, for its ctl_sen. Their structures are initialized by position. */

#define VOS_MODULE_VERSION(...)
#define vos_util_delay_ms msleep
#define vos_util_delay_us __wait
#define vos_util_delay_us_polling __wait
#define CTL_SEN_IGNORE 0xffffffff
#define CTL_SEN_ID_MAX 8
#define ISP_SEN_MFRAME_MAX_NUM 4
#define CTL_SEN_RATIO(across, down) 0
#define E_OK 0
#define E_SYS (-5)
#define E_NOSPT (-17)

enum { SEN_CMD_DELAY = 0xffff0001, SEN_CMD_SETVD, SEN_CMD_PRESET, SEN_CMD_DIRECTION };
enum { CTL_SEN_FLIP_NONE, CTL_SEN_FLIP_H, CTL_SEN_FLIP_V, CTL_SEN_FLIP_H_V };
enum {
	CTL_SEN_SUPPORT_PROPERTY_NONE, CTL_SEN_SUPPORT_PROPERTY_MIRROR,
	CTL_SEN_SUPPORT_PROPERTY_FLIP, CTL_SEN_SUPPORT_PROPERTY_CHGFPS = 4,
};

enum {
	CTL_SEN_MODE_1, CTL_SEN_MODE_2, CTL_SEN_MODE_3, CTL_SEN_MODE_4, CTL_SEN_MODE_5,
	CTL_SEN_MODE_6, CTL_SEN_MODE_7, CTL_SEN_MODE_8, CTL_SEN_MODE_9, CTL_SEN_MODE_10,
	CTL_SEN_MODE_11, CTL_SEN_MODE_12, CTL_SEN_MODE_13, CTL_SEN_MODE_14, CTL_SEN_MODE_15,
};

enum { CTL_SEN_ID_1, CTL_SEN_ID_2 };
enum { CTL_SEN_DATALANE_1 = 1, CTL_SEN_DATALANE_2, CTL_SEN_DATALANE_4 = 4, CTL_SEN_DATALANE_8 = 8 };
enum {
	CTL_SEN_PIXDEPTH_8BIT = 8, CTL_SEN_PIXDEPTH_10BIT = 10, CTL_SEN_PIXDEPTH_12BIT = 12,
	CTL_SEN_PIXDEPTH_14BIT = 14, CTL_SEN_PIXDEPTH_16BIT = 16,
};

typedef int ER;
typedef u32 CTL_SEN_FLIP;
typedef struct { u32 w, h; } USIZE;
typedef struct { u32 x, y, w, h; } URECT;
typedef struct { u32 addr, data_len, data[2]; } CTL_SEN_CMD;
typedef struct { u32 expt_time, gain_ratio; } SEN_PRESET;
typedef struct { u32 mirror, flip; } SEN_DIRECTION;
typedef struct { u32 mclk, pwdn_pin, rst_pin, rst_time, stable_time; } SEN_POWER;
typedef struct { u32 id, addr; } SEN_I2C;
typedef struct { u32 exp_time[4], gain_ratio[4]; } ISP_SENSOR_CTRL;
typedef struct { u32 mode, exp_time[4], gain_ratio[4]; } ISP_SENSOR_PRESET_CTRL;
typedef struct { u32 mode, frame_rate; } CTL_SENDRV_CHGMODE_OBJ;
typedef struct { u32 mode, mclk_src, mclk, pclk, data_rate; } CTL_SENDRV_GET_SPEED_PARAM;
typedef struct { u32 mode, clk_lane, data_lane; } CTL_SENDRV_GET_MODE_MIPI_PARAM;
typedef struct { u32 type; } CTL_SENDRV_GET_ATTR_SIGNAL_PARAM;
typedef struct {
	char *name;
	u32 vendor, max_senmode, property, sync_timing;
} CTL_SENDRV_GET_ATTR_BASIC_PARAM;
typedef struct {
	u32 mode, if_type, data_fmt, mode_type, dft_fps, frame_num, stpix, pixel_depth, fmt;
	USIZE valid_size;
	URECT act_size[4];
	USIZE crp_size;
	struct { u32 hd_sync, hd_period, vd_sync, vd_period; } signal_info;
	u32 ratio_h_v;
	struct { u32 min, max; } gain;
	u32 bining_ratio;
} CTL_SENDRV_GET_MODE_BASIC_PARAM;
typedef struct {
	__any open, close, sleep, wakeup, write, read, chgmode, chgfps, set_cfg, get_cfg;
} CTL_SEN_DRV_TAB;

static CTL_SEN_DRV_TAB *__table;
static CTL_SENDRV_GET_MODE_BASIC_PARAM *__mode;
static CTL_SEN_FLIP __direction;

int sen_i2c_init_driver(void) { return E_OK; }
int sen_i2c_reg_cb(void) { return E_OK; }

/* The SDK's logarithm is in hundredths, in steps of 5. */
static u32 sen_common_calc_log_2(u32 number, u32 unit)
{
	return number > unit ? (u32)(log2((double)number / unit) * 20) * 5 : 0;
}

int sen_i2c_transfer(int id, struct i2c_msg *messages, int count)
{
	return i2c_transfer(0, messages, count) - count;
}

/* Writes a table for `senctl script`, through the driver's function for a register if it can. */
static void __write_table(CTL_SEN_CMD *rows, int count)
{
	__any writer = __function("sen_write_reg");

	__device(__address);
	for (CTL_SEN_CMD *row = rows; row < rows + count; row++) {
		u32 first = row->data[0], second = row->data[1];

		if (row->addr == SEN_CMD_DELAY)
			msleep(first & 0xff | (second & 0xff) << 8);
		else if (row->addr > SEN_CMD_DELAY)
			__doubt("the driver writes a setting here, which the table does not hold",
				first);
		else if (writer)
			writer(0, row);
		else if (row->data_len != 2 || first > 0xff)
			__write(row->addr, 0, first, 0, 0);
		else if (__choices("order"))
			__write(row->addr, 0, first << 8 | second, 2, __choice("order"));
		else
			__refuse("the file does not say which half comes first: give --byte-order",
				 first);
	}
	for (int i = 0; __function("sen_get_cmd_tab") && i < __count(__find_modes()); i++) {
		CTL_SEN_CMD *own = 0;

		__function("sen_get_cmd_tab")(i, &own);
		if (own == rows) {
			__mode = &__find_modes()[i];
			return __describe_picture();
		}
	}
}

static CTL_SENDRV_GET_MODE_BASIC_PARAM *__find_modes(void)
{
	return __find("CTL_SENDRV_GET_MODE_BASIC_PARAM");
}

static int family_probe(void)
{
	__fact("has_factors", 1);
	__fact("is_timed", 1);
	__device(__address);
	__table = __find("CTL_SEN_DRV_TAB");
	return __table ? __table->open(0) : -ENODEV;
}

static int family_mode(int index)
{
	if (index >= __count(__find_modes()))
		return 0;
	__mode = &__find_modes()[index];
	__describe_picture();
	if (!__is(__mode->if_type, "MIPI"))
		__fact("skip", "its interface is not MIPI");
	else if (!__is(__mode->mode_type, "LINEAR"))
		__fact("skip", "it has HDR, or is not linear in another way");
	else if (__mode->data_fmt != CTL_SEN_DATA_FMT_RGB && !__is(__mode->data_fmt, "Y_ONLY"))
		__fact("skip", "its data is neither Bayer nor monochrome");
	return 1;
}

static int family_start(void)
{
	CTL_SENDRV_CHGMODE_OBJ request = { __mode - __find_modes(), __mode->dft_fps };

	return __table->chgmode(0, request);
}

static void family_stop(void)
{
	__table->sleep(0);
}

static void __describe_picture(void)
{
	CTL_SENDRV_GET_MODE_MIPI_PARAM *links = __find("CTL_SENDRV_GET_MODE_MIPI_PARAM");

	__fact("width", __mode->valid_size.w);
	__fact("height", __mode->valid_size.h);
	__fact("fps", __mode->dft_fps / 100.0);
	if (links && __mode - __find_modes() < __count(links))
		__fact("lanes", links[__mode - __find_modes()].data_lane);
}

static void family_describe(void)
{
	CTL_SENDRV_GET_SPEED_PARAM speed = { __mode - __find_modes() };
	static const char * const orders[] = { "RGGB", "GRBG", "GBRG", "BGGR" };
	u32 corners[] = { CTL_SEN_STPIX_R, CTL_SEN_STPIX_GR, CTL_SEN_STPIX_GB, CTL_SEN_STPIX_B };
	URECT active = __mode->act_size[0];

	__describe_picture();
	__table->get_cfg(0, CTL_SENDRV_CFGID_GET_SPEED, &speed);
	__fact("clock", speed.mclk);
	__fact("pixel_estimate", 2.0 * speed.data_rate);
	__fact("bits", __mode->pixel_depth);
	__fact("frame_length", __mode->signal_info.vd_period);
	__fact("active_left", active.x);
	__fact("active_top", active.y);
	__fact("active_width", active.w);
	__fact("active_height", active.h);
	/* The driver names the color at the corner of the active part. */
	for (int i = 0; i < 4; i++) {
		if (__mode->stpix == corners[i])
			__fact("order", orders[i ^ active.x & 1 ^ (active.y & 1) << 1]);
	}
	if (__is(__mode->data_fmt, "Y_ONLY"))
		__fact("order", "Y");
}

static void family_range(int control)
{
	double lines = __mode->signal_info.vd_period;

	if (control == __FRAME)
		__range(lines, __known(__longest) ? __longest : 4 * lines);
	else if (control == __GAIN)
		__range(__mode->gain.min / 1000.0, __mode->gain.max / 1000.0);
	else if (control == __MIRROR || control == __FLIP)
		__range(0, 1);
}

static double family_set(int control, double value)
{
	double rate = __mode->dft_fps / 100.0 * __mode->signal_info.vd_period;
	ISP_SENSOR_CTRL request = { { value / rate * 1e6 + 1 }, { value * 1000 + 0.5 } };
	u32 fps = rate / max(value, 1) * 100 + 0.999;

	if (control == __FRAME) {
		__table->chgfps(0, fps);
		return rate * 100 / fps;
	}
	if (control == __EXPOSURE) {
		__table->set_cfg(0, CTL_SENDRV_CFGID_SET_EXPT, &request);
		return (u32)(value / rate * 1e6 + 1) * rate / 1e6;
	}
	if (control == __GAIN)
		return __table->set_cfg(0, CTL_SENDRV_CFGID_SET_GAIN, &request), value;
	__direction &= ~BIT(control - __MIRROR);
	__direction |= (int)value << (control - __MIRROR);
	__table->set_cfg(0, CTL_SENDRV_CFGID_FLIP_TYPE, &__direction);
	return value;
}
