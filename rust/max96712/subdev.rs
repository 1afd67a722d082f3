// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice: a sink pad for each wired link, then a source pad for each output.

use super::{
    driver::Max96712,
    hotplug,
    pattern::{self, Pattern, PATTERN_FORMAT, PATTERN_INTERVAL},
    plan::{self, interval_of, Routing},
    routes::{Choice, STREAM_0_LINK},
    state::{Deserializer, SinkStreams},
    sync::{sync_period, SyncSource},
    wiring::RATE_STEP_HZ,
};
use crate::{
    gmsl::{Links, LINKS},
    linux::v4l2::{
        code,
        controls::{id, Change, CtrlHandler, Kind},
        Colour, Context, Endpoint, Format, FrameEntry, Function, Interval, Ops, Pad, Route, Size,
        State, StreamId, Subdev, Which,
    },
    portable::{
        gmsl::CHANNELS,
        math::{clamp, mul},
        script::MAX_SIDE,
    },
    sen_core::{
        camera::rates, log::Level, probe::with_channel, Channel, FormatWatcher, Resources,
        SubdevOps, Target,
    },
};
use kernel::{
    device::{property::FwNode, Bound, Device},
    prelude::*,
    sync::Arc,
};

/// The format of a sink pad until a sensor or the user says otherwise.
const DEFAULT_FORMAT: Format = Format {
    code: code::UYVY8,
    size: Size::new(1920, 1080),
    colour: Colour::REC709,
};

/// The sync rates that are enumerated. Any other can be set too.
const SYNC_RATES: [u32; 7] = [60, 50, 30, 25, 20, 15, 10];

/// The menu of test patterns. Without cameras it lacks the first item, as in the
/// staging driver.
const PATTERNS: [(&CStr, Option<Pattern>); 3] = [
    (c"Disabled", None),
    (c"Checkerboard", Some(Pattern::Checkerboard)),
    (c"Gradient", Some(Pattern::Gradient)),
];

impl Deserializer {
    fn has_inputs(&self) -> bool {
        !self.links().inputs.is_empty()
    }

    fn is_sink(&self, pad: u32) -> bool {
        (pad as usize) < self.links().inputs.len()
    }

    fn menu(&self) -> impl Iterator<Item = (&'static CStr, Option<Pattern>)> {
        PATTERNS.into_iter().skip((!self.has_inputs()).into())
    }

    fn shows_pattern(&self, state: State<'_>, (pad, stream): StreamId) -> bool {
        self.pattern.is_some() && self.pattern_stream(state, pad) == Ok(stream)
    }

    /// Makes the formats of the source pads follow those of the sinks, or the pattern.
    fn propagate(&self, state: State<'_>) -> Result {
        if !self.has_inputs() {
            let mut pads = (0..=u32::MAX).take(self.wiring().outputs.len());
            return pads.try_for_each(|pad| state.set_format(pad, 0, self.pattern_format));
        }
        for Route { sink, source, .. } in state.routes()? {
            let format = if self.shows_pattern(state, source) {
                self.pattern_format
            } else {
                state.format(sink.0, sink.1)?
            };
            state.set_format(source.0, source.1, format)?;
        }
        Ok(())
    }

    /// Gives the idle sink streams that `pick` accepts the formats of their sensors.
    ///
    /// A link without a sensor takes the format of the first link that has one, since cameras are
    /// usually alike and its stream may be started before its camera arrives.
    fn adopt_formats(&self, cx: Context<'_>, pick: impl Fn(u32) -> bool) -> Result {
        let first = (0..LINKS.into()).find_map(|pad| cx.source(pad));
        for Route {
            sink: (pad, stream),
            ..
        } in cx.active.routes()?
        {
            let idle = self
                .sinks
                .get(pad as usize)
                .is_some_and(|sink_streams| !sink_streams.is_wanted());
            let sent = cx
                .source(pad)
                .or(first)
                .and_then(|source| source.format(stream).ok());
            if let (Some(format), true) = (sent, idle && pick(pad)) {
                cx.active.set_format(pad, stream, carriable(format))?;
            }
        }
        self.propagate(cx.active)?;
        self.publish(cx)
    }

