// SPDX-License-Identifier: GPL-2.0

//! Following one stream down the media graph, to the device nodes that it passes.
//!
//! This reads other drivers' routes, for `frame_sync.rs` alone, and is retired with that file.

use crate::linux::bindings::{self, media_entity, media_pad, v4l2_subdev, video_device};
use core::{iter, ptr, slice};
use kernel::{container_of, prelude::*, sync::Mutex};

/// The most pads to follow a stream to. A graph may have a loop.
const MAX_STEPS: usize = 64;

/// A device node that has been registered, kept together with its driver's module.
///
/// # Invariants
///
/// This value owns a reference to the device of `raw`, and one to `module`.
pub(super) struct DevNode {
    raw: *mut video_device,
    module: *mut bindings::module,
}

impl DevNode {
    /// Takes references to a node and its module. Returns `None` if either is being removed.
    ///
    /// # Safety
    ///
    /// `raw` must be null, or be a node of `module` whose entity is in the locked graph.
    unsafe fn get(raw: *mut video_device, module: *mut bindings::module) -> Option<Self> {
        // SAFETY: A node leaves the graph before it is freed, but only once its last
        // reference has gone.
        unsafe {
            if raw.is_null() || !bindings::ctl_sen_try_module_get(module) {
                return None;
            }
            if bindings::kobject_get_unless_zero(&raw mut (*raw).dev.kobj).is_null() {
                bindings::ctl_sen_module_put(module);
                return None;
            }
        }
        Some(Self { raw, module })
    }

    pub(super) fn as_raw(&self) -> *mut video_device {
        self.raw
    }
}

impl Drop for DevNode {
    fn drop(&mut self) {
        // SAFETY: Both references are ours. Dropping the device's last reference calls into the
        // module, so the module's is dropped second.
        unsafe {
            bindings::put_device(&raw mut (*self.raw).dev);
            bindings::ctl_sen_module_put(self.module);
        }
    }
}

/// A stream as it leaves a source pad.
#[derive(Clone, Copy)]
struct Hop {
    pad: *mut media_pad,
    stream: u32,
    /// The pad carries other streams too.
    mixed: bool,
}

/// Returns the source and the sink of each enabled link that leaves `entity`.
///
/// # Safety
///
/// The entity must be in a graph that stays locked while the result is used.
unsafe fn outputs(
    entity: *mut media_entity,
) -> impl Iterator<Item = (*mut media_pad, *mut media_pad)> {
    let kind = bindings::MEDIA_LNK_FL_DATA_LINK as c_ulong;
    let next = move |link| {
        // SAFETY: The caller guarantees that the graph is locked. A null link asks for the first.
        unsafe { bindings::__media_entity_next_link(entity, link, kind).as_ref() }
    };
    iter::successors(next(ptr::null_mut()), move |link| {
        next(ptr::from_ref(*link).cast_mut())
    })
    .filter(|link| !link.is_backlink && link.flags & bindings::MEDIA_LNK_FL_ENABLED as c_ulong != 0)
    // SAFETY: The ends of a data link are pads.
    .map(|link| unsafe { (link.__bindgen_anon_1.source, link.__bindgen_anon_2.sink) })
}

