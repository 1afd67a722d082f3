// SPDX-License-Identifier: GPL-2.0

//! The part of the device tree that concerns cameras, and its devices.
//!
//! This does not depend on the module, which may not be loaded.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use crate::{
    bindings::has_binding,
    target::devices::{cells, entries, file_name, strings, TREE},
};

/// The most bytes of a property that are shown.
const MAX_VALUE: usize = 1024;

fn children(node: &Path) -> impl Iterator<Item = PathBuf> {
    entries(node).into_iter().filter(|child| child.is_dir())
}

/// Returns a node and all below it.
fn family(node: &Path) -> Vec<PathBuf> {
    let below = children(node).flat_map(|child| family(&child));
    [node.to_owned()].into_iter().chain(below).collect()
}

/// Returns a node's path in the tree.
fn path(node: &Path) -> String {
    node.to_string_lossy().replacen(TREE, "", 1)
}

/// Returns the device that an endpoint belongs to.
fn owner(endpoint: &Path) -> Option<&Path> {
    let is_port =
        |node: &&Path| matches!(file_name(node).split('@').next(), Some("port" | "ports"));
    endpoint.ancestors().skip(1).find(|node| !is_port(node))
}

/// Returns the chip that `node` shows to be a camera: itself if it has one of our bindings, or
/// its owner if it is the endpoint of an I2C device with lanes.
fn camera(node: &Path) -> Option<&Path> {
    if strings(&node.join("compatible"))
        .iter()
        .any(|it| has_binding(it))
    {
        return Some(node);
    }
    let chip = owner(node).filter(|_| node.join("data-lanes").exists())?;
    file_name(chip.parent()?).starts_with("i2c").then_some(chip)
}

/// Returns the phandles of a node's pin states, supplies, first clock and first GPIO of each kind.
fn suppliers(node: &Path) -> Vec<u32> {
    let phandles = |property: &PathBuf| {
        let name = file_name(property);
        let count = match name.rsplit_once('-').unwrap_or(("", &name)) {
            ("pinctrl", state) if state != "names" => usize::MAX,
            ("", "clocks") | (_, "supply" | "gpios" | "gpio") => 1,
            _ => return Vec::new(),
        };
        cells(property).into_iter().take(count).collect()
    };
    entries(node).iter().flat_map(phandles).collect()
}

/// Returns what follows a property's name, by the guess that dtc makes of its type.
fn value(bytes: &[u8]) -> String {
    let is_word =
        |word: &[u8]| !word.is_empty() && word.iter().all(|it| (b' '..=b'~').contains(it));
    let words = bytes
        .strip_suffix(&[0])
        .map(|text| text.split(|&byte| byte == 0));
    if let Some(words) = words.filter(|words| words.clone().all(is_word)) {
        let words = words.map(|word| format!("{:?}", String::from_utf8_lossy(word)));
        return format!(" = {}", Vec::from_iter(words).join(", "));
    }
    let number = |bytes: &[u8]| bytes.iter().fold(0, |sum, &it| (sum << 8) | u32::from(it));
    match bytes.len() {
        0 => String::new(),
        length if length > MAX_VALUE => format!(" /* {length} bytes */"),
        length if length % 4 == 0 => {
            let cells = bytes.chunks(4).map(|cell| format!("{:#x}", number(cell)));
            format!(" = <{}>", Vec::from_iter(cells).join(" "))
        }
        _ => {
            let bytes = bytes.iter().map(|byte| format!("{byte:02x}"));
            format!(" = [{}]", Vec::from_iter(bytes).join(" "))
        }
    }
}

/// Adds a node to `text` as source, with its children if it is to be `whole`.
fn print(text: &mut String, node: &Path, whole: bool, depth: usize) {
    let indent = "\t".repeat(depth);
    let title = if depth == 0 {
        path(node)
    } else {
        file_name(node)
    };
    *text += &format!("{indent}{title} {{\n");
    for property in entries(node)
        .iter()
        .filter(|it| !it.is_dir() && !it.ends_with("name"))
    {
        let value = fs::read(property).map_or_else(
            |error| format!(" /* cannot be read: {error} */"),
            |it| value(&it),
        );
        *text += &format!("{indent}\t{}{value};\n", file_name(property));
    }
    for child in children(node).filter(|_| whole) {
        print(text, &child, whole, depth + 1);
    }
    *text += &format!("{indent}}};\n");
}

