// SPDX-License-Identifier: GPL-2.0

//! What GMSL2 deserializers share: links, addresses, serializers, and the cameras behind them.
//!
//! ```text
//! cameras ─► provider ─► links (one lock, one worker) ─► serializer (registers)
//!                          └─► deserializer (a trait, which a chip's driver implements)
//! ```

mod addresses;
mod cameras;
mod deserializer;
mod input;
mod links;
mod provider;
mod serializer;
mod supply;
pub(crate) mod tree;

pub(crate) use cameras::Cameras;
pub(crate) use deserializer::{DeserializerOps, Faults, LINKS};
pub(crate) use input::{Input, Rates};
pub(crate) use links::Links;
pub(crate) use provider::register as register_serializers;
pub(crate) use serializer::{Pin, MAX_GPIO_ID};
