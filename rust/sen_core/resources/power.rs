// SPDX-License-Identifier: GPL-2.0

//! Supplies, clock, reset and power-down, and the order they go in.

mod clock;
mod lines;
mod rails;

pub(crate) use lines::SharedLines;

use super::health::BusHealth;
use crate::{
    linux::{delay::sleep, pm},
    portable::cfg,
    sen_core::{log::Level, Cause, PowerInfo},
};
use clock::InputClock;
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::Delta,
};
use lines::LineUser;
use rails::Rails;

/// The longest wait that a board may ask for.
const MAX_WAIT_US: u32 = 1_000_000;

/// How long a restart leaves the supplies off, for their capacitors to drain.
const OFF_TIME: Delta = Delta::from_millis(50);

/// The resources that power one chip.
#[pin_data]
pub(crate) struct Power {
    pwr_ctrl: fn(&Power, bool) -> Result,
    reset: Option<LineUser>,
    powerdown: Option<LineUser>,
    /// A power-down line of the opposite sense: asserting it lets the chip run.
    enable: Option<LineUser>,
    rails: Arc<Rails>,
    pub(crate) stable_us: u32,
    /// Which of [`PowerInfo::clocks`] the board has.
    pub(crate) nominal_hz: u32,
    pub(crate) health: Arc<BusHealth>,
    /// Whether the chip holds a reference to its rails and to each of its lines.
    #[pin]
    holding: Mutex<bool>,
}

impl Power {
    /// Gets and checks the resources, and holds the chip in reset.
    pub(crate) fn new(
        dev: &Device,
        info: &PowerInfo,
        cfg: &cfg::CfgSettings,
        lines: &Arc<SharedLines>,
        pwr_ctrl: fn(&Power, bool) -> Result,
    ) -> Result<Arc<Self>> {
        let listed = (dev.fwnode()).is_some_and(|node| node.property_present(c"clocks"));
        let clock = (!info.clocks.is_empty() || listed).then(|| InputClock::get(dev, &info.clocks));
        let clock = clock.transpose()?;
        let nominal_hz = clock.as_ref().map_or(0, |clock| clock.nominal_hz);
        let health = Arc::new(BusHealth::new(), GFP_KERNEL)?;
        let reset_us = wait_us(dev, cfg.rst_time, c"reset-assert-us", info.reset_us)?;
        let stable_us = wait_us(dev, cfg.stable_time, c"reset-deassert-us", info.stable_us)?;

        let rails = Rails::new(dev, &info.supplies, clock, reset_us)?;
        let line = |name, runs_at| LineUser::optional(lines, &rails, name, runs_at);
        let (reset, powerdown) = (line(c"reset", false)?, line(c"powerdown", false)?);
        let enable = line(c"enable", true)?;
        Arc::pin_init(
            pin_init!(Self {
                pwr_ctrl,
                reset,
                powerdown,
                enable,
                rails,
                stable_us,
                nominal_hz,
                health,
                holding <- new_mutex!(false),
            }),
            GFP_KERNEL,
        )
    }

    /// Returns the lines that the board has, in the order in which they are released.
    fn lines(&self) -> impl DoubleEndedIterator<Item = &LineUser> {
        [&self.enable, &self.powerdown, &self.reset]
            .into_iter()
            .flatten()
    }

    /// Returns the present rate of the input clock, or 0 without one.
    pub(crate) fn clock_hz(&self) -> u32 {
        self.rails.clock.as_ref().map_or(0, InputClock::rate)
    }

    /// Checks that the input clock still has the rate that the chip's settings need.
    pub(crate) fn check_clock(&self) -> Result {
        (self.rails.clock.iter()).try_for_each(|clock| clock.keep_rate(&self.rails.dev))
    }

    /// Returns the chip's device.
    pub(crate) fn device(&self) -> &Device {
        &self.rails.dev
    }

    /// Returns how many supplies the board has.
    pub(crate) fn supplies(&self) -> usize {
        self.rails.supplies
    }

    /// Returns for how long the chip has power before its lines are released.
    pub(crate) fn reset_us(&self) -> u32 {
        self.rails.reset_us
    }

