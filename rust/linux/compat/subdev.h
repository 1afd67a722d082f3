/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Subdevices with states, routes and streams, for a core that lacks some or all of them.
 *
 * The module keeps all three itself. The core and the receiver see a subdevice without streams,
 * on each of whose pads is stream 0, and start it with s_stream.
 */

#ifndef CTL_SEN_COMPAT_SUBDEV_H
#define CTL_SEN_COMPAT_SUBDEV_H

#include <media/v4l2-subdev.h>

#ifdef CTL_SEN_LACKS_STREAMS

#ifndef V4L2_SUBDEV_FL_STREAMS
#define V4L2_SUBDEV_FL_STREAMS	0x10
#endif

/* The names that bindgen gives to values of enums. Nothing but the module reads them. */
#define backport_v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2	2
#define backport_v4l2_subdev_routing_restriction_V4L2_SUBDEV_ROUTING_ONLY_1_TO_1	3

#define BACKPORT_DESC_CSI2	backport_v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2

struct backport_v4l2_mbus_frame_desc {
	u32 type;
	struct backport_v4l2_mbus_frame_desc_entry {
		u32 stream;
		u32 pixelcode;
		union {
			struct {
				u8 vc, dt;
			} csi2;
		} bus;
	} entry[8];
	unsigned short num_entries;
};

struct backport_v4l2_subdev_krouting {
	unsigned int len_routes, num_routes;
	struct v4l2_subdev_route *routes;
};

/* One end of an active route, or a pad of a subdevice that has no routes */
struct ctl_sen_stream {
	u32 pad, number;
	bool enabled;
	struct v4l2_mbus_framefmt format;
};

/**
 * struct backport_v4l2_subdev_state - the active state, or a try state
 * @sd: the subdevice that the state belongs to
 * @lock: the subdevice's mutex, which guards all its states
 * @routing: the routes, active or not
 * @streams: the streams, with their formats
 * @num_streams: the number of @streams
 * @key: the address of the core's state for the same file, which is never dereferenced
 * @entry: in the subdevice's list of files
 */
struct backport_v4l2_subdev_state {
	struct v4l2_subdev *sd;
	struct mutex *lock; /* the control handler's lock */
	struct backport_v4l2_subdev_krouting routing;
	struct ctl_sen_stream *streams;
	unsigned int num_streams;
	const void *key;
	struct list_head entry;
};

struct backport_v4l2_subdev_pad_ops {
	int (*enum_mbus_code)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			      struct v4l2_subdev_mbus_code_enum *arg);
	int (*enum_frame_size)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			       struct v4l2_subdev_frame_size_enum *arg);
	int (*enum_frame_interval)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
				   struct v4l2_subdev_frame_interval_enum *arg);
	int (*get_fmt)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
		       struct v4l2_subdev_format *arg);
	int (*set_fmt)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
		       struct v4l2_subdev_format *arg);
	int (*get_selection)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			     struct v4l2_subdev_selection *arg);
	int (*get_frame_interval)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
				  struct v4l2_subdev_frame_interval *arg);
	int (*set_frame_interval)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
				  struct v4l2_subdev_frame_interval *arg);
	int (*query_dv_timings)(struct v4l2_subdev *sd, unsigned int pad,
				struct v4l2_dv_timings *arg);
	int (*g_dv_timings)(struct v4l2_subdev *sd, unsigned int pad,
			    struct v4l2_dv_timings *arg);
	int (*s_dv_timings)(struct v4l2_subdev *sd, unsigned int pad,
			    struct v4l2_dv_timings *arg);
	int (*get_frame_desc)(struct v4l2_subdev *sd, unsigned int pad,
			      struct backport_v4l2_mbus_frame_desc *arg);
	int (*get_mbus_config)(struct v4l2_subdev *sd, unsigned int pad,
			       struct backport_v4l2_mbus_config *arg);
	int (*enum_dv_timings)(struct v4l2_subdev *sd, struct v4l2_enum_dv_timings *arg);
	int (*dv_timings_cap)(struct v4l2_subdev *sd, struct v4l2_dv_timings_cap *arg);
	/* No caller can reach this: the ioctls for routes give ENOTTY. */
	int (*set_routing)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			   enum v4l2_subdev_format_whence which,
			   struct backport_v4l2_subdev_krouting *routing);
	int (*enable_streams)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			      u32 pad, u64 streams);
	int (*disable_streams)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state,
			       u32 pad, u64 streams);
};

struct backport_v4l2_subdev_ops {
	const struct v4l2_subdev_core_ops *core;
	const struct v4l2_subdev_video_ops *video;
	const struct backport_v4l2_subdev_pad_ops *pad;
	const void *others;
};

