// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice of a sensor: one source pad, and a format for each mode.

mod controls;
mod exposures;
pub(crate) mod rates;

use super::{report::distinct, sensor::Sensor, Channel, Driver, Flip, Resources, Setup, SubdevOps};
use crate::linux::v4l2::{
    controls::{Change, CtrlHandler},
    Context, Endpoint, Format, FrameEntry, FrameSync, Function, Interval, Ops, Pad, Rect,
    SelectionTarget, Size, State, StreamId, Subdev, Which,
};
use crate::{
    linux::workarounds::receivers::StreamZero,
    portable::timing::{Timing, EXPOSURES},
};
use core::cell::Cell;
use exposures::{Order, ARRAY_PAD, HDR_STREAMS};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// A sensor, as V4L2 sees it.
pub(crate) struct Camera {
    channel: KBox<Channel<Sensor>>,
    /// The order of exposures that the user has chosen for HDR modes. `routed` is the order of the
    /// active routes.
    hdr_order: Order,
    routed: Cell<Order>,
    /// A bit for each stream that the receiver has started.
    enabled: u64,
}

/// Returns the format of `stream` in a mode.
fn stream_format(setup: &Setup, flip: Flip, stream: u32) -> Format {
    (setup.mode.embedded().filter(|_| stream == 1)).unwrap_or_else(|| setup.format(flip))
}

/// Gives the formats of `setup` to both ends of each stream that `state` has.
fn set_formats(state: State<'_>, setup: &Setup, flip: Flip) -> Result {
    let mut ends = (0..EXPOSURES as u32).flat_map(|stream| [(0, stream), (ARRAY_PAD, stream)]);
    ends.try_for_each(|(pad, stream)| match state.format(pad, stream) {
        Ok(_) => state.set_format(pad, stream, stream_format(setup, flip, stream)),
        Err(_) => Ok(()),
    })
}

/// Returns the period of frames of `length` lines.
fn interval(timing: &Timing, length: u32) -> Interval {
    if timing.has_lines() {
        Interval::from_micros(timing.micros(length))
    } else {
        Interval::new(100, timing.fps)
    }
}

impl Camera {
    /// Returns what the streams of the present mode carry.
    fn order(&self) -> Order {
        let mode = &self.channel.chip.settings.setup.mode;
        if mode.is_hdr() {
            self.hdr_order
        } else if mode.embedded_rows > 0 {
            exposures::EMBEDDED
        } else {
            exposures::LINEAR
        }
    }

    /// Starts the sensor, and listens for the starts of its long exposure's frames.
    fn start(&mut self) -> Result {
        let long = exposures::streams(self.order()).find(|&(_, exposure)| exposure == 0);
        if let Some((stream, _)) = long {
            self.channel.chip.updater.vd.listen(stream)?;
        }
        self.channel.base().start_stream()
    }

    /// Sets a control that is no exposure and no gain.
    #[inline(never)] // Keeps its locals off the stack of every change of exposure.
    fn reconfigure(&mut self, cx: Context<'_>, change: &Change<'_>) -> Result {
        if let Some((HDR_STREAMS, index)) = change.values().next() {
            let old = core::mem::replace(&mut self.hdr_order, exposures::order(index)?);
            return self.publish(cx).inspect_err(|_| self.hdr_order = old);
        }
        let sensor = &self.channel.chip;
        let new = controls::edit(sensor, change)?;
        let affects_others = controls::affects_others(sensor, change);
        self.channel.apply(new)?;
        if affects_others {
            self.publish(cx)
        } else {
            Ok(())
        }
    }
}

impl SubdevOps for Camera {
    type Driver = dyn Driver;
    type Helpers = ();

    fn new(dev: &Device<Bound>, driver: KBox<dyn Driver>, resources: Resources) -> Result<Self> {
        let sensor = Sensor::new(&resources, driver)?;
        Ok(Self {
            channel: Channel::new(dev, resources, sensor)?,
            hdr_order: exposures::order(exposures::BOTH)?,
            routed: Cell::new(&[]),
            enabled: 0,
        })
    }

