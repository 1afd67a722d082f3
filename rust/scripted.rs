// SPDX-License-Identifier: GPL-2.0

//! A camera that comes as register scripts. See `docs/scripted.md`.

mod rows;

use crate::{
    linux::{
        device::{probe_error, strings},
        v4l2::{
            code,
            controls::{flag, id, Handler, Kind},
            Context, Endpoint, Format, Function, Interval, Ops, Size, State, StreamId, Subdev,
        },
    },
    portable::{
        burst::AddressWidth,
        name::Name,
        register::Endian,
        script::{Write, MAX_SIDE},
    },
    sen_core::{
        attr::{Fps, Vendor},
        Board, Bus, Channel, Driver, Front, Get, Info, Items, PowerInfo, Record, WireInfo,
    },
};
use kernel::{device::Device, prelude::*, sync::Arc};
use rows::{holds, Rows};

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits16, Endian::Big);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("dovdd"), Name::new("avdd"), Name::new("dvdd")] }),
    clocks: Items::NONE,
    reset_us: 5_000,
    stable_us: 100_000,
    always_on: false,
};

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

    fn describe(_dev: &Device) -> Result<Info> {
        Ok(Info::new("scripted", Vendor::Others, WIRE, POWER))
    }

    fn new(board: &Board) -> Result<Self> {
        let (dev, node) = (board.device(), board.node()?);
        let fps = node.property_read(c"ctl-sen,fps-x100").required_by(dev)?;
        let names = strings::<3>(node, c"firmware-name");
        let (Some([setup, start, stop]), 1..) = (names, fps) else {
            let why =
                "firmware-name takes a set-up, a start and a stop file, and the rate is not 0";
            return Err(probe_error(dev, EINVAL, fmt!("{why}")));
        };
        Ok(Self {
            setup: Rows::load(board, setup)?,
            start: Rows::load(board, start)?,
            stop: Rows::load(board, stop)?,
            fps,
            witnesses: [None; 2],
        })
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

    fn is_intact(&mut self, bus: &Bus, running: bool) -> Result<bool> {
        if !running || self.witnesses == [None; 2] {
            return Err(EOPNOTSUPP);
        }
        let mut witnesses = self.witnesses.iter().flatten();
        witnesses.try_fold(true, |intact, write| Ok(intact && holds(bus, write)?))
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

/// The subdevice: one format and one rate, both from the device tree.
pub(crate) struct FixedCamera {
    channel: KBox<Channel<Scripted>>,
    endpoint: Endpoint,
    link_hz: u32,
    format: Format,
}

impl Front for FixedCamera {
    type Chip = Scripted;
    type Helpers = ();

    fn new(channel: KBox<Channel<Scripted>>) -> Result<Self> {
        let (dev, node) = (channel.board.device(), channel.board.node()?);
        let refuse = |why: &str| probe_error(dev, EINVAL, fmt!("{why}"));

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
            return Err(probe_error(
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
        Ok(Self {
            channel,
            endpoint,
            link_hz,
            format,
        })
    }

    fn channel(&mut self) -> &mut Channel<Scripted> {
        &mut self.channel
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

    fn add_controls(&self, handler: &mut Handler) -> Result {
        handler.add(
            id::LINK_FREQ,
            Kind::Numbers(&[self.link_hz]),
            flag::READ_ONLY,
        )?;
        handler.add_placement(self.channel.board.device())
    }

    fn init_state(&self, state: State<'_>) -> Result {
        state.set_format(0, 0, self.format)
    }

    fn frame_size(&self, code: u32, index: usize) -> Option<Size> {
        ((code, index) == (self.format.code, 0)).then_some(self.format.size)
    }

    fn interval(&self, _at: StreamId) -> Result<Interval> {
        Ok(Interval::new(100, self.channel.chip.fps))
    }

    fn nth_interval(&self, at: StreamId, index: usize) -> Result<Interval> {
        self.interval(at)
            .and_then(|only| (index == 0).then_some(only).ok_or(EINVAL))
    }

    fn bus_config(&self, _pad: u32) -> Result<(&Endpoint, u64)> {
        Ok((&self.endpoint, self.link_hz.into()))
    }

    fn enable_streams(&mut self, _cx: Context<'_>, _pad: u32, _streams: u64) -> Result {
        self.channel.start_stream()
    }

    fn disable_streams(&mut self, _cx: Context<'_>, _pad: u32, _streams: u64) {
        self.channel.stop_stream();
    }

    fn log_status(&mut self) -> Result {
        Channel::<dyn Driver>::log_status(self.channel())
    }
}
