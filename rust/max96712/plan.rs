// SPDX-License-Identifier: GPL-2.0

//! The active routes and their sensors' figures, as the planner in `portable` takes them.

use super::wiring::Wiring;
use crate::{
    gmsl::Input,
    linux::v4l2::{code, controls::id, Context, Format, FrameEntry, Interval, Route, Source},
    portable::{
        gmsl::{Plan, RouteError, Stream},
        math::{div, mul},
    },
};
use kernel::prelude::*;

pub(super) const MEGA: u32 = 1_000_000;

/// Returns the error that stands for `refusal`.
pub(super) fn error_of(refusal: RouteError) -> Error {
    match refusal {
        RouteError::Channels | RouteError::Types => E2BIG,
        RouteError::Widths | RouteError::Neighbour | RouteError::Unrouted => EINVAL,
    }
}

/// Returns the time of a frame of `source`, if its driver tells.
pub(super) fn interval_of(source: Source<'_>) -> Option<Interval> {
    source.interval().or_else(|| {
        let size = source.format(0).ok()?.size;
        let total =
            |side: u32, blanking| side.checked_add(source.control(blanking)?.try_into().ok()?);
        let pixels = mul(
            total(size.width, id::HBLANK)?,
            total(size.height, id::VBLANK)?,
        );
        let rate = source.control(id::PIXEL_RATE)?;
        Some(Interval::new(
            pixels.try_into().ok()?,
            rate.try_into().ok()?,
        ))
    })
}

/// Returns the megabits a second that a camera's lanes carry, if its sensor's driver tells.
pub(super) fn burst(source: Source<'_>, input: &Input) -> Option<u32> {
    let lanes = u64::from(input.serializer.input.lanes()) << 1;
    Some(div(
        source.link_frequency()?.saturating_mul(lanes),
        MEGA.into(),
    ))
}

/// Returns the megabits a second that `format` needs while a row is sent, or 0 if its
/// sensor's driver does not tell.
///
/// The chip buffers rows and not frames, so blanking between frames is no help.
pub(super) fn megabits(format: Format, source: Source<'_>, input: &Input) -> u32 {
    // Embedded data comes between the frames.
    let csi2 = code::csi2(format.code).filter(|it| it.code != code::META8);
    let (size, bits) = (format.size, csi2.map_or(0, |it| it.bits));
    let row = mul(size.width, bits);
    let by_controls = || {
        let line = source
            .control(id::HBLANK)?
            .saturating_add(size.width.into());
        Some(div(
            row.saturating_mul(source.control(id::PIXEL_RATE)?),
            line.saturating_mul(MEGA.into()),
        ))
    };
    let by_interval = || {
        let interval = source.interval()?;
        let bits = row.saturating_mul(mul(size.height, interval.denominator));
        Some(div(bits, mul(interval.numerator, MEGA)))
    };
    // A sensor whose lines are less than rows cannot send more than its lanes carry.
    let needed = by_controls().or_else(by_interval).unwrap_or(0);
    needed.min(burst(source, input).unwrap_or(u32::MAX))
}

/// The active routes, each with its format and with what arrives on it.
pub(super) struct Routing<'a> {
    wiring: &'a Wiring,
    pub(super) routes: KVec<(Route, Format)>,
    streams: KVec<Stream>,
}

impl<'a> Routing<'a> {
    pub(super) fn new(cx: Context<'_>, wiring: &'a Wiring) -> Result<Self> {
        let (mut routes, mut streams) = (KVec::new(), KVec::new());
        for route in cx.active.routes()? {
            let (pad, number) = route.sink;
            let format = cx.active.format(pad, number)?;
            let described = cx.source(pad).and_then(|source| source.frame_entry(number));
            let arrives = described.map_or_else(|| FrameEntry::plain(format.code), Ok)?;
            let stream = Stream {
                link: wiring.sinks.get(pad as usize).ok_or(EINVAL)?.link,
                controller: wiring.output(route.source.0)?.controller,
                channel: arrives.virtual_channel,
                data_type: arrives.data_type,
            };
            routes.push((route, format), GFP_KERNEL)?;
            streams.push(stream, GFP_KERNEL)?;
        }
        Ok(Self {
            wiring,
            routes,
            streams,
        })
    }

    pub(super) fn plan(&self) -> Plan<'_> {
        Plan {
            mode: self.wiring.mode,
            streams: &self.streams,
        }
    }

    /// Returns how each stream of source pad `pad` leaves.
    pub(super) fn leaving(&self, pad: u32) -> impl Iterator<Item = Result<FrameEntry>> + '_ {
        let all = self.routes.iter().zip(&self.streams);
        let own = all.filter(move |((route, _), _)| route.source.0 == pad);
        own.map(|((route, format), stream)| {
            Ok(FrameEntry {
                stream: route.source.1,
                code: format.code,
                virtual_channel: self.plan().channel(stream).map_err(error_of)?,
                data_type: stream.data_type,
            })
        })
    }
}
