// SPDX-License-Identifier: GPL-2.0

//! Making each link do what is wanted of it, as far as its camera allows.
//!
//! That may be done at any time, which is how a stream starts again when its camera is back.

use super::{
    plan::{self, Routing},
    state::{Deserializer, Feed},
};
use crate::{
    gmsl::{Pin, Start},
    linux::{
        delay::sleep,
        pm::Wish,
        v4l2::{Context, Source},
    },
    portable::gmsl::Pipe,
};
use kernel::{prelude::*, time::Delta};

/// How long a sensor that has just got its clock and pins back is left alone.
const SENSOR_RECOVERY: Delta = Delta::from_millis(20);

impl Deserializer {
    /// Returns the sensor of a link that is up, and how often that has come up.
    pub(super) fn camera<'a>(&self, cx: Context<'a>, index: usize) -> Option<(Source<'a>, u32)> {
        cx.source(index as u32).zip(self.hub().arrivals(index))
    }

    /// Feeds every link, and returns the first error.
    pub(super) fn feed_all(&mut self, cx: Context<'_>) -> Result {
        (0..self.feeds.len())
            .map(|index| self.feed(cx, index))
            .fold(Ok(()), Result::and)
    }

    pub(super) fn feed(&mut self, cx: Context<'_>, index: usize) -> Result {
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
        let _power = match feed.running {
            0 => self
                .prepare(cx, index, source)
                .inspect_err(|_| _ = self.close_pipe(index))?,
            _ => None,
        };
        let started = source.enable(missing);
        *self.feeds.get_mut(index).ok_or(EINVAL)? = Feed {
            running: if started.is_ok() {
                feed.wanted
            } else {
                feed.running
            },
            arrival,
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
        self.close_pipe(index)
    }

    /// Returns a link's pipe for all its routes, since a running pipe cannot be changed.
    fn pipe(&self, routing: &Routing<'_>, index: usize, source: Source<'_>) -> Result<Pipe> {
        let (hub, plan) = (self.hub(), routing.plan());
        let input = hub.inputs.get(index).ok_or(EINVAL)?;
        let name = input.name();
        for (route, format) in routing
            .routes
            .iter()
            .filter(|it| it.0.sink.0 as usize == index)
        {
            // The link validation has not seen a camera that came after the start.
            let sent = source.format(route.sink.1)?;
            if (sent.code, sent.size) != (format.code, format.size) {
                return self.refuse(EPIPE, fmt!("pad {index} has not the format of its sensor"));
            }
        }
        let pipe = (plan.pipe(input.link))
            .or_else(|why| self.refuse(plan::error_of(why), format_args!("link {name}: {why}")))?;

        for (other, link) in hub.inputs.iter().zip(hub.links.lock().iter()) {
            let Some(running) = link.running.filter(|it| it.controller == pipe.controller) else {
                continue;
            };
            let why = if plan.collide(input.link, other.link) {
                "has the same virtual channel, which tunnel mode cannot change"
            } else if plan.pipe(other.link).map(|it| it.packing) != Ok(running.packing) {
                "doubles its pixels in a way that these formats do not allow"
            } else {
                continue;
            };
            return self.refuse(EBUSY, fmt!("link {name}: link {} {why}", other.name()));
        }
        Ok(pipe)
    }

    /// Gets a link ready for its sensor. The result keeps the sensor's power until it runs.
    ///
    /// The first to start has the other routed links get ready in the background, as they are
    /// likely to follow. What is wrong with one of them shows if it is asked for.
    fn prepare(&self, cx: Context<'_>, index: usize, source: Source<'_>) -> Result<Option<Wish>> {
        let (hub, routing) = (self.hub(), Routing::new(cx, self.wiring())?);
        let is_first = self.feeds.iter().all(|feed| feed.running == 0);
        let start = |pipe, source: Source<'_>, beside: bool| Start {
            pipe,
            retrain: beside && self.wiring().resets_links,
            sensor: source.device(),
        };
        let pipe = self.pipe(&routing, index, source)?;
        hub.plan(index, start(pipe, source, !is_first))?;
        self.warn_of_burst(index)?;

        for (other, input) in hub
            .inputs
            .iter()
            .enumerate()
            .filter(|it| is_first && it.0 != index)
        {
            let is_harmless = self.could_crowd(cx, &routing, other) == Some(false);
            let pipe = routing.plan().pipe(input.link).ok().filter(|_| is_harmless);
            if let Some((pipe, (source, _))) = pipe.zip(self.camera(cx, other)) {
                hub.plan(other, start(pipe, source, true))?;
            }
        }
        if is_first {
            self.starter.go();
        }
        let power = hub.make_ready(index)?;
        self.follow_sync(index, true).and(Ok(power))
    }

    fn close_pipe(&self, index: usize) -> Result {
        // This is remembered for a camera that cannot be told.
        let _ = self.follow_sync(index, false);
        self.hub().close_pipe(index)
    }

    /// Puts the sync pulse on a camera's pin, or holds that high.
    fn follow_sync(&self, index: usize, follow: bool) -> Result {
        let hub = self.hub();
        let pin = hub
            .inputs
            .get(index)
            .and_then(|input| input.serializer.sync_pin);
        match pin.zip(self.wiring().sync) {
            Some((pin, sync)) if follow => hub.set_pin(index, pin, Pin::Follow(sync.id)),
            Some((pin, _)) => hub.set_pin(index, pin, Pin::Output(true)),
            None => Ok(()),
        }
    }
}
