// SPDX-License-Identifier: GPL-2.0

//! Maxim MAX9295A, MAX96717 and MAX96717F, GMSL2 serializers, on a module that the coax powers.
//!
//! A slot is one of the two I2C address translations. No source settles the following, so it is
//! assumed:
//!
//! - Every part powers up with the MAX96717's values, and a MAX96717 is then in tunnel mode.
//! - A device with a translated address still answers at its own, and a slot may point at the
//!   serializer itself.
//! - A new link rate applies when the link drops, and a new PLL preset when the PLL restarts.
//! - The MAX9295A has the same clock output as the MAX96717.

mod part;
mod pins;
mod video;
mod width;

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{address_of, Chip, Packet, PinInfo, World};
use crate::command::{choice, name_of, number};
use crate::registers::{Pointer, Registers};
use crate::wiring::Wiring;
use pins::Pins;
use video::Video;

pub(crate) use part::Part;

const ADDRESS: u16 = 0x0000;
const RATE: u16 = 0x0001;
const ID: u16 = 0x000d;
const REVISION: u16 = 0x000e;
const RESET: u16 = 0x0010;
const LINK_STATUS: u16 = 0x0013;
/// Each has the address that the host uses, then the one on the module.
const SLOTS: [u16; 2] = [0x0042, 0x0044];
const LAST_REGISTER: u16 = 0x05ff;

/// Bits of [`RESET`].
const RESET_ALL: usize = 7;
const HOLD_LINK: usize = 6;
const RESET_LINK: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    /// The link does not lock, but the module keeps its power.
    Cable,
    /// The link locks, and carries nothing.
    Dead,
    /// The sensor's frames do not arrive.
    Input,
    /// They arrive, and are not sent on.
    Output,
}

const FAULTS: &[(&str, Fault)] = &[
    ("none", Fault::None),
    ("cable", Fault::Cable),
    ("dead", Fault::Dead),
    ("input", Fault::Input),
    ("output", Fault::Output),
];

pub(crate) struct Serializer {
    part: &'static Part,
    strapped_address: u8,
    strapped_gbps: u8,
    wiring: Wiring,
    fault: Fault,

    powered: bool,
    /// As with [`Fault::Dead`], but only until its next reset.
    hung: bool,
    registers: Registers,
    pointer: Pointer,
    /// The current message is for the serializer itself.
    addressed: bool,
    /// The rate on the link, or 0.
    carrier: u8,
    locked: bool,
    pins: Pins,
    video: Video,
}

/// The rate that the straps of a GMSL2 chip select.
pub(crate) fn strapped_gbps(node: &FwNode, max_gbps: u8) -> Result<u8> {
    let most = u32::from(max_gbps);
    match node.property_read(c"sim,link-rate-gbps").or(most) {
        gbps @ (3 | 6) if gbps <= most => Ok(gbps as u8),
        _ => Err(ERANGE),
    }
}

/// The rate that a two-bit code stands for at either end of a link, or 0.
pub(crate) fn gbps_of(code: u8) -> u8 {
    [0, 3, 6, 0][usize::from(code & 3)]
}

impl Serializer {
    pub(crate) fn new(node: &FwNode, part: &'static Part) -> Result<Self> {
        Ok(Self {
            part,
            strapped_address: address_of(node, 0x40) as u8,
            strapped_gbps: strapped_gbps(node, part.max_gbps)?,
            wiring: Wiring::new(node)?,
            fault: Fault::None,
            powered: false,
            hung: false,
            registers: Registers::new()?,
            pointer: Pointer::default(),
            addressed: false,
            carrier: 0,
            locked: false,
            pins: Pins::default(),
            video: Video::default(),
        })
    }

    fn address(&self) -> u8 {
        self.registers.get(ADDRESS) >> 1
    }

    fn answers(&self) -> bool {
        self.powered && !self.hung && self.fault != Fault::Dead
    }

    /// Returns the registers to their power-on values.
    fn forget(&mut self, world: &mut dyn World) {
        self.registers.clear();
        self.hung = false;
        if self.powered {
            self.registers.set(ADDRESS, self.strapped_address << 1);
            self.registers.set(RATE, (self.strapped_gbps / 3) << 2);
            self.registers.load(ID, &[self.part.id, 0x01]);
            self.registers.set(LINK_STATUS, 0);
            pins::load_defaults(&mut self.registers);
            video::load_defaults(&mut self.registers, self.part);
        }
        self.video.stop(world);
        self.pins = Pins::default();
        self.pins.drive(world, &self.registers, self.powered);
    }

    fn reset(&mut self, world: &mut dyn World) {
        self.forget(world);
        self.reset_link(world);
    }

    /// Leaves it at `address` with random registers, short of those that would put it out of
    /// any driver's reach: its link stays up, and no slot hides it.
    fn scramble(&mut self, world: &mut dyn World, seed: u64, address: u8) {
        self.registers
            .scramble(seed, LAST_REGISTER, &[RATE, ID, REVISION, RESET]);
        self.registers.set(ADDRESS, address << 1);
        for slot in SLOTS {
            if self.slot(slot)[0] == address {
                self.registers.set(slot, 0);
            }
        }
        self.video.stop(world);
        self.pins.drive(world, &self.registers, true);
    }

