// SPDX-License-Identifier: GPL-2.0

//! Models of the chips on the simulated board.
//!
//! A model is a state machine behind the [`Chip`] trait. It has no thread, timer or lock, and
//! allocates only when it is built.

#![deny(unsafe_code)]

mod chip;
mod command;
mod expander;
#[allow(unsafe_code)]
mod ffi;
mod imx317;
mod isx031;
mod lt7911uxe;
mod made_up;
mod max96712;
mod os05a10;
mod picture;
mod pulse;
mod ram;
mod random;
mod raster;
mod register_file;
mod registers;
mod sensor;
mod serializer;
mod wiring;

use kernel::{device::property::FwNode, prelude::*};

use chip::Chip;
use max96712::{Max96712, Part as Quad};
use sensor::Sensor;
use serializer::{Part, Serializer};

/// Builds the model that a node's `sim,model` property names.
fn build(model: &CStr, node: &FwNode) -> Result<KBox<dyn Chip>> {
    match model.to_bytes() {
        b"imx317" => boxed(|| Sensor::<imx317::Imx317>::new(node)),
        b"isx031" => boxed(|| Sensor::<isx031::Isx031>::new(node)),
        b"lt7911uxe" => boxed(|| Ok(lt7911uxe::Lt7911uxe::new(node))),
        b"made-up" => boxed(|| Sensor::<made_up::MadeUp>::new(node)),
        b"max9295a" => boxed(|| Serializer::new(node, &Part::MAX9295A)),
        b"max96712" => boxed(|| Max96712::new(node, &Quad::MAX96712)),
        b"max96717" => boxed(|| Serializer::new(node, &Part::MAX96717)),
        b"max96717f" => boxed(|| Serializer::new(node, &Part::MAX96717F)),
        b"max96722" => boxed(|| Max96712::new(node, &Quad::MAX96722)),
        b"max96724" => boxed(|| Max96712::new(node, &Quad::MAX96724)),
        b"max96724f" => boxed(|| Max96712::new(node, &Quad::MAX96724F)),
        b"max96724r" => boxed(|| Max96712::new(node, &Quad::MAX96724R)),
        b"os05a10" => boxed(|| Sensor::<os05a10::Os05a10>::new(node)),
        b"pca9554" => boxed(|| Ok(expander::Expander::new(node))),
        b"pulse" => boxed(|| Ok(pulse::Pulse::default())),
        b"ram" => boxed(|| Ok(ram::Ram::new(node))),
        b"registers" => boxed(|| register_file::RegisterFile::new(node)),
        _ => Err(ENODEV),
    }
}

/// Each model is built in a frame of its own, as ARMv7's stack would not hold them all.
#[inline(never)]
fn boxed<C: Chip + 'static>(make: impl FnOnce() -> Result<C>) -> Result<KBox<dyn Chip>> {
    Ok(KBox::<C>::new(make()?, GFP_KERNEL)?)
}
