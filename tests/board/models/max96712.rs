// SPDX-License-Identifier: GPL-2.0

//! Maxim MAX96712 and its kin, deserializers with four GMSL2 links. Each link is a bus of the
//! chip's own.
//!
//! A pipe is a video path inside the chip, and a controller is the CSI-2 transmitter behind an
//! output. The chip buffers only lines, so bandwidth counts during the active rows of a frame.
//!
//! It is assumed that every part powers up with the MAX96724's values, in which pipes 0 to 3 are
//! enabled and frame sync is off, and that the MAX96722 is a MAX96712 with another ID. The revision
//! numbers are made up, and other registers read as 0.
//!
//! These are not modelled: GMSL1, forced data types and virtual channels, the heartbeat, stream
//! selectors, port duplication, the serializers' packet counters, GPIOs from a camera to the host,
//! and failures of remote I2C transfers that follow each other closely.

mod bridge;
mod doubling;
mod link;
mod output;
mod part;
mod pattern;
mod pipe;
mod status;
mod sync;
mod video;

use core::fmt;

use kernel::{
    device::property::FwNode,
    error::{code::EINVAL, Result},
    prelude::{KBox, GFP_KERNEL},
};

use crate::chip::{
    address_of, Checked, Chip, Form, Nanos, Packet, PinInfo, PinKind, Violation, World,
    MICROSECOND, MILLISECOND,
};
use crate::registers::{Pointer, Registers};
use crate::serializer::strapped_gbps;
use bridge::Bridge;
use link::{Link, LINKS};
use output::Outputs;
use pattern::Generator;
use sync::FrameSync;
use video::Video;

pub(crate) use part::Part;

const ADDRESS: u16 = 0x0000;
const ID: u16 = 0x000d;
const RESET: u16 = 0x0013;
const REVISION: u16 = 0x004c;
const LAST_REGISTER: u16 = 0x1f17;

const RESET_ALL: u8 = 1 << 6;

/// The shortest waits in any shipped sequence.
const POWER_DOWN_PULSE: Nanos = MICROSECOND;
const POWER_UP_TIME: Nanos = 4 * MILLISECOND;
const RESET_TIME: Nanos = 5 * MILLISECOND;

const PINS: &[PinInfo] = &[
    (c"vdd", PinKind::Supply),
    (c"pwdnb", PinKind::Input),
    (c"lock", PinKind::Output),
    (c"mfp0", PinKind::Input),
    (c"mfp1", PinKind::Input),
    (c"mfp2", PinKind::Input),
    (c"mfp3", PinKind::Input),
    (c"mfp4", PinKind::Input),
    (c"mfp5", PinKind::Input),
    (c"mfp6", PinKind::Input),
    (c"mfp7", PinKind::Input),
    (c"mfp8", PinKind::Input),
];
const VDD: usize = 0;
const PWDNB: usize = 1;
const LOCK: usize = 2;
const MFP0: usize = 3;

pub(crate) struct Max96712 {
    part: &'static Part,
    strapped_address: u8,
    strapped_gbps: u8,
    supplied: bool,
    enabled: bool,
    /// When PWDNB last fell.
    disabled_at: Nanos,
    ready_at: Nanos,
    /// It neither answers nor passes I2C on until its next reset.
    hung: bool,

    registers: Registers,
    pointer: Pointer,
    /// Where the current message goes, unless it is for the chip itself.
    bridge: Option<Bridge>,
    links: KBox<[Link; LINKS]>,
    video: Video,
    outputs: Outputs,
    generators: [Generator; 2],
    sync: FrameSync,
}

impl Max96712 {
    pub(crate) fn new(node: &FwNode, part: &'static Part) -> Result<Self> {
        Ok(Self {
            part,
            strapped_address: address_of(node, 0x29) as u8,
            strapped_gbps: strapped_gbps(node, part.max_gbps)?,
            supplied: false,
            enabled: false,
            disabled_at: 0,
            ready_at: 0,
            hung: false,
            registers: Registers::new()?,
            pointer: Pointer::default(),
            bridge: None,
            links: KBox::new(
                core::array::from_fn(|index| Link::new(index, part.max_gbps)),
                GFP_KERNEL,
            )?,
            video: Video::default(),
            outputs: Outputs::new(node)?,
            generators: core::array::from_fn(Generator::new),
            sync: FrameSync::default(),
        })
    }