    fn target(&mut self) -> super::Target<'_> {
        super::Target::Sensor(&mut self.channel)
    }

    fn publish(&self, cx: Context<'_>) -> Result {
        let (sensor, order) = (&self.channel.chip, self.order());
        if sensor.has_streams() && self.routed.get() != order {
            exposures::route(cx.active, order)?;
            self.routed.set(order);
        }
        if cx.active.format(0, 0) != Ok(sensor.settings.format()) {
            self.channel
                .format_watcher
                .iter()
                .for_each(|it| it.format_changed());
        }
        set_formats(cx.active, &sensor.settings.setup, sensor.settings.flip)?;
        controls::publish(sensor, cx.controls)
    }

    fn attach(_subdev: Arc<Subdev<Self>>) -> Result {
        Ok(())
    }
}

#[vtable]
impl Ops for Camera {
    const FUNCTION: Function = Function::Sensor;

    fn pads(&self) -> impl Iterator<Item = Pad> {
        let has_streams = self.channel.chip.has_streams();
        [Some(Pad::Source(0)), has_streams.then_some(Pad::Internal)]
            .into_iter()
            .flatten()
    }

    fn frame_sync(&self) -> Option<Arc<FrameSync>> {
        Some(self.channel.chip.updater.vd.frame_sync())
    }

    fn add_controls(&self, handler: &mut CtrlHandler) -> Result {
        controls::add(&self.channel.chip, handler)?;
        handler.add_placement(self.channel.resources.device())
    }

    fn try_controls(&self, change: &mut Change<'_>) -> Result {
        let sensor = &self.channel.chip;
        if let Some(mut levels) = controls::edit_levels(sensor.settings.levels, change) {
            sensor.settings.fit_levels(&mut levels);
            change.adjust(|id| controls::level(&mut levels, id).copied());
        } else {
            let new = controls::edit(sensor, change)?;
            change.adjust(|id| controls::value(&new, id));
        }
        Ok(())
    }

    fn set_controls(&mut self, cx: Context<'_>, change: &Change<'_>) -> Result {
        // V4L2 has already called `try_controls`, which brought the values into range.
        match controls::edit_levels(self.channel.chip.settings.levels, change) {
            Some(levels) => self.channel.set_levels(levels),
            None => self.reconfigure(cx, change),
        }
    }

    fn init_state(&self, state: State<'_>) -> Result {
        let sensor = &self.channel.chip;
        if sensor.has_streams() {
            exposures::route(state, self.order())?;
        }
        let first = sensor.link.setups.first().ok_or(EINVAL)?;
        set_formats(state, first, sensor.settings.flip)
    }

    fn bus_code(&self, _state: State<'_>, (_, stream): StreamId, index: usize) -> Option<u32> {
        let sensor = &self.channel.chip;
        let code = |setup: &Arc<Setup>| stream_format(setup, sensor.settings.flip, stream).code;
        distinct(sensor.formats().map(code)).nth(index)
    }

    fn frame_size(&self, code: u32, index: usize) -> Option<Size> {
        let sensor = &self.channel.chip;
        let of_mode = |setup: &Arc<Setup>| [Some(sensor.format_of(setup)), setup.mode.embedded()];
        let formats = sensor.formats().flat_map(of_mode).flatten();
        distinct(formats.filter(|it| it.code == code).map(|it| it.size)).nth(index)
    }

    fn set_format(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        (_, stream): StreamId,
        wanted: Format,
    ) -> Result {
        let mut new = self.channel.chip.settings.clone();
        if stream == 1 && new.setup.mode.embedded_rows > 0 {
            return Ok(());
        }
        let setup = self.channel.chip.nearest(wanted, new.setup.mode.is_hdr())?;
        if which == Which::Try {
            return set_formats(state, &setup, new.flip);
        }
        new.set_mode(setup);
        self.channel.apply(new)?;
        self.publish(cx)
    }