pub struct Nodes {
    /// The cameras and all that their endpoints lead to, with their children.
    whole: BTreeSet<PathBuf>,
    /// The cameras' buses and suppliers, whose other children are no concern.
    beside: BTreeSet<PathBuf>,
    /// The devices that the kernel has made of either kind, in sysfs, with their nodes.
    devices: Vec<(PathBuf, PathBuf)>,
}

impl Nodes {
    pub fn find() -> Self {
        // The root has the board's serial number, and holds everything else.
        let is_below_root = |node: &&Path| node.starts_with(TREE) && *node != Path::new(TREE);
        let all = family(Path::new(TREE));
        let entry = |node| Some((*cells(&Path::join(node, "phandle")).first()?, node));
        let phandles = BTreeMap::from_iter(all.iter().map(PathBuf::as_path).filter_map(entry));
        let resolve = |phandle: u32| phandles.get(&phandle).copied();

        let cameras = all.iter().filter_map(|node| camera(node));
        let cameras = Vec::from_iter(cameras.filter(is_below_root));
        let (mut whole, mut waiting) = (BTreeSet::new(), cameras.clone());
        while let Some(node) = waiting.pop() {
            if whole.insert(node.to_owned()) {
                let remotes = family(node)
                    .into_iter()
                    .flat_map(|it| cells(&it.join("remote-endpoint")));
                waiting.extend(
                    remotes
                        .filter_map(resolve)
                        .filter_map(owner)
                        .filter(is_below_root),
                );
            }
        }

        let buses = cameras.iter().filter_map(|node| node.parent());
        let suppliers = cameras
            .iter()
            .flat_map(|node| suppliers(node))
            .filter_map(resolve);
        let beside = BTreeSet::from_iter(
            buses
                .chain(suppliers)
                .filter(is_below_root)
                .map(Path::to_owned),
        );

        let wanted = |device: PathBuf| {
            let node = fs::canonicalize(device.join("of_node")).ok()?;
            let is_wanted = beside.contains(&node) || node.ancestors().any(|it| whole.contains(it));
            is_wanted.then_some((device, node))
        };
        let devices = ["i2c", "platform"].map(|bus| entries(format!("/sys/bus/{bus}/devices")));
        let devices = devices.into_iter().flatten().filter_map(wanted).collect();
        Self {
            whole,
            beside,
            devices,
        }
    }

    /// Returns the names by which the kernel's log knows the devices and the nodes.
    pub fn names(&self) -> BTreeSet<String> {
        let devices = self.devices.iter().map(|(device, _)| file_name(device));
        devices
            .chain(self.whole.iter().map(|node| path(node)))
            .collect()
    }

    /// Returns a line for each device, with its node and its driver.
    pub fn drivers(&self) -> Result<String> {
        fs::read_dir(TREE).context(TREE)?;
        let line = |(device, node): &(PathBuf, PathBuf)| {
            let driver = fs::read_link(device.join("driver"));
            let driver = driver.map_or("no driver".into(), |it| {
                format!("driver {}", file_name(&it))
            });
            format!("{}: {}, {driver}\n", file_name(device), path(node))
        };
        // An I2C adapter never has a driver.
        let devices = self
            .devices
            .iter()
            .filter(|(it, _)| !it.join("new_device").exists());
        Ok(devices.map(line).collect())
    }

    pub fn source(&self) -> Result<String> {
        fs::read_dir(TREE).context(TREE)?;
        let mut text = String::new();
        for node in self.whole.union(&self.beside) {
            if !node.ancestors().skip(1).any(|it| self.whole.contains(it)) {
                print(&mut text, node, self.whole.contains(node), 0);
            }
        }
        Ok(text)
    }
}

#[test]
fn values_are_shown_as_in_source() {
    assert_eq!(value(b""), "");
    assert_eq!(value(b"a,b\0c\0"), r#" = "a,b", "c""#);
    assert_eq!(value(&[0, 0, 0, 0x36, 0, 0, 0, 0]), " = <0x36 0x0>");
    assert_eq!(value(&[0, 0, 0x41, 0]), " = <0x4100>");
    assert_eq!(value(&[1, 0xff, 0]), " = [01 ff 00]");
    assert_eq!(value(&[1; 2000]), " /* 2000 bytes */");
}
