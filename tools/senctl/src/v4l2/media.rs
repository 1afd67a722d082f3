// SPDX-License-Identifier: GPL-2.0

//! The ioctls of a media device.

use std::{
    ffi::CStr,
    fs::{self, File},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::{
    file::{ioctl, open},
    graph::{Entity, Graph, Link, Pad, Role},
    subdev::Subdev,
    uapi::*,
    video::Node,
};

/// More pads or links than an entity can gain between two ioctls.
const SPARE: usize = 64;

fn link(raw: &media_link_desc) -> Link {
    let [source, sink] = [raw.source, raw.sink].map(|pad| Pad {
        entity: pad.entity,
        index: pad.index.into(),
    });
    Link {
        source,
        sink,
        enabled: raw.flags & MEDIA_LNK_FL_ENABLED != 0,
        immutable: raw.flags & MEDIA_LNK_FL_IMMUTABLE != 0,
    }
}

fn node(major: u32, minor: u32) -> Option<PathBuf> {
    let device = fs::read_link(format!("/sys/dev/char/{major}:{minor}")).ok()?;
    Some(Path::new("/dev").join(device.file_name()?))
}

pub struct Media {
    file: File,
    pub path: PathBuf,
    /// As it was when the device was opened.
    pub graph: Graph,
    /// The kernel wants a link's other flags back unchanged.
    links: Vec<media_link_desc>,
}

impl Media {
    /// Reads the graph without opening a node. Routes and roles need [`Self::ask_nodes`].
    pub fn open(path: &Path) -> Result<Self> {
        let mut media = Self {
            file: open(path)?,
            path: path.into(),
            graph: Graph::default(),
            links: Vec::new(),
        };
        while let Some(raw) = media.next_entity() {
            media.add(&raw)?;
        }
        media.graph.links = media.links.iter().map(link).collect();
        Ok(media)
    }

    fn next_entity(&self) -> Option<media_entity_desc> {
        let last = self.graph.entities.last().map_or(0, |entity| entity.id);
        let raw = media_entity_desc {
            id: last | MEDIA_ENT_ID_FLAG_NEXT,
            ..Default::default()
        };
        // SAFETY: The request takes a `media_entity_desc`.
        unsafe { ioctl(&self.file, MEDIA_IOC_ENUM_ENTITIES, raw) }.ok()
    }

    fn add(&mut self, raw: &media_entity_desc) -> Result<()> {
        let mut pads = vec![media_pad_desc::default(); usize::from(raw.pads) + SPARE];
        let mut links = vec![media_link_desc::default(); usize::from(raw.links) + SPARE];
        let request = media_links_enum {
            entity: raw.id,
            pads: pads.as_mut_ptr(),
            links: links.as_mut_ptr(),
            ..Default::default()
        };
        // SAFETY: The request takes a `media_links_enum`, and this one has room for all of the
        // entity's pads and links.
        unsafe { ioctl(&self.file, MEDIA_IOC_ENUM_LINKS, request) }
            .context("MEDIA_IOC_ENUM_LINKS")?;
        links.retain(|link| {
            link.source.entity == raw.id
                && link.flags & MEDIA_LNK_FL_LINK_TYPE == MEDIA_LNK_FL_DATA_LINK
        });
        self.links.extend(links);

        let with = |flag: u32| {
            let fitting = pads.iter().filter(|pad| pad.flags & flag != 0);
            fitting.map(|pad| pad.index.into()).collect()
        };
        let name = raw.name.map(|letter| letter.to_ne_bytes()[0]);
        let name = CStr::from_bytes_until_nul(&name).unwrap_or_default();
        // SAFETY: The union started as zeroes, and this member holds only integers.
        let device = unsafe { raw.__bindgen_anon_1.dev };
        self.graph.entities.push(Entity {
            id: raw.id,
            name: name.to_string_lossy().into(),
            role: match raw.type_ & MEDIA_ENT_TYPE_MASK {
                MEDIA_ENT_T_DEVNODE => Role::Capture,
                _ => Role::Subdev,
            },
            node: node(device.major, device.minor),
            sinks: with(MEDIA_PAD_FL_SINK),
            sources: with(MEDIA_PAD_FL_SOURCE),
            routes: None,
        });
        Ok(())
    }

    /// Asks the subdevices for their routes, and the video nodes whether they capture video.
    ///
    /// A node that cannot be opened stays as it is, and gives its error when it is used.
    pub fn ask_nodes(&mut self) {
        for entity in &mut self.graph.entities {
            let Some(node) = &entity.node else { continue };
            if entity.role == Role::Subdev {
                entity.routes = Subdev::open(node).ok().and_then(|subdev| subdev.routes());
            } else if open(node).is_ok_and(|file| Node::new(file).is_err()) {
                entity.role = Role::Data;
            }
        }
    }

    /// Enables or disables a link of the graph.
    pub fn switch(&self, link: &Link, on: bool) -> Result<()> {
        let found = self.links.iter().find(|raw| self::link(raw) == *link);
        let mut raw = *found.context("the media graph has changed")?;
        raw.flags &= !MEDIA_LNK_FL_ENABLED;
        if on {
            raw.flags |= MEDIA_LNK_FL_ENABLED;
        }
        let [from, to] = [link.source, link.sink].map(|pad| self.graph.entity(pad.entity));
        let (from, to) = (&from?.name, &to?.name);
        let verb = if on { "enable" } else { "disable" };
        // SAFETY: The request takes a `media_link_desc`.
        unsafe { ioctl(&self.file, MEDIA_IOC_SETUP_LINK, raw) }
            .with_context(|| format!("cannot {verb} the link from {from} to {to}"))?;
        Ok(())
    }
}
