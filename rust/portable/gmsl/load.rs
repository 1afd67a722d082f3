// SPDX-License-Identifier: GPL-2.0

//! What a camera's burst asks of its link.
//!
//! That the burst has to fit, and not only the average, is inferred. So this only warns.

use super::{LinkMode, Packing};
use crate::portable::math::{div, scale};

/// The fastest pixel clock of a pipe.
pub const MAX_PIXEL_MHZ: u32 = 375;

/// Returns the megabits of video a second that a link of `gbps` carries.
pub fn link_capacity(gbps: u8) -> u32 {
    match gbps {
        3 => 2600,
        _ => 5200,
    }
}

/// The load while a camera sends a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Load {
    /// Megabits a second, with any padding.
    pub megabits: u32,
    /// The pipe's pixel clock, or 0 where there is none to speak of.
    pub pixel_mhz: u32,
}

impl Load {
    /// Computes the load for lanes that together carry `burst` megabits a second.
    pub fn new(mode: LinkMode, packing: Packing, burst: u32) -> Self {
        let bits = u32::from(packing.bits);
        if mode == LinkMode::Tunnel || bits == 0 {
            let (megabits, pixel_mhz) = (burst, 0);
            return Self {
                megabits,
                pixel_mhz,
            };
        }
        let a_clock = bits << u8::from(packing.doubled == Some(packing.bits));
        Self {
            megabits: scale(burst, packing.padded.map_or(bits, u32::from), bits),
            pixel_mhz: div(burst.into(), a_clock.into()),
        }
    }

    /// Tells whether a link of `gbps` can carry the load.
    pub fn fits(self, gbps: u8) -> bool {
        self.megabits <= link_capacity(gbps) && self.pixel_mhz <= MAX_PIXEL_MHZ
    }
}
