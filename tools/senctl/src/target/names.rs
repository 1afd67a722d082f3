// SPDX-License-Identifier: GPL-2.0

//! The cameras' stable names, and their links in `/dev/camera`.

use std::{
    fs::{self, File},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use rustix::fs::{flock, FlockOperation};

use super::{
    devices::{self, entries, file_name, strings, Device, TREE},
    pipeline::Pipeline,
};

pub const FOLDER: &str = "/dev/camera";

/// Returns the names of the nodes down to a camera. A link stands for all below a deserializer.
fn ancestry(camera: &Device) -> Vec<String> {
    match &camera.upstream {
        Some((deserializer, link)) => {
            let mut parts = ancestry(deserializer);
            parts.push(format!("link-{}", char::from(b'a' + *link as u8 % 4)));
            parts
        }
        None => {
            let path = camera.node.strip_prefix(TREE).unwrap_or(&camera.node);
            path.iter().map(|it| it.to_string_lossy().into()).collect()
        }
    }
}

/// Returns the names that a camera could have, from the best to its whole ancestry.
fn candidates(camera: &Device) -> Vec<String> {
    let parts = ancestry(camera);
    let paths = (0..parts.len().max(2) - 1)
        .rev()
        .map(|first| parts[first..].join("-"));
    let label = strings(&camera.node.join("label")).into_iter().take(1);
    let plain = |name: String| {
        let is_odd = |it: char| !it.is_alphanumeric() && !"@-_.".contains(it);
        name.trim_start_matches('.')
            .replace(is_odd, "_")
            .chars()
            .take(60)
            .collect::<String>()
    };
    label
        .map(plain)
        .filter(|it| !it.is_empty())
        .chain(paths)
        .collect()
}

/// Returns each enabled camera with its name, which is its first candidate that is no other's.
pub fn all() -> Result<Vec<(String, Device)>> {
    let mut cameras = devices::cameras(&[])?;
    cameras.retain(Device::is_enabled);
    let lists = Vec::from_iter(cameras.iter().map(candidates));
    let is_unique = |name: &&String| lists.iter().filter(|list| list.contains(name)).count() == 1;
    let name = |(list, camera): (&Vec<String>, Device)| {
        (
            list.iter()
                .find(is_unique)
                .cloned()
                .unwrap_or_else(|| file_name(Path::new(&camera.name()))),
            camera,
        )
    };
    Ok(lists.iter().zip(cameras).map(name).collect())
}

/// The folder of links, which one process at a time holds.
pub struct Folder {
    _lock: File,
}

impl Folder {
    pub fn lock() -> Result<Self> {
        let open = || -> Result<File> {
            fs::create_dir_all(FOLDER)?;
            let folder = File::open(FOLDER)?;
            flock(&folder, FlockOperation::LockExclusive)?;
            Ok(folder)
        };
        Ok(Self {
            _lock: open().with_context(|| format!("cannot use {FOLDER}"))?,
        })
    }

    /// Leaves a link for each camera whose frames its node would get now, and no other to a video
    /// node.
    pub fn refresh(&self) -> Result<()> {
        let link = |(name, camera): (String, Device)| {
            let pipeline = Pipeline::find(&camera, None)
                .ok()
                .filter(Pipeline::is_connected)?;
            Some((Path::new(FOLDER).join(name), pipeline.video))
        };
        let mut wanted: Vec<(PathBuf, PathBuf)> = all()?.into_iter().filter_map(link).collect();
        for path in entries(FOLDER) {
            let Ok(target) = fs::read_link(&path) else {
                continue;
            };
            match wanted
                .iter()
                .position(|it| (&it.0, &it.1) == (&path, &target))
            {
                Some(place) => drop(wanted.remove(place)),
                None if target.to_string_lossy().starts_with("/dev/video") => {
                    fs::remove_file(&path)
                        .with_context(|| format!("cannot remove {}", path.display()))?
                }
                None => (),
            }
        }
        let make = |(path, target): &(PathBuf, PathBuf)| {
            symlink(target, path).with_context(|| format!("cannot make {}", path.display()))
        };
        wanted.iter().try_for_each(make)
    }
}

/// Keeps the links true, if there are any, around a `change` by which a camera may take another's
/// way.
///
/// Whoever may not write them gets an error first, and so cannot leave one that leads to another
/// camera.
pub fn keep_true(pipeline: &mut Pipeline, change: fn(&mut Pipeline) -> Result<()>) -> Result<()> {
    if !pipeline.displaces() || pipeline.is_connected() || entries(FOLDER).is_empty() {
        return change(pipeline);
    }
    let may_write = rustix::fs::access(FOLDER, rustix::fs::Access::WRITE_OK);
    may_write
        .with_context(|| format!("only root can give it the way of another camera of {FOLDER}"))?;
    let folder = Folder::lock()?;
    change(pipeline).and(folder.refresh())
}
