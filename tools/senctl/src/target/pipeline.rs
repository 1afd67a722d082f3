// SPDX-License-Identifier: GPL-2.0

//! Finding and setting up the way from a camera to a capture node.

mod deserializer;
pub mod formats;
pub mod plan;
pub mod quirks;
mod saved;

use std::{
    fmt::{self, Display},
    path::{Path, PathBuf},
};

use anyhow::{bail, ensure, Context, Result};

use self::{plan::Plan, saved::Saved};
use super::{
    devices::{entries, file_name, Device, Kind},
    log,
};
use crate::v4l2::{
    self,
    graph::{Link, Role},
    media::Media,
    subdev::Subdev,
};

/// Why a camera has no way to a capture node.
#[derive(Debug)]
pub enum Lost {
    NoMedia,
    /// Rockchip's receiver had stopped waiting for it.
    Discarded,
    /// The receiver has bound the camera, but has not made its nodes.
    Incomplete,
    /// The camera would have to move to stream 0, and cannot.
    OneStream,
    NoRoute(Option<PathBuf>),
}

impl Display for Lost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoMedia => "it is in no media device",
            Self::Discarded => {
                "Rockchip's initcall rkcif_clr_unready_dev dropped it, before the module was loaded"
            }
            Self::Incomplete => "its receiver has not completed, and so has made no nodes",
            Self::OneStream => "its receiver takes stream 0 alone, which is another camera's",
            Self::NoRoute(None) => "its stream has no route to a node that captures video",
            Self::NoRoute(Some(video)) => {
                return write!(f, "its stream has no route to {}", video.display())
            }
        })?;
        match (self, log::awaited()) {
            (Self::NoMedia | Self::Incomplete, awaited) if !awaited.is_empty() => {
                write!(f, "; V4L2 waits for {}", awaited.join(" and "))
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Lost {}

pub struct Pipeline {
    media: Media,
    plan: Plan,
    camera: u32,
    /// The deserializer and the camera's link, if that has to go on stream 0.
    stream_0: Option<(u32, u32)>,
    /// The camera, if it is a bridge.
    bridge: Option<Device>,
    saved: Option<Saved>,
    /// The links that `set_up` has switched, in that order.
    switched: Vec<Link>,
    pub video: PathBuf,
}

/// Opens the media device that has the subdevice of `client`.
pub fn media_of(client: &str) -> Result<Media> {
    let mut failure = None;
    for path in entries("/dev") {
        if !file_name(&path).starts_with("media") || path.is_dir() {
            continue;
        }
        match Media::open(&path) {
            Ok(mut media) if media.graph.client(client).is_some() => {
                media.ask_nodes();
                return Ok(media);
            }
            Ok(_) => (),
            Err(error) => failure = Some(error),
        }
    }
    Err(failure.unwrap_or_else(|| {
        if log::rockchip_dropped_a_source() {
            Lost::Discarded.into()
        } else {
            Lost::NoMedia.into()
        }
    }))
}

impl Pipeline {
    /// Finds the way to `video`, or else to any node that would get the camera's frames.
    pub fn find(camera: &Device, video: Option<&Path>) -> Result<Self> {
        let media = media_of(&camera.name())?;
        let graph = &media.graph;
        let entity = graph.client(&camera.name()).ok_or(Lost::NoMedia)?;
        let captures = (graph.entities.iter()).any(|entity| entity.role == Role::Capture);
        ensure!(entity.node.is_some() && captures, Lost::Incomplete);

        let upstream = camera.upstream.as_ref().and_then(|(device, link)| {
            let entity = graph.client(&device.name())?;
            Some((
                entity,
                *link,
                deserializer::describe(device, entity, *link)?,
            ))
        });
        let video = video.map(|video| video.canonicalize().unwrap_or(video.into()));
        let deserializer = upstream.map(|(.., deserializer)| deserializer);
        let Some(plan) = plan::choose(graph, entity.id, deserializer, video.as_deref()) else {
            bail!(Lost::NoRoute(video));
        };
        let moved = upstream.filter(|_| plan.to_stream_0);
        let can_move = moved.is_none_or(|(entity, ..)| deserializer::chosen_link(entity).is_some());
        ensure!(can_move, Lost::OneStream);

        let last = plan.hops.last().ok_or(Lost::NoRoute(None))?;
        let node = graph.entity(last.link.sink.entity)?.node.clone();
        Ok(Self {
            video: node.ok_or(Lost::Incomplete)?,
            camera: entity.id,
            stream_0: moved.map(|(entity, link, _)| (entity.id, link)),
            bridge: (camera.kind == Kind::Bridge).then(|| camera.clone()),
            saved: None,
            switched: Vec::new(),
            plan,
            media,
        })
    }

    fn subdev(&self, entity: u32) -> Result<Subdev> {
        Subdev::of(self.media.graph.entity(entity)?)
    }

    /// Returns the camera's own subdevice.
    pub fn camera(&self) -> Result<Subdev> {
        self.subdev(self.camera)
    }

    /// Tells whether the camera has to take stream 0 from another.
    pub fn takes_stream_0(&self) -> bool {
        self.stream_0.is_some()
    }

    /// Tells whether the camera leaves a deserializer as another stream than 0.
    pub fn is_later_stream(&self) -> bool {
        self.plan.hops.iter().any(|hop| hop.stream != 0)
    }

    /// Tells whether the node would get the camera's frames as the routes and links are.
    pub fn is_connected(&self) -> bool {
        let Plan {
            to_stream_0,
            routes,
            hops,
            ..
        } = &self.plan;
        !to_stream_0 && routes.is_empty() && hops.iter().all(|hop| hop.link.enabled)
    }

    /// Tells whether [`Self::set_up`] takes a route or a link from another camera or program.
    pub fn displaces(&self) -> bool {
        self.plan.displaces()
    }

    pub fn shares_receiver_with(&self, other: &Device) -> bool {
        self.media.graph.client(&other.name()).is_some()
    }

    /// Gives a bridge the timings of its signal. While HDR metadata hides them, its own stay.
    pub fn adopt_timings(&self) -> Result<()> {
        let Some(bridge) = &self.bridge else {
            return Ok(());
        };
        match self.camera()?.adopt_timings() {
            Err(error)
                if error.raw_os_error() == Some(libc::ENOLCK)
                    && bridge.status().is_some_and(|it| it.has_hdr()) =>
            {
                Ok(())
            }
            adopted => adopted.context("cannot adopt the signal's timings"),
        }
    }

    /// Adopts a bridge's timings, and then does [`Self::connect`].
    pub fn set_up(&mut self) -> Result<()> {
        self.adopt_timings().and_then(|()| self.connect())
    }

    /// Sets the routes and links, and carries the camera's format along them.
    pub fn connect(&mut self) -> Result<()> {
        let deserializer = self.stream_0.map(|(deserializer, _)| deserializer);
        self.saved = Some(Saved::read(
            &self.media,
            &self.plan,
            deserializer,
            &self.video,
        )?);

        if let Some((deserializer, link)) = self.stream_0 {
            let moved = self
                .subdev(deserializer)?
                .set_control(deserializer::STREAM_0_LINK, link);
            moved.context(Lost::OneStream)?;
        }
        let own = self.plan.hops.iter().map(|hop| &hop.link);
        for link in (self.plan.rivals.iter()).chain(own.filter(|link| !link.enabled)) {
            self.media.switch(link, !link.enabled)?;
            self.switched.push(*link);
        }
        for (id, routes) in &self.plan.routes {
            let entity = self.media.graph.entity(*id)?;
            let routed = Subdev::of(entity)?.set_routes(routes);
            routed.with_context(|| format!("cannot set the routes of {}", entity.name))?;
        }
        formats::set(&self.media.graph, &self.plan, &self.video)
    }

    /// Undoes [`Self::set_up`] if that has replaced somebody's choice: the camera on stream 0,
    /// a route, a link, or the way to store these frames. The stream must be off.
    pub fn give_back(&mut self) -> Result<()> {
        let Some(saved) = self.saved.take() else {
            return Ok(());
        };
        let (old, now) = (saved.pixels, v4l2::format(&self.video)?);
        let repacked = old.size == now.size && old.fourcc.is_alternative_to(now.fourcc);
        if !self.plan.displaces() && !repacked {
            return Ok(());
        }
        let mut links = self.switched.drain(..).rev();
        links
            .try_for_each(|link| self.media.switch(&link, link.enabled))
            .and_then(|()| saved.write(&self.video))
            .context("cannot put the pipeline back as it was")
    }
}
