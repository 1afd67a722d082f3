// SPDX-License-Identifier: GPL-2.0

//! A receiver's requests to start and stop streams, which are stored as what is wanted of each
//! link.

use super::{
    pattern::{self, PATTERN_MBPS},
    state::{Deserializer, Retry},
    sync::SyncPulse,
};
use crate::{
    gmsl::LINKS,
    linux::{
        v4l2::{Context, Route},
        workarounds::receivers::StreamZero,
    },
    sen_core::log::Level,
};
use kernel::prelude::*;

impl Deserializer {
    /// Notes that the receiver starts or stops the streams of `mask` on source pad `pad`, and works
    /// out what is wanted of each link. Returns a bit for each link that feeds those streams.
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
            self.sinks
                .iter_mut()
                .for_each(|sink_streams| sink_streams.wanted = 0);
            return Ok(0);
        }

        let all = self.choice.mode == StreamZero::All;
        let means = |mask: u64, stream: u32| mask & (1 << stream | u64::from(all)) != 0;
        let mut inputs = 0;
        for Route { sink, source, .. } in cx.active.routes()? {
            let sink_streams = self.sinks.get_mut(sink.0 as usize).ok_or(EINVAL)?;
            if source.0 == pad && self.pattern.is_none() {
                let wanted = u64::from(means(enabled, source.1));
                sink_streams.wanted = sink_streams.wanted & !(1 << sink.1) | wanted << sink.1;
                inputs |= u32::from(means(mask, source.1)) << sink.0;
            }
        }
        Ok(inputs)
    }

    pub(super) fn enable(&mut self, cx: Context<'_>, pad: u32, mask: u64) -> Result {
        let result = self.want(cx, pad, mask, true).and_then(|inputs| {
            // If the receiver resumes before the deserializer, the hot-plug work starts the
            // streams.
            if self.channel.is_suspended() {
                return Ok(());
            }
            match self.pattern {
                Some(_) => self.enable_pattern(cx, pad, mask),
                None => self.enable_cameras(cx, inputs),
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
        self.links().poll()?;
        self.update_outputs()
    }

    /// Starts the cameras in the mask `inputs`, and fails if all are missing. A missing camera
    /// starts when it arrives.
    fn enable_cameras(&mut self, cx: Context<'_>, inputs: u32) -> Result {
        let mut asked = (0..self.sinks.len()).filter(|index| inputs & 1 << index != 0);
        // A link that has a pipe has been polled within the last second.
        let is_seen = |index| {
            self.links()
                .machine(index)
                .is_some_and(|it| it.want().is_some())
        };
        if !asked.clone().all(is_seen) {
            self.links().poll()?;
        }
        if !asked.any(|index| self.camera(cx, index).is_some()) {
            return self.refuse(
                ENOLINK,
                fmt!("no camera is there for that stream: see the status and the media links"),
            );
        }
        self.start_cameras(cx, inputs)
    }

    pub(super) fn disable(&mut self, cx: Context<'_>, pad: u32, mask: u64) {
        let noted = self.want(cx, pad, mask, false);
        if self.channel.is_suspended() {
            return;
        }
        let stop = |index| self.stop_unwanted(cx, index);
        let cameras = noted.and_then(|_| (0..LINKS.into()).map(stop).fold(Ok(()), Result::and));
        if let Err(error) = cameras.and(self.update_outputs()) {
            Level::Warning.log(
                self.channel.resources.device(),
                fmt!("cannot stop cleanly: {error:?}"),
            );
        }
        for sink_streams in &mut self.sinks {
            sink_streams
                .retry
                .take_if(|retry| *retry == Retry::WithRoom);
        }
        // The hot-plug work retries what has failed, and a camera that lacked bandwidth may fit
        // now.
        self.links().shared.lock().call_hotplug();
    }

    /// Runs the outputs that have a stream, and the pattern or the sync pulse while any output
    /// runs.
    #[inline(never)] // Keeps its locals off the stack of a sensor's start.
    pub(super) fn update_outputs(&mut self) -> Result {
        let outputs = (0..LINKS).zip(self.enabled);
        let wanted = outputs.fold(0, |all, (index, streams)| {
            all | u32::from(streams != 0) << index
        });
        let links = self.channel.chip.links.clone();
        if wanted == 0 {
            // A pipe that was prepared for a stream that never came would block a test pattern.
            (0..links.inputs.len()).try_for_each(|index| links.want(index, None))?;
        }
        // The worker must not set the chip up meanwhile.
        let mut shared = links.shared.lock();
        links.set_streaming(&mut shared, wanted != 0);
        let is_new = core::mem::replace(&mut self.set_up, shared.set_ups) != shared.set_ups;
        let before = if is_new { Some(0) } else { self.outputs_on };
        self.outputs_on = None;
        let (bus, on) = (&links.bus, wanted != 0);
        match (self.pattern, self.wiring().sync) {
            _ if before.map(|outputs| outputs != 0) == Some(on) => (),
            (Some(pattern), _) => pattern::show(bus, on.then_some(pattern))?,
            (None, Some(sync)) if on => sync.start(bus, self.interval)?,
            (None, Some(_)) => SyncPulse::stop(bus)?,
            (None, None) => (),
        }
        if before != Some(wanted) {
            self.chip().run_outputs(wanted)?;
        }
        self.outputs_on = Some(wanted);
        Ok(())
    }
}
