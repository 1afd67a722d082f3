// SPDX-License-Identifier: GPL-2.0

//! Finding and setting up the way from a camera to a capture node.

use std::path::{Path, PathBuf};

use crate::{
    pixels,
    v4l2::{
        self,
        media::{Entity, Graph, Link},
        subdev::{BusFormat, StreamId, Subdev},
    },
};
use anyhow::{bail, Context, Result};

use super::devices::{entries, file_name, Device, Kind};

/// Longer than any real pipeline, and so an end to a graph with a loop.
const MAX_LINKS: usize = 16;

pub struct Pipeline {
    graph: Graph,
    /// From the camera to the node, each with the stream that the camera is on it.
    links: Vec<(Link, u32)>,
    is_bridge: bool,
    pub video: PathBuf,
}

fn open(entity: &Entity) -> Result<Subdev> {
    Subdev::open(
        entity
            .node
            .as_ref()
            .with_context(|| format!("{} has no node", entity.name))?,
    )
}

/// Returns where a deserializer sends the camera on `link`, as long as nobody has rerouted it.
fn default_route(deserializer: &Device, link: u32) -> Option<StreamId> {
    let (inputs, outputs) = deserializer.wiring();
    let index = inputs.iter().position(|input| input.0 == link)?;
    let port = inputs[index].1;
    let pad = inputs.len() + outputs.iter().position(|&output| output == port)?;
    let stream = inputs[..index]
        .iter()
        .filter(|input| input.1 == port)
        .count();
    Some((pad as u32, stream as u32))
}

/// Lists the ways on from `path` to a capture node, following routes where they are known.
fn extend(
    graph: &Graph,
    camera: &Device,
    entity: &Entity,
    path: &[(Link, u32)],
    found: &mut Vec<Vec<(Link, u32)>>,
) -> Result<()> {
    if entity.is_video {
        found.push(path.into());
        return Ok(());
    }
    let arrives = path
        .last()
        .map(|(link, stream)| (u32::from(link.sink.index), *stream));
    let routes = open(entity)
        .ok()
        .and_then(|subdev| subdev.routes())
        .filter(|routes| !routes.is_empty());
    let leaves: Option<Vec<_>> = match (routes, &camera.upstream) {
        (Some(routes), _) if arrives.is_some() => Some(
            routes
                .iter()
                .filter(|route| Some(route[0]) == arrives)
                .map(|route| route[1])
                .collect(),
        ),
        (None, Some((deserializer, link))) if path.len() == 1 => {
            Some(default_route(deserializer, *link).into_iter().collect())
        }
        _ => None,
    };

    for link in entity.links.iter().filter(|_| path.len() < MAX_LINKS) {
        let stream = match &leaves {
            Some(leaves) => leaves
                .iter()
                .find(|leaves| leaves.0 == u32::from(link.source.index))
                .map(|leaves| leaves.1),
            None => Some(arrives.map_or(0, |arrives| arrives.1)),
        };
        if let Some(stream) = stream {
            extend(
                graph,
                camera,
                graph.entity(link.sink.entity)?,
                &[path, &[(*link, stream)]].concat(),
                found,
            )?;
        }
    }
    Ok(())
}

impl Pipeline {
    /// Finds the way to `video`, or else to the node whose place among those that can be
    /// reached is the number of the camera's stream.
    pub fn find(camera: &Device, video: Option<&Path>) -> Result<Self> {
        let suffix = format!(" {}", camera.name());
        let devices = entries("/dev")
            .into_iter()
            .filter(|path| file_name(path).starts_with("media") && !path.is_dir());
        for device in devices {
            let graph = Graph::read(&device)?;
            let Some(entity) = graph
                .entities
                .iter()
                .find(|entity| entity.name.ends_with(&suffix))
            else {
                continue;
            };
            let mut ways = Vec::new();
            extend(&graph, camera, entity, &[], &mut ways)?;
            ways.sort_by_key(Vec::len);

            let video = video.map(|video| video.canonicalize().unwrap_or(video.into()));
            for (place, links) in (0..).zip(ways) {
                let (link, stream) = links.last().context("the camera is a capture node")?;
                let node = graph.entity(link.sink.entity)?.node.clone();
                if let Some(node) = node.filter(|node| {
                    video
                        .as_ref()
                        .map_or(place == *stream, |video| video == node)
                }) {
                    return Ok(Self {
                        graph,
                        links,
                        is_bridge: camera.kind == Kind::Bridge,
                        video: node,
                    });
                }
            }
            bail!(
                "its stream has no route to {}",
                video.map_or("a capture node".into(), |video| video.display().to_string())
            );
        }
        bail!("it is in no media device")
    }

    /// Returns the camera's own subdevice.
    pub fn camera(&self) -> Result<Subdev> {
        open(self.graph.entity(self.links[0].0.source.entity)?)
    }

    /// Enables the links, and carries the camera's format along them.
    pub fn set_up(&self) -> Result<()> {
        if self.is_bridge {
            self.camera()?
                .adopt_timings()
                .context("cannot adopt the signal's timings")?;
        }
        let mut format = self
            .camera()?
            .format((self.links[0].0.source.index.into(), 0), None)?;
        for (link, stream) in &self.links {
            self.graph.enable(link)?;
            for pad in [link.source, link.sink] {
                let entity = self.graph.entity(pad.entity)?;
                if !entity.is_video && entity.node.is_some() {
                    format = pass_on(entity, (pad.index.into(), *stream), format)
                        .with_context(|| entity.name.clone())?;
                }
            }
        }

        for fourcc in pixels::fourccs_of(format.code()) {
            let now = v4l2::set_format(&self.video, fourcc, format.size())?;
            if (now.fourcc, now.size) == (fourcc, format.size()) {
                return Ok(());
            }
        }
        bail!(
            "{} has no known format for bus code {:#x} at {}",
            self.video.display(),
            format.code(),
            format.size()
        )
    }
}

/// Gives a pad `format` unless it has that, and returns what it then has.
fn pass_on(entity: &Entity, at: StreamId, format: BusFormat) -> Result<BusFormat> {
    let subdev = open(entity)?;
    if !subdev.can_reach(at.1) {
        return Ok(format);
    }
    match subdev.format(at, None)? {
        now if (now.code(), now.size()) == (format.code(), format.size()) => Ok(now),
        _ => subdev.format(at, Some(format)),
    }
}
