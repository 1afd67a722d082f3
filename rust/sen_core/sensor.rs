// SPDX-License-Identifier: GPL-2.0

//! What a raw sensor adds to a channel: modes, settings, and the writing of those to the chip.

mod link;
mod requests;
pub(super) mod settings;
mod updater;

use super::{
    channel::{require, Chip, Outcome, Refusal},
    log::Level,
    vd::Vd,
    Bus, Cause, Driver, Resources, Setup,
};
use crate::{
    linux::v4l2::{code, Format},
    portable::{command::ModeRequest, supervisor::Frames},
};
use kernel::{prelude::*, sync::Arc};
use link::SensorEndpoint;
use settings::Settings;
use updater::Updater;

/// A raw sensor, which wraps its driver.
pub(crate) struct Sensor {
    pub(crate) link: SensorEndpoint,
    pub(crate) settings: Settings,
    /// Boxed because it is large, and a probe uses much of the stack.
    pub(crate) updater: KBox<Updater>,
    driver: KBox<dyn Driver>,
}

impl Chip for Sensor {
    fn driver(&mut self) -> &mut dyn Driver {
        &mut *self.driver
    }

    fn exclusive(&mut self, f: &mut dyn FnMut(&mut dyn Driver) -> Result) -> Result {
        self.updater.vd.exclusive(|| f(&mut *self.driver))
    }

    fn load(&mut self, resources: &Resources) -> Result {
        let (bus, setup) = (&resources.bus, &self.settings.setup);
        Level::Info.log(bus.device(), fmt!("loading mode {}", setup.number()));
        resources.power.check_clock()?;
        self.updater.forget();
        bus.sent().inspect(|sent| sent.clear());
        self.driver.chgmode(bus, setup)?;
        self.updater.assume_line(&setup.mode.timing);
        (self.updater).update(&mut *self.driver, bus, &self.settings, false)
    }

    fn start(&mut self, bus: &Bus) -> Result {
        (self.updater).update(&mut *self.driver, bus, &self.settings, false)?;
        self.updater.vd.start()?;
        (self.driver.wakeup(bus)).inspect_err(|_| self.updater.stop())?;
        self.updater.vd.clock().expect_first_frame();
        Ok(())
    }

    fn stop(&mut self, bus: &Bus) -> Result {
        let timing = self.settings.timing();
        // The short exposure of HDR may end at any time before the next frame.
        let is_known = timing.has_lines() && !self.settings.setup.mode.is_hdr();
        let readout = is_known.then(|| timing.min_frame_length());
        (self.updater.vd).await_blanking(readout.map(|lines| timing.micros(lines)));
        self.exclusive(&mut |driver| driver.sleep(bus))?;
        self.updater.stop();
        Ok(())
    }

    fn abandon(&mut self) {
        self.updater.stop();
    }

    fn yield_to_user(&mut self) -> Result {
        self.updater.vd.clock().expect_any_period();
        // A batch that waits for a VD would overwrite the user's value.
        self.updater.vd.flush()
    }

    fn frames(&self) -> Frames {
        if self.settings.is_triggered() {
            Frames::Unknown
        } else {
            self.updater.vd.clock().frames()
        }
    }
}

impl Sensor {
    #[inline(never)] // Its large values stay out of the caller's stack frame.
    pub(super) fn new(resources: &Resources, driver: KBox<dyn Driver>) -> Result<Self> {
        let info = resources.info.sensor.as_ref().ok_or(EINVAL)?;
        let link = SensorEndpoint::new(resources, info, &*driver)?;
        let vd = Vd::new(&resources.bus, info).map_err(|error| {
            Cause::DeviceTree.fail(resources.device(), error, fmt!("cannot set up VD"))
        })?;
        let updater = Updater::new(vd)?;
        Ok(Self {
            settings: Settings::new(
                link.setups.first().ok_or(EINVAL)?,
                &resources.cfg,
                link::controls(resources.device(), info)?,
            ),
            link,
            updater,
            driver,
        })
    }

    /// Returns the mode with `index`.
    pub(crate) fn setup(&self, index: usize) -> Outcome<Arc<Setup>> {
        require(
            index < self.settings.info().modes.len(),
            EINVAL,
            "no such mode",
        )?;
        self.link.setup(index).ok_or(Refusal {
            error: EINVAL,
            why: "the board's lanes or link frequencies do not allow that mode",
        })
    }

    /// Returns the smallest mode that satisfies `mode_request`, and the first of equals.
    ///
    /// A mode's frame rate is rounded up to whole frames a second.
    pub(crate) fn select(&self, mode_request: ModeRequest) -> Outcome<Arc<Setup>> {
        let fitting = self.link.setups.iter().filter(|setup| {
            let mode = &setup.mode;
            mode.active.size.width >= mode_request.width
                && mode.active.size.height >= mode_request.height
                && mode.timing.fps.next_multiple_of(100) >= mode_request.fps
                && mode.timing.exposures() == mode_request.frames as usize
                && mode_request
                    .depth
                    .is_none_or(|depth| depth == mode.pixel.bits())
        });
        let smallest = fitting.min_by_key(|setup| {
            let size = setup.mode.active.size;
            (size.width, size.height)
        });
        smallest.cloned().ok_or(Refusal {
            error: EINVAL,
            why: "no mode fits",
        })
    }

    /// Tells whether the board allows a mode with HDR.
    pub(crate) fn has_hdr(&self) -> bool {
        self.link.setups.iter().any(|setup| setup.mode.is_hdr())
    }

    /// Tells whether the board allows a mode that sends more than one stream.
    pub(crate) fn has_streams(&self) -> bool {
        let mut modes = self.link.setups.iter().map(|setup| &setup.mode);
        modes.any(|mode| mode.is_hdr() || mode.embedded_rows > 0)
    }

    /// Returns the modes with as many exposures as the current one. A control chooses HDR, so only
    /// these modes are offered as formats.
    pub(crate) fn formats(&self) -> impl Iterator<Item = &Arc<Setup>> + Clone {
        let hdr = self.settings.setup.mode.is_hdr();
        self.link
            .setups
            .iter()
            .filter(move |setup| setup.mode.is_hdr() == hdr)
    }

    /// Returns the format that `setup` has under the present flips.
    pub(crate) fn format_of(&self, setup: &Setup) -> Format {
        setup.format(self.settings.flip)
    }

    /// Returns the mode nearest to `wanted`, with or without HDR.
    ///
    /// An exact size counts most, then the bit depth. Among modes of one format, the current wins.
    pub(crate) fn nearest(&self, wanted: Format, hdr: bool) -> Result<Arc<Setup>> {
        let current = &self.settings.setup;
        let bits = code::csi2(wanted.code).map_or(current.mode.pixel.bits(), |csi2| csi2.bits);
        let candidates = self
            .link
            .setups
            .iter()
            .filter(|setup| setup.mode.is_hdr() == hdr);
        let distance = |setup: &&Arc<Setup>| {
            let Format { code, size, .. } = self.format_of(setup);
            let across = size.width.abs_diff(wanted.size.width);
            let down = size.height.abs_diff(wanted.size.height);
            let other_depth = setup.mode.pixel.bits() != bits;
            let apart = across.saturating_add(down);
            (
                apart != 0,
                other_depth,
                apart,
                code != wanted.code,
                setup.index != current.index,
            )
        };
        candidates.min_by_key(distance).cloned().ok_or(EINVAL)
    }
}
