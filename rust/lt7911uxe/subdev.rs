// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice: a digital video receiver with a source pad for each wired port.
//!
//! The format is that of the timings last set, not that of the signal. When the two differ, the
//! application gets an event and the output stops until they agree again.

use super::{
    controls,
    mailbox::{DpInput, OUTPUTS},
    ports::{OutputLanes, Ports},
    watcher, Lt7911uxe,
};
use crate::{
    linux::v4l2::{
        code,
        controls::CtrlHandler,
        dv::{Limits, Signal, Timings},
        Colour, Context, Endpoint, Format, Function, Interval, Ops, Pad, Size, State, StreamId,
        Subdev, Which,
    },
    portable::{
        hdr::EOTF_PQ,
        math::{div, mul},
    },
    sen_core::{
        camera::rates, log::Level, Channel, Driver, OutputState, Resources, SubdevOps, Target,
        Watch,
    },
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// All that the mailbox can describe. Whether a signal fits depends on its link.
const LIMITS: Limits = Limits {
    min_size: Size::new(1, 1),
    max_size: Size::new(0xffff, 0xffff),
    min_pixel_khz: 1,
    max_pixel_khz: 0xff_ffff,
};

/// The pixel clock of 1080p60, and the kilobits a second that it makes in RGB.
const DEFAULT_PIXEL_KHZ: u32 = 148_500;
const DEFAULT_KBPS: u32 = DEFAULT_PIXEL_KHZ * 24;

/// Where the timings, the bus code and the link come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    /// All three are the defaults.
    None,
    /// The application has set the timings or the bus code.
    Stated,
    /// The mailbox has shown all three together.
    Measured,
}

/// The bridge, as V4L2 sees it.
pub(crate) struct Bridge {
    channel: KBox<Channel<Lt7911uxe>>,
    ports: Ports,
    /// The timings last adopted, at probe or with `VIDIOC_SUBDEV_S_DV_TIMINGS`.
    timings: Timings,
    code: u32,
    /// The CSI-2 link. Its frequency and `pq` follow the signal, except during a stream.
    link: OutputLanes,
    basis: Basis,
    /// The code for RGB that was last set.
    rgb_name: u32,
    pq: bool,
    /// The input when the application last heard of a change.
    announced: DpInput,
    /// A bit for each pad that a receiver has started.
    enabled: u32,
    /// The system is resuming, and the source may not have retrained yet.
    resuming: bool,
}

impl Bridge {
    fn input(&self) -> &DpInput {
        &self.channel.chip.input
    }

    /// Judges the input as it was last read.
    fn signal(&self) -> Signal {
        let Some(video) = self.input().video else {
            return if self.input().present {
                Signal::Unstable
            } else {
                Signal::Absent
            };
        };
        let timings = video.timings();
        let carried = |(_, code)| self.ports.carry(video.link(), timings, code);
        if video.output().is_some_and(carried) && LIMITS.allow(timings) {
            Signal::Good(timings)
        } else {
            Signal::Unsupported(timings)
        }
    }

    /// Returns the bus code of the signal and the ports that it takes, if the board has those.
    fn signal_form(&self) -> Option<(u32, u8)> {
        let video = self.input().video?;
        let wired = (1..=self.ports.count()).contains(&video.ports);
        Some((video.output()?.1, if wired { video.ports } else { 1 }))
    }

    /// Checks that the signal is what the format says, as far as that can be known.
    fn check_signal(&self) -> Result<(), (Error, &'static str)> {
        let too_much = (
            ERANGE,
            "the signal is interlaced, has an unknown format or does not fit the link",
        );
        let khz = self.input().video.map_or(0, |video| video.link_khz());
        match self.signal() {
            Signal::Absent => Err((ENOLINK, "there is no signal")),
            Signal::Unstable if self.input().is_hidden() && self.basis != Basis::None => {
                (self.ports.carry(self.link, self.timings, self.code))
                    .then_some(())
                    .ok_or(too_much)
            }
            Signal::Unstable => Err((ENOLCK, "the signal's timing is unknown")),
            Signal::Unsupported(_) => Err(too_much),
            Signal::Good(timings)
                if timings.same_mode(self.timings)
                    && self.signal_form() == Some((self.code, self.link.ports))
                    && self.link.runs_at(khz) =>
            {
                Ok(())
            }
            Signal::Good(_) => Err((EPIPE, "the signal has changed: query and set the timings")),
        }
    }

    /// Returns the format of each pad.
    fn format(&self) -> Format {
        let whole = self.timings.size();
        let colour = code::csi2(self.code).map_or(Colour::SRGB, |csi2| csi2.colour);
        Format {
            code: match self.code {
                code::RGB888 => self.rgb_name,
                code => code,
            },
            size: Size::new(
                div(whole.width.into(), self.link.ports.into()),
                whole.height,
            ),
            colour: if self.pq { colour.with_pq() } else { colour },
        }
    }

