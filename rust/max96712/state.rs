// SPDX-License-Identifier: GPL-2.0

//! What the deserializer's subdevice remembers, and setting a chip up again that has forgotten it.

use super::{chip::Chip, driver::Max96712, pattern::Pattern, routes::Choice, wiring::Wiring};
use crate::{
    gmsl::{Hub, Starter, LINKS},
    linux::v4l2::{Format, Interval, State},
    sen_core::{log::Level, Channel},
};
use kernel::prelude::*;

/// The streams of one link, as masks of its sink pad's stream numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Feed {
    pub(super) wanted: u64,
    /// Those that the sensor's driver has started, and on which arrival of the camera.
    pub(super) running: u64,
    pub(super) arrival: u32,
}

impl Feed {
    pub(super) fn is_wanted(&self) -> bool {
        self.wanted != 0
    }
}

/// The deserializer, as V4L2 sees it.
pub(crate) struct Deserializer {
    /// It goes before the channel, which switches the chip off.
    pub(super) starter: Starter,
    pub(super) channel: KBox<Channel<Max96712>>,
    /// By the index of the input.
    pub(super) feeds: [Feed; LINKS as usize],
    /// The streams that the receiver has started, by the index of the output.
    pub(super) enabled: [u64; LINKS as usize],
    pub(super) choice: Choice,
    pub(super) pattern: Option<Pattern>,
    /// Its format, under the code for RGB that was last set.
    pub(super) pattern_format: Format,
    /// A bit for each output that runs, or `None` while a failure has left that unknown.
    pub(super) outputs_on: Option<u32>,
    /// The period of the internal sync pulse, and whether anybody has chosen it yet.
    pub(super) interval: Interval,
    pub(super) interval_chosen: bool,
    /// The chip has to be set up again: the system has slept, or the chip has restarted.
    pub(super) stale: bool,
}

impl Deserializer {
    pub(super) fn hub(&self) -> &Hub {
        &self.channel.chip.hub
    }

    pub(super) fn chip(&self) -> &Chip {
        &self.channel.chip.chip
    }

    pub(super) fn wiring(&self) -> &Wiring {
        &self.chip().wiring
    }

    /// Returns the stream of source pad `pad` that a test pattern replaces: its first.
    pub(super) fn pattern_stream(&self, state: State<'_>, pad: u32) -> Result<u32> {
        let routes = state.routes()?;
        Ok(routes
            .iter()
            .find(|route| route.source.0 == pad)
            .map_or(0, |route| route.source.1))
    }

    /// Tells whether any stream is on.
    pub(super) fn is_streaming(&self) -> bool {
        self.enabled.iter().any(|&streams| streams != 0)
    }

    pub(super) fn refuse<T>(&self, error: Error, why: core::fmt::Arguments<'_>) -> Result<T> {
        Level::Error.log(self.channel.board.device(), why);
        Err(error)
    }

    /// Sets the chip up again if it needs that, and restarts it if that keeps failing.
    pub(super) fn wake(&mut self) -> Result {
        let result = self.set_up_again();
        match result {
            Ok(()) => <Channel>::worked(&mut *self.channel),
            Err(_) => _ = <Channel>::failed(&mut *self.channel),
        }
        result
    }

    fn set_up_again(&mut self) -> Result {
        if !self.stale && !self.hub().is_intact()? {
            <Channel>::count_loss(&mut *self.channel);
            self.stale = true;
        }
        if self.stale {
            self.hub().start(false)?;
            (self.stale, self.outputs_on) = (false, Some(0));
        }
        Ok(())
    }
}