    fn powered(&self) -> bool {
        self.supplied && self.enabled
    }

    fn address(&self) -> u8 {
        let written = self.registers.written(ADDRESS);
        written.map_or(self.strapped_address, |value| value >> 1)
    }

    /// Checks that the chip can answer on the bus.
    fn ready(&self, now: Nanos) -> Checked {
        let rule = if !self.supplied {
            "addressed with a rail off"
        } else if !self.enabled {
            "addressed in power-down"
        } else if now < self.ready_at {
            "addressed before it had settled"
        } else {
            return Ok(());
        };
        Err(Violation::new(rule))
    }

    /// Without power, this leaves all registers 0, and so everything off.
    fn reset(&mut self, world: &mut dyn World, wait: Nanos) {
        (self.ready_at, self.hung) = (world.now() + wait, false);
        self.registers.clear();
        if self.powered() {
            let registers = &mut self.registers;
            registers.set(ADDRESS, self.strapped_address << 1);
            registers.set(ID, self.part.id);
            registers.set(REVISION, 0x01);
            bridge::load_defaults(registers);
            link::load_defaults(registers, self.strapped_gbps);
            output::load_defaults(registers);
            pattern::load_defaults(registers);
            pipe::load_defaults(registers, self.part);
            status::load_defaults(registers);
            sync::load_defaults(registers);
        }
        self.clear_errors();
        for link in &mut *self.links {
            (link.stale, link.pipe_errors) = (false, false);
            link.reset(&self.registers);
        }
        self.settle(world);
    }

    /// Lets every block follow a change of registers, pins or time.
    fn settle(&mut self, world: &mut dyn World) {
        self.sync.follow(world.now(), &self.registers);
        for (index, link) in self.links.iter_mut().enumerate() {
            link.follow(
                world,
                &self.registers,
                self.sync.gpios(&self.registers, index),
            );
        }
        world.set_output(LOCK, self.all_locked().into());
        for generator in &mut self.generators {
            generator.follow(world.now(), &self.registers);
        }
        self.recheck_frames();
        self.drive_clock_lanes(world);
    }

    fn all_locked(&self) -> bool {
        let mut enabled = self
            .links
            .iter()
            .filter(|link| link.enabled(&self.registers));
        enabled.clone().next().is_some() && enabled.all(Link::locked)
    }

    fn write(&mut self, world: &mut dyn World, address: u16, value: u8) {
        match address {
            ID | REVISION => return,
            _ if !self.part.has(address) => {
                return world.violation(&Violation::at(address, "not a register of this part"));
            }
            RESET if value & RESET_ALL != 0 => return self.reset(world, RESET_TIME),
            link::RESET => {
                self.registers.set(address, value & 0xf0);
                for index in (0..LINKS).filter(|index| value >> index & 1 != 0) {
                    let piped = self.pipes_of(index).any(pipe::Pipe::is_set_up);
                    self.links[index].reset_once(&self.registers, piped);
                }
            }
            status::ERROR_CONTROL if value & status::CLEAR_ALL != 0 => {
                self.registers.set(address, value & !status::CLEAR_ALL);
                self.clear_errors();
            }
            ..=LAST_REGISTER => {
                self.disturb_pipes(address, self.registers.get(address) ^ value);
                self.registers.set(address, value);
            }
            _ => return world.violation(&Violation::at(address, "no such register")),
        }
        self.settle(world);
    }
}

