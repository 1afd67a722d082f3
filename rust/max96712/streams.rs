// SPDX-License-Identifier: GPL-2.0

//! Starting and stopping streams, and starting them again when a camera is back.
//!
//! A receiver's request is stored as what is wanted. [`Deserializer::feed`] then makes
//! one link match that, as far as its camera allows, and may be called at any time.

use super::{
    chip::PATTERN_MBPS,
    hub::Hub,
    plan::{self, Pipe, Stream},
    serializer::Pin,
    wiring::{Input, Output, StreamZero},
    Deserializer,
};
use crate::{
    linux::{
        delay::sleep,
        v4l2::{Context, Route, Source},
    },
    sen_core::log::Level,
};
use kernel::{prelude::*, time::Delta};

/// How long a sensor that has just got its clock and pins back is left alone.
const SENSOR_RECOVERY: Delta = Delta::from_millis(20);

/// The streams of one link, as masks of its sink pad's stream numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Feed {
    wanted: u64,
    /// Those that the sensor's driver has started, and on which arrival of the camera.
    running: u64,
    arrival: u32,
    /// The link has been idle while another streamed, after which it may need retraining.
    disturbed: bool,
}

impl Feed {
    pub(super) fn is_wanted(&self) -> bool {
        self.wanted != 0
    }
}

/// Returns the megabits of video a second that a link carries.
fn link_capacity(input: &Input) -> u32 {
    match input.gbps {
        3 => 2600,
        _ => 5200,
    }
}

impl Deserializer {
    pub(super) fn hub(&self) -> &Hub {
        &self.channel.chip.hub
    }

    /// Tells whether any stream is on.
    pub(super) fn is_streaming(&self) -> bool {
        self.enabled.iter().any(|&streams| streams != 0)
    }

    fn refuse(&self, error: Error, why: core::fmt::Arguments<'_>) -> Result {
        Level::Error.log(self.channel.board.device(), why);
        Err(error)
    }

    fn check_output(&self, output: &Output, needed: u32) -> Result {
        let (port, capacity) = (output.port, output.capacity());
        match needed > capacity {
            true => self.refuse(
                ENOSPC,
                fmt!("port {port} carries {capacity} Mbit/s, but its streams need {needed}"),
            ),
            false => Ok(()),
        }
    }

    /// Checks that the wanted streams fit their links, and the output on `pad`.
    fn check_bandwidth(&self, cx: Context<'_>, streams: &[Stream], pad: u32) -> Result {
        let (wiring, mut total) = (&self.hub().wiring, 0u32);
        for ((sink, input), feed) in (0..=u32::MAX).zip(&wiring.inputs).zip(self.feeds) {
            let Some(source) = cx.source(sink) else {
                continue;
            };
            let wanted = streams.iter().filter(|Stream { route, .. }| {
                (route.sink.0, route.source.0) == (sink, pad)
                    && feed.wanted & 1 << route.sink.1 != 0
            });
            let needed = wanted
                .map(|stream| stream.megabits(source, input))
                .fold(0, u32::saturating_add);
            let (name, capacity) = (input.name(), link_capacity(input));
            if needed > capacity {
                return self.refuse(
                    ENOSPC,
                    fmt!("link {name} carries {capacity} Mbit/s, but its streams need {needed}"),
                );
            }
            total = total.saturating_add(needed);
        }
        self.check_output(wiring.output(pad)?, total)
    }

    /// Notes that the receiver starts or stops the streams of `mask` on source pad `pad`, and
    /// works out what is wanted of each link. Returns a bit for each that those streams mean.
    fn want(&mut self, cx: Context<'_>, pad: u32, mask: u64, on: bool) -> Result<u32> {
        let index = self.hub().wiring.output_index(pad)?;
        let enabled = self.enabled.get_mut(index).ok_or(EINVAL)?;
        *enabled = if on {
            *enabled | mask
        } else {
            *enabled & !mask
        };
        let enabled = *enabled;
        if !self.is_streaming() {
            // The last stop must not depend on memory for the list of routes.
            self.feeds.iter_mut().for_each(|feed| feed.wanted = 0);
            return Ok(0);
        }

        let all = self.choice.mode == StreamZero::All;
        let means = |mask: u64, stream: u32| mask & (1 << stream | u64::from(all)) != 0;
        let mut inputs = 0;
        for Route { sink, source, .. } in cx.active.routes()? {
            let feed = self.feeds.get_mut(sink.0 as usize).ok_or(EINVAL)?;
            if source.0 == pad && self.pattern.is_none() {
                let wanted = u64::from(means(enabled, source.1));
                feed.wanted = feed.wanted & !(1 << sink.1) | wanted << sink.1;
                inputs |= u32::from(means(mask, source.1)) << sink.0;
            }
        }
        Ok(inputs)
    }

