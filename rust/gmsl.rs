// SPDX-License-Identifier: GPL-2.0

//! What GMSL2 deserializers share: links, addresses, serializers, and the cameras behind them.
//!
//! ```text
//! cameras ─► provider ─► hub (lock, state of each link) ─► serializer (registers)
//!                         └─► deserializer (a trait, which a chip's driver implements)
//! ```

mod addresses;
mod cameras;
mod deserializer;
mod hub;
mod input;
mod link;
mod provider;
mod serializer;
mod supply;
pub(crate) mod tree;

pub(crate) use cameras::Cameras;
pub(crate) use deserializer::{Deserializer, Faults, LINKS};
pub(crate) use hub::{Hub, Starter};
pub(crate) use input::{Input, Rates};
pub(crate) use link::{Stage, Start};
pub(crate) use provider::register as register_serializers;
pub(crate) use serializer::{Pin, MAX_GPIO_ID};
