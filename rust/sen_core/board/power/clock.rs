// SPDX-License-Identifier: GPL-2.0

//! Getting a chip's input clock, at the rate that its settings need.

use crate::{
    linux::{clk, phandle::clock_has_stranger},
    sen_core::{report::List, Cause},
};
use kernel::{
    clk::{Clk, Hertz},
    device::Device,
    prelude::*,
};

/// A clock may be off by its rate divided by this, as one from a fractional PLL is.
const TOLERANCE: u32 = 1000;

/// Returns the present rate of `clock`.
pub(super) fn rate(clock: &Clk) -> u32 {
    clock.rate().as_hz().try_into().unwrap_or(u32::MAX)
}

/// Brings `clock` to `wanted` if nobody else can mind, or says what is in the way.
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

/// Gets the input clock of `dev`, with the first of `rates` that it has or can be set to.
///
/// Without `rates` the clock stays as it is.
pub(super) fn get(dev: &Device, rates: &[u32]) -> Result<(Clk, u32)> {
    let clock = Clk::get(dev, None)
        .map_err(|error| Cause::DeviceTree.fail(dev, error, fmt!("cannot get the input clock")))?;
    let Some((&usual, others)) = rates.split_first() else {
        let hz = rate(&clock);
        return Ok((clock, hz));
    };
    let Err(obstacle) = tune(dev, &clock, usual) else {
        return Ok((clock, usual));
    };
    if let Some(&hz) = others.iter().find(|&&hz| tune(dev, &clock, hz).is_ok()) {
        return Ok((clock, hz));
    }
    let (hz, rates) = (rate(&clock), List(rates.iter()));
    Err(Cause::Clock.fail(
        dev,
        EINVAL,
        format_args!(
            "the input clock is {hz} Hz, but the chip's settings need {rates} Hz, and {obstacle}"
        ),
    ))
}