    pub(super) fn enable(&mut self, cx: Context<'_>, pad: u32, mask: u64) -> Result {
        if !self.is_streaming() {
            self.hub().wake_watcher();
        }
        let result = self.want(cx, pad, mask, true).and_then(|inputs| {
            // A receiver that wakes up before us gets its frames from the watcher.
            if self.channel.is_suspended() {
                return Ok(());
            }
            self.wake()?;
            match self.pattern {
                Some(_) => self.enable_pattern(cx, pad, mask),
                None => self.enable_cameras(cx, pad, inputs),
            }
        });
        if result.is_err() {
            self.disable(cx, pad, mask);
        }
        result
    }

    fn enable_pattern(&mut self, cx: Context<'_>, pad: u32, mask: u64) -> Result {
        if mask & 1 << self.pattern_stream(cx.active, pad)? == 0 {
            return self.refuse(
                EINVAL,
                fmt!("a test pattern is an output's first stream alone"),
            );
        }
        self.check_output(self.hub().wiring.output(pad)?, PATTERN_MBPS)?;
        self.update_outputs()
    }

    /// A camera that is missing starts when it comes, unless all of `inputs` are.
    fn enable_cameras(&mut self, cx: Context<'_>, pad: u32, inputs: u32) -> Result {
        self.hub().scan()?;
        let mut asked = (0..self.feeds.len()).filter(|index| inputs & 1 << index != 0);
        if !asked.clone().any(|index| self.camera(cx, index).is_some()) {
            return self.refuse(
                ENOLINK,
                fmt!("no camera is there for that stream: see the status"),
            );
        }
        self.check_bandwidth(cx, &plan::streams(cx)?, pad)?;
        self.update_outputs()?;
        asked.try_for_each(|index| self.feed(cx, index))
    }

    pub(super) fn disable(&mut self, cx: Context<'_>, pad: u32, mask: u64) {
        let noted = self.want(cx, pad, mask, false);
        if self.channel.is_suspended() {
            return;
        }
        let cameras = noted.and_then(|_| self.feed_all(cx));
        if let Err(error) = cameras.and(self.update_outputs()) {
            Level::Warning.log(
                self.channel.board.device(),
                fmt!("cannot stop cleanly: {error:?}"),
            );
            self.hub().wake_watcher();
        }
    }

    /// Runs the outputs, and the pattern or the sync pulse, while any stream is on.
    pub(super) fn update_outputs(&mut self) -> Result {
        let on = self.is_streaming();
        if self.outputs_on == Some(on) {
            return Ok(());
        }
        self.outputs_on = None;
        let hub = self.hub();
        match (self.pattern, hub.wiring.sync) {
            (Some(pattern), _) => hub.chip.set_pattern(on.then_some(pattern))?,
            (None, Some(sync)) if on => hub.chip.start_sync(sync, self.interval)?,
            (None, Some(_)) => hub.chip.stop_sync()?,
            (None, None) => (),
        }
        hub.chip.set_outputs(on)?;
        self.outputs_on = Some(on);
        Ok(())
    }