    /// Gives each idle sink pad the format of its sensor, if the sensor has changed it.
    pub(super) fn follow_sensors(&mut self, cx: Context<'_>) {
        let mut changed = 0u32;
        for (pad, followed) in (0..LINKS.into()).zip(self.followed.iter_mut()) {
            let sent = cx.source(pad).and_then(|source| source.format(0).ok());
            let old = core::mem::replace(followed, sent);
            changed |= u32::from(old.zip(sent).is_some_and(|(old, sent)| old != sent)) << pad;
        }
        if changed != 0 {
            self.complain(
                "follow a sensor's format",
                self.adopt_formats(cx, |pad| changed & 1 << pad != 0),
            );
        }
    }

    /// Sets who is told when the sensor of sink pad `pad` changes its format.
    fn watch_sensor(&mut self, cx: Context<'_>, pad: u32, watcher: Option<Arc<dyn FormatWatcher>>) {
        let source = cx.source(pad);
        if let Some(followed) = self.followed.get_mut(pad as usize) {
            *followed = source.and_then(|it| it.format(0).ok());
        }
        if let Some(dev) = source.and_then(|it| it.device()) {
            with_channel(&dev, |channel| channel.format_watcher.clone_from(&watcher));
        }
    }

    fn install_routes(&self, state: State<'_>, routes: &[Route]) -> Result {
        state.set_routes(routes)?;
        for Route { sink, .. } in state.routes()? {
            state.set_format(sink.0, sink.1, DEFAULT_FORMAT)?;
        }
        self.propagate(state)
    }

    /// Makes `routes` the active routes, with the formats of their sensors.
    fn activate_routes(&self, cx: Context<'_>, routes: &[Route]) -> Result {
        if self.is_streaming() {
            return Err(EBUSY);
        }
        self.install_routes(cx.active, routes)?;
        self.adopt_formats(cx, |_| true)
    }

    fn set_pattern(&mut self, cx: Context<'_>, index: u32) -> Result {
        let (_, pattern) = self.menu().nth(index as usize).ok_or(EINVAL)?;
        if self.is_streaming() {
            // One pattern can replace the other, as the format stays.
            pattern.and(self.pattern).ok_or(EBUSY)?;
            pattern::show(&self.links().bus, pattern)?;
        }
        self.pattern = pattern;
        self.propagate(cx.active)?;
        self.publish(cx)
    }

    /// Tells whether the test pattern has to act as a sensor, for a receiver that requires one.
    fn poses_as_sensor(&self, cx: Context<'_>) -> bool {
        cx.receiver().needs_sensor && !self.has_inputs()
    }

    /// Checks that `at` has a frame interval. The interval belongs to the whole chip, and shows on
    /// its first sink stream.
    fn check_interval_at(&self, at: StreamId) -> Result {
        let internal = self
            .wiring()
            .sync
            .is_some_and(|sync| sync.source == SyncSource::Internal);
        (internal && self.has_inputs() && at == (0, 0))
            .then_some(())
            .ok_or(ENOIOCTLCMD)
    }

    fn note_sensor(&self, pad: u32, present: bool) -> Result {
        self.links().with_link(pad as usize, |_, link| {
            (link.has_sensor, link.seeks_sensor) = (present, false);
            Ok(())
        })
    }

    fn complain(&self, what: &str, result: Result) {
        if let Err(error) = result {
            Level::Error.log(
                self.channel.resources.device(),
                fmt!("cannot {what}: {error:?}"),
            );
        }
    }
}

/// Returns the format nearest to `format` that a link can carry.
fn carriable(format: Format) -> Format {
    let Some(csi2) = code::csi2(format.code) else {
        return DEFAULT_FORMAT;
    };
    let side = |side| clamp(side, 1, MAX_SIDE);
    Format {
        code: csi2.code,
        size: Size::new(side(format.size.width), side(format.size.height)),
        colour: if format.colour.is_valid() {
            format.colour
        } else {
            csi2.colour
        },
    }
}

