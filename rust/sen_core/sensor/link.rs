// SPDX-License-Identifier: GPL-2.0

//! The modes of a sensor that its board can carry, and its place among synchronised sensors.

use crate::{
    linux::v4l2::Endpoint,
    portable::control::{MAX_CONTROLS, SYNC_MODES},
    sen_core::{
        borrowed,
        report::{distinct, Alternatives},
        Cause, Driver, Mode, Resources, SensorInfo, Setup,
    },
};
use kernel::{device::Device, prelude::*, sync::Arc};

/// A link frequency that is no whole number of hertz may be listed this far off.
const LINK_ROUNDING_HZ: u64 = 1000;

const SYNC_MODE: &CStr = c"ctl-sen,sync-mode";

/// Returns the first values of the sensor's further controls on the board of `dev`.
pub(super) fn controls(dev: &Device, sensor: &SensorInfo) -> Result<[u32; MAX_CONTROLS]> {
    let mut values = [0; MAX_CONTROLS];
    (values.iter_mut().zip(sensor.controls.iter()))
        .for_each(|(value, it)| *value = it.range.default);
    let Some(node) = dev.fwnode().filter(|node| node.property_present(SYNC_MODE)) else {
        return Ok(values);
    };
    let item = SYNC_MODES
        .iter()
        .position(|name| node.property_match_string(SYNC_MODE, name).is_ok());
    let has = |index: usize, item: usize| {
        let name = sensor.controls.get(index).and_then(|it| it.items.get(item));
        name.is_some_and(|name| !name.as_str().is_empty())
    };
    let why = match (sensor.sync_control(), item) {
        (_, None) => "is free-running, leader, follower or trigger",
        (None, Some(0)) => return Ok(values),
        (Some(index), Some(item)) if has(index, item) => {
            *values.get_mut(index).ok_or(EINVAL)? = item as u32;
            return Ok(values);
        }
        _ => "names a role that the sensor has no settings for",
    };
    Err(Cause::DeviceTree.fail(dev, EINVAL, fmt!("{SYNC_MODE} {why}")))
}

/// A sensor's CSI-2 link, and the modes that it can carry.
pub(crate) struct SensorEndpoint {
    pub(crate) endpoint: Endpoint,
    /// The modes that the link can carry. Never empty.
    pub(crate) setups: KVec<Arc<Setup>>,
}

impl SensorEndpoint {
    /// Reads the endpoint, and says what is wrong with one that carries no mode.
    #[inline(never)] // Keeps the large setups out of the caller's stack frame.
    pub(crate) fn new(
        resources: &Resources,
        sensor: &Arc<SensorInfo>,
        driver: &dyn Driver,
    ) -> Result<Self> {
        let dev = resources.device();
        let refuse = |why: core::fmt::Arguments<'_>| Err(Cause::DeviceTree.fail(dev, EINVAL, why));
        let endpoint = resources.endpoint(0)?;

        let lanes = endpoint.lanes();
        let takes_any = |mode: &Mode| mode.lanes.is_empty();
        let fits = |mode: &Mode| takes_any(mode) || mode.lanes.contains(lanes.into());
        let wide_enough = || sensor.modes.iter().filter(|mode| fits(mode));
        if wide_enough().next().is_none() {
            let counts =
                (1..=8).filter(|&n| sensor.modes.iter().any(|mode| mode.lanes.contains(n)));
            let counts = Alternatives(counts);
            return refuse(format_args!(
                "{lanes} data lanes are wired; the sensor takes {counts}"
            ));
        }
        if !endpoint.is_straight() && !sensor.modes.iter().all(takes_any) {
            return refuse(fmt!("the sensor can neither reorder nor invert its lanes"));
        }

        let (mut setups, clock_hz) = (KVec::new(), resources.power.nominal_hz);
        for (index, mode) in sensor.modes.iter().enumerate() {
            let on_link = |link_hz| {
                let mut setup = Setup {
                    sensor: sensor.clone(),
                    index,
                    mode: *mode,
                    lanes,
                    link_hz,
                    continuous_clock: endpoint.continuous_clock(),
                };
                if sensor.is_borrowed {
                    setup.mode.timing.widen_margin(borrowed::MARGIN);
                }
                if mode.takes_clock(clock_hz) {
                    Some(setup)
                } else {
                    driver.retime(setup, clock_hz)
                }
            };
            // A device tree may list a link's usual frequency, or the one that this clock gives it.
            let listed = |&hz: &u64| {
                if mode.links.is_empty() {
                    return on_link(hz.try_into().ok()?);
                }
                mode.links.iter().find_map(|usual| {
                    on_link(usual).filter(|real| {
                        hz == u64::from(usual)
                            || hz.abs_diff(real.link_hz.into()) <= LINK_ROUNDING_HZ
                    })
                })
            };
            let link = endpoint.link_frequencies().iter().find_map(listed);
            if let (Some(setup), true) = (link, fits(mode)) {
                setups.push(Arc::new(setup, GFP_KERNEL)?, GFP_KERNEL)?;
            }
        }
        let is_usual = sensor.modes.iter().any(|mode| mode.takes_clock(clock_hz));
        if setups.is_empty() && sensor.modes.iter().all(|mode| mode.links.is_empty()) {
            return refuse(fmt!("the endpoint needs link-frequencies"));
        } else if setups.is_empty() {
            let timed = wide_enough().filter(|mode| mode.clock_hz == clock_hz || !is_usual);
            let links = Alternatives(distinct(timed.flat_map(|mode| mode.links.iter())));
            return refuse(format_args!(
                "no supported link frequency is listed; use {links}"
            ));
        }
        if let (Some(usual), false) = (sensor.modes.first().map(|mode| mode.clock_hz), is_usual) {
            dev_warn!(
                dev,
                "its settings for a clock of {clock_hz} Hz are inferred from those for {usual} Hz\n"
            );
        }
        Ok(Self { endpoint, setups })
    }

    /// Returns the setup of the mode with `index`, if the link carries it.
    pub(crate) fn setup(&self, index: usize) -> Option<Arc<Setup>> {
        self.setups
            .iter()
            .find(|setup| setup.index == index)
            .cloned()
    }
}