impl Chip for Max96712 {
    fn pins(&self) -> &'static [PinInfo] {
        PINS
    }

    fn set_input(&mut self, world: &mut dyn World, pin: usize, level: u32) {
        let (now, high) = (world.now(), level != 0);
        match pin {
            VDD => self.supplied = high,
            PWDNB => {
                self.enabled = high;
                if !high {
                    self.disabled_at = now;
                } else if now - self.disabled_at < POWER_DOWN_PULSE {
                    world.violation(&Violation::new("power-down pulse shorter than 1 us"));
                }
            }
            _ => {
                self.sync.set_pin(pin - MFP0, high);
                return self.settle(world);
            }
        }
        self.reset(world, POWER_UP_TIME);
    }

    fn i2c_start(&mut self, world: &mut dyn World, address: u8, read: bool) -> bool {
        if self.hung {
            return false;
        }
        let ready = self.ready(world.now());
        if address == self.address() {
            self.bridge = None;
            self.pointer.start();
            return ready
                .inspect_err(|violation| world.violation(violation))
                .is_ok();
        }
        let bridge = Bridge::start(world, &self.registers, &self.links, address, read);
        self.bridge.insert(bridge).answered()
    }

    fn i2c_write(&mut self, world: &mut dyn World, byte: u8) -> bool {
        if let Some(bridge) = &self.bridge {
            return bridge.write(world, &self.links, byte);
        }
        if self.ready(world.now()).is_err() {
            return false;
        }
        if let Some(address) = self.pointer.write(byte) {
            self.write(world, address, byte);
        }
        true
    }

    fn i2c_read(&mut self, world: &mut dyn World) -> u8 {
        if let Some(bridge) = &self.bridge {
            return bridge.read(world, &self.links);
        }
        if self.ready(world.now()).is_err() {
            return 0xff;
        }
        let address = self.pointer.advance();
        let value = self.peek(address);
        self.after_read(address);
        value
    }

    fn receive(&mut self, world: &mut dyn World, port: u32, packet: &Packet) {
        let index = port as usize;
        let Some(link) = self.links.get_mut(index) else {
            return;
        };
        match *packet {
            Packet::FrameStart { port, frame } if link.locked() => {
                link.streams |= 1 << port;
                link.tunnelled = frame.form == Form::Packets;
                self.check_modes(world, index);
                self.drive_clock_lanes(world);
                self.frame_start(world, pipe::Source::Link(index, port), &frame);
            }
            Packet::FrameEnd { port, vc } => {
                self.frame_end(world, pipe::Source::Link(index, port), vc);
            }
            Packet::Idle => {
                link.streams = 0;
                self.recheck_frames();
                self.drive_clock_lanes(world);
            }
            Packet::Carrier(gbps) => {
                link.carrier = gbps;
                self.settle(world);
            }
            Packet::FrameStart { .. } | Packet::Reverse { .. } => {}
        }
    }

    fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        match words {
            ["reset"] => self.reset(world, RESET_TIME),
            ["hang"] => self.hung = true,
            ["scramble", seed] if self.powered() => {
                let seed = crate::command::number(seed)?;
                self.registers
                    .scramble(seed, LAST_REGISTER, &[ADDRESS, ID, REVISION, RESET]);
                for link in &mut *self.links {
                    link.reset(&self.registers);
                }
            }
            ["fault", "pll"] => self.outputs.broken_plls = true,
            ["fault", "none"] => self.outputs.broken_plls = false,
            ["links", command @ ..] => {
                let mut links = self.links.iter_mut();
                links.try_for_each(|link| link.command(command))?;
            }
            ["link", index, command @ ..] => {
                let index: usize = crate::command::number(index)?;
                self.links.get_mut(index).ok_or(EINVAL)?.command(command)?;
            }
            _ => return Err(EINVAL),
        }
        self.settle(world);
        Ok(())
    }

    fn deadline(&self) -> Option<Nanos> {
        let links = self.links.iter().filter_map(Link::deadline);
        let generators = self.generators.iter().filter_map(Generator::deadline);
        links.chain(generators).chain(self.sync.deadline()).min()
    }

    fn run(&mut self, world: &mut dyn World) {
        self.settle(world);
        self.run_generators(world);
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        let (address, _) = self.registers.next_written(address)?;
        Some((address, self.peek(address as u16)))
    }

    fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "powered {}", u8::from(self.powered()))?;
        for (index, link) in self.links.iter().enumerate() {
            link.describe(&self.registers, out)?;
            self.describe_routes(index, out)?;
        }
        self.outputs.describe(&self.registers, out)?;
        for generator in &self.generators {
            generator.describe(out)?;
        }
        sync::describe(&self.registers, out)
    }
}
