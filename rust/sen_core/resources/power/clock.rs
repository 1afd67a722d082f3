// SPDX-License-Identifier: GPL-2.0

//! Getting a chip's input clock, at the rate that its settings need.

use crate::{
    linux::{clk, phandle::clock_has_stranger},
    sen_core::{log::Level, report::Alternatives, Cause},
};
use kernel::{
    clk::{Clk, Hertz},
    device::Device,
    prelude::*,
};

/// A clock may be off by its rate divided by this, as one from a fractional PLL is.
const TOLERANCE: u32 = 1000;

fn rate(clock: &Clk) -> u32 {
    clock.rate().as_hz().try_into().unwrap_or(u32::MAX)
}

/// Sets `clock` to `wanted` if no other consumer is affected, or returns the reason why not.
fn tune(dev: &Device, clock: &Clk, wanted: u32) -> Result<(), &'static str> {
    let fits = |hz: u32| hz.abs_diff(wanted) <= wanted / TOLERANCE;
    if fits(rate(clock)) {
        Ok(())
    } else if !clk::nearest_rate(clock, wanted).is_some_and(fits) {
        Err("it cannot be set to that")
    } else if clk::is_prepared(clock) || clock_has_stranger(dev) {
        Err("another device uses it")
    } else if clock.set_rate(Hertz(wanted as c_ulong)).is_ok() && fits(rate(clock)) {
        Ok(())
    } else {
        Err("setting it failed")
    }
}

/// A chip's input clock.
pub(super) struct InputClock {
    pub(super) clk: Clk,
    /// The rate that the chip's settings are for.
    pub(super) nominal_hz: u32,
    /// Whether the settings depend on `nominal_hz`.
    is_needed: bool,
}

impl InputClock {
    /// Gets the input clock of `dev`, with the first of `rates` that it has or can be set to.
    ///
    /// Without `rates` the clock stays as it is.
    pub(super) fn get(dev: &Device, rates: &[u32]) -> Result<Self> {
        let clk = Clk::get(dev, None).map_err(|error| {
            Cause::DeviceTree.fail(dev, error, fmt!("cannot get the input clock"))
        })?;
        let nominal_hz = match rates.split_first() {
            None => rate(&clk),
            Some((&usual, others)) => tune(dev, &clk, usual).map(|()| usual).or_else(|obstacle| {
                let other = others.iter().find(|&&hz| tune(dev, &clk, hz).is_ok());
                let (hz, rates) = (rate(&clk), Alternatives(rates.iter()));
                other.copied().ok_or_else(|| Cause::Clock.fail(dev, EINVAL, format_args!(
                    "the input clock is {hz} Hz, but the chip's settings need {rates} Hz, and {obstacle}"
                )))
            })?,
        };
        Ok(Self {
            clk,
            nominal_hz,
            is_needed: !rates.is_empty(),
        })
    }

    /// Returns the present rate.
    pub(super) fn rate(&self) -> u32 {
        rate(&self.clk)
    }

    /// Brings the clock back to its rate if another device has changed that, or logs why not.
    pub(super) fn keep_rate(&self, dev: &Device) -> Result {
        if !self.is_needed {
            return Ok(());
        }
        tune(dev, &self.clk, self.nominal_hz).map_err(|obstacle| {
            let (hz, wanted) = (self.rate(), self.nominal_hz);
            Level::Error.log(
                dev,
                fmt!("the input clock is now {hz} Hz instead of {wanted} Hz, and {obstacle}"),
            );
            EBUSY
        })
    }
}
