// SPDX-License-Identifier: GPL-2.0
/* Sophgo's drivers, which run in user space. They list their registers for the ISP to write. */

#define ARCH_CV182X 1
#define CVI_SUCCESS 0
#define CVI_FAILURE (-1)
#define CVI_NULL 0
#define CVI_TRUE 1
#define CVI_FALSE 0
#define CVI_VOID void
#define CVI_BOOL int
#define CVI_FLOAT float
#define CVI_DOUBLE double
#define VI_PIPE int
#define VI_MAX_PIPE_NUM 2
#define CMOS_CHECK_POINTER(pointer)
#define CMOS_CHECK_POINTER_VOID(pointer)
#define UNUSED(name)

enum { WDR_MODE_NONE, WDR_MODE_BUILT_IN, WDR_MODE_QUDRA, WDR_MODE_2To1_LINE };
enum { ISP_SNS_NORMAL, ISP_SNS_MIRROR, ISP_SNS_FLIP, ISP_SNS_MIRROR_FLIP };
enum { SNS_GAIN_MODE_SHARE };
enum { RAW_DATA_8BIT = 8, RAW_DATA_10BIT = 10, RAW_DATA_12BIT = 12 };
enum {
	CAMPLL_FREQ_24M = 24000000, CAMPLL_FREQ_25M = 25000000, CAMPLL_FREQ_26M = 26000000,
	CAMPLL_FREQ_27M = 27000000, CAMPLL_FREQ_37P125M = 37125000,
};

typedef struct { u32 bUpdate, u32RegAddr, u32Data, u32AddrByteNum, u32DataByteNum; } ISP_I2C_DATA_S;
typedef struct { u32 u32RegNum; ISP_I2C_DATA_S astI2cData[64]; } ISP_SNS_REGS_INFO_S;
typedef struct { ISP_SNS_REGS_INFO_S snsCfg; } ISP_SNS_SYNC_INFO_S;
typedef struct {
	u8 u8ImgMode;
	u32 u32FLStd, au32FL[2], au32WDRIntTime[4];
	ISP_SNS_SYNC_INFO_S astSyncInfo[2];
} ISP_SNS_STATE_S;
typedef struct { u32 u32MaxIntTime, u32MinIntTime, u32FullLinesStd; } AE_SENSOR_DEFAULT_S;
typedef struct combo_dev_attr_s SNS_COMBO_DEV_ATTR_S;

static __any __object;
static ISP_SENSOR_EXP_FUNC_S __isp;
static AE_SENSOR_EXP_FUNC_S __ae;
static AE_SENSOR_DEFAULT_S __limits, __usual;
static ISP_SNS_SYNC_INFO_S __registers;
static u32 __analog[4], __digital[4];
static int __direction;
static double __gain;

static int family_probe(void)
{
	ALG_LIB_S library;

	__fact("has_factors", 1);
	__object = __find("ISP_SNS_OBJ_S");
	if (__object->pfnRegisterCallback(0, &library, &library))
		return -ENODEV;
	__object->pfnExpSensorCb(&__isp);
	__object->pfnExpAeCb(&__ae);
	__isp.pfn_cmos_sensor_global_init(0);
	return __object->pfnSnsProbe ? __object->pfnSnsProbe(0) : 0;
}

static int family_mode(int index)
{
	__any modes = __find_member("astImg") ?: __find_member("stImg"), image;
	ISP_CMOS_SENSOR_IMAGE_MODE_S wanted = {};

	if (index >= __count(modes))
		return 0;
	image = __find_member("astImg") ? &modes[index].astImg[0] : &modes[index].stImg;
	__fact("width", wanted.u16Width = image->stWndRect.u32Width);
	__fact("height", wanted.u16Height = image->stWndRect.u32Height);
	wanted.f32Fps = modes[index].f32MaxFps;
	if (!wanted.u16Width)
		return __fact("skip", ""), 1;
	if (modes[index].astImg[1].stSnsSize.u32Width)
		return __fact("skip", "it has HDR"), 1;
	__isp.pfn_cmos_set_wdr_mode(0, WDR_MODE_NONE);
	if (__isp.pfn_cmos_set_image_mode(0, &wanted))
		return __fact("skip", "the driver refuses it"), 1;
	__isp.pfn_cmos_set_wdr_mode(0, WDR_MODE_NONE);
	__ae.pfn_cmos_get_ae_default(0, &__usual);
	__limits = __usual;
	return 1;
}