    fn set_formats(&self, state: State<'_>, format: Format) -> Result {
        (0..self.ports.count()).try_for_each(|pad| state.set_format(pad.into(), 0, format))
    }

    /// Updates `pq`, the link and `basis` from the signal, unless a stream is running.
    fn follow(&mut self) {
        if self.channel.is_streaming() {
            return;
        }
        self.pq = self
            .input()
            .metadata()
            .is_some_and(|hdr| hdr.eotf == EOTF_PQ);
        if let Some(video) = self.input().video {
            self.link.khz = video.link_khz();
            self.basis = match (self.check_signal(), self.basis) {
                (Ok(()), _) => Basis::Measured,
                (Err(_), Basis::Measured) => Basis::Stated,
                (Err(_), basis) => basis,
            };
        } else if self.input().is_hidden() && self.basis == Basis::Stated {
            self.link = self.ports.guess(self.timings, self.code);
        }
    }

    /// Adopts `timings`, a bus code and a number of ports as those of the signal.
    fn adopt(&mut self, timings: Timings, (code, ports): (u32, u8)) {
        if self.basis == Basis::None || !timings.same_mode(self.timings) || code != self.code {
            self.basis = Basis::Stated;
        }
        (self.timings, self.code, self.link.ports) = (timings, code, ports);
        self.follow();
    }

    /// Polls the mailbox for the watcher thread, and tells whether its contents made sense.
    pub(super) fn look(&mut self, cx: Context<'_>) -> Result<bool> {
        // The watcher thread is frozen during a system suspend, so the resume is over.
        self.resuming = false;
        self.refresh(cx)?;
        let input = self.input();
        Ok(!input.present || input.video.is_some() || input.hdr.is_some())
    }

    /// Reads the mailbox, and acts on what is new.
    fn refresh(&mut self, cx: Context<'_>) -> Result {
        let before = *self.input();
        let polled = self.channel.chip.poll();
        // A change may come from a restart of the chip, which only the `OUTPUT` register shows.
        if polled.is_err() || self.channel.output == OutputState::Running {
            // The supervision goes on by itself after an error.
            let _ = self.channel.base().verify();
        }
        polled?;

        let input = *self.input();
        if input != before {
            self.follow();
            self.publish(cx)?;
        }
        let eotf = |input: &DpInput| input.metadata().map(|hdr| hdr.eotf);
        if !self.announced.same_video(&input) || eotf(&self.announced) != eotf(&input) {
            Level::Info.log(
                self.channel.resources.device(),
                fmt!("the signal has changed"),
            );
            self.announced = input;
            cx.notify_source_change();
        }

        let held = self.channel.is_streaming() && self.check_signal().is_err();
        let Channel {
            chip,
            resources,
            output,
            ..
        } = &mut *self.channel;
        if core::mem::replace(&mut chip.held, held) != held && *output == OutputState::Running {
            // After an error the next poll tries again.
            chip.wakeup(&resources.bus)
                .inspect_err(|_| chip.held = !held)?;
        }
        Ok(())
    }
}

impl SubdevOps for Bridge {
    const KIND: &'static str = "bridge";
    type Driver = Lt7911uxe;
    type Helpers = Watch;

    /// Adopts a signal that is already there, and 1080p60 RGB otherwise.
    fn new(dev: &Device<Bound>, driver: KBox<Lt7911uxe>, resources: Resources) -> Result<Self> {
        let mut channel = Channel::new(dev, resources, KBox::into_inner(driver))?;
        channel.chip.poll()?;
        let ports = Ports::new(&channel.resources)?;
        let khz = DEFAULT_KBPS.checked_div(ports.bits_per_cycle());
        let mut this = Self {
            ports,
            announced: channel.chip.input,
            channel,
            timings: Timings::measured(
                Size::new(1920, 1080),
                Size::new(2200, 1125),
                DEFAULT_PIXEL_KHZ,
            ),
            code: code::RGB888,
            link: OutputLanes {
                ports: 1,
                khz: khz.unwrap_or(0),
            },
            basis: Basis::None,
            rgb_name: code::RGB888,
            pq: false,
            enabled: 0,
            resuming: false,
        };
        match (this.signal(), this.signal_form()) {
            (Signal::Good(timings), Some(form)) => this.adopt(timings, form),
            _ => this.follow(),
        }
        Ok(this)
    }

    fn target(&mut self) -> Target<'_> {
        Target::Other(self.channel.base())
    }

    fn publish(&self, cx: Context<'_>) -> Result {
        self.set_formats(cx.active, self.format())?;
        let link_hz = mul(self.link.khz, 1000);
        let bits = link_hz.saturating_mul(self.ports.bits_per_cycle().into());
        rates::publish(cx.controls, link_hz, bits, self.code)?;
        controls::publish(cx.controls, &self.channel.chip.input)
    }

    fn attach(subdev: Arc<Subdev<Self>>) -> Result<Watch> {
        let client = subdev.lock(|this, _| Ok(this.channel.resources.bus.client().clone()))?;
        watcher::start(&client, move || subdev.lock(Self::look))
    }

    fn suspend(&mut self) {
        self.resuming = true;
        self.channel.base().suspend();
    }
}