    fn selection(&self, state: State<'_>, pad: u32, target: SelectionTarget) -> Result<Rect> {
        if pad == ARRAY_PAD {
            return Err(EINVAL);
        }
        let sensor = &self.channel.chip;
        let (info, hdr) = (sensor.settings.info(), sensor.settings.setup.mode.is_hdr());
        Ok(match target {
            SelectionTarget::NativeSize
            | SelectionTarget::CropBounds
            | SelectionTarget::CropDefault => Rect::new(0, 0, info.array.width, info.array.height),
            SelectionTarget::Crop => sensor.nearest(state.format(0, 0)?, hdr)?.mode.crop,
        })
    }

    /// Where the blanking controls give the frame rate, the interval is reported only to a receiver
    /// that cannot do without it.
    fn interval(&self, cx: Context<'_>, at: StreamId) -> Result<Interval> {
        let settings = &self.channel.chip.settings;
        if settings.timing().has_lines() && (!cx.receiver().needs_sensor || at != (0, 0)) {
            return Err(ENOIOCTLCMD);
        }
        Ok(interval(settings.timing(), settings.frame_length))
    }

    fn nth_interval(
        &self,
        cx: Context<'_>,
        at: StreamId,
        format: Format,
        index: usize,
    ) -> Result<Interval> {
        self.interval(cx, at)?;
        let sensor = &self.channel.chip;
        let setup = sensor.nearest(format, sensor.settings.setup.mode.is_hdr())?;
        let timing = &setup.mode.timing;
        interval(timing, timing.frame_length).as_only_one(index)
    }

    fn adopt_habits(&mut self, cx: Context<'_>) -> Result {
        let item = match cx.receiver().stream_zero {
            StreamZero::Only => exposures::LONG_ALONE,
            StreamZero::First | StreamZero::All => exposures::BOTH,
        };
        self.hdr_order = exposures::order(item)?;
        cx.controls.set_default(HDR_STREAMS, item)?;
        self.publish(cx)
    }

    fn frame_desc(
        &self,
        cx: Context<'_>,
        _pad: u32,
        add: &mut dyn FnMut(FrameEntry) -> Result,
    ) -> Result {
        let settings = &self.channel.chip.settings;
        let is_hdr = settings.setup.mode.is_hdr();
        let takes_embedded = cx.receiver().stream_zero != StreamZero::Only;
        let streams = exposures::streams(self.order());
        let mut described = streams.filter(|&(stream, _)| stream == 0 || is_hdr || takes_embedded);
        described.try_for_each(|(stream, exposure)| {
            add(FrameEntry {
                stream,
                virtual_channel: if is_hdr { exposure } else { 0 },
                ..FrameEntry::plain(stream_format(&settings.setup, settings.flip, stream).code)?
            })
        })
    }

    fn bus_config(&self, _pad: u32) -> Result<(&Endpoint, u64)> {
        let sensor = &self.channel.chip;
        Ok((&sensor.link.endpoint, sensor.settings.setup.link_hz.into()))
    }

    /// The sensor sends all its exposures while any stream is on.
    fn enable_streams(&mut self, cx: Context<'_>, _pad: u32, streams: u64) -> Result {
        if self.enabled == 0 {
            self.start()
                .inspect_err(|_| self.channel.chip.updater.vd.stop_listening())?;
            controls::set_streaming(&self.channel.chip, cx.controls, true);
        }
        self.enabled |= streams;
        Ok(())
    }

    fn disable_streams(&mut self, cx: Context<'_>, _pad: u32, streams: u64) {
        self.enabled &= !streams;
        if self.enabled == 0 {
            self.channel.base().stop_stream();
            self.channel.chip.updater.vd.stop_listening();
            controls::set_streaming(&self.channel.chip, cx.controls, false);
        }
    }

    fn log_status(&mut self) -> Result {
        self.target().log_status()
    }
}