/// Adds the next hops of the stream of `step`, which enters `subdev` at pad number `sink`.
///
/// # Safety
///
/// The subdevice must be in the locked graph, and the current task must hold no state's lock.
unsafe fn pass(subdev: *mut v4l2_subdev, sink: u32, step: Hop, steps: &mut KVec<Hop>) -> Result {
    // SAFETY: A subdevice in the graph has its pads and its state, as link validation
    // assumes too. The routes are read under the state's lock, and their pads are checked.
    unsafe {
        let entity = &raw mut (*subdev).entity;
        let state = bindings::ctl_sen_subdev_active_state(subdev);
        if !bindings::ctl_sen_subdev_has_streams(subdev) || state.is_null() {
            // Without routes, one stream comes in. If others are mixed into it, nobody can tell
            // which of several outputs carries it.
            if step.stream == 0 && (!step.mixed || outputs(entity).count() == 1) {
                for (pad, _) in outputs(entity) {
                    if steps.last().is_none_or(|last| last.pad != pad) {
                        steps.push(Hop { pad, ..step }, GFP_KERNEL)?;
                    }
                }
            }
            return Ok(());
        }

        let _guard = Mutex::<()>::from_raw((*state).lock).lock();
        let routes = match (*state).routing.num_routes as usize {
            0 => &[],
            count => slice::from_raw_parts((*state).routing.routes, count),
        };
        let active = || {
            routes
                .iter()
                .filter(|it| it.flags & bindings::V4L2_SUBDEV_ROUTE_FL_ACTIVE != 0)
        };
        let pads = slice::from_raw_parts((*entity).pads, (*entity).num_pads.into());
        for route in
            active().filter(|route| (route.sink_pad, route.sink_stream) == (sink, step.stream))
        {
            let (pad, stream) = (route.source_pad, route.source_stream);
            let step = Hop {
                pad: ptr::from_ref(pads.get(pad as usize).ok_or(EINVAL)?).cast_mut(),
                stream,
                mixed: active().filter(|other| other.source_pad == pad).count() > 1,
            };
            steps.push(step, GFP_KERNEL)?;
        }
    }
    Ok(())
}

/// Returns the nodes whose events would be about `stream` of pad 0 of `sensor`.
///
/// # Safety
///
/// The sensor must stay registered with its receiver during the call, and the current
/// task must hold no lock of V4L2's.
pub(super) unsafe fn nodes_below(sensor: *mut v4l2_subdev, stream: u32) -> Result<KVec<DevNode>> {
    // No node may be dropped while the graph is locked, as its last reference takes that lock. So
    // `nodes` is declared before the guard, and allocated in full.
    let mut nodes = KVec::with_capacity(MAX_STEPS, GFP_KERNEL)?;
    let mut steps = KVec::new();
    // SAFETY: The receiver keeps its graph while it has the sensor. Under the graph's lock
    // the entities at the ends of links are registered, and are what their type says.
    unsafe {
        let graph = (*(*sensor).v4l2_dev).mdev;
        if graph.is_null() {
            return Ok(nodes);
        }
        let _guard = Mutex::<()>::from_raw(&raw mut (*graph).graph_mutex).lock();
        let first = Hop {
            pad: (*sensor).entity.pads,
            stream,
            mixed: false,
        };
        steps.push(first, GFP_KERNEL)?;

        for _ in 0..MAX_STEPS {
            let Some(step) = steps.pop() else { break };
            for (_, sink) in outputs((*step.pad).entity).filter(|link| link.0 == step.pad) {
                let entity = (*sink).entity;
                let (node, module) = match (*entity).obj_type {
                    bindings::media_entity_type_MEDIA_ENTITY_TYPE_VIDEO_DEVICE => {
                        let node = container_of!(entity, video_device, entity);
                        (node, (*(*node).fops).owner)
                    }
                    bindings::media_entity_type_MEDIA_ENTITY_TYPE_V4L2_SUBDEV => {
                        let subdev = container_of!(entity, v4l2_subdev, entity);
                        pass(subdev, (*sink).index.into(), step, &mut steps)?;
                        // Frame starts are offered only by a driver that has events.
                        let core = (*subdev).ops.as_ref().and_then(|ops| ops.core.as_ref());
                        if core.is_none_or(|core| core.subscribe_event.is_none()) {
                            continue;
                        }
                        ((*subdev).devnode, (*subdev).owner)
                    }
                    _ => continue,
                };
                // A node reports on the first stream that comes in.
                if step.stream == 0 && nodes.len() < MAX_STEPS {
                    if let Some(node) = DevNode::get(node, module) {
                        nodes.push(node, GFP_KERNEL)?;
                    }
                }
            }
        }
    }
    Ok(nodes)
}
