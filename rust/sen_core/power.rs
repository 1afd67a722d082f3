// SPDX-License-Identifier: GPL-2.0

//! Supplies, clock, reset and power-down, and the order they go in.

use super::{log::Level, PowerInfo};
use crate::{
    linux::{delay::sleep, device::probe_error, gpio, pm},
    portable::cfg,
};
use kernel::{
    clk::Clk,
    device::Device,
    new_mutex,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
    str::CString,
    sync::{aref::ARef, Arc, Mutex},
    time::Delta,
};

/// The longest wait that a board may ask for.
const MAX_WAIT_US: u32 = 1_000_000;

/// A clock may be off by its rate divided by this, as one from a fractional PLL is.
const CLOCK_TOLERANCE: u32 = 1000;

/// What is switched on. Dropping an enabled regulator disables it.
struct Rails {
    /// In reverse order, so that the next to come on is last.
    off: KVec<Regulator<Disabled>>,
    on: KVec<Regulator<Enabled>>,
    clock_on: bool,
}

/// The resources that power one chip.
#[pin_data]
pub(crate) struct Power {
    dev: ARef<Device>,
    pwr_ctrl: fn(&Power, bool) -> Result,
    clock: Option<Clk>,
    pub(super) reset: Option<gpio::Output>,
    pub(super) powerdown: Option<gpio::Output>,
    /// Power-down, the other way up.
    pub(super) enable: Option<gpio::Output>,
    /// How many supplies the board has.
    pub(super) supplies: usize,
    pub(super) reset_us: u32,
    pub(super) stable_us: u32,
    #[pin]
    rails: Mutex<Rails>,
}

impl Power {
    /// Gets and checks the resources, and holds the chip in reset.
    pub(super) fn new(
        dev: &Device,
        info: &PowerInfo,
        cfg: &cfg::Settings,
        pwr_ctrl: fn(&Power, bool) -> Result,
    ) -> Result<Arc<Self>> {
        let has = |name: &CStr| dev.fwnode().is_some_and(|node| node.property_present(name));
        let has_clock = info.clock_hz.is_some() || has(c"clocks");
        let clock = has_clock.then(|| clock(dev, info.clock_hz)).transpose()?;
        let reset_us = wait_us(dev, cfg.rst_time, c"reset-assert-us", info.reset_us)?;
        let stable_us = wait_us(dev, cfg.stable_time, c"reset-deassert-us", info.stable_us)?;

        let mut rails = Rails {
            off: KVec::with_capacity(info.supplies.len(), GFP_KERNEL)?,
            on: KVec::with_capacity(info.supplies.len(), GFP_KERNEL)?,
            clock_on: false,
        };
        for name in info.supplies.iter().rev() {
            if !has(&CString::try_from_fmt(fmt!("{name}-supply"))?) {
                continue;
            }
            let supply = Regulator::<Disabled>::get(dev, name)
                .map_err(|error| probe_error(dev, error, fmt!("cannot get {name}-supply")))?;
            rails.off.push(supply, GFP_KERNEL)?;
        }
        let supplies = rails.off.len();

        let line = |name, active| {
            gpio::Output::optional(dev, name, active)
                .map_err(|error| probe_error(dev, error, fmt!("cannot get {name}-gpios")))
        };
        let (reset, powerdown) = (line(c"reset", true)?, line(c"powerdown", true)?);
        let enable = line(c"enable", false)?;
        Arc::pin_init(
            pin_init!(Self {
                dev: dev.into(),
                pwr_ctrl,
                clock,
                reset,
                powerdown,
                enable,
                supplies,
                reset_us,
                stable_us,
                rails <- new_mutex!(rails),
            }),
            GFP_KERNEL,
        )
    }

    /// Returns the present rate of the input clock, or 0 without one.
    pub(crate) fn clock_hz(&self) -> u32 {
        self.clock.as_ref().map_or(0, rate)
    }

    /// Tells whether the chip has a line by which switching on resets it.
    pub(crate) fn resets_chip(&self) -> bool {
        [&self.reset, &self.powerdown, &self.enable]
            .iter()
            .any(|line| line.is_some())
    }

