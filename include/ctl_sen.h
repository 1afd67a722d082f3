/* SPDX-License-Identifier: GPL-2.0 */
/* What ctl_sen offers to other kernel modules. */

#ifndef CTL_SEN_H
#define CTL_SEN_H

struct v4l2_subdev;

/**
 * ctl_sen_frame_start() - Report that a frame has started (VD)
 * @sensor: the subdevice that sends the frame
 *
 * Releases the I2C batch that waits for this frame, if there is one. Call it
 * once per frame, as early as possible; with staggered HDR, for the first
 * exposure only. @sensor is compared and never dereferenced: the call does
 * nothing for a subdevice of another driver, or for one that has a VD interrupt.
 *
 * Context: Any, including hard interrupts. Does not sleep or allocate.
 */
void ctl_sen_frame_start(struct v4l2_subdev *sensor);

#endif /* CTL_SEN_H */
