// SPDX-License-Identifier: GPL-2.0

//! What the deserializer's subdevice remembers.

use super::{
    chip::DeserializerChip, driver::Max96712, pattern::Pattern, routes::Choice, wiring::Wiring,
};
use crate::{
    gmsl::{Links, LINKS},
    linux::v4l2::{Format, Interval, State},
    portable::{backoff::Millis, gmsl::Pipe},
    sen_core::{log::Level, Channel, Watch},
};
use kernel::prelude::*;

/// The streams of one link, as masks of its sink pad's stream numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct SinkStreams {
    pub(super) wanted: u64,
    /// The streams that the sensor's driver has started. `pipe` is the pipe that carries them.
    pub(super) running: u64,
    pub(super) pipe: Option<Pipe>,
    /// On which arrival of the camera the streams were last started, or failed to start.
    pub(super) arrival: u32,
    /// The camera's video has stopped at some time during this stream.
    pub(super) went_dark: bool,
    pub(super) retry: Option<Retry>,
}

/// When a start that has failed is tried again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Retry {
    /// At a time, which ends a pause of so many milliseconds.
    At(Millis, u32),
    /// When another stream has stopped, and so left room on the output.
    WithRoom,
}

impl SinkStreams {
    pub(super) fn is_wanted(&self) -> bool {
        self.wanted != 0
    }
}

/// The deserializer, as V4L2 sees it.
pub(crate) struct Deserializer {
    /// The links' worker. It is dropped before the channel, which switches the chip off.
    pub(super) _worker: Watch,
    pub(super) channel: KBox<Channel<Max96712>>,
    /// The streams of each link, by the index of the input.
    pub(super) sinks: [SinkStreams; LINKS as usize],
    /// The streams that the receiver has started, by the index of the output.
    pub(super) enabled: [u64; LINKS as usize],
    pub(super) choice: Choice,
    /// The format that each link's sensor had when its pad last took it.
    pub(super) followed: KBox<[Option<Format>; LINKS as usize]>,
    pub(super) pattern: Option<Pattern>,
    /// The test pattern's format, under the code for RGB that was last set.
    pub(super) pattern_format: Format,
    /// A bit for each output that runs, or `None` while a failure has left that unknown.
    pub(super) outputs_on: Option<u32>,
    /// The count of the chip's set-ups at which `outputs_on` was recorded.
    pub(super) set_up: u32,
    /// The period of the internal sync pulse, and whether anybody has chosen it yet.
    pub(super) interval: Interval,
    pub(super) interval_chosen: bool,
}

impl Deserializer {
    pub(super) fn links(&self) -> &Links {
        &self.channel.chip.links
    }

    pub(super) fn chip(&self) -> &DeserializerChip {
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
        Level::Error.log(self.channel.resources.device(), why);
        Err(error)
    }
}
