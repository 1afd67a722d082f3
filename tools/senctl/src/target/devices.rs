// SPDX-License-Identifier: GPL-2.0

//! The module's chips, as the device tree and sysfs show them.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::LazyLock,
};

use anyhow::{bail, ensure, Result};

use super::status::{Channel, Status};

pub const TREE: &str = "/sys/firmware/devicetree/base";
const CLIENTS: &str = "/sys/bus/i2c/devices";
pub const DRIVERS: &str = "/sys/bus/i2c/drivers";
/// The I2C driver of described sensors.
pub const DESCRIBED: &str = "described";

/// Whose driver a device has.
pub enum Driver {
    Ours,
    /// That of another module, with the module's name.
    Module(String),
    /// Another that is built in, with its own name.
    BuiltIn(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Sensor,
    /// A sensor behind a deserializer whose driver is not the module's.
    Foreign,
    Deserializer,
    Bridge,
}

/// The loaded module's compatible strings, each with its kind of chip.
static DRIVEN: LazyLock<Vec<(String, Kind)>> = LazyLock::new(|| {
    let entry = |line: &str| {
        let (compatible, kind) = line.split_once(' ')?;
        let kind = match kind {
            "deserializer" => Kind::Deserializer,
            "bridge" => Kind::Bridge,
            _ => Kind::Sensor,
        };
        Some((compatible.into(), kind))
    };
    let list = fs::read_to_string("/proc/ctl_sen/drivers").unwrap_or_default();
    list.lines().filter_map(entry).collect()
});

/// Returns what is in a folder, in order; nothing if it cannot be read.
pub fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

pub fn cells(property: &Path) -> Vec<u32> {
    let bytes = fs::read(property).unwrap_or_default();
    bytes
        .chunks_exact(4)
        .map(|cell| {
            cell.iter()
                .fold(0, |value, &byte| (value << 8) | u32::from(byte))
        })
        .collect()
}

pub fn strings(property: &Path) -> Vec<String> {
    fs::read_to_string(property)
        .unwrap_or_default()
        .split_terminator('\0')
        .map(Into::into)
        .collect()
}

fn with_phandle(node: &Path, phandle: u32) -> Option<PathBuf> {
    if cells(&node.join("phandle")) == [phandle] {
        return Some(node.into());
    }
    let mut children = entries(node).into_iter().filter(|child| child.is_dir());
    children.find_map(|child| with_phandle(&child, phandle))
}

/// A node of the device tree.
#[derive(Clone)]
pub struct Device {
    pub(super) node: PathBuf,
    pub compatible: String,
    pub kind: Kind,
    /// The deserializer that it is behind, and the link.
    pub upstream: Option<(Box<Device>, u32)>,
}

impl Device {
    fn new(node: &Path, upstream: Option<(&Device, u32)>) -> Option<Self> {
        let compatibles = strings(&node.join("compatible"));
        let known = DRIVEN
            .iter()
            .find(|(name, _)| compatibles.iter().any(|own| own == name));
        // A serializer has `ports`, for its two sides.
        let foreign = (upstream.is_some() && node.join("port").exists()).then_some(Kind::Foreign);
        Some(Self {
            node: node.into(),
            compatible: compatibles.first()?.clone(),
            kind: known.map(|&(_, kind)| kind).or(foreign)?,
            upstream: upstream.map(|(device, link)| (Box::new(device.clone()), link)),
        })
    }

    /// Returns the firmware file of a described sensor.
    pub fn description(&self) -> Option<String> {
        let is_described = strings(&self.node.join("compatible"))
            .iter()
            .any(|it| it == "ctl-sen,described");
        let driver = self
            .client()
            .and_then(|it| fs::read_link(Path::new(CLIENTS).join(it).join("driver")).ok());
        let is_its = is_described && driver.is_none_or(|it| file_name(&it) == DESCRIBED);
        strings(&self.node.join("firmware-name"))
            .pop()
            .filter(|_| is_its)
    }

