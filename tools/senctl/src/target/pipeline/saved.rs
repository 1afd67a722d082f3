// SPDX-License-Identifier: GPL-2.0

//! The settings along a way, from before it was set up.

use std::path::Path;

use anyhow::{Context, Result};

use super::{deserializer::STREAM_0_LINK, plan::Plan};
use crate::{
    pixels::Format,
    v4l2::{
        self,
        graph::{Entity, Role, StreamId},
        media::Media,
        subdev::{BusFormat, Crop, Subdev},
    },
};

/// One subdevice's part, with its routes in `entity`.
struct Settings {
    entity: Entity,
    stream_0_link: Option<u32>,
    /// Sinks come first, since setting them changes the sources.
    pads: Vec<(StreamId, BusFormat, Option<Crop>)>,
}

impl Settings {
    fn read(entity: &Entity, is_hub: bool) -> Result<Self> {
        let subdev = Subdev::of(entity)?;
        let places: Vec<StreamId> = if entity.routes.is_some() {
            let sinks = entity.active_routes().map(|route| route.sink);
            let sources = entity.active_routes().map(|route| route.source);
            sinks.chain(sources).collect()
        } else {
            let pads = entity.sinks.iter().chain(&entity.sources);
            pads.map(|&pad| (pad, 0)).collect()
        };
        let read = |at| {
            Some((
                at,
                subdev.format(at, None).ok()?,
                subdev.crop(at, None).ok(),
            ))
        };
        Ok(Self {
            entity: entity.clone(),
            stream_0_link: (is_hub.then(|| subdev.control(STREAM_0_LINK))).transpose()?,
            pads: places.into_iter().filter_map(read).collect(),
        })
    }

    /// Writes only what differs, as a device that is streaming refuses the rest.
    fn write(&self) -> Result<()> {
        let subdev = Subdev::of(&self.entity)?;
        if let Some(link) = self.stream_0_link {
            if subdev.control(STREAM_0_LINK)? != link {
                subdev.set_control(STREAM_0_LINK, link)?;
            }
        }
        match &self.entity.routes {
            Some(routes) if subdev.routes().as_ref() != Some(routes) => {
                subdev.set_routes(routes)?
            }
            _ => (),
        }
        for &(at, format, crop) in &self.pads {
            if !subdev.format(at, None)?.matches(&format) {
                subdev.format(at, Some(format))?;
            }
            if crop.is_some() && subdev.crop(at, None).ok() != crop {
                subdev.crop(at, crop)?;
            }
        }
        Ok(())
    }
}

pub struct Saved {
    /// From the camera on.
    subdevs: Vec<Settings>,
    pub pixels: Format,
}

impl Saved {
    /// `deserializer` is the deserializer whose choice for stream 0 is about to change.
    pub fn read(
        media: &Media,
        plan: &Plan,
        deserializer: Option<u32>,
        video: &Path,
    ) -> Result<Self> {
        let mut subdevs = Vec::new();
        for hop in &plan.hops {
            let entity = media.graph.entity(hop.link.source.entity)?;
            if entity.role == Role::Subdev && entity.node.is_some() {
                subdevs.push(Settings::read(entity, deserializer == Some(entity.id))?);
            }
        }
        Ok(Self {
            subdevs,
            pixels: v4l2::format(video)?,
        })
    }

    pub fn write(&self, video: &Path) -> Result<()> {
        for settings in &self.subdevs {
            let written = settings.write();
            written.with_context(|| settings.entity.name.clone())?;
        }
        let (now, Format { fourcc, size, .. }) = (v4l2::format(video)?, self.pixels);
        if (now.fourcc, now.size) != (fourcc, size) {
            v4l2::set_format(video, fourcc, size)?;
        }
        Ok(())
    }
}