struct backport_v4l2_subdev_internal_ops {
	int (*init_state)(struct v4l2_subdev *sd, struct backport_v4l2_subdev_state *state);
	int (*registered)(struct v4l2_subdev *sd);
	void (*unregistered)(struct v4l2_subdev *sd);
	int (*open)(struct v4l2_subdev *sd, struct v4l2_subdev_fh *file);
	void (*release)(struct v4l2_subdev *sd);
	const void *others;
};

struct backport_media_entity_operations {
	int (*get_fwnode_pad)(struct media_entity *entity, struct fwnode_endpoint *endpoint);
	int (*link_setup)(struct media_entity *entity, const struct media_pad *local,
			  const struct media_pad *remote, u32 flags);
	int (*link_validate)(struct media_link *link);
	bool (*has_pad_interdep)(struct media_entity *entity, unsigned int one, unsigned int other);
};

/**
 * struct ctl_sen_subdev - what the older v4l2_subdev lacks; its dev_priv points here
 * @driver: the pad operations of the Rust side
 * @internal: the internal operations of the Rust side
 * @has_routes: the Rust side has asked for V4L2_SUBDEV_FL_STREAMS
 * @active: the active state
 * @files: the state of each open file
 * @notifier: the subdevice's own notifier, if it has sources
 * @ops: the tables that the core calls, which lack what @driver lacks
 * @video: the video operations in @ops
 * @pad: the pad operations in @ops
 * @entity: the entity operations that the core calls
 */
struct ctl_sen_subdev {
	const struct backport_v4l2_subdev_pad_ops *driver;
	const struct backport_v4l2_subdev_internal_ops *internal;
	bool has_routes;
	struct backport_v4l2_subdev_state *active;
	struct list_head files;
	void *notifier;
	struct v4l2_subdev_ops ops;
	struct v4l2_subdev_video_ops video;
	struct v4l2_subdev_pad_ops pad;
	struct media_entity_operations entity;
};

/* subdev.c. ctl_sen_subdev_of() returns NULL for another driver's subdevice. */
struct ctl_sen_subdev *ctl_sen_subdev_of(struct v4l2_subdev *sd);

void backport_v4l2_subdev_init(struct v4l2_subdev *sd, const struct backport_v4l2_subdev_ops *ops);
void backport_v4l2_subdev_cleanup(struct v4l2_subdev *sd);

#define ctl_sen_subdev_finalize ctl_sen_subdev_finalize
int ctl_sen_subdev_finalize(struct v4l2_subdev *sd,
			    const struct backport_v4l2_subdev_internal_ops *internal,
			    const struct backport_media_entity_operations *entity,
			    const char *name, struct lock_class_key *key);
struct backport_v4l2_subdev_state *ctl_sen_subdev_active_state(struct v4l2_subdev *sd);
bool ctl_sen_subdev_has_streams(struct v4l2_subdev *sd);

/* state.c. The caller holds the mutex, except where the core's function takes it. */
struct backport_v4l2_subdev_state *ctl_sen_state_new(struct v4l2_subdev *sd);
void ctl_sen_state_free(struct backport_v4l2_subdev_state *state);
void ctl_sen_subdev_forget_streams(struct v4l2_subdev *sd);
struct v4l2_mbus_framefmt *
backport___v4l2_subdev_state_get_format(struct backport_v4l2_subdev_state *state, unsigned int pad,
					u32 stream);
int backport_v4l2_subdev_set_routing(struct v4l2_subdev *sd,
				     struct backport_v4l2_subdev_state *state,
				     const struct backport_v4l2_subdev_krouting *routing);
int backport_v4l2_subdev_routing_validate(struct v4l2_subdev *sd,
					  const struct backport_v4l2_subdev_krouting *routing,
					  u32 rules);
bool backport_v4l2_subdev_has_pad_interdep(struct media_entity *entity, unsigned int one,
					   unsigned int other);
bool backport_v4l2_subdev_is_streaming(struct v4l2_subdev *sd);
int backport_v4l2_subdev_enable_streams(struct v4l2_subdev *sd, u32 pad, u64 streams);
int backport_v4l2_subdev_disable_streams(struct v4l2_subdev *sd, u32 pad, u64 streams);

/* ops.c */
void ctl_sen_subdev_fill_ops(struct ctl_sen_subdev *own);

/* calls.c */
int ctl_sen_call_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_format *format);
int ctl_sen_call_get_frame_desc(struct v4l2_subdev *sd, unsigned int pad,
				struct backport_v4l2_mbus_frame_desc *desc);
int ctl_sen_call_get_frame_interval(struct v4l2_subdev *sd,
				    struct v4l2_subdev_frame_interval *interval);

#endif /* CTL_SEN_LACKS_STREAMS */
#endif /* CTL_SEN_COMPAT_SUBDEV_H */
