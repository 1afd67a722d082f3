// SPDX-License-Identifier: GPL-2.0

//! The deserializer's state: starting and stopping streams, and starting them again when a camera is back.
//!
//! A receiver's request is stored as what is wanted. [`Deserializer::feed`] then makes
//! one link match that, as far as its camera allows, and may be called at any time.

use super::{
    chip::Chip,
    driver::Max96712,
    pattern::{self, Pattern, PATTERN_MBPS},
    plan::{self, Routing},
    routes::Choice,
    sync::FrameSync,
    wiring::{Output, StreamZero, Wiring},
};
use crate::{
    gmsl::{Hub, Pin, Start, Starter, LINKS},
    linux::{
        delay::sleep,
        pm::Wish,
        v4l2::{Context, Format, Interval, Route, Source, State},
    },
    portable::gmsl::{link_capacity, Load, Pipe, MAX_PIXEL_MHZ},
    sen_core::{log::Level, Channel},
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

    fn chip(&self) -> &Chip {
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

    fn refuse<T>(&self, error: Error, why: core::fmt::Arguments<'_>) -> Result<T> {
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
    fn check_bandwidth(&self, cx: Context<'_>, routing: &Routing<'_>, pad: u32) -> Result {
        let (hub, mut total) = (self.hub(), 0u32);
        for ((sink, input), feed) in (0..=u32::MAX).zip(&hub.inputs).zip(self.feeds) {
            let Some(source) = cx.source(sink) else {
                continue;
            };
            let wanted = routing.routes.iter().filter(|(route, _)| {
                (route.sink.0, route.source.0) == (sink, pad)
                    && feed.wanted & 1 << route.sink.1 != 0
            });
            let needed = wanted
                .map(|&(_, format)| plan::megabits(format, source, input))
                .fold(0, u32::saturating_add);
            let gbps = hub.with_link(sink as usize, |_, link| Ok(link.gbps))?;
            let (name, capacity) = (input.name(), link_capacity(gbps));
            if needed > capacity {
                return self.refuse(
                    ENOSPC,
                    fmt!("link {name} carries {capacity} Mbit/s, but its streams need {needed}"),
                );
            }
            total = total.saturating_add(needed);
        }
        self.check_output(self.wiring().output(pad)?, total)
    }

    /// Notes for the status what each camera's burst asks of its link.
    pub(super) fn weigh_links(&self, cx: Context<'_>) {
        let (hub, routing) = (self.hub(), Routing::new(cx, self.wiring()).ok());
        for (pad, input) in (0..=u32::MAX).zip(&hub.inputs) {
            let pipe = routing
                .as_ref()
                .and_then(|it| it.plan().pipe(input.link).ok());
            let burst = cx.source(pad).and_then(|it| plan::burst(it, input));
            let load = pipe
                .zip(burst)
                .map(|(pipe, burst)| Load::new(hub.mode, pipe.packing, burst));
            if let Some(link) = hub.links.lock().get_mut(pad as usize) {
                link.load = load;
            }
        }
    }

    fn warn_of_burst(&self, index: usize) -> Result {
        self.hub().with_link(index, |input, link| {
            if let Some(Load { megabits, pixel_mhz }) = link.load.filter(|it| !it.fits(link.gbps)) {
                let most = link_capacity(link.gbps);
                self.hub().log(
                    Level::Warning,
                    input,
                    fmt!("a burst of {megabits} Mbit/s at a pixel clock of {pixel_mhz} MHz is above the link's {most} or {MAX_PIXEL_MHZ}: lower the sensor's link frequency"),
                );
            }
            Ok(())
        })
    }

    /// Notes that the receiver starts or stops the streams of `mask` on source pad `pad`, and
    /// works out what is wanted of each link. Returns a bit for each that those streams mean.
    fn want(&mut self, cx: Context<'_>, pad: u32, mask: u64, on: bool) -> Result<u32> {
        let index = self.wiring().output_index(pad)?;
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
        self.check_output(self.wiring().output(pad)?, PATTERN_MBPS)?;
        self.update_outputs()
    }

    /// A camera that is missing starts when it comes, unless all of `inputs` are.
    fn enable_cameras(&mut self, cx: Context<'_>, pad: u32, inputs: u32) -> Result {
        let mut asked = (0..self.feeds.len()).filter(|index| inputs & 1 << index != 0);
        if !asked.clone().all(|index| self.hub().is_planned(index)) {
            self.hub().scan()?;
        }
        if !asked.clone().any(|index| self.camera(cx, index).is_some()) {
            return self.refuse(
                ENOLINK,
                fmt!("no camera is there for that stream: see the status"),
            );
        }
        self.check_bandwidth(cx, &Routing::new(cx, self.wiring())?, pad)?;
        self.weigh_links(cx);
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

    /// Runs the outputs that have a stream, and the pattern or the sync pulse while any has.
    pub(super) fn update_outputs(&mut self) -> Result {
        let outputs = (0..LINKS).zip(self.enabled);
        let wanted = outputs.fold(0, |all, (index, streams)| {
            all | u32::from(streams != 0) << index
        });
        let before = self.outputs_on.take();
        if wanted == 0 {
            self.hub().abandon_starts(false)?;
        }
        let (bus, on) = (&self.hub().bus, wanted != 0);
        match (self.pattern, self.wiring().sync) {
            _ if before.map(|outputs| outputs != 0) == Some(on) => (),
            (Some(pattern), _) => pattern::show(bus, on.then_some(pattern))?,
            (None, Some(sync)) if on => sync.start(bus, self.interval)?,
            (None, Some(_)) => FrameSync::stop(bus)?,
            (None, None) => (),
        }
        if before != Some(wanted) {
            self.chip().run_outputs(wanted)?;
        }
        self.outputs_on = Some(wanted);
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

    /// Tells whether a link could harm another if its camera began to send as soon as it has
    /// power, as some do.
    fn could_crowd(&self, cx: Context<'_>, routing: &Routing<'_>, index: usize) -> Option<bool> {
        let (inputs, routes) = (&self.hub().inputs, &routing.routes);
        let pad = routes
            .iter()
            .find(|it| it.0.sink.0 as usize == index)?
            .0
            .source
            .0;
        let needs =
            routes
                .iter()
                .filter(|it| it.0.source.0 == pad)
                .filter_map(|(route, format)| {
                    let input = inputs.get(route.sink.0 as usize)?;
                    Some(plan::megabits(*format, cx.source(route.sink.0)?, input))
                });
        let is_full =
            needs.fold(0, u32::saturating_add) > self.wiring().output(pad).ok()?.capacity();
        let link = inputs.get(index)?.link;
        Some(
            is_full
                || inputs
                    .iter()
                    .any(|other| routing.plan().collide(link, other.link)),
        )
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
            (self.stale, self.outputs_on) = (false, Some(0));
        }
        Ok(())
    }
}