#[inline(never)] // Keeps the large channel off the stack while the links come up.
fn open_channel(
    dev: &Device<Bound>,
    driver: KBox<Max96712>,
    resources: Resources,
) -> Result<KBox<Channel<Max96712>>> {
    Channel::new(dev, resources, KBox::into_inner(driver))
}

impl SubdevOps for Deserializer {
    const KIND: &'static str = "deserializer";
    type Driver = Max96712;
    type Helpers = hotplug::Helper;

    fn new(dev: &Device<Bound>, driver: KBox<Max96712>, resources: Resources) -> Result<Self> {
        let channel = open_channel(dev, driver, resources)?;
        let links = &channel.chip.links;
        let _worker = Links::start(links, &channel.resources)?;
        let lacks =
            (0..links.inputs.len()).map(|index| links.machine(index).and_then(|it| it.lack()));
        if !links.inputs.is_empty() && lacks.clone().all(|lack| lack == Some("lock")) {
            dev_warn!(
                dev,
                "the chip answers, but no link is locked: check cables, power and rate\n"
            );
        } else {
            for (input, lack) in links.inputs.iter().zip(lacks) {
                lack.inspect(|lack| dev_warn!(dev, "link {}: no {} yet\n", input.name(), *lack));
            }
        }

        Ok(Self {
            sinks: Default::default(),
            enabled: Default::default(),
            followed: KBox::new(Default::default(), GFP_KERNEL)?,
            choice: Choice::new(&channel.chip.chip.wiring),
            pattern: links.inputs.is_empty().then_some(Pattern::Checkerboard),
            pattern_format: PATTERN_FORMAT,
            outputs_on: Some(0),
            set_up: 0,
            interval: sync_period(Interval::new(1, 30)),
            interval_chosen: false,
            _worker,
            channel,
        })
    }

    fn target(&mut self) -> Target<'_> {
        Target::Other(self.channel.base())
    }

    /// A control has one value, so the rates are those of the first output's first stream.
    fn publish(&self, cx: Context<'_>) -> Result {
        let (links, routes) = (self.links(), cx.active.routes()?);
        for (pad, link) in (0..=u32::MAX).zip(links.shared.lock().links.iter_mut()) {
            let route = routes.iter().find(|route| route.sink.0 == pad);
            link.route = route.and_then(|Route { source, .. }| {
                Some((self.wiring().output(source.0).ok()?.port, source.1))
            });
        }

        self.weigh_links(cx);

        let pad = self.wiring().output_pad(0);
        let first = cx.active.format(pad, self.pattern_stream(cx.active, pad)?);
        let bits = mul(self.wiring().output(pad)?.capacity(), plan::MEGA);
        let code = first.unwrap_or(DEFAULT_FORMAT).code;
        rates::publish(cx.controls, self.bus_config(pad)?.1, bits, code)
    }

    fn attach(subdev: Arc<Subdev<Self>>) -> Result<hotplug::Helper> {
        let links = subdev.lock(|this, _| Ok(this.channel.chip.links.clone()))?;
        hotplug::Helper::start(links, subdev)
    }

    fn suspend(&mut self) {
        // The worker has stopped after this call, whatever error it last had from the chip.
        let _ = self.links().set_power(false);
        self.channel.base().suspend();
    }

    /// The cameras' devices resume next, through the links that this brings up. Hot-plug runs
    /// after them, and restarts the streams that are still wanted.
    fn resume(&mut self) {
        self.channel.base().resume();
        let result = self
            .links()
            .set_power(true)
            .and_then(|()| self.update_outputs());
        self.complain("resume", result);
    }
}

#[vtable]
impl Ops for Deserializer {
    const FUNCTION: Function = Function::Bridge;

    fn pads(&self) -> impl Iterator<Item = Pad> {
        let wiring = self.wiring();
        let sinks = wiring.sinks.iter().map(|sink| Pad::Sink(sink.link.into()));
        Iterator::chain(
            sinks,
            wiring.outputs.iter().map(|output| Pad::Source(output.port)),
        )
    }