    /// Returns its status, if the module drives it.
    pub fn status(&self) -> Option<Status> {
        Channel::of(&self.name())?.status().ok()
    }

    /// Returns its black level on the scale of 10 bits, or else the usual one.
    pub fn black_level(&self) -> u16 {
        self.status().and_then(|it| it.black_level()).unwrap_or(64)
    }

    /// Tells whether a receiver has started its stream.
    pub fn is_streaming(&self) -> bool {
        let link = self
            .upstream
            .as_ref()
            .and_then(|(device, link)| Some(device.status()?.link(*link)));
        link.is_some_and(|it| it.is("video", "on"))
            || self
                .status()
                .is_some_and(|it| it.is("state.v4l2_stream", "yes"))
    }

    /// Tells whether it streams, or another camera of its deserializer does.
    pub fn is_busy(&self) -> bool {
        let hub = self
            .upstream
            .as_ref()
            .and_then(|(device, _)| device.status());
        self.is_streaming()
            || hub.is_some_and(|hub| (0..4).any(|link| hub.link(link).is("video", "on")))
    }

    /// Tells whether its frames wait for a pulse, as far as the module knows.
    pub fn is_triggered(&self) -> bool {
        let upstream = self
            .upstream
            .as_ref()
            .and_then(|(device, link)| Some((device.status()?, *link)));
        upstream.is_some_and(|(hub, link)| {
            hub.has_frame_sync() && hub.link(link).is("takes_pulse", "yes")
        }) || self.status().is_some_and(|it| it.is_triggered())
    }

    /// Returns the name by which libcamera knows it.
    pub fn model(&self) -> Option<String> {
        let node = entries(Path::new(CLIENTS).join(self.client()?).join("video4linux")).pop()?;
        let name = fs::read_to_string(node.join("name")).ok()?;
        name.split_whitespace().next().map(Into::into)
    }

    /// Returns the focus motor that its node names.
    pub fn lens(&self) -> Option<Self> {
        let node = with_phandle(
            Path::new(TREE),
            *cells(&self.node.join("lens-focus")).first()?,
        )?;
        Some(Self {
            compatible: strings(&node.join("compatible")).first()?.clone(),
            node,
            kind: Kind::Foreign,
            upstream: None,
        })
    }

    pub fn is_enabled(&self) -> bool {
        let enabled = |node: &Path| {
            strings(&node.join("status"))
                .iter()
                .all(|status| status.starts_with("ok"))
        };
        self.node
            .ancestors()
            .take_while(|node| node.starts_with(TREE))
            .all(enabled)
    }

    /// Returns its name on its bus, such as 0-0036, once that bus exists.
    pub fn client(&self) -> Option<String> {
        let is_it = |client: &PathBuf| {
            fs::canonicalize(client.join("of_node")).is_ok_and(|node| node == self.node)
        };
        entries(CLIENTS)
            .into_iter()
            .find(is_it)
            .map(|client| file_name(&client))
    }

    /// Returns that name, or else its path in the tree.
    pub fn name(&self) -> String {
        self.client()
            .unwrap_or_else(|| self.node.to_string_lossy().replacen(TREE, "", 1))
    }

    pub fn driver(&self) -> Option<Driver> {
        let driver = Path::new(CLIENTS).join(self.client()?).join("driver");
        let name = file_name(&fs::read_link(&driver).ok()?);
        Some(match fs::read_link(driver.join("module")) {
            Ok(module) if file_name(&module) == "ctl_sen" => Driver::Ours,
            Ok(module) => Driver::Module(file_name(&module)),
            Err(_) => {
                // Ours is named after the compatible string when another has its usual name.
                let is_ours = |name: &str| DRIVEN.iter().any(|(own, _)| own == name);
                let is_taken = |(own, kind): &(String, Kind)| {
                    *kind == self.kind && Path::new(DRIVERS).join(own).exists()
                };
                let renamed = DRIVEN.iter().any(is_taken);
                let loadable = Path::new("/sys/module/ctl_sen/initstate").exists();
                if loadable || renamed && !is_ours(&name) {
                    Driver::BuiltIn(name)
                } else {
                    Driver::Ours
                }
            }
        })
    }

