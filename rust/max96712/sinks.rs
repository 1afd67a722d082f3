// SPDX-License-Identifier: GPL-2.0

//! Starting and stopping the sensors, as far as their cameras allow.
//!
//! A stream-on and a camera that comes back under a stream take the same path, with the same
//! checks.

use super::{
    plan::{self, interval_of, Routing},
    state::{Deserializer, Retry, SinkStreams},
};
use crate::{
    gmsl::{Pin, LINKS},
    linux::{
        delay::{now_ms, sleep},
        i2c::is_nack,
        pm,
        v4l2::{Context, Source},
    },
    portable::{
        backoff::{after, until},
        gmsl::{
            link::{LinkEvent, Want, POLL_MS},
            Pipe,
        },
    },
    sen_core::{log::Level, probe::with_channel},
};
use kernel::{prelude::*, time::Delta};

/// How long a sensor that has just got its clock and pins back is left alone.
const SENSOR_RECOVERY: Delta = Delta::from_millis(20);

/// How long a link stays ready for a stream-on that does not come.
const READY_MS: u32 = 1000;

/// The longest pause between starts of a sensor that this module drives. Another driver logs each
/// failure, so its pause doubles without a limit.
const LONGEST_PAUSE_MS: u32 = 1000;

/// The lowest frame rate at which a camera is monitored. Slower video may seem to have stopped
/// between two frames.
const LEAST_WATCHED_FPS: u32 = 5;

