// SPDX-License-Identifier: GPL-2.0

//! What the registers say about a video pipe: its source, and where its packets go.
//!
//! It is assumed that only the first matching entry applies, and that a MAX96724 does not detect
//! tunnel mode by itself. The default controller is the pipe's number modulo 4, or on a MAX96724
//! the one that 0x08ca selects.

use super::Part;
use crate::registers::Registers;

pub(super) const PIPES: usize = 8;

/// A nibble for each pipe.
const SOURCES: u16 = 0x00f0;
const ENABLE: u16 = 0x00f4;
/// Its bit that makes the pipes take any stream ID, on a part with tunnel mode.
const ANY_STREAM: usize = 4;
/// Two bits for each pipe, on a part with tunnel mode.
const DEFAULT_CONTROLLERS: u16 = 0x08ca;
/// 16 registers for each pipe, with the upper bits of each entry's virtual channels.
const UPPER_VCS: u16 = 0x0800;
/// A block for each pipe, and the offsets within it.
const MAPS: u16 = 0x0900;
const MAP_SIZE: u16 = 0x40;
const ENTRY_ENABLES: u16 = 0x0b;
const ENTRY_PAIRS: u16 = 0x0d;
const DESTINATIONS: u16 = 0x2d;
const TUNNEL: u16 = 0x36;
const TUNNEL_CONTROLLER: u16 = 0x39;
const ENTRIES: u16 = 16;

pub(super) const FRAME_START: u8 = 0x00;
pub(super) const FRAME_END: u8 = 0x01;

pub(super) fn load_defaults(registers: &mut Registers, part: &Part) {
    registers.load(SOURCES, &[0x62, 0xea]);
    registers.set(ENABLE, 0x0f | u8::from(part.tunnels) << ANY_STREAM);
    if part.tunnels {
        registers.set(DEFAULT_CONTROLLERS, 0xe4);
    } else {
        registers.load(SOURCES + 2, &[0x00, 0x00]);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// A link and a stream ID.
    Link(usize, u32),
    Generator(usize),
}

/// What a CSI-2 packet's header says.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Header {
    pub(super) vc: u8,
    pub(super) data_type: u8,
}

impl Header {
    fn new(byte: u8, upper_vc: u8) -> Self {
        Self {
            vc: (upper_vc & 7) << 2 | byte >> 6,
            data_type: byte & 0x3f,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) from: Header,
    pub(super) to: Header,
    pub(super) controller: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Pipe<'a> {
    pub(super) registers: &'a Registers,
    pub(super) part: &'a Part,
    pub(super) index: usize,
}

impl<'a> Pipe<'a> {
    fn map(&self) -> u16 {
        MAPS + MAP_SIZE * self.index as u16
    }

    fn upper_vcs(&self) -> u16 {
        UPPER_VCS + ENTRIES * self.index as u16
    }

    fn source_register(&self) -> (u16, usize) {
        (SOURCES + self.index as u16 / 2, self.index % 2 * 4)
    }

    pub(super) fn enabled(&self) -> bool {
        self.index < self.part.pipes && self.registers.bit(ENABLE, self.index)
    }

    pub(super) fn takes_any_stream(&self) -> bool {
        self.part.tunnels && self.registers.bit(ENABLE, ANY_STREAM)
    }

    /// The controller that gets all its packets, if it is in tunnel mode.
    pub(super) fn tunnel(&self) -> Option<usize> {
        let on = self.part.tunnels && self.registers.bit(self.map() + TUNNEL, 0);
        on.then(|| (self.registers.get(self.map() + TUNNEL_CONTROLLER) >> 4 & 3).into())
    }

    /// Whether it has been told where its video goes.
    pub(super) fn is_set_up(self) -> bool {
        self.tunnel().is_some() || self.entries().next().is_some()
    }

    fn default_controller(&self) -> usize {
        if self.part.tunnels {
            usize::from(self.registers.get(DEFAULT_CONTROLLERS)) >> (2 * self.index) & 3
        } else {
            self.index % 4
        }
    }

    /// Whether its video goes to this controller.
    pub(super) fn feeds(self, controller: usize) -> bool {
        match self.tunnel() {
            Some(target) => target == controller,
            None if self.is_set_up() => self.entries().any(|entry| entry.controller == controller),
            None => self.default_controller() == controller,
        }
    }

    /// The link and the stream ID that the pipe listens to.
    pub(super) fn input(&self) -> (usize, u32) {
        let (address, shift) = self.source_register();
        let nibble = self.registers.get(address) >> shift & 0x0f;
        ((nibble >> 2).into(), (nibble & 3).into())
    }

    /// The entries that are enabled. None counts in tunnel mode.
    pub(super) fn entries(self) -> impl Iterator<Item = Entry> + 'a {
        let (registers, map) = (self.registers, self.map());
        let enabled = match self.tunnel() {
            Some(_) => 0,
            None => registers.little_endian(map + ENTRY_ENABLES, 2),
        };
        (0..ENTRIES)
            .filter(move |n| enabled >> n & 1 != 0)
            .map(move |n| {
                let upper = registers.get(self.upper_vcs() + n);
                let pair = map + ENTRY_PAIRS + 2 * n;
                Entry {
                    from: Header::new(registers.get(pair), upper >> 5),
                    to: Header::new(registers.get(pair + 1), upper >> 2),
                    controller: (registers.get(map + DESTINATIONS + n / 4) >> (n % 4 * 2) & 3)
                        .into(),
                }
            })
    }

    /// The first entry that matches.
    pub(super) fn lookup(self, from: Header) -> Option<Entry> {
        self.entries().find(|entry| entry.from == from)
    }

    /// A packet that no entry matches goes unchanged to the tunnel's or the default controller.
    pub(super) fn route(self, from: Header) -> Entry {
        self.lookup(from).unwrap_or(Entry {
            from,
            to: from,
            controller: self.tunnel().unwrap_or(self.default_controller()),
        })
    }

    /// Whether these bits of a register are part of the pipe's set-up.
    pub(super) fn depends_on(&self, address: u16, bits: u8) -> bool {
        let (source, shift) = self.source_register();
        if address == source {
            return bits >> shift & 0x0f != 0;
        }
        let map = self.map() + ENTRY_ENABLES..self.map() + DESTINATIONS + ENTRIES / 4;
        let upper_vcs = self.upper_vcs()..self.upper_vcs() + ENTRIES;
        bits != 0 && (map.contains(&address) || upper_vcs.contains(&address))
    }
}
