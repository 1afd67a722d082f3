# SPDX-License-Identifier: GPL-2.0

# Where kernels differ, for rust/linux/compat/, the carried crate and the simulated board. Vendors
# backport, so each difference is looked for in the headers, and never taken from the version.

ctl-sen-features :=

# ctl-sen-lacks FEATURE HEADER TEXT: defines CTL_SEN_LACKS_<FEATURE> unless the header has that text.
ctl-sen-lacks = $(eval ctl-sen-features += \
	$(shell grep -qs '$(strip $(3))' $(srctree)/include/$(strip $(2)) || echo $(1)))

$(call ctl-sen-lacks,	ADAPTER_BY_FWNODE,	linux/i2c.h,		i2c_find_adapter_by_fwnode)
$(call ctl-sen-lacks,	DISABLE_WORK,		linux/workqueue.h,	disable_delayed_work_sync)
$(call ctl-sen-lacks,	GPIOD_STATUS,		linux/gpio/consumer.h,	int gpiod_set_value_cansleep)
$(call ctl-sen-lacks,	PDE_DATA,		linux/proc_fs.h,	pde_data.const struct inode)
$(call ctl-sen-lacks,	SET_NODE,		linux/device.h,		device_set_node)

$(call ctl-sen-lacks,	KVREALLOC,		linux/slab.h,		kvrealloc_node_align\|kvrealloc_noprof.*size_t size)
$(call ctl-sen-lacks,	ORDERED_NEGATIVE,	linux/atomic/atomic-instrumented.h, add_negative_acquire)
$(call ctl-sen-lacks,	PLAIN_PROBE,		linux/i2c.h,		probe..struct i2c_client .client.;)
$(call ctl-sen-lacks,	VOID_REMOVE,		linux/i2c.h,		void ..remove)
$(call ctl-sen-lacks,	I2C_XFER,		linux/i2c.h,		int ..xfer)

# Some kernels declare these without exporting them.
ctl-sen-features += $(shell grep -qsw errname $(objtree)/Module.symvers || echo ERRNAME)
ctl-sen-features += $(shell grep -qsw usleep_range_state $(objtree)/Module.symvers || echo USLEEP_STATE)

$(call ctl-sen-lacks,	NEXT_LINK,		media/media-entity.h,	__media_entity_next_link)
$(call ctl-sen-lacks,	PAD_INTERDEP,		media/media-entity.h,	has_pad_interdep)
$(call ctl-sen-lacks,	PAD_PIPELINE,		media/media-entity.h,	media_pad_is_streaming)
$(call ctl-sen-lacks,	BUS_LANES,		media/v4l2-mediabus.h,	v4l2_mbus_config_mipi_csi2)
$(call ctl-sen-lacks,	BUS_LINK_FREQ,		media/v4l2-mediabus.h,	u64 link_freq)
$(call ctl-sen-lacks,	COLOUR_LIMITS,		uapi/linux/videodev2.h,	V4L2_COLORSPACE_LAST)
$(call ctl-sen-lacks,	CSI2_HEADER,		media/mipi-csi2.h,	MIPI_CSI2_DT_RAW14)
$(call ctl-sen-lacks,	FH_FILE,		media/v4l2-fh.h,	v4l2_fh_add.*struct file)
$(call ctl-sen-lacks,	PAD_LINK_FREQ,		media/v4l2-common.h,	link_freq.*struct media_pad)

$(call ctl-sen-lacks,	CONNECTIONS,		media/v4l2-async.h,	struct v4l2_async_connection)
$(call ctl-sen-lacks,	NF_NAMES,		media/v4l2-async.h,	v4l2_async_nf_init)
$(call ctl-sen-lacks,	SENSOR_COMMON,		media/v4l2-async.h,	register_subdev_sensor_common)
$(call ctl-sen-lacks,	SENSOR_OWNER,		media/v4l2-async.h,	__v4l2_async_register_subdev_sensor)
$(call ctl-sen-lacks,	SUBDEV_OWNER,		media/v4l2-async.h,	__v4l2_async_register_subdev)

# Streams count as there once routing has its final form, and a subdevice without routes can have
# them too. Later releases of 6.6 have the second without the first.
$(call ctl-sen-lacks,	STREAMS,		media/v4l2-subdev.h,	len_routes)
$(call ctl-sen-lacks,	STREAMS,		media/v4l2-subdev.h,	u64 enabled_pads)
$(call ctl-sen-lacks,	STATE,			media/v4l2-subdev.h,	struct v4l2_subdev_state)
$(call ctl-sen-lacks,	CSI2_DESC,		media/v4l2-subdev.h,	FRAME_DESC_TYPE_CSI2)
$(call ctl-sen-lacks,	DESC_STREAM,		media/v4l2-subdev.h,	@stream:.*stream in routing)
$(call ctl-sen-lacks,	ENABLED_STREAMS,	media/v4l2-subdev.h,	u64 enabled_streams)
$(call ctl-sen-lacks,	S_STREAM_ENABLED,	media/v4l2-subdev.h,	bool s_stream_enabled)
$(call ctl-sen-lacks,	PAD_INTERVAL,		media/v4l2-subdev.h,	int ..get_frame_interval)
$(call ctl-sen-lacks,	PAD_TIMINGS,		media/v4l2-subdev.h,	s_dv_timings.*unsigned int pad)

ccflags-y += $(addprefix -DCTL_SEN_LACKS_,$(ctl-sen-features))

# Kernels before 5.18 are written in C89.
ifneq ($(filter -std=gnu89,$(KBUILD_CFLAGS)),)
ccflags-y += -std=gnu11
endif
ifneq ($(filter -Wdeclaration-after-statement,$(KBUILD_CFLAGS)),)
ccflags-y += -Wno-declaration-after-statement
endif
ifneq ($(filter CSI2_HEADER,$(ctl-sen-features)),)
ccflags-y += -I$(CTL_SEN_TOOLS)/../../rust/linux/compat/include
endif