    fn reset_link(&mut self, world: &mut dyn World) {
        self.carrier = 0;
        world.send_up(Packet::Carrier(0));
        self.transmit(world);
    }

    /// Puts the rate that the registers ask for on the link.
    fn transmit(&mut self, world: &mut dyn World) {
        let silent = self.fault == Fault::Cable || self.registers.bit(RESET, HOLD_LINK);
        let rate = gbps_of(self.registers.get(RATE) >> 2);
        let carrier = if silent || rate > self.part.max_gbps {
            0
        } else {
            rate
        };
        if core::mem::replace(&mut self.carrier, carrier) != carrier {
            world.send_up(Packet::Carrier(carrier));
        }
    }

    fn write(&mut self, world: &mut dyn World, address: u16, value: u8) {
        let before = self.registers.get(address);
        match address {
            ID | REVISION => {}
            RESET if value >> RESET_ALL != 0 => self.reset(world),
            RESET => {
                self.registers.set(RESET, value & !(1 << RESET_LINK));
                if value & (1 << RESET_LINK | 1 << HOLD_LINK) != 0 {
                    self.reset_link(world);
                }
            }
            _ => self.registers.set(address, value),
        }
        if value != before && video::depends_on(address) {
            self.video.stop(world);
        }
        self.pins.drive(world, &self.registers, self.powered);
    }

    fn read(&self, address: u16) -> u8 {
        let stored = self.registers.get(address);
        if address == LINK_STATUS {
            return u8::from(self.locked) << 3;
        }
        self.video
            .status(address, stored)
            .or_else(|| self.pins.status(&self.registers, address))
            .unwrap_or(stored)
    }

    fn slot(&self, slot: u16) -> [u8; 2] {
        [slot, slot + 1].map(|address| self.registers.get(address) >> 1)
    }
}

impl Chip for Serializer {
    fn pins(&self) -> &'static [PinInfo] {
        pins::PINS
    }

    fn set_input(&mut self, world: &mut dyn World, _pin: usize, level: u32) {
        self.powered = level != 0;
        self.reset(world);
    }

    fn i2c_start(&mut self, world: &mut dyn World, address: u8, read: bool) -> bool {
        if !self.answers() {
            return false;
        }
        let mut slots = SLOTS.into_iter().map(|slot| self.slot(slot));
        let address = slots
            .find(|&[from, _]| from == address)
            .map_or(address, |[_, to]| to);
        self.addressed = address == self.address();
        self.pointer.start();
        self.addressed || world.bus_start(0, address, read)
    }

    fn i2c_write(&mut self, world: &mut dyn World, byte: u8) -> bool {
        if !self.answers() {
            return false;
        }
        if !self.addressed {
            return world.bus_write(0, byte);
        }
        if let Some(address) = self.pointer.write(byte) {
            self.write(world, address, byte);
        }
        true
    }

    fn i2c_read(&mut self, world: &mut dyn World) -> u8 {
        if !self.answers() {
            return 0xff;
        }
        if !self.addressed {
            return world.bus_read(0);
        }
        let address = self.pointer.advance();
        self.read(address)
    }

    fn receive(&mut self, world: &mut dyn World, _port: u32, packet: &Packet) {
        match *packet {
            Packet::FrameStart { frame, .. } => self.frame_start(world, &frame),
            Packet::FrameEnd { vc, .. } => self.video.frame_end(world, vc),
            Packet::Idle => self.video.stop(world),
            Packet::Reverse { locked, gpios } => {
                self.locked = locked;
                if locked {
                    self.pins.tunnelled = gpios;
                    self.pins.drive(world, &self.registers, self.powered);
                } else {
                    self.transmit(world);
                }
            }
            Packet::Carrier(_) => {}
        }
    }

    fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        match words {
            ["reset"] => self.reset(world),
            ["forget"] => self.forget(world),
            ["stale"] if self.powered => {
                video::load_stale(&mut self.registers);
                self.video.stop(world);
            }
            ["hang"] => self.hung = true,
            ["scramble", seed, address] if self.powered => {
                self.scramble(world, number(seed)?, number(address)?)
            }
            ["fault", fault] => {
                self.fault = choice(fault, FAULTS)?;
                self.video.stop(world);
                self.transmit(world);
            }
            _ => return Err(EINVAL),
        }
        Ok(())
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        let (address, _) = self.registers.next_written(address)?;
        Some((address, self.read(address as u16)))
    }

    fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "powered {}", u8::from(self.powered))?;
        writeln!(out, "fault {}", name_of(self.fault, FAULTS))?;
        writeln!(out, "lock {}", u8::from(self.locked))?;
        writeln!(out, "gbps {}", self.carrier)?;
        writeln!(out, "address 0x{:02x}", self.address())?;
        for (index, slot) in SLOTS.into_iter().enumerate() {
            let [from, to] = self.slot(slot);
            writeln!(out, "slot{index} 0x{from:02x} 0x{to:02x}")?;
        }
        writeln!(out, "tunnel {}", u8::from(self.tunnels()))?;
        self.video.describe(&self.registers, out)
    }
}
