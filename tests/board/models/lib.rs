// SPDX-License-Identifier: GPL-2.0

//! Models of the chips on the simulated board.
//!
//! A model is a state machine behind the [`Chip`] trait. It has no thread, timer or lock, and
//! allocates only when it is built, so one model can own and drive others.

#![deny(unsafe_code)]

mod chip;
#[allow(unsafe_code)]
mod ffi;
mod imx317;
mod os05a10;
mod picture;
mod ram;
mod registers;
mod sensor;

use kernel::{device::property::FwNode, prelude::*};

use chip::Chip;
use sensor::Sensor;

/// Builds the model that a node's `sim,model` property names.
fn build(model: &CStr, node: &FwNode) -> Result<KBox<dyn Chip>> {
    match model.to_bytes() {
        b"imx317" => boxed(Sensor::<imx317::Imx317>::new(node)?),
        b"os05a10" => boxed(Sensor::<os05a10::Os05a10>::new(node)?),
        b"ram" => boxed(ram::Ram::new(node)),
        _ => Err(ENODEV),
    }
}

fn boxed(chip: impl Chip + 'static) -> Result<KBox<dyn Chip>> {
    Ok(KBox::new(chip, GFP_KERNEL)?)
}