    fn source_endpoint(&self, pad: u32) -> Option<&FwNode> {
        Some(&self.links().inputs.get(pad as usize)?.sensor_endpoint.0)
    }

    fn add_controls(&self, handler: &mut CtrlHandler) -> Result {
        let mut names = KVec::new();
        for (name, _) in self.menu() {
            names.push(name, GFP_KERNEL)?;
        }
        handler.add(id::TEST_PATTERN, Kind::Menu(&names), 0)?;
        rates::add(handler)?;
        self.choice.add_controls(self.wiring(), handler)
    }

    fn set_controls(&mut self, cx: Context<'_>, change: &Change<'_>) -> Result {
        let (control, value) = change.values().next().ok_or(EINVAL)?;
        if control == id::TEST_PATTERN {
            return self.set_pattern(cx, value);
        }
        let choice = self.choice.with(self.wiring(), control, value)?;
        self.activate_routes(cx, &choice.routes(self.wiring())?)?;
        self.choice = choice;
        Ok(())
    }

    fn init_state(&self, state: State<'_>) -> Result {
        if self.has_inputs() {
            self.install_routes(state, &self.choice.routes(self.wiring())?)
        } else {
            self.propagate(state)
        }
    }

    fn bus_code(&self, state: State<'_>, (pad, stream): StreamId, index: usize) -> Option<u32> {
        match self.is_sink(pad) {
            true => Some(code::ALL.get(index)?.code),
            false if self.shows_pattern(state, (pad, stream)) => {
                code::synonym(self.pattern_format.code, index)
            }
            false => Some(state.format(pad, stream).ok().filter(|_| index == 0)?.code),
        }
    }

    fn set_format(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        (pad, stream): StreamId,
        wanted: Format,
    ) -> Result {
        if !self.is_sink(pad) {
            let present = state.format(pad, stream)?;
            if !self.shows_pattern(state, (pad, stream))
                || !code::renames(present.code, wanted.code)
            {
                return Ok(());
            }
            let renamed = Format {
                code: wanted.code,
                ..present
            };
            return match which {
                Which::Try => state.set_format(pad, stream, renamed),
                Which::Active if self.is_streaming() => Err(EBUSY),
                Which::Active => {
                    self.pattern_format = renamed;
                    self.propagate(state)
                }
            };
        }
        if which == Which::Active
            && self
                .sinks
                .get(pad as usize)
                .is_some_and(SinkStreams::is_wanted)
        {
            return Err(EBUSY);
        }
        // A program that chooses its camera by the media links cannot set routes, so those that it
        // tries follow.
        if which == Which::Try && self.choice.unlinked != 0 {
            let routes = cx.active.routes()?;
            if state.routes()? != routes {
                self.install_routes(state, &routes)?;
            }
        }
        state.set_format(pad, stream, carriable(wanted))?;
        self.propagate(state)?;
        self.publish(cx)
    }

    fn interval(&self, cx: Context<'_>, at: StreamId) -> Result<Interval> {
        if self.poses_as_sensor(cx) {
            return Ok(PATTERN_INTERVAL);
        }
        self.check_interval_at(at).map(|()| self.interval)
    }

    fn nth_interval(
        &self,
        cx: Context<'_>,
        at: StreamId,
        _: Format,
        index: usize,
    ) -> Result<Interval> {
        if self.poses_as_sensor(cx) {
            return PATTERN_INTERVAL.as_only_one(index);
        }
        self.check_interval_at(at)?;
        Ok(Interval::new(1, *SYNC_RATES.get(index).ok_or(EINVAL)?))
    }

    fn set_interval(
        &mut self,
        cx: Context<'_>,
        which: Which,
        at: StreamId,
        wanted: Interval,
    ) -> Result<Interval> {
        if self.poses_as_sensor(cx) {
            return Ok(PATTERN_INTERVAL);
        }
        self.check_interval_at(at)?;
        if wanted.numerator == 0 || wanted.denominator == 0 {
            return Ok(self.interval);
        }
        if which == Which::Active {
            if self.is_streaming() {
                return Err(EBUSY);
            }
            (self.interval, self.interval_chosen) = (sync_period(wanted), true);
        }
        Ok(sync_period(wanted))
    }