    pub(crate) fn has_reset(&self) -> bool {
        self.reset.is_some()
    }

    pub(crate) fn has_powerdown(&self) -> bool {
        self.powerdown.is_some() || self.enable.is_some()
    }

    /// Tells whether the chip has a line of its own, by which switching on resets it.
    pub(crate) fn resets_chip(&self) -> bool {
        self.lines().any(|line| !line.is_shared())
    }

    /// Runs the standard sequence.
    ///
    /// On is: supplies, clock, a wait, power-down and reset released, a wait. Off is the reverse,
    /// without the waits, and undoes as much as a failed power-on has done.
    pub(crate) fn sequence(&self, on: bool) -> Result {
        let mut holding = self.holding.lock();
        match (core::mem::replace(&mut *holding, on), on) {
            (false, true) => {
                let powered = self.rails.hold();
                let reset_us = self
                    .lines()
                    .map(LineUser::hold)
                    .fold(self.reset_us(), u32::max);
                powered.and_then(|()| self.release(reset_us))
            }
            (true, false) => {
                // A line that cannot be driven is no reason to leave the rest on.
                let lines = self.lines().rev().map(LineUser::let_go);
                let stopped = lines.fold(Ok(()), Result::and);
                self.rails.let_go();
                stopped
            }
            _ => Ok(()),
        }
    }

    /// Resets a powered chip, if it has a reset line that no other powered chip shares.
    pub(crate) fn pulse_reset(&self) -> Result {
        match &self.reset {
            Some(reset) => (reset.stop_if_alone()).and_then(|()| self.release(self.reset_us())),
            None => Ok(()),
        }
    }

    /// Power-cycles a powered chip. A failure is logged, and leaves the chip off.
    pub(crate) fn restart(&self) {
        self.off();
        sleep(OFF_TIME);
        let _ = self.on();
    }

    /// Has the driver switch the chip on. After an error it is off.
    pub(crate) fn on(&self) -> Result {
        Level::Info.log(&self.rails.dev, fmt!("power on"));
        (self.pwr_ctrl)(self, true).inspect_err(|error| {
            Level::Error.log(&self.rails.dev, fmt!("cannot power on: {error:?}"));
            self.off();
        })
    }

    /// Has the driver switch the chip off.
    pub(crate) fn off(&self) {
        Level::Info.log(&self.rails.dev, fmt!("power off"));
        if let Err(error) = (self.pwr_ctrl)(self, false) {
            Level::Error.log(&self.rails.dev, fmt!("cannot power off: {error:?}"));
        }
    }

    fn release(&self, reset_us: u32) -> Result {
        sleep(Delta::from_micros(reset_us.into()));
        self.lines().try_for_each(LineUser::release)?;
        sleep(Delta::from_micros(self.stable_us.into()));
        self.health.set_waking(true);
        Ok(())
    }
}

impl pm::Switch for Power {
    fn on(&self) -> Result {
        Power::on(self)
    }

    fn off(&self) {
        Power::off(self);
    }
}

/// Keeps the power on for a chip without a channel, until this is dropped.
pub(crate) struct HeldPower(Arc<Power>);

impl HeldPower {
    pub(crate) fn new(power: Arc<Power>) -> Result<Self> {
        power.on().map(|()| Self(power))
    }
}

impl Drop for HeldPower {
    fn drop(&mut self) {
        self.0.off();
    }
}

/// Takes a wait from the cfg file, else from the device tree, else from the chip.
fn wait_us(dev: &Device, cfg_ms: Option<u32>, property: &CStr, chip: u32) -> Result<u32> {
    let node = dev.fwnode().filter(|node| node.property_present(property));
    let stated = node.map(|node| node.property_read(property).required_by(dev));
    let us = stated.transpose()?.unwrap_or(chip);
    if us > MAX_WAIT_US {
        return Err(Cause::DeviceTree.fail(
            dev,
            EINVAL,
            fmt!("{property} is {us}, but at most {MAX_WAIT_US}"),
        ));
    }
    Ok(cfg_ms.map_or(us, |ms| ms.saturating_mul(1000)))
}
