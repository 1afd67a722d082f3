// SPDX-License-Identifier: GPL-2.0

//! What a subdevice driver implements.

use super::{
    controls::{Change, CtrlHandler},
    dv, Context, Endpoint, Format, FrameEntry, FrameSync, Interval, Rect, Route, SelectionTarget,
    Size, State, StreamId,
};
use crate::linux::bindings;
use kernel::{device::property::FwNode, prelude::*, sync::Arc};

/// What a subdevice is, to the media controller.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    /// An image sensor.
    Sensor,
    /// A converter from one video bus to another.
    Bridge,
}

impl Function {
    pub(super) fn to_raw(self) -> u32 {
        match self {
            Self::Sensor => bindings::MEDIA_ENT_F_CAM_SENSOR,
            Self::Bridge => bindings::MEDIA_ENT_F_VID_IF_BRIDGE,
        }
    }
}

/// The direction of a pad, with its port in the device tree.
///
/// A subdevice that has more than source pads has routes.
#[derive(Clone, Copy)]
pub(crate) enum Pad {
    /// Data enters here.
    Sink(u32),
    /// Data arises here, inside the chip. Linux 7.3 takes it for a sink without a link.
    Internal,
    /// Data leaves here.
    Source(u32),
}

/// Which state a request is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Which {
    /// A file handle's try state, which must not affect the device.
    Try,
    /// The device's active state.
    Active,
}

/// A subdevice driver. Every method runs with the subdevice locked.
///
/// The core has checked that pads exist. An ioctl whose method is not overridden does
/// not exist, and `ENOIOCTLCMD` says the same about one pad.
#[vtable]
pub(crate) trait Ops: Send + Sized + 'static {
    /// The entity's function.
    const FUNCTION: Function;

    /// Returns the pads, by index.
    fn pads(&self) -> impl Iterator<Item = Pad> {
        [Pad::Source(0)].into_iter()
    }

    /// Returns the endpoint of the subdevice that is to feed sink pad `pad`.
    fn source_endpoint(&self, _pad: u32) -> Option<&FwNode> {
        None
    }

    /// Returns the frame-sync listener, which is told when a receiver binds and unbinds.
    fn frame_sync(&self) -> Option<Arc<FrameSync>> {
        None
    }

    /// Creates the controls.
    fn add_controls(&self, handler: &mut CtrlHandler) -> Result;

    /// Adjusts new control values to what the device can do together.
    fn try_controls(&self, _change: &mut Change<'_>) -> Result {
        Ok(())
    }

    /// Applies new control values. After an error the controls keep their old values.
    fn set_controls(&mut self, _cx: Context<'_>, _change: &Change<'_>) -> Result {
        Ok(())
    }

    /// Fills a new state with the default routes and formats.
    fn init_state(&self, state: State<'_>) -> Result;

    /// Returns the `index`th bus code of a stream. The default lists only the present code.
    fn bus_code(&self, state: State<'_>, (pad, stream): StreamId, index: usize) -> Option<u32> {
        Some(state.format(pad, stream).ok().filter(|_| index == 0)?.code)
    }

    /// Returns the `index`th size that there is with `code`.
    fn frame_size(&self, _code: u32, _index: usize) -> Option<Size> {
        None
    }

    /// Stores in `state` the format nearest to `wanted`. The default keeps the present format.
    fn set_format(
        &mut self,
        _cx: Context<'_>,
        _state: State<'_>,
        _which: Which,
        _at: StreamId,
        _wanted: Format,
    ) -> Result {
        Ok(())
    }

    /// Returns a rectangle.
    fn selection(&self, _state: State<'_>, _pad: u32, _target: SelectionTarget) -> Result<Rect> {
        Err(ENOIOCTLCMD)
    }

    /// Returns the frame interval of a stream.
    fn interval(&self, _cx: Context<'_>, _at: StreamId) -> Result<Interval> {
        Err(ENOIOCTLCMD)
    }

    /// Returns the `index`th interval that a stream can have with `format`, which is one of the
    /// stream's formats.
    fn nth_interval(
        &self,
        _cx: Context<'_>,
        _at: StreamId,
        _format: Format,
        _index: usize,
    ) -> Result<Interval> {
        Err(ENOIOCTLCMD)
    }

    /// Sets and returns the interval nearest to `wanted`. The default keeps the present interval.
    fn set_interval(
        &mut self,
        cx: Context<'_>,
        _which: Which,
        at: StreamId,
        _wanted: Interval,
    ) -> Result<Interval> {
        self.interval(cx, at)
    }

    /// Stores `routes` in `state`. Each goes from a sink to a source, and no two share an end.
    fn set_routing(
        &mut self,
        _cx: Context<'_>,
        _state: State<'_>,
        _which: Which,
        _routes: &[Route],
    ) -> Result {
        Err(ENOIOCTLCMD)
    }

    /// A receiver is binding the subdevice, and has other habits than were assumed so far.
    fn adopt_habits(&mut self, _cx: Context<'_>) -> Result {
        Ok(())
    }

    /// A source has been linked to sink pad `pad`.
    fn source_bound(&mut self, _cx: Context<'_>, _pad: u32) {}

    /// The user is enabling or disabling a media link of `pad`. After an error it stays as it is.
    fn link_changed(&mut self, _cx: Context<'_>, _pad: u32, _is_enabled: bool) -> Result {
        Ok(())
    }

    /// The source of sink pad `pad` is about to be unbound. It can still be called.
    fn source_unbinding(&mut self, _cx: Context<'_>, _pad: u32) {}

    /// Passes each stream that source pad `pad` sends to `add`.
    ///
    /// The default is the pad's format, on virtual channel 0.
    fn frame_desc(
        &self,
        cx: Context<'_>,
        pad: u32,
        add: &mut dyn FnMut(FrameEntry) -> Result,
    ) -> Result {
        add(FrameEntry::plain(cx.active.format(pad, 0)?.code)?)
    }

    /// Returns the wiring of source pad `pad` and its link frequency in hertz.
    fn bus_config(&self, pad: u32) -> Result<(&Endpoint, u64)>;

    /// Starts the streams of the mask `streams` on `pad`.
    fn enable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64) -> Result;

    /// Stops the streams of the mask `streams` on `pad`. This cannot fail, or the core would think
    /// them still running.
    ///
    /// When the receiver leaves in mid-stream, the mask has all bits set.
    fn disable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64);

    /// Detects the signal's timings. A driver with this method also gets `g_input_status` and
    /// source-change events.
    fn query_timings(&mut self, _cx: Context<'_>) -> Result<dv::Signal> {
        Err(ENOIOCTLCMD)
    }

    /// Returns the timings that were last set.
    fn timings(&self) -> Result<dv::Timings> {
        Err(ENOIOCTLCMD)
    }

    /// Adopts timings that are within [`Self::timing_limits`].
    fn set_timings(&mut self, _cx: Context<'_>, _timings: dv::Timings) -> Result {
        Err(ENOIOCTLCMD)
    }

    /// Returns what timings the device takes.
    fn timing_limits(&self) -> Result<dv::Limits> {
        Err(ENOIOCTLCMD)
    }

    /// Prints the device's state to the kernel log.
    fn log_status(&mut self) -> Result;
}