#[vtable]
impl Ops for Bridge {
    const FUNCTION: Function = Function::Bridge;

    fn pads(&self) -> impl Iterator<Item = Pad> {
        (0..self.ports.count()).map(|port| Pad::Source(port.into()))
    }

    fn add_controls(&self, handler: &mut CtrlHandler) -> Result {
        rates::add(handler)?;
        controls::add(handler)
    }

    fn init_state(&self, state: State<'_>) -> Result {
        self.set_formats(state, self.format())
    }

    fn bus_code(&self, _state: State<'_>, _at: StreamId, index: usize) -> Option<u32> {
        if self.input().is_hidden() {
            Iterator::chain(OUTPUTS.into_iter().map(|(_, code)| code), [code::BGR888]).nth(index)
        } else {
            code::synonym(self.code, index)
        }
    }

    /// The source decides the format, apart from which bus code names RGB. While an HDR packet
    /// hides the format, the application has to state it.
    fn set_format(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        (pad, _): StreamId,
        Format { code, .. }: Format,
    ) -> Result {
        let present = state.format(pad, 0)?;
        let is_rgb = code::renames(code::RGB888, code) || code == code::RGB888;
        let own = if is_rgb { code::RGB888 } else { code };
        let stated = self.input().is_hidden() && OUTPUTS.iter().any(|&(_, known)| known == own);
        if code == present.code || !stated && !code::renames(present.code, code) {
            return Ok(());
        } else if which == Which::Try {
            return self.set_formats(state, Format { code, ..present });
        } else if self.channel.is_streaming() {
            return Err(EBUSY);
        }
        if is_rgb {
            self.rgb_name = code;
        }
        if own != self.code {
            self.adopt(self.timings, (own, self.link.ports));
        }
        self.publish(cx)
    }

    /// The DV timings give the frame rate, so the interval is reported only to a receiver that
    /// cannot do without it.
    fn interval(&self, cx: Context<'_>, _at: StreamId) -> Result<Interval> {
        let Size { width, height } = self.timings.total();
        let scaled = mul(width, height).saturating_mul(1000);
        let us = div(scaled, self.timings.pixel_khz().into());
        let needed = cx.receiver().needs_sensor;
        needed
            .then_some(Interval::from_micros(us))
            .ok_or(ENOIOCTLCMD)
    }

    fn nth_interval(
        &self,
        cx: Context<'_>,
        at: StreamId,
        _: Format,
        index: usize,
    ) -> Result<Interval> {
        self.interval(cx, at)?.as_only_one(index)
    }

    fn bus_config(&self, pad: u32) -> Result<(&Endpoint, u64)> {
        Ok((self.ports.get(pad)?, mul(self.link.khz, 1000)))
    }

    /// One register enables both ports, and is set while either of them streams.
    fn enable_streams(&mut self, cx: Context<'_>, pad: u32, _streams: u64) -> Result {
        // The receiver has set itself up for this frequency.
        let told_khz = self.link.khz;
        if !self.channel.is_suspended() {
            self.refresh(cx)?;
        }
        let signal = self.check_signal().and(if pad >= self.link.ports.into() {
            Err((ENOLINK, "the signal does not use that port"))
        } else if !self.link.runs_at(told_khz) {
            Err((EPIPE, "the link frequency has only just changed: try again"))
        } else {
            Ok(())
        });
        if let (Err((error, why)), false) = (signal, self.resuming) {
            Level::Error.log(self.channel.resources.device(), fmt!("cannot start: {why}"));
            return Err(error);
        }
        if self.enabled == 0 {
            self.channel.chip.held = signal.is_err();
            self.channel.base().start_stream()?;
        }
        self.enabled |= 1 << pad;
        Ok(())
    }

    fn disable_streams(&mut self, cx: Context<'_>, pad: u32, _streams: u64) {
        self.enabled &= !(1 << pad);
        if self.enabled != 0 {
            return;
        }
        self.channel.base().stop_stream();
        self.channel.chip.held = false;
        self.follow();
        // These formats and controls have been published before, so this does not fail.
        let _ = self.publish(cx);
    }

    fn query_timings(&mut self, cx: Context<'_>) -> Result<Signal> {
        self.refresh(cx).map(|()| self.signal())
    }

    fn timings(&self) -> Result<Timings> {
        Ok(self.timings)
    }

    fn set_timings(&mut self, cx: Context<'_>, timings: Timings) -> Result {
        let present = (self.code, self.link.ports);
        let form = self.signal_form().unwrap_or(present);
        if self.channel.is_streaming() {
            return (timings.same_mode(self.timings) && form == present)
                .then_some(())
                .ok_or(EBUSY);
        }
        self.adopt(timings, form);
        self.publish(cx)
    }

    fn timing_limits(&self) -> Result<Limits> {
        Ok(LIMITS)
    }

    fn log_status(&mut self) -> Result {
        self.target().log_status()
    }
}
