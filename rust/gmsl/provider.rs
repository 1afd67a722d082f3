// SPDX-License-Identifier: GPL-2.0

//! The serializer as a device: it offers its GPIOs and its clock to any sensor driver.
//!
//! Their settings are remembered while the camera is away.

use super::{
    links::Links,
    serializer::{clock_rates, Pin, PINS},
};
use crate::{
    linux::{
        clk,
        device::probe_error,
        global::{Map, MapEntry},
        gpio,
        i2c::Client,
        pm,
    },
    sen_core::{i2c_driver, Running},
};
use core::ptr;
use kernel::{
    device::{property::FwNode, Bound},
    i2c::I2cClient,
    prelude::*,
    sync::{
        atomic::{Atomic, Relaxed},
        Arc,
    },
};

/// A handle to one serializer.
pub(super) struct Handle {
    links: Arc<Links>,
    index: usize,
    /// A copy of the clock's rate. The kernel asks for it under its clock lock at any
    /// time, and the lock of the links is held across transfers.
    clock_hz: Atomic<u32>,
}

/// The serializers of every deserializer, by their node.
static HANDLES: Map<Arc<Handle>> = Map::new();

fn key(node: &FwNode) -> usize {
    ptr::from_ref(node).addr()
}

/// Lets the serializer of input `index` probe, for as long as the result lives.
pub(super) fn announce(links: &Arc<Links>, index: usize) -> Result<MapEntry<Arc<Handle>>> {
    let (node, links) = (
        &links.inputs.get(index).ok_or(EINVAL)?.serializer.node,
        links.clone(),
    );
    let clock_hz = Atomic::new(links.with_link(index, |_, link| Ok(link.settings.clock_hz))?);
    let handle = Handle {
        links,
        index,
        clock_hz,
    };
    HANDLES.insert(key(&node.0), Arc::new(handle, GFP_KERNEL)?)
}

impl Handle {
    fn change_clock(&self, hz: Option<u32>, on: Option<bool>) -> Result {
        self.links.change(self.index, |settings| {
            settings.set_clock(hz, on);
            Ok(())
        })
    }

    fn set_client(&self, client: Option<Client>) -> Result {
        self.links.with_link(self.index, |_, link| {
            link.client = client;
            Ok(())
        })
    }
}

impl gpio::GpioChipOps for Handle {
    fn drive(&self, line: usize, level: Option<bool>) -> Result {
        self.links.set_pin(
            self.index,
            line.try_into()?,
            level.map_or(Pin::Input, Pin::Output),
        )
    }

    fn is_output(&self, line: usize) -> Result<bool> {
        self.links.with_link(self.index, |_, link| {
            Ok(matches!(
                link.settings.pins.get(line),
                Some(Pin::Output(_) | Pin::Follow(_))
            ))
        })
    }

    fn level(&self, line: usize) -> Result<bool> {
        self.links.with_trained_link(self.index, |input, link| {
            match (link.settings.pins.get(line), link.machine.is_up()) {
                (Some(Pin::Output(level)), _) => Ok(*level),
                (_, true) => self.links.serializer(input).read_pin(line.try_into()?),
                _ => Err(ENOLINK),
            }
        })
    }
}

impl clk::ClockOps for Handle {
    fn nearest(&self, wanted: u32) -> u32 {
        clock_rates()
            .min_by_key(|hz| hz.abs_diff(wanted))
            .unwrap_or(0)
    }

    fn rate(&self) -> u32 {
        self.clock_hz.load(Relaxed)
    }

    fn set_rate(&self, hz: u32) -> Result {
        self.clock_hz.store(hz, Relaxed);
        self.change_clock(Some(hz), None)
    }

    fn set_running(&self, running: bool) -> Result {
        // A clock that has failed to start is never told to stop.
        (self.change_clock(None, Some(running)))
            .or_else(|error| self.change_clock(None, Some(false)).and(Err(error)))
    }
}

/// A bound serializer.
struct SerializerDevice {
    client: Client,
    handle: Arc<Handle>,
    /// The clock's operations make I2C transfers under the kernel's clock lock. A runtime-suspended
    /// I2C controller would need that lock to resume, so it is kept active.
    clock: Option<(clk::ClockProvider, Option<pm::Active>)>,
    gpios: Option<gpio::Controller>,
}

impl SerializerDevice {
    fn new(client: &I2cClient<Bound>) -> Result<Self> {
        let (dev, client) = (client.as_ref(), Client::new(client)?);
        let node = dev.fwnode().ok_or(ENODEV)?;
        // A serializer behind another driver's deserializer is left to another driver.
        let handle = HANDLES.get(key(node)).ok_or(ENODEV)?;

        let failed = |error| probe_error(dev, error, fmt!("cannot offer the clock or the GPIOs"));
        let clock = || {
            let awake = client.controller().map(|dev| pm::Active::keep(&dev));
            clk::ClockProvider::new(dev, handle.clone()).map(|clock| (clock, awake))
        };
        let gpios = || gpio::Controller::new(dev, PINS.into(), handle.clone());
        let clock = node
            .property_present(c"#clock-cells")
            .then(clock)
            .transpose()
            .map_err(failed)?;
        let gpios = node
            .property_present(c"gpio-controller")
            .then(gpios)
            .transpose()
            .map_err(failed)?;
        handle.set_client(Some(client.clone()))?;
        Ok(Self {
            client,
            handle,
            clock,
            gpios,
        })
    }
}

impl Drop for SerializerDevice {
    fn drop(&mut self) {
        // The index was valid at probe.
        let _ = self.handle.set_client(None);
        // The graph's links make a dependency cycle of serializer and sensor, so the driver core
        // does not unbind the sensor first.
        self.client.unbind_siblings();
        (self.gpios, self.clock) = (None, None);
        // A device may have been probed again meanwhile, and must not outlive its clock either.
        self.client.unbind_siblings();
    }
}

/// Registers the serializers' driver.
pub(crate) fn register(core: &mut Running) {
    i2c_driver!(
        Serializers,
        [c"maxim,max9295a", c"maxim,max96717", c"maxim,max96717f"],
        SerializerDevice,
        |client| SerializerDevice::new(client)
    );
    core.register_helper::<Serializers>(c"max96712-ser");
}
