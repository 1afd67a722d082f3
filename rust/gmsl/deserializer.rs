// SPDX-License-Identifier: GPL-2.0

//! What the link logic needs of a deserializer chip.

use crate::portable::gmsl::Pipe;
use kernel::prelude::*;

/// The most links of a deserializer. Link N feeds pipe N.
pub(crate) const LINKS: u8 = 4;

/// The errors of a link since its counters were last read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Faults {
    pub(crate) decode: u32,
    pub(crate) idle: u32,
    pub(crate) overflows: u32,
    /// The pipe has seen a packet out of sequence, or a line with a wrong checksum.
    pub(crate) pipe: u32,
}

/// The registers of a deserializer. A `u32` of links has a bit for each.
pub(crate) trait DeserializerOps: Send + Sync {
    /// Checks that the chip answers with its ID.
    fn check_id(&self) -> Result;

    /// Brings the chip to its power-on values.
    fn reset(&self) -> Result;

    /// Sets up a chip that has its power-on values. Each link with a rate in `gbps` trains at that
    /// rate, closed to the host's I2C. Everything else is off.
    fn init(&self, gbps: [Option<u8>; LINKS as usize]) -> Result;

    /// Tells whether the chip still has a setting of [`Self::init`] that nothing else changes.
    fn is_initialised(&self) -> Result<bool>;

    /// Has a link train at another rate.
    fn set_rate(&self, link: u8, gbps: u8) -> Result;

    /// Returns those of `links` that are locked.
    fn locked_links(&self, links: u32) -> Result<u32>;

    /// Has `links` train again.
    fn reset_links(&self, links: u32) -> Result;

    /// Lets the host's I2C through to `links`, and to no other.
    fn open_links(&self, links: u32) -> Result;

    /// Switches a link's pipe on. `repack` says that its packing may have changed.
    fn open_pipe(&self, link: u8, pipe: &Pipe, repack: bool) -> Result;

    fn close_pipe(&self, link: u8) -> Result;

    fn has_video_lock(&self, link: u8) -> Result<bool>;

    /// Adds the new faults of `links` to `faults`, by link.
    fn take_faults(&self, links: u32, faults: &mut [Faults; LINKS as usize]) -> Result;
}