    /// Returns the sensor of a link that is up, and how often that has come up.
    fn camera<'a>(&self, cx: Context<'a>, index: usize) -> Option<(Source<'a>, u32)> {
        cx.source(index as u32).zip(self.hub().arrivals(index))
    }

    /// Feeds every link, and returns the first error.
    pub(super) fn feed_all(&mut self, cx: Context<'_>) -> Result {
        (0..self.feeds.len())
            .map(|index| self.feed(cx, index))
            .fold(Ok(()), Result::and)
    }

    fn feed(&mut self, cx: Context<'_>, index: usize) -> Result {
        let feed = *self.feeds.get(index).ok_or(EINVAL)?;
        let camera = self.camera(cx, index);
        let outlived = camera.is_some_and(|(_, arrival)| arrival != feed.arrival);
        if outlived && feed.running != 0 {
            sleep(SENSOR_RECOVERY);
        }
        self.stop_sensor(cx, index, if outlived { u64::MAX } else { !feed.wanted })?;

        let feed = *self.feeds.get(index).ok_or(EINVAL)?;
        let missing = feed.wanted & !feed.running;
        let Some((source, arrival)) = camera.filter(|_| missing != 0) else {
            return Ok(());
        };
        if feed.running == 0 {
            if feed.disturbed || self.feeds.iter().any(|other| other.running != 0) {
                self.hub().retrain(index)?;
            }
            self.open_pipe(cx, index, source)?;
        }
        let started = source.enable(missing);
        *self.feeds.get_mut(index).ok_or(EINVAL)? = Feed {
            running: if started.is_ok() {
                feed.wanted
            } else {
                feed.running
            },
            arrival,
            disturbed: false,
            ..feed
        };
        if started.is_err() && feed.running == 0 {
            self.close_pipe(index)?;
        }
        self.hub().note_start(index, started).and(started)
    }

    /// Stops those of a link's running streams that are in `mask`.
    pub(super) fn stop_sensor(&mut self, cx: Context<'_>, index: usize, mask: u64) -> Result {
        let feed = self.feeds.get_mut(index).ok_or(EINVAL)?;
        let stopping = feed.running & mask;
        if stopping == 0 {
            return Ok(());
        }
        feed.running &= !stopping;
        let last = feed.running == 0;
        // A camera that is gone cannot answer, and has stopped anyway.
        let _ = cx
            .source(index as u32)
            .map(|source| source.disable(stopping));
        if !last {
            return Ok(());
        }
        for (other, feed) in self.feeds.iter_mut().enumerate() {
            feed.disturbed |= other != index && feed.running == 0;
        }
        self.close_pipe(index)
    }

    /// Sets a link up for all its routes, since a running pipe cannot be changed.
    fn open_pipe(&self, cx: Context<'_>, index: usize, source: Source<'_>) -> Result {
        let (hub, streams) = (self.hub(), plan::streams(cx)?);
        let own = streams
            .iter()
            .filter(|stream| stream.route.sink.0 as usize == index);
        for Stream { route, format, .. } in own.clone() {
            // The link validation has not seen a camera that came after the start.
            let sent = source.format(route.sink.1)?;
            if (sent.code, sent.size) != (format.code, format.size) {
                return self.refuse(EPIPE, fmt!("pad {index} has not the format of its sensor"));
            }
        }
        let output = hub
            .wiring
            .output(own.clone().next().ok_or(EINVAL)?.route.source.0)?;
        let pipe = Pipe::new(own)?;

        hub.with_link(index, |input, link| {
            hub.serializer(input).filter(pipe.channels, pipe.types)?;
            hub.chip
                .open_pipe(input.link, output.controller, &pipe.mappings)?;
            link.feeds = Some(output.controller);
            Ok(())
        })?;
        self.follow_sync(index, true)
    }

    fn close_pipe(&self, index: usize) -> Result {
        let hub = self.hub();
        // This is remembered for a camera that cannot be told.
        let _ = self.follow_sync(index, false);
        hub.with_link(index, |input, link| {
            link.feeds = None;
            hub.chip.close_pipe(input.link)
        })
    }

    /// Puts the sync pulse on a camera's pin, or holds that high.
    fn follow_sync(&self, index: usize, follow: bool) -> Result {
        let hub = self.hub();
        let pin = hub
            .wiring
            .inputs
            .get(index)
            .and_then(|input| input.serializer.sync_pin);
        match pin.zip(hub.wiring.sync) {
            Some((pin, sync)) if follow => hub.set_pin(index, pin, Pin::Follow(sync.id)),
            Some((pin, _)) => hub.set_pin(index, pin, Pin::Output(true)),
            None => Ok(()),
        }
    }

    /// Sets the chip up again if it needs that, and restarts it if that keeps failing.
    pub(super) fn wake(&mut self) -> Result {
        let result = self.set_up_again();
        match result {
            Ok(()) => self.channel.worked(),
            Err(_) => _ = self.channel.failed(),
        }
        result
    }

    fn set_up_again(&mut self) -> Result {
        if !self.stale && !self.hub().is_intact()? {
            self.channel.count_loss();
            self.stale = true;
        }
        if self.stale {
            self.hub().start(false)?;
            (self.stale, self.outputs_on) = (false, Some(false));
        }
        Ok(())
    }
}