    /// Runs the standard sequence.
    ///
    /// On is: supplies, clock, a wait, power-down and reset released, a wait. Off is
    /// the reverse, without the waits, and undoes as much as a failed on had done.
    pub(crate) fn sequence(&self, on: bool) -> Result {
        let mut rails = self.rails.lock();
        match on {
            true => self.switch_on(&mut rails),
            false => self.switch_off(&mut rails),
        }
    }

    fn switch_on(&self, rails: &mut Rails) -> Result {
        while let Some(supply) = rails.off.pop() {
            match supply.try_into_enabled() {
                Ok(supply) => rails.on.push(supply, GFP_KERNEL)?,
                Err(failure) => {
                    rails.off.push(failure.regulator, GFP_KERNEL)?;
                    return Err(failure.error);
                }
            }
        }
        if let (Some(clock), false) = (&self.clock, rails.clock_on) {
            clock.prepare_enable()?;
            rails.clock_on = true;
        }
        self.release()
    }

    /// Resets a chip that is on, if the board has a line for that.
    pub(crate) fn pulse_reset(&self) -> Result {
        match &self.reset {
            Some(reset) => reset.set(true).and_then(|()| self.release()),
            None => Ok(()),
        }
    }

    fn release(&self) -> Result {
        sleep(Delta::from_micros(self.reset_us.into()));
        drive(&self.enable, true)?;
        drive(&self.powerdown, false)?;
        drive(&self.reset, false)?;
        sleep(Delta::from_micros(self.stable_us.into()));
        Ok(())
    }

    fn switch_off(&self, rails: &mut Rails) -> Result {
        // A line that cannot be driven is no reason to leave the rest on.
        let lines = [
            drive(&self.reset, true),
            drive(&self.powerdown, true),
            drive(&self.enable, false),
        ];
        if let (Some(clock), true) = (&self.clock, rails.clock_on) {
            clock.disable_unprepare();
            rails.clock_on = false;
        }
        while let Some(supply) = rails.on.pop() {
            match supply.try_into_disabled() {
                Ok(supply) => rails.off.push(supply, GFP_KERNEL)?,
                Err(failure) => {
                    rails.on.push(failure.regulator, GFP_KERNEL)?;
                    return Err(failure.error);
                }
            }
        }
        lines.into_iter().collect()
    }
}

impl pm::Switch for Power {
    fn on(&self) -> Result {
        Level::Info.log(&self.dev, fmt!("power on"));
        (self.pwr_ctrl)(self, true).inspect_err(|error| {
            Level::Error.log(&self.dev, fmt!("cannot power on: {error:?}"));
            self.off();
        })
    }

    fn off(&self) {
        Level::Info.log(&self.dev, fmt!("power off"));
        if let Err(error) = (self.pwr_ctrl)(self, false) {
            Level::Error.log(&self.dev, fmt!("cannot power off: {error:?}"));
        }
    }
}

fn drive(line: &Option<gpio::Output>, active: bool) -> Result {
    line.as_ref().map_or(Ok(()), |line| line.set(active))
}

fn rate(clock: &Clk) -> u32 {
    clock.rate().as_hz().try_into().unwrap_or(u32::MAX)
}

/// Gets the input clock, whose rate is the board's to set.
fn clock(dev: &Device, wanted: Option<u32>) -> Result<Clk> {
    let clock = Clk::get(dev, None)
        .map_err(|error| probe_error(dev, error, fmt!("cannot get the input clock")))?;
    let hz = rate(&clock);
    match wanted.filter(|&wanted| hz.abs_diff(wanted) > wanted / CLOCK_TOLERANCE) {
        None => Ok(clock),
        Some(wanted) => Err(probe_error(
            dev,
            EINVAL,
            fmt!("the input clock is {hz} Hz, but the chip's settings need {wanted} Hz"),
        )),
    }
}

/// Takes a wait from the cfg file, else from the device tree, else from the chip.
fn wait_us(dev: &Device, cfg_ms: Option<u32>, property: &CStr, chip: u32) -> Result<u32> {
    let node = dev.fwnode().filter(|node| node.property_present(property));
    let board = node.map(|node| node.property_read(property).required_by(dev));
    let us = board.transpose()?.unwrap_or(chip);
    if us > MAX_WAIT_US {
        return Err(probe_error(
            dev,
            EINVAL,
            fmt!("{property} is {us}, but at most {MAX_WAIT_US}"),
        ));
    }
    Ok(cfg_ms.map_or(us, |ms| ms.saturating_mul(1000)))
}
