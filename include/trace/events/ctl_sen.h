/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tracepoints: see docs/vd.md. Frames go by the count of VDs. A write is a
 * register's address, and then a byte for it.
 */

#undef TRACE_SYSTEM
#define TRACE_SYSTEM ctl_sen

#if !defined(_TRACE_CTL_SEN_H) || defined(TRACE_HEADER_MULTI_READ)
#define _TRACE_CTL_SEN_H

#include <linux/device.h>
#include <linux/tracepoint.h>

#define CTL_SEN_DEVICE_FIELD(dev) __dynamic_array(char, device, strlen(dev_name(dev)) + 1)
#define CTL_SEN_ASSIGN_DEVICE(dev) \
	strscpy(__get_dynamic_array(device), dev_name(dev), __get_dynamic_array_len(device))

TRACE_EVENT(ctl_sen_vd,
	    TP_PROTO(const struct device *dev, u32 frame),
	    TP_ARGS(dev, frame),
	    TP_STRUCT__entry(CTL_SEN_DEVICE_FIELD(dev)
			     __field(u32, frame)),
	    TP_fast_assign(CTL_SEN_ASSIGN_DEVICE(dev);
			   __entry->frame = frame;),
	    TP_printk("device=%s frame=%u", __get_str(device), __entry->frame)
);

TRACE_EVENT(ctl_sen_request,
	    TP_PROTO(const struct device *dev, const struct ctl_sen_change *exposure,
		     const struct ctl_sen_change *gain),
	    TP_ARGS(dev, exposure, gain),
	    TP_STRUCT__entry(CTL_SEN_DEVICE_FIELD(dev)
			     __field(u32, exposure)
			     __field(u32, exposure_delay)
			     __dynamic_array(u32, exposure_writes, exposure->writes.count)
			     __field(u32, gain)
			     __field(u32, gain_delay)
			     __dynamic_array(u32, gain_writes, gain->writes.count)),
	    TP_fast_assign(CTL_SEN_ASSIGN_DEVICE(dev);
			   __entry->exposure = exposure->value;
			   __entry->exposure_delay = exposure->delay;
			   memcpy(__get_dynamic_array(exposure_writes), exposure->writes.items,
				  __get_dynamic_array_len(exposure_writes));
			   __entry->gain = gain->value;
			   __entry->gain_delay = gain->delay;
			   memcpy(__get_dynamic_array(gain_writes), gain->writes.items,
				  __get_dynamic_array_len(gain_writes));),
	    TP_printk("device=%s exposure=%u exposure_delay=%u exposure_writes=%s gain=%u gain_delay=%u gain_writes=%s",
		      __get_str(device), __entry->exposure, __entry->exposure_delay,
		      __print_array(__get_dynamic_array(exposure_writes),
				    __get_dynamic_array_len(exposure_writes) / 4, 4),
		      __entry->gain, __entry->gain_delay,
		      __print_array(__get_dynamic_array(gain_writes),
				    __get_dynamic_array_len(gain_writes) / 4, 4))
);

TRACE_EVENT(ctl_sen_batch,
	    TP_PROTO(const struct device *dev, u32 frame, const struct ctl_sen_writes *writes,
		     int error),
	    TP_ARGS(dev, frame, writes, error),
	    TP_STRUCT__entry(CTL_SEN_DEVICE_FIELD(dev)
			     __field(u32, frame)
			     __field(int, error)
			     __dynamic_array(u32, writes, writes->count)),
	    TP_fast_assign(CTL_SEN_ASSIGN_DEVICE(dev);
			   __entry->frame = frame;
			   __entry->error = error;
			   memcpy(__get_dynamic_array(writes), writes->items,
				  __get_dynamic_array_len(writes));),
	    TP_printk("device=%s frame=%u error=%d writes=%s", __get_str(device), __entry->frame,
		      __entry->error,
		      __print_array(__get_dynamic_array(writes),
				    __get_dynamic_array_len(writes) / 4, 4))
);

#endif /* _TRACE_CTL_SEN_H */

#include <trace/define_trace.h>
