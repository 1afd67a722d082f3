// SPDX-License-Identifier: GPL-2.0

//! What the kernel has said about a device.

use std::{
    fs::{self, OpenOptions},
    io::{ErrorKind, Read},
    os::unix::fs::OpenOptionsExt,
};

/// The priority of an error. Graver messages have less.
const ERROR: u32 = 3;

/// Returns the kernel's error messages about `client`, oldest first.
pub fn errors(client: &str) -> Vec<String> {
    records(|record| error(record, client))
}

/// Tells whether an initcall of Rockchip's has given up on a source that had no driver yet.
pub fn rockchip_dropped_a_source() -> bool {
    let count = |record: &str| {
        let (_, count) = record.split_once("clear unready subdev num: ")?;
        count.lines().next()?.parse::<u32>().ok()
    };
    records(count).iter().any(|&count| count > 0)
}

/// Returns what `pick` takes from each record of the kernel's log, oldest first.
fn records<T>(pick: impl Fn(&str) -> Option<T>) -> Vec<T> {
    let (mut found, mut record) = (Vec::new(), [0; 8192]);
    let Ok(mut log) = OpenOptions::new()
        .read(true)
        .custom_flags(libc::O_NONBLOCK)
        .open("/dev/kmsg")
    else {
        return found;
    };
    loop {
        match log.read(&mut record) {
            // Records were overwritten meanwhile.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => (),
            Ok(0) | Err(_) => return found,
            Ok(length) => found.extend(pick(&String::from_utf8_lossy(&record[..length]))),
        }
    }
}

fn error(record: &str, client: &str) -> Option<String> {
    let (priority, rest) = record.lines().next()?.split_once(',')?;
    let (_, message) = rest.split_once(&format!(" {client}: "))?;
    let useful =
        priority.parse::<u32>().ok()? <= ERROR && !message.starts_with("probe with driver");
    useful.then(|| message.into())
}

/// Returns why the probe of `client` has been put off, if it has.
pub fn deferral(client: &str) -> Option<String> {
    let list = fs::read_to_string("/sys/kernel/debug/devices_deferred").ok()?;
    let mut lines = list.lines().filter_map(|line| line.split_once('\t'));
    lines
        .find(|(name, _)| *name == client)
        .map(|(_, why)| why.into())
}

/// Returns what V4L2's notifiers still wait for, as paths in the device tree.
pub fn awaited() -> Vec<String> {
    let list = fs::read_to_string("/sys/kernel/debug/v4l2-async/pending_async_subdevices");
    let list = list.unwrap_or_default();
    let nodes = list.lines().filter_map(|line| line.split_once(", node="));
    let paths = nodes
        .map(|(_, node)| node)
        .filter(|node| node.starts_with('/'));
    paths.map(Into::into).collect()
}