impl Deserializer {
    /// Returns the sensor of a link that is up and not ruled out, and how often the link has come
    /// up.
    pub(super) fn camera<'a>(&self, cx: Context<'a>, index: usize) -> Option<(Source<'a>, u32)> {
        let source = cx
            .source(index as u32)
            .filter(|_| self.choice.is_linked(self.wiring(), index as u32));
        source.zip(self.links().arrivals(index))
    }

    /// Restarts the streams whose cameras have come back or have stopped sending.
    ///
    /// Returns in how many milliseconds to call again.
    pub(super) fn mend_streams(&mut self, cx: Context<'_>) -> Option<u32> {
        let outputs = self.update_outputs().is_err().then_some(POLL_MS);
        let sinks = (0..self.sinks.len()).filter_map(|index| self.mend_stream(cx, index));
        Iterator::chain(sinks, outputs).min()
    }

    fn mend_stream(&mut self, cx: Context<'_>, index: usize) -> Option<u32> {
        let ((source, arrival), sink_streams) = (self.camera(cx, index)?, *self.sinks.get(index)?);
        let (is_back, is_dark) = (arrival != sink_streams.arrival, self.is_dark(index, source));
        if is_dark {
            let why = "its sensor has stopped sending, and is started again";
            (self.links()).log(
                Level::Warning,
                self.links().inputs.get(index)?,
                fmt!("{why}"),
            );
            self.sinks.get_mut(index)?.went_dark = true;
            // If the stop fails, the start below sets the sensor up from scratch anyway.
            let _ = self.stop_sensor(cx, index, u64::MAX);
        } else if !is_back {
            match sink_streams.retry {
                Some(Retry::At(time, _)) if time > now_ms() => return Some(until(now_ms(), time)),
                Some(Retry::WithRoom) => return None,
                _ => (),
            }
        }
        // A receiver may have stopped streams while the system slept.
        let started =
            (self.stop_unwanted(cx, index)).and_then(|()| self.start_cameras(cx, 1 << index));
        let is_ours = || {
            source
                .device()
                .is_some_and(|dev| with_channel(&dev, |_| ()).is_some())
        };
        let pause_ms = match sink_streams.retry {
            Some(Retry::At(_, ms)) if is_ours() => ms.saturating_mul(2).min(LONGEST_PAUSE_MS),
            Some(Retry::At(_, ms)) => ms.saturating_mul(2),
            _ => POLL_MS,
        };
        let retry = started.err().map(|error| match error {
            ENOSPC => Retry::WithRoom,
            _ => Retry::At(after(now_ms(), pause_ms), pause_ms),
        });
        self.sinks.get_mut(index)?.retry = retry;
        matches!(retry, Some(Retry::At(..))).then_some(pause_ms)
    }

    /// Tells whether a camera's video has stopped although frames are due.
    fn is_dark(&self, index: usize, source: Source<'_>) -> bool {
        let is_paused = |dev| with_channel(dev, |channel| channel.is_paused()) == Some(true);
        self.links().machine(index).is_some_and(|it| it.is_dark())
            && !self.is_triggered(index)
            && interval_of(source)
                .is_some_and(|it| it.denominator / LEAST_WATCHED_FPS >= it.numerator)
            && !source.device().as_deref().is_some_and(is_paused)
    }

    fn is_triggered(&self, index: usize) -> bool {
        let input = self.links().inputs.get(index);
        input.is_some_and(|input| input.serializer.takes_a_pulse())
    }

    /// Starts the wanted streams of the cameras in the mask `asked` that are there.
    pub(super) fn start_cameras(&mut self, cx: Context<'_>, asked: u32) -> Result {
        let mut starting = 0;
        for index in (0..self.sinks.len()).filter(|index| asked & 1 << index != 0) {
            let Some((_, arrival)) = self.camera(cx, index) else {
                continue;
            };
            let sink_streams = self.sinks.get_mut(index).ok_or(EINVAL)?;
            if core::mem::replace(&mut sink_streams.arrival, arrival) != arrival
                && sink_streams.running != 0
            {
                sleep(SENSOR_RECOVERY);
                self.stop_sensor(cx, index, u64::MAX)?;
            }
            let SinkStreams {
                wanted, running, ..
            } = self.sinks.get(index).ok_or(EINVAL)?;
            starting |= u32::from(wanted & !running != 0) << index;
        }
        if starting == 0 {
            return Ok(());
        }
        self.check_bandwidth(cx, starting)?;
        self.weigh_links(cx);
        self.update_outputs()?;
        let mut starting = (0..self.sinks.len()).filter(|index| starting & 1 << index != 0);
        starting.try_for_each(|index| self.start_sensor(cx, index))
    }

    fn start_sensor(&mut self, cx: Context<'_>, index: usize) -> Result {
        let (source, sink_streams) = (
            cx.source(index as u32).ok_or(ENOLINK)?,
            *self.sinks.get(index).ok_or(EINVAL)?,
        );
        let pipe = sink_streams
            .pipe
            .map_or_else(|| self.prepare(cx, index, source), Ok);
        let started = pipe.and_then(|pipe| {
            let is_triggered = self.is_triggered(index);
            if let Some(dev) = source.device() {
                with_channel(&dev, |channel| channel.triggered = is_triggered);
            }
            let started = source.enable(sink_streams.wanted & !sink_streams.running);
            // Some sensors have no reset but that of the whole camera.
            if started.is_ok() || started.is_err_and(is_nack) {
                self.links()
                    .post(&mut [(index, LinkEvent::SensorStarted(started.is_ok()))].into_iter());
            }
            started.map(|()| pipe)
        });
        match started {
            Ok(pipe) => {
                let sink_streams = self.sinks.get_mut(index).ok_or(EINVAL)?;
                (sink_streams.running, sink_streams.pipe, sink_streams.retry) =
                    (sink_streams.wanted, Some(pipe), None);
            }
            // The worker closes the pipe later if it cannot now.
            Err(_) if sink_streams.running == 0 => _ = self.close_pipe(index),
            Err(_) => (),
        }
        started.map(drop)
    }

    /// Stops those of a link's streams that are no longer wanted.
    pub(super) fn stop_unwanted(&mut self, cx: Context<'_>, index: usize) -> Result {
        let sink_streams = self.sinks.get_mut(index).ok_or(EINVAL)?;
        if !sink_streams.is_wanted() {
            (sink_streams.went_dark, sink_streams.retry) = (false, None);
        }
        let unwanted = !sink_streams.wanted;
        self.stop_sensor(cx, index, unwanted)
    }

    /// Stops those of a link's running streams that are in `mask`.
    pub(super) fn stop_sensor(&mut self, cx: Context<'_>, index: usize, mask: u64) -> Result {
        let sink_streams = self.sinks.get_mut(index).ok_or(EINVAL)?;
        let stopping = sink_streams.running & mask;
        if stopping == 0 {
            return Ok(());
        }
        sink_streams.running &= !stopping;
        sink_streams.pipe = sink_streams.pipe.filter(|_| sink_streams.running != 0);
        let last = sink_streams.running == 0;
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
        let (links, plan) = (self.links(), routing.plan());
        let input = links.inputs.get(index).ok_or(EINVAL)?;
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

        for (other, sink_streams) in links.inputs.iter().zip(&self.sinks) {
            let Some(running) = sink_streams
                .pipe
                .filter(|it| it.controller == pipe.controller)
            else {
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

    /// Gets a link ready for its sensor, and returns its pipe.
    ///
    /// When the first link starts, the other routed links are prepared in the background, as they
    /// are likely to follow. When another starts, the prepared links' sensors are powered. An error
    /// on one of those links is reported only if its stream is started.
    fn prepare(&self, cx: Context<'_>, index: usize, source: Source<'_>) -> Result<Pipe> {
        let (links, routing) = (self.links(), Routing::new(cx, self.wiring())?);
        let is_first = self
            .sinks
            .iter()
            .all(|sink_streams| sink_streams.running == 0);
        let want = Want {
            pipe: self.pipe(&routing, index, source)?,
            reset: !is_first && self.wiring().resets_links,
            expires: None,
            had_video: self
                .sinks
                .get(index)
                .is_some_and(|sink_streams| sink_streams.went_dark),
        };
        self.warn_of_burst(index)?;
        links.want(index, Some(want))?;

        let mut ahead = [None; LINKS as usize];
        for ((other, input), slot) in links.inputs.iter().enumerate().zip(&mut ahead) {
            let Some((source, _)) = self.camera(cx, other).filter(|_| other != index) else {
                continue;
            };
            let is_ready = links
                .machine(other)
                .is_some_and(|it| it.want().is_some() && it.has_its_pipe());
            if is_first && self.could_crowd(cx, &routing, other) == Some(false) {
                *slot = routing.plan().pipe(input.link).ok().map(|pipe| Want {
                    pipe,
                    reset: self.wiring().resets_links,
                    expires: Some(after(now_ms(), READY_MS)),
                    had_video: false,
                });
            } else if let (Some(dev), true) = (source.device(), is_ready) {
                pm::wake_ahead(&dev);
            }
        }
        let ahead = ahead
            .into_iter()
            .enumerate()
            .filter(|(_, want)| want.is_some());
        links.post(&mut ahead.map(|(other, want)| (other, LinkEvent::Wanted(want))));
        self.follow_sync(index, true).map(|()| want.pipe)
    }

    fn close_pipe(&self, index: usize) -> Result {
        // If the camera is unreachable, the pin's setting is written when it returns.
        let _ = self.follow_sync(index, false);
        self.links().want(index, None)
    }

    /// Puts the sync pulse on a camera's pin, or holds that high.
    fn follow_sync(&self, index: usize, follow: bool) -> Result {
        let links = self.links();
        let pin = links
            .inputs
            .get(index)
            .and_then(|input| input.serializer.sync_pin);
        match pin.zip(self.wiring().sync) {
            Some((pin, sync)) if follow => links.set_pin(index, pin, Pin::Follow(sync.id)),
            Some((pin, _)) => links.set_pin(index, pin, Pin::Output(true)),
            None => Ok(()),
        }
    }
}
