// SPDX-License-Identifier: GPL-2.0

//! The device that owns a camera's media graph, and who is using it.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::{
    devices::{entries, file_name},
    pipeline::{media_of, quirks},
};

/// A device and a driver, in sysfs.
#[derive(PartialEq)]
pub struct Binding {
    pub driver: PathBuf,
    pub device: String,
}

impl Binding {
    /// Binds the two, or unbinds them.
    pub fn set(&self, is_bound: bool) -> Result<()> {
        let order = if is_bound { "bind" } else { "unbind" };
        if self.driver.join(&self.device).exists() == is_bound {
            return Ok(());
        }
        fs::write(self.driver.join(order), &self.device)
            .with_context(|| format!("cannot {order} {}", self.device))
    }
}

pub struct Receiver {
    /// Absent if its driver cannot be unbound, or is not made for that.
    pub binding: Option<Binding>,
    nodes: Vec<PathBuf>,
}

impl Receiver {
    /// Returns the receiver that has bound the I2C device `client`.
    pub fn of(client: &str) -> Option<Self> {
        let media = media_of(client).ok()?;
        let own = Path::new("/sys/bus/media/devices").join(file_name(&media.path));
        let device = own.join("..").canonicalize().ok()?;
        let is_fit = |driver: &PathBuf| {
            driver.join("unbind").exists()
                && !media.graph.entities.iter().any(quirks::has_no_formats)
        };
        let driver = device.join("driver").canonicalize().ok().filter(is_fit);
        let nodes = media.graph.entities.iter().filter_map(|it| it.node.clone());
        Some(Self {
            binding: driver.map(|driver| Binding {
                driver,
                device: file_name(&device),
            }),
            nodes: nodes.chain([media.path.clone()]).collect(),
        })
    }

    /// Returns a program that has one of its nodes open.
    pub fn user(&self) -> Option<String> {
        let is_process = |it: &PathBuf| file_name(it).parse::<u32>().is_ok();
        let is_ours = |file: PathBuf| fs::read_link(file).is_ok_and(|it| self.nodes.contains(&it));
        let mut processes = entries("/proc").into_iter().filter(is_process);
        let user = processes.find(|it| entries(it.join("fd")).into_iter().any(is_ours))?;
        let name = fs::read_to_string(user.join("comm")).unwrap_or_default();
        Some(format!(
            "{} (process {})",
            name.trim().escape_debug(),
            file_name(&user)
        ))
    }
}
