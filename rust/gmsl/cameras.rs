// SPDX-License-Identifier: GPL-2.0

//! Adding a camera's I2C adapter, which probes its devices, once the camera has been detected.
//!
//! Until then no driver fails to probe the camera, and no receiver waits for it.

use super::{
    deserializer::LINKS,
    links::Links,
    provider::{announce, Handle},
    tree::address,
};
use crate::{
    linux::{
        atr::Atr,
        delay::now_ms,
        device,
        global::MapEntry,
        v4l2::{Ops, Subdev},
    },
    portable::{
        backoff::{after, until, Millis},
        gmsl::link::POLL_MS,
    },
    sen_core::{log::Level, probe::has_failed},
};
use core::cell::Cell;
use kernel::{prelude::*, sync::Arc};

/// The pause before another driver's sensor is first probed again. That driver logs each failure,
/// so the pause doubles without a limit.
const FIRST_PAUSE_MS: u32 = 1000;

/// What has been done for one input. A step that fails is tried again.
#[derive(Default)]
struct CameraDevices {
    announced: Option<MapEntry<Arc<Handle>>>,
    /// On which arrival of the camera its devices were last probed.
    probed: Option<u32>,
    /// When the camera's unbound sensor is probed again, and the pause before that.
    retry: Option<(Millis, u32)>,
}

/// The cameras' side of the deserializer. The fields are dropped in order.
pub(crate) struct Cameras<T: Ops> {
    atr: Atr,
    cameras: [CameraDevices; LINKS as usize],
    links: Arc<Links>,
    subdev: Arc<Subdev<T>>,
}

impl<T: Ops> Cameras<T> {
    pub(crate) fn new(links: Arc<Links>, subdev: Arc<Subdev<T>>) -> Result<Self> {
        Ok(Self {
            atr: Atr::new(links.bus.client(), links.clone())?,
            cameras: Default::default(),
            links,
            subdev,
        })
    }

    /// Probes the devices of each camera that needs it. Returns in how many milliseconds to call
    /// again.
    pub(crate) fn probe(&mut self) -> Option<u32> {
        let waits = (0..self.links.inputs.len()).map(|index| self.probe_camera(index));
        let wait = waits.filter_map(|wait| wait.unwrap_or(Some(POLL_MS))).min();
        self.links.end_probe_round();
        wait
    }

    fn probe_camera(&mut self, index: usize) -> Result<Option<u32>> {
        let (links, camera) = (&self.links, self.cameras.get_mut(index).ok_or(EINVAL)?);
        let Some((input, arrival)) = links.inputs.get(index).zip(links.arrivals(index)) else {
            return Ok(None);
        };
        let (is_new, has_bus) = (
            camera.probed != Some(arrival),
            self.atr.has_bus(input.link.into()),
        );
        if !has_bus {
            if camera.announced.is_none() {
                camera.announced = Some(announce(links, index)?);
            }
            if input.sensor_address.is_none() {
                self.subdev.expect_source(index.try_into()?)?;
            }
            let below = input.below.as_ref().map(|it| &*it.0);
            (self
                .atr
                .add_bus(input.link.into(), &input.bus.0, below, &input.aliases))
            .inspect_err(|error| {
                links.log(Level::Error, input, fmt!("cannot add its bus: {error:?}"));
            })?;
        }
        let pause_ms = match camera.retry {
            _ if is_new => FIRST_PAUSE_MS,
            Some((time, pause_ms)) if time <= now_ms() => pause_ms.saturating_mul(2),
            waiting => return Ok(waiting.map(|(time, _)| until(now_ms(), time))),
        };
        camera.probed = Some(arrival);
        // A plug that bounces can fail the first probe, so each arrival probes all devices.
        let is_sought = seek_sensor(links, index, has_bus, is_new)?;
        camera.retry = is_sought.then(|| (after(now_ms(), pause_ms), pause_ms));
        Ok(is_sought.then_some(pause_ms))
    }
}

/// Tells whether a camera's sensor lacks a driver, and nothing else will probe it again.
///
/// With `probe` it first probes the link's unbound devices: `all` of them, or only those whose
/// retries the core does not handle.
fn seek_sensor(links: &Links, index: usize, probe: bool, all: bool) -> Result<bool> {
    let (client, sensor) = links.with_link(index, |input, link| {
        Ok((
            link.client.clone().filter(|_| link.seeks_sensor),
            input.sensor_address,
        ))
    })?;
    let is_sought = Cell::new(false);
    client.inspect(|client| {
        client.visit_siblings(&|dev| {
            if probe && (all || !has_failed(dev)) {
                device::probe(dev);
            }
            let node = dev.fwnode().filter(|node| address(node) == sensor);
            if node.is_some_and(|node| !device::has_i2c_driver(node) && !has_failed(dev)) {
                is_sought.set(true);
            }
        });
    });
    Ok(is_sought.get())
}
