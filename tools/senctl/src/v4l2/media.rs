// SPDX-License-Identifier: GPL-2.0

//! The graph of a media device.

use std::{
    ffi::CStr,
    fs::{self, File},
    mem::size_of,
    path::{Path, PathBuf},
    ptr,
};

use anyhow::{Context, Result};

use super::{ioctl, open};

const NEXT_ID: u32 = 1 << 31;
const VIDEO_NODE: u32 = 0x1_0001;
const LINK_ENABLED: u32 = 1;
/// All but a data link have one of these.
const LINK_TYPE: u32 = 0xf << 28;

/// `struct media_entity_desc`.
#[repr(C)]
struct RawEntity {
    id: u32,
    name: [u8; 32],
    function: u32,
    unused: [u32; 3],
    pads: u16,
    links: u16,
    reserved: [u32; 4],
    /// Starts with the major and minor number of its node.
    device: [u32; 46],
}

/// `struct media_pad_desc`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Pad {
    pub entity: u32,
    pub index: u16,
    rest: [u32; 3],
}

/// `struct media_link_desc`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub source: Pad,
    pub sink: Pad,
    flags: u32,
    rest: [u32; 2],
}

/// `struct media_links_enum`.
#[repr(C)]
struct Links {
    entity: u32,
    pads: *mut Pad,
    links: *mut Link,
    rest: [u32; 4],
}

const _: () = assert!(size_of::<RawEntity>() == 256 && size_of::<Link>() == 52);

const ENUM_ENTITIES: libc::Ioctl = libc::_IOWR::<RawEntity>(b'|' as u32, 1);
const ENUM_LINKS: libc::Ioctl = libc::_IOWR::<Links>(b'|' as u32, 2);
const SETUP_LINK: libc::Ioctl = libc::_IOWR::<Link>(b'|' as u32, 3);

/// More than an entity can gain between two ioctls.
const SPARE_LINKS: usize = 64;

pub struct Entity {
    pub id: u32,
    pub name: String,
    pub is_video: bool,
    pub node: Option<PathBuf>,
    /// Those that start here.
    pub links: Vec<Link>,
}

pub struct Graph {
    file: File,
    pub entities: Vec<Entity>,
}

fn node(major: u32, minor: u32) -> Option<PathBuf> {
    let device = fs::read_link(format!("/sys/dev/char/{major}:{minor}")).ok()?;
    Some(Path::new("/dev").join(device.file_name()?))
}

impl Graph {
    pub fn read(path: &Path) -> Result<Self> {
        let (file, mut entities) = (open(path)?, Vec::<Entity>::new());
        loop {
            let id = entities.last().map_or(0, |entity| entity.id) | NEXT_ID;
            let raw = RawEntity {
                id,
                name: [0; 32],
                function: 0,
                unused: [0; 3],
                pads: 0,
                links: 0,
                reserved: [0; 4],
                device: [0; 46],
            };
            // SAFETY: The request takes a `RawEntity`.
            let Ok(raw) = (unsafe { ioctl(&file, ENUM_ENTITIES, raw) }) else {
                return Ok(Self { file, entities });
            };

            let mut links = vec![Link::default(); usize::from(raw.links) + SPARE_LINKS];
            let request = Links {
                entity: raw.id,
                pads: ptr::null_mut(),
                links: links.as_mut_ptr(),
                rest: [0; 4],
            };
            // SAFETY: The request takes a `Links`, and this one has room for all of the entity's.
            unsafe { ioctl(&file, ENUM_LINKS, request) }.context("MEDIA_IOC_ENUM_LINKS")?;
            links.retain(|link| link.source.entity == raw.id && link.flags & LINK_TYPE == 0);

            let name = CStr::from_bytes_until_nul(&raw.name).unwrap_or_default();
            entities.push(Entity {
                id: raw.id,
                name: name.to_string_lossy().into(),
                is_video: raw.function == VIDEO_NODE,
                node: node(raw.device[0], raw.device[1]),
                links,
            });
        }
    }

    pub fn entity(&self, id: u32) -> Result<&Entity> {
        self.entities
            .iter()
            .find(|entity| entity.id == id)
            .context("the media graph has changed")
    }

    pub fn enable(&self, link: &Link) -> Result<()> {
        if link.flags & LINK_ENABLED == 0 {
            let enabled = Link {
                flags: link.flags | LINK_ENABLED,
                ..*link
            };
            // SAFETY: The request takes a `Link`.
            unsafe { ioctl(&self.file, SETUP_LINK, enabled) }.context("MEDIA_IOC_SETUP_LINK")?;
        }
        Ok(())
    }
}
