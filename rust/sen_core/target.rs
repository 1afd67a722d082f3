// SPDX-License-Identifier: GPL-2.0

//! A channel as `/proc` and the log see it: with its sensor, if it has one.

mod dump;
mod print;
mod records;

use super::{sensor::Sensor, Channel};
use kernel::prelude::*;

/// A locked channel.
pub(crate) enum Target<'a> {
    Sensor(&'a mut Channel<Sensor>),
    Other(&'a mut Channel),
}

impl Target<'_> {
    /// Returns the channel, whatever its type of chip.
    pub(crate) fn channel(&mut self) -> &mut Channel {
        match self {
            Self::Sensor(channel) => channel.base(),
            Self::Other(channel) => channel,
        }
    }

    /// Returns the channel of a raw sensor.
    pub(super) fn sensor(&mut self) -> Result<&mut Channel<Sensor>> {
        match self {
            Self::Sensor(channel) => Ok(channel),
            Self::Other(_) => Err(EOPNOTSUPP),
        }
    }

    /// Returns shared references to the channel and, if it has one, its sensor.
    pub(super) fn parts(&self) -> (&Channel, Option<&Sensor>) {
        match self {
            Self::Sensor(channel) => (&**channel, Some(&channel.chip)),
            Self::Other(channel) => (channel, None),
        }
    }
}
