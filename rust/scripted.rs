// SPDX-License-Identifier: GPL-2.0

//! A camera that comes as register scripts. See `docs/scripted.md`.

mod rows;

use crate::{
    linux::workarounds::receivers::StreamZero,
    linux::{
        device::strings,
        v4l2::{
            code,
            controls::{flag, id, Handler, Kind},
            Colour, Context, Endpoint, Format, FrameEntry, Function, Interval, Ops, Pad, Route,
            Size, State, StreamId, Subdev,
        },
    },
    portable::{
        burst::AddressWidth,
        name::Name,
        register::{Endian, Poke, Reg},
        script::{Write, MAX_SIDE},
    },
    sen_core::{
        attr::{Fps, Vendor},
        Board, Bus, Cause, Channel, Driver, Front, Get, Info, Items, PowerInfo, Record, Site,
        Target, WireInfo, Witnesses,
    },
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};
use rows::{holds, Rows};

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits16, Endian::Big);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("dovdd"), Name::new("avdd"), Name::new("dvdd")] }),
    clocks: Items::NONE,
    reset_us: 5_000,
    stable_us: 100_000,
    always_on: false,
};

/// Returns `write` as the core compares it with the user's writes.
fn poke(write: &Write) -> Poke {
    let bytes = if write.access.max_value() > 0xff {
        2
    } else {
        1
    };
    Poke::new(Reg::be(write.register, bytes), write.value.into())
}

/// The driver.
pub(crate) struct Scripted {
    setup: Rows,
    start: Rows,
    stop: Rows,
    /// In hundredths.
    fps: u32,
    /// The last writes of `setup` and `start`, once the camera has been seen to read them back.
    witnesses: [Option<Write>; 2],
}

impl Driver for Scripted {
    fn name() -> &'static CStr {
        c"scripted"
    }

    fn new(site: &Site<'_>) -> Result<(Self, Board)> {
        let board = site.board(Info::new("scripted", Vendor::Others, WIRE, POWER))?;
        let (dev, node) = (board.device(), board.node()?);
        let fps = node.property_read(c"ctl-sen,fps-x100").required_by(dev)?;
        let names = strings::<3>(node, c"firmware-name");
        let (Some([setup, start, stop]), 1..) = (names, fps) else {
            let why =
                "firmware-name takes a set-up, a start and a stop file, and the rate is not 0";
            return Err(Cause::DeviceTree.fail(dev, EINVAL, fmt!("{why}")));
        };
        let this = Self {
            setup: Rows::load(&board, setup)?,
            start: Rows::load(&board, start)?,
            stop: Rows::load(&board, stop)?,
            fps,
            witnesses: [None; 2],
        };
        Ok((this, board))
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        self.stop.run(bus)
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        self.setup.run(bus)?;
        self.start.run(bus)?;
        for (witness, rows) in self.witnesses.iter_mut().zip([&self.setup, &self.start]) {
            if witness.is_none() {
                *witness = rows.last.filter(|write| holds(bus, write) == Ok(true));
            }
        }
        Ok(())
    }

    fn witnesses(&self) -> Witnesses {
        let [setup, start] = self.witnesses.map(|write| write.as_ref().map(poke));
        Witnesses {
            mode: [setup, None],
            output: start,
        }
    }

    /// A script's registers need not have the 16-bit addresses of the bus.
    fn holds(&mut self, bus: &Bus, witness: Poke) -> Result<bool> {
        let write = self
            .witnesses
            .iter()
            .flatten()
            .find(|write| poke(write) == witness);
        holds(bus, write.ok_or(EINVAL)?)
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            Get::Fps => Ok(Record::Fps(Fps {
                chg_fps: self.fps,
                cur_fps: self.fps,
            })),
            // No ID is known, so read back the first register that the scripts write.
            Get::ProbeSen => {
                if let Some(write) = self.setup.first.or(self.start.first) {
                    holds(bus, &write)?;
                }
                Ok(Record::ProbeSen)
            }
            _ => Err(EOPNOTSUPP),
        }
    }
}

/// V4L2 knows streams only as the ends of routes. So a camera with embedded data has this
/// second pad, without a link, for its routes to start from.
const INSIDE_PAD: u32 = 1;

/// The subdevice: one format and one rate, both from the device tree.
pub(crate) struct FixedCamera {
    channel: KBox<Channel<Scripted>>,
    endpoint: Endpoint,
    link_hz: u32,
    format: Format,
    /// The format of stream 1, if the camera sends embedded data.
    embedded: Option<Format>,
    /// A bit for each stream that the receiver has started.
    enabled: u64,
}

impl FixedCamera {
    fn streams(&self) -> impl Iterator<Item = (u32, Format)> {
        (0..=u32::MAX).zip([Some(self.format), self.embedded].into_iter().flatten())
    }
}

impl Front for FixedCamera {
    type Driver = Scripted;
    type Helpers = ();