/* Writes the listed registers that have changed, as the ISP does. */
static void __update(int writes)
{
	ISP_SNS_REGS_INFO_S *list = &__registers.snsCfg;

	__isp.pfn_cmos_get_sns_reg_info(0, &__registers);
	list->bConfig = 1;
	for (int i = 0; writes && i < list->u32RegNum; i++) {
		ISP_I2C_DATA_S *it = &list->astI2cData[i];

		if (it->bUpdate)
			__write(it->u32RegAddr, it->u32AddrByteNum, it->u32Data,
				it->u32DataByteNum, 0);
	}
}

static void __set_gain(double factor)
{
	u32 analog = factor * 1024 + 0.5, digital = 1024;

	__ae.pfn_cmos_again_calc_table(0, &analog, __analog);
	__ae.pfn_cmos_dgain_calc_table(0, &digital, __digital);
	__ae.pfn_cmos_gains_update(0, __analog, __digital);
	__gain = analog / 1024.0;
}

/* The start writes the list too, which therefore needs settings first. */
static int family_start(void)
{
	u32 exposure[4] = { __usual.u32MaxIntTime / 2 };

	__update(0);
	__ae.pfn_cmos_fps_set(0, __usual.f32Fps, &__limits);
	__ae.pfn_cmos_inttime_update(0, exposure);
	__set_gain(1);
	__registers.snsCfg.bConfig = 0;
	__update(0);
	__isp.pfn_cmos_sensor_init(0);
	__usual = __limits;
	return 0;
}

static void family_stop(void)
{
	if (__object->pfnStandby)
		__object->pfnStandby(0);
}

static void family_describe(void)
{
	SNS_COMBO_DEV_ATTR_S link;
	int lanes = 0;

	__object->pfnGetRxAttr(0, &link);
	if (!__is(link.input_mode, "MIPI"))
		return __fact("skip", "its interface is not MIPI");
	if (!__is(link.mipi_attr.raw_data_type, "RAW"))
		return __fact("skip", "its data is neither Bayer nor monochrome");
	for (int i = 1; i < __count(link.mipi_attr.lane_id); i++)
		lanes += link.mipi_attr.lane_id[i] >= 0;
	__fact("lanes", lanes);
	__fact("width", link.img_size.width);
	__fact("height", link.img_size.height);
	__fact("bits", link.mipi_attr.raw_data_type);
	__fact("fps", __usual.f32Fps);
	__fact("frame_length", __usual.u32FullLinesStd);
	if (__known(link.mclk.freq) && link.mclk.freq)
		__fact("clock", link.mclk.freq);
}

static int __exposure_units(void)
{
	return __units(__usual.u32MaxIntTime, __usual.u32FullLinesStd);
}

static void family_range(int control)
{
	if (control == __FRAME)
		__range(__usual.u32FullLinesStd,
			__usual.u32FullLinesStd * __usual.f32Fps / __usual.f32MinFps - 1);
	else if (control == __EXPOSURE)
		__range((double)__limits.u32MinIntTime / __exposure_units(),
			(double)__limits.u32MaxIntTime / __exposure_units());
	else if (control == __GAIN)
		__range(__usual.u32MinAgain / 1024.0, __usual.u32MaxAgain / 1024.0);
	else if ((control == __MIRROR || control == __FLIP) && __object->pfnMirrorFlip)
		__range(0, 1);
}

static double family_set(int control, double value)
{
	u32 exposure[4] = { (int)value * __exposure_units() };

	if (control == __FRAME) {
		double fps = __usual.f32Fps * __usual.u32FullLinesStd / (value + 0.5);

		__ae.pfn_cmos_fps_set(0, min(fps, __usual.f32Fps), &__limits);
		value = __limits.u32FullLinesStd;
	} else if (control == __EXPOSURE) {
		__ae.pfn_cmos_inttime_update(0, exposure);
		value = (int)value;
	} else if (control == __GAIN) {
		__set_gain(value);
		value = __gain;
	} else {
		__direction &= ~BIT(control - __MIRROR);
		__direction |= (int)value << (control - __MIRROR);
		__object->pfnMirrorFlip(0, __direction);
	}
	__update(1);
	return value;
}