    fn set_routing(
        &mut self,
        cx: Context<'_>,
        state: State<'_>,
        which: Which,
        routes: &[Route],
    ) -> Result {
        let active = || routes.iter().filter(|route| route.active);
        for route in active() {
            // A link has one pipe, and an output four virtual channels.
            let split = active().any(|o| o.sink.0 == route.sink.0 && o.source.0 != route.source.0);
            if split || active().filter(|o| o.sink.0 == route.sink.0).count() > CHANNELS.into() {
                return Err(ENXIO);
            }
        }
        match which {
            Which::Try => self.install_routes(state, routes),
            Which::Active => self.activate_routes(cx, routes),
        }
    }

    fn adopt_habits(&mut self, cx: Context<'_>) -> Result {
        if self.wiring().stream_zero.is_some() || !self.has_inputs() {
            return Ok(());
        }
        let mut choice = self.choice;
        choice.mode = cx.receiver().stream_zero;
        self.activate_routes(cx, &choice.routes(self.wiring())?)?;
        self.choice = choice;
        choice.publish_default(cx.controls)
    }

    fn link_changed(&mut self, cx: Context<'_>, pad: u32, is_enabled: bool) -> Result {
        if !self.is_sink(pad) {
            return Ok(());
        }
        let mut choice = self.choice;
        choice.unlinked = choice.unlinked & !(1 << pad) | u32::from(!is_enabled) << pad;
        if let Some(link) = choice.successor(self.wiring(), &cx.active.routes()?) {
            choice = choice.with(self.wiring(), STREAM_0_LINK, link)?;
            self.activate_routes(cx, &choice.routes(self.wiring())?)?;
            cx.controls.set(STREAM_0_LINK, link)?;
        }
        self.choice = choice;
        Ok(())
    }

    fn source_bound(&mut self, cx: Context<'_>, pad: u32) {
        self.choice.unlinked &= !(1 << pad);
        self.watch_sensor(cx, pad, Some(self.channel.chip.links.clone()));
        if let (Some(interval), false) =
            (cx.source(pad).and_then(interval_of), self.interval_chosen)
        {
            (self.interval, self.interval_chosen) = (sync_period(interval), true);
        }
        let result = (self.note_sensor(pad, true)).and_then(|()| {
            self.adopt_formats(cx, |other| other == pad || cx.source(other).is_none())
        });
        self.links().shared.lock().call_hotplug();
        self.complain("take on a sensor", result);
    }

    fn source_unbinding(&mut self, cx: Context<'_>, pad: u32) {
        self.watch_sensor(cx, pad, None);
        let result = self
            .stop_sensor(cx, pad as usize, u64::MAX)
            .and(self.note_sensor(pad, false));
        self.complain("let go of a sensor", result);
    }

    fn frame_desc(
        &self,
        cx: Context<'_>,
        pad: u32,
        add: &mut dyn FnMut(FrameEntry) -> Result,
    ) -> Result {
        if self.pattern.is_some() {
            return add(FrameEntry {
                stream: self.pattern_stream(cx.active, pad)?,
                ..FrameEntry::plain(self.pattern_format.code)?
            });
        }
        let routing = Routing::new(cx, self.wiring())?;
        let added = routing.leaving(pad).try_for_each(|entry| add(entry?));
        added
    }

    fn bus_config(&self, pad: u32) -> Result<(&Endpoint, u64)> {
        let output = self.wiring().output(pad)?;
        Ok((&output.endpoint, mul(output.rate, RATE_STEP_HZ)))
    }

    fn enable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64) -> Result {
        self.enable(cx, pad, streams)
    }

    fn disable_streams(&mut self, cx: Context<'_>, pad: u32, streams: u64) {
        self.disable(cx, pad, streams);
    }

    fn log_status(&mut self) -> Result {
        self.target().log_status()
    }
}