    fn new(dev: &Device<Bound>, driver: KBox<Scripted>, board: Board) -> Result<Self> {
        let channel = Channel::new(dev, board, KBox::into_inner(driver))?;
        let node = channel.board.node()?;
        let refuse = |why: &str| Cause::DeviceTree.fail(dev, EINVAL, fmt!("{why}"));

        let endpoint = channel.board.endpoint(0)?;
        let link_hz = endpoint
            .link_frequencies()
            .first()
            .and_then(|&hz| hz.try_into().ok());
        let link_hz = link_hz.ok_or_else(|| refuse("the endpoint needs link-frequencies"))?;
        let csi2 = code::csi2(node.property_read(c"ctl-sen,bus-code").required_by(dev)?)
            .ok_or_else(|| refuse("ctl-sen,bus-code is no CSI-2 format that is known here"))?;
        let sides @ [width, height]: [u32; 2] =
            node.property_read(c"ctl-sen,size").required_by(dev)?;
        if !sides.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return Err(Cause::DeviceTree.fail(
                dev,
                EINVAL,
                fmt!("ctl-sen,size is a width and a height from 1 to {MAX_SIDE}"),
            ));
        }

        let format = Format {
            code: csi2.code,
            size: Size::new(width, height),
            colour: csi2.colour,
        };
        let rows = node.property_read(c"ctl-sen,embedded-rows").or(0u32);
        if rows > height {
            return Err(refuse(
                "ctl-sen,embedded-rows is at most the picture's height",
            ));
        }
        let embedded = (rows != 0).then_some(Format {
            code: code::META8,
            size: Size::new(width, rows),
            colour: Colour::RAW,
        });
        Ok(Self {
            embedded,
            enabled: 0,
            channel,
            endpoint,
            link_hz,
            format,
        })
    }

    fn target(&mut self) -> Target<'_> {
        Target::Other(self.channel.base())
    }

    fn publish(&self, _cx: Context<'_>) -> Result {
        Ok(())
    }

    fn attach(_subdev: Arc<Subdev<Self>>) -> Result {
        Ok(())
    }
}

#[vtable]
impl Ops for FixedCamera {
    const FUNCTION: Function = Function::Sensor;

    fn pads(&self) -> impl Iterator<Item = Pad> {
        let inside = self.embedded.map(|_| Pad::Internal);
        [Some(Pad::Source(0)), inside].into_iter().flatten()
    }

    fn add_controls(&self, handler: &mut Handler) -> Result {
        handler.add(
            id::LINK_FREQ,
            Kind::Numbers(&[self.link_hz]),
            flag::READ_ONLY,
        )?;
        handler.add_placement(self.channel.board.device())
    }

    fn init_state(&self, state: State<'_>) -> Result {
        if self.embedded.is_none() {
            return state.set_format(0, 0, self.format);
        }
        state.set_routes(&[0, 1].map(|stream| Route {
            sink: (INSIDE_PAD, stream),
            source: (0, stream),
            active: true,
        }))?;
        self.streams().try_for_each(|(stream, format)| {
            state.set_format(INSIDE_PAD, stream, format)?;
            state.set_format(0, stream, format)
        })
    }

    fn frame_desc(
        &self,
        cx: Context<'_>,
        _pad: u32,
        add: &mut dyn FnMut(FrameEntry) -> Result,
    ) -> Result {
        let only_one = cx.receiver().stream_zero == StreamZero::Only;
        let mut described = self.streams().filter(|it| it.0 == 0 || !only_one);
        described.try_for_each(|(stream, format)| {
            add(FrameEntry {
                stream,
                ..FrameEntry::plain(format.code)?
            })
        })
    }

    fn frame_size(&self, code: u32, index: usize) -> Option<Size> {
        let mut formats = self.streams().map(|(_, format)| format);
        Some(
            formats
                .find(|format| (code, index) == (format.code, 0))?
                .size,
        )
    }

    fn interval(&self, _cx: Context<'_>, _at: StreamId) -> Result<Interval> {
        Ok(Interval::new(100, self.channel.chip.fps))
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

    fn bus_config(&self, _pad: u32) -> Result<(&Endpoint, u64)> {
        Ok((&self.endpoint, self.link_hz.into()))
    }

    /// The camera sends all its streams while any is on.
    fn enable_streams(&mut self, _cx: Context<'_>, _pad: u32, streams: u64) -> Result {
        if self.enabled == 0 {
            self.channel.base().start_stream()?;
        }
        self.enabled |= streams;
        Ok(())
    }

    fn disable_streams(&mut self, _cx: Context<'_>, _pad: u32, streams: u64) {
        self.enabled &= !streams;
        if self.enabled == 0 {
            self.channel.base().stop_stream();
        }
    }

    fn log_status(&mut self) -> Result {
        self.target().log_status()
    }
}
