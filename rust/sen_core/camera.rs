// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice of a raw sensor: one source pad, and a format for each mode.

mod controls;
mod exposures;
pub(crate) mod rates;

use super::{report::distinct, sensor::Sensor, Board, Channel, Driver, Front};
use crate::linux::v4l2::{
    controls::{Change, Handler},
    Context, Endpoint, Format, FrameEntry, FrameSync, Function, Interval, Ops, Pad, Rect, Size,
    State, StreamId, Subdev, Target, Which,
};
use crate::{linux::workarounds::receivers::StreamZero, portable::timing::EXPOSURES};
use core::cell::Cell;
use exposures::{Order, ARRAY_PAD, HDR_STREAMS};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// A raw sensor, as V4L2 sees it.
pub(crate) struct Camera {
    channel: KBox<Channel<Sensor>>,
    /// What the user has chosen for HDR modes, and what the active routes say.
    hdr_order: Order,
    routed: Cell<Order>,
    /// A bit for each stream that the receiver has started.
    enabled: u64,
}

/// Gives `format` to both ends of each stream that `state` has.
fn set_formats(state: State<'_>, format: Format) -> Result {
    let mut ends = (0..EXPOSURES as u32).flat_map(|stream| [(0, stream), (ARRAY_PAD, stream)]);
    ends.try_for_each(|(pad, stream)| match state.format(pad, stream) {
        Ok(_) => state.set_format(pad, stream, format),
        Err(_) => Ok(()),
    })
}

impl Camera {
    /// Returns the exposures that the streams of the present mode carry.
    fn order(&self) -> Order {
        match self.channel.chip.settings.setup.mode.is_hdr() {
            true => self.hdr_order,
            false => exposures::LINEAR,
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
    #[inline(never)] // Its frame would be that of every change of exposure.
    fn reconfigure(&mut self, cx: Context<'_>, change: &Change<'_>) -> Result {
        if let Some((HDR_STREAMS, index)) = change.values().next() {
            let old = core::mem::replace(&mut self.hdr_order, exposures::order(index)?);
            return self.publish(cx).inspect_err(|_| self.hdr_order = old);
        }
        let sensor = &self.channel.chip;
        let new = controls::edit(sensor, change)?;
        let affects_others = controls::affects_others(sensor, change);
        self.channel.apply(new)?;
        match affects_others {
            true => self.publish(cx),
            false => Ok(()),
        }
    }
}

impl Front for Camera {
    type Driver = dyn Driver;
    type Helpers = ();

    fn new(dev: &Device<Bound>, driver: KBox<dyn Driver>, board: Board) -> Result<Self> {
        let sensor = Sensor::new(&board, driver)?;
        Ok(Self {
            channel: Channel::new(dev, board, sensor)?,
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
        if sensor.has_hdr() && self.routed.get() != order {
            exposures::route(cx.active, order)?;
            self.routed.set(order);
        }
        set_formats(cx.active, sensor.settings.format())?;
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
        let has_hdr = self.channel.chip.has_hdr();
        [Some(Pad::Source(0)), has_hdr.then_some(Pad::Internal)]
            .into_iter()
            .flatten()
    }

    fn frame_sync(&self) -> Option<Arc<FrameSync>> {
        Some(self.channel.chip.updater.vd.frame_sync())
    }

    fn add_controls(&self, handler: &mut Handler) -> Result {
        controls::add(&self.channel.chip, handler)?;
        handler.add_placement(self.channel.board.device())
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
        // V4L2 has had `try_controls` fit the values.
        match controls::edit_levels(self.channel.chip.settings.levels, change) {
            Some(levels) => self.channel.set_levels(levels),
            None => self.reconfigure(cx, change),
        }
    }

    fn init_state(&self, state: State<'_>) -> Result {
        let sensor = &self.channel.chip;
        if sensor.has_hdr() {
            exposures::route(state, self.order())?;
        }
        set_formats(
            state,
            sensor.format_of(sensor.link.setups.first().ok_or(EINVAL)?),
        )
    }

    fn bus_code(&self, _state: State<'_>, _at: StreamId, index: usize) -> Option<u32> {
        let sensor = &self.channel.chip;
        distinct(sensor.formats().map(|setup| sensor.format_of(setup).code)).nth(index)
    }

    fn frame_size(&self, code: u32, index: usize) -> Option<Size> {
        let sensor = &self.channel.chip;
        let with_code = sensor
            .formats()
            .filter(|setup| sensor.format_of(setup).code == code);
        distinct(with_code.map(|setup| setup.mode.size)).nth(index)
    }

    fn set_format(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        _at: StreamId,
        wanted: Format,
    ) -> Result {
        let mut new = self.channel.chip.settings.clone();
        let setup = self.channel.chip.nearest(wanted, new.setup.mode.is_hdr())?;
        if which == Which::Try {
            return set_formats(state, setup.format(new.flip));
        }
        new.set_mode(setup);
        self.channel.apply(new)?;
        self.publish(cx)
    }

    fn selection(&self, state: State<'_>, pad: u32, target: Target) -> Result<Rect> {
        if pad == ARRAY_PAD {
            return Err(EINVAL);
        }
        let sensor = &self.channel.chip;
        let (info, hdr) = (sensor.settings.info(), sensor.settings.setup.mode.is_hdr());
        Ok(match target {
            Target::NativeSize | Target::CropBounds => {
                Rect::new(0, 0, info.array.width, info.array.height)
            }
            Target::CropDefault => info.nominal,
            Target::Crop => sensor.nearest(state.format(0, 0)?, hdr)?.mode.crop,
        })
    }

    /// A raw sensor's rate is set by its blanking, so only a receiver that cannot do without an
    /// interval is told one.
    fn interval(&self, cx: Context<'_>, at: StreamId) -> Result<Interval> {
        if !cx.receiver().needs_sensor || at != (0, 0) {
            return Err(ENOIOCTLCMD);
        }
        let settings = &self.channel.chip.settings;
        Ok(Interval::from_micros(
            settings.timing().micros(settings.frame_length),
        ))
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
        Interval::from_micros(timing.micros(timing.frame_length)).as_only_one(index)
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
        _cx: Context<'_>,
        _pad: u32,
        add: &mut dyn FnMut(FrameEntry) -> Result,
    ) -> Result {
        let code = self.channel.chip.settings.format().code;
        exposures::streams(self.order()).try_for_each(|(stream, virtual_channel)| {
            add(FrameEntry {
                stream,
                virtual_channel,
                ..FrameEntry::plain(code)?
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