    /// Returns each of a deserializer's wired links with the port that it goes to by default,
    /// and the wired output ports.
    pub fn wiring(&self) -> (Vec<(u32, u32)>, Vec<u32>) {
        let endpoint = |port: u32| {
            let mut children = entries(self.node.join(format!("ports/port@{port}"))).into_iter();
            children.find(|child| child.is_dir())
        };
        let outputs: Vec<_> = (4..8).filter(|&port| endpoint(port).is_some()).collect();
        let input = |link| {
            let chosen = cells(&endpoint(link)?.join("maxim,default-output"));
            Some((link, *chosen.first().or(outputs.first())?))
        };
        ((0..4).filter_map(input).collect(), outputs)
    }
}

fn collect(node: &Path, upstream: Option<(&Device, u32)>, found: &mut Vec<Device>) {
    let device = Device::new(node, upstream);
    found.extend(device.clone());
    let folders = |node: &Path| entries(node).into_iter().filter(|child| child.is_dir());
    let Some(deserializer) = device.filter(|device| device.kind == Kind::Deserializer) else {
        return folders(node).for_each(|child| collect(&child, upstream, found));
    };
    // A sensor is on its link's bus, or on one further down.
    for bus in folders(&node.join("i2c-atr")) {
        let link = cells(&bus.join("reg")).first().copied();
        collect(&bus, link.map(|link| (&deserializer, link)), found);
    }
}

/// Returns every device of the tree that the module drives, or that is behind one that it does.
pub fn all() -> Vec<Device> {
    let mut all = Vec::new();
    collect(Path::new(TREE), None, &mut all);
    all
}

/// Returns every source of pictures, or those with `names`.
///
/// A deserializer is one only if it has no cameras, and so sends its pattern.
pub fn cameras(names: &[String]) -> Result<Vec<Device>> {
    let mut all = all();
    all.retain(|device| device.kind != Kind::Deserializer || device.wiring().0.is_empty());
    if names.is_empty() {
        return Ok(all);
    }
    let find = |name: &String| match all.iter().find(|device| device.name() == *name) {
        Some(device) => Ok(device.clone()),
        None => bail!(
            "no camera {name}; there are: {}",
            Vec::from_iter(all.iter().map(Device::name)).join(" ")
        ),
    };
    names.iter().map(find).collect()
}

/// Returns the camera with `name`, or else the only one that `fits`.
pub fn one_camera(name: Option<&String>, fits: impl Fn(&Device) -> bool) -> Result<Device> {
    let mut found = cameras(name.map_or(&[], std::slice::from_ref))?;
    found.retain(|it| it.is_enabled() && fits(it));
    let names = Vec::from_iter(found.iter().map(Device::name)).join(" ");
    ensure!(
        !found.is_empty(),
        "there is no such camera: try 'senctl doctor'"
    );
    ensure!(
        found.len() == 1,
        "there are several cameras, so name one: {names}"
    );
    Ok(found.remove(0))
}

/// Tells whether a driver on `bus` has `address` in its pool of aliases.
pub fn is_alias(bus: u32, address: u8) -> bool {
    let bound = |client: &PathBuf| {
        file_name(client).starts_with(&format!("{bus}-")) && client.join("driver").exists()
    };
    let mut pools = entries(CLIENTS)
        .into_iter()
        .filter(bound)
        .map(|client| cells(&client.join("of_node/i2c-alias-pool")));
    pools.any(|pool| pool.contains(&address.into()))
}

/// Waits for a probe of the I2C device `client` that is under way, during which it seems bound.
pub fn await_probe(client: &str) {
    // This takes the device's lock. It is refused if the device is bound, and else probes it once
    // more.
    let _ = fs::write(format!("/sys/bus/i2c/devices/{client}/driver/bind"), client);
}
