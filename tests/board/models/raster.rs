// SPDX-License-Identifier: GPL-2.0

//! Frames at a fixed video timing.

use crate::chip::{Nanos, MILLISECOND, SECOND};
use crate::ffi::mul_div;

/// A video timing, in pixels.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Raster {
    pub(crate) pixel_hz: u64,
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) line: u64,
    pub(crate) frame: u64,
}

impl Raster {
    /// Any faster, and the guest would do nothing else.
    const MIN_PERIOD: Nanos = MILLISECOND;

    fn time(&self, pixels: u64) -> Nanos {
        mul_div(pixels, SECOND, self.pixel_hz)
    }

    fn active(&self) -> u64 {
        self.line * u64::from(self.height)
    }

    /// From a frame's first row to its last.
    pub(crate) fn duration(&self) -> Nanos {
        self.time(self.active())
    }

    pub(crate) fn is_possible(&self) -> bool {
        self.pixel_hz != 0
            && (1..=self.line).contains(&self.width.into())
            && (1..=self.frame).contains(&self.active())
            && self.time(self.frame) >= Self::MIN_PERIOD
    }
}

pub(crate) enum Edge {
    Start,
    End,
}

/// Plays out a possible raster, beginning a millisecond after it is made.
pub(crate) struct Scan {
    raster: Raster,
    origin: Nanos,
    /// From the origin to the start of the current or next frame.
    pixels: u64,
    in_frame: bool,
}

impl Scan {
    pub(crate) fn new(raster: Raster, now: Nanos) -> Self {
        Self {
            raster,
            origin: now + MILLISECOND,
            pixels: 0,
            in_frame: false,
        }
    }

    pub(crate) fn deadline(&self) -> Nanos {
        let into_frame = if self.in_frame {
            self.raster.active()
        } else {
            0
        };
        self.origin + self.raster.time(self.pixels + into_frame)
    }

    /// Passes the next edge, if it is due.
    pub(crate) fn step(&mut self, now: Nanos) -> Option<Edge> {
        if self.deadline() > now {
            return None;
        }
        self.in_frame = !self.in_frame;
        if self.in_frame {
            return Some(Edge::Start);
        }
        self.pixels += self.raster.frame;
        Some(Edge::End)
    }
}
