// SPDX-License-Identifier: GPL-2.0

//! The registers that show what the chip is doing, some of which a read clears.
//!
//! They are assumed to be where the MAX96724 has them. The LOCK pin is low while no link is
//! enabled. Line fault monitor N watches link N, and reads 2, which is normal, until a test sets
//! it.

use super::link::{Errors, Link, LINKS};
use super::output::{self, CONTROLLERS};
use super::pipe::PIPES;
use super::{sync, Max96712};
use crate::registers::Registers;

pub(super) const ERROR_CONTROL: u16 = 0x0005;
pub(super) const CLEAR_ALL: u8 = 1 << 3;

const LINK_LOCKS: [u16; LINKS] = [0x001a, 0x000a, 0x000b, 0x000c];
const DECODE_FLAGS: u16 = 0x0026;
const OTHER_FLAGS: u16 = 0x002a;
const IDLE_FLAGS: u16 = 0x002c;
const DECODE_COUNTS: u16 = 0x0035;
const IDLE_COUNTS: u16 = 0x0039;
const LINE_MONITORS: u16 = 0x00e0;
/// A nibble for each monitor.
const LINE_FAULTS: u16 = 0x00e1;
const RECEIVE_BLOCKS: [u16; PIPES] = [
    0x0100, 0x0112, 0x0124, 0x0136, 0x0148, 0x0160, 0x0172, 0x0184,
];
/// From the start of a receive block.
const RECEIVE_STATUS: u16 = 8;
const VIDEO_LOCKS: [u16; PIPES] = [
    0x01dc, 0x01fc, 0x021c, 0x023c, 0x025c, 0x027c, 0x029c, 0x02bc,
];
const PLL_LOCKS: u16 = 0x0400;
const OVERFLOWS: u16 = 0x040a;
const SYNC_STATUS: u16 = 0x04b6;
/// A nibble for each controller, then one for each PHY.
const PACKET_COUNTS: u16 = 0x08d0;
/// DE, HS and VS.
const SIGNALS_SEEN: u16 = 0x11f0;

/// Makes the status registers show in a dump.
pub(super) fn load_defaults(registers: &mut Registers) {
    let singles = [
        DECODE_FLAGS,
        OTHER_FLAGS,
        IDLE_FLAGS,
        PLL_LOCKS,
        OVERFLOWS,
        SYNC_STATUS,
    ];
    for address in singles.into_iter().chain(LINK_LOCKS).chain(VIDEO_LOCKS) {
        registers.set(address, 0);
    }
    for block in RECEIVE_BLOCKS {
        registers.set(block, 0);
        registers.set(block + RECEIVE_STATUS, 0);
    }
    registers.load(DECODE_COUNTS, &[0; 2 * LINKS]);
    registers.load(LINE_MONITORS, &[0; 3]);
    registers.load(PACKET_COUNTS, &[0; 4]);
    registers.load(SIGNALS_SEEN, &[0; 3]);
}

fn index_in(table: &[u16], address: u16) -> Option<usize> {
    table.iter().position(|&entry| entry == address)
}

/// A bit for each index below `count`.
fn bits(count: usize, test: impl Fn(usize) -> bool) -> u8 {
    (0..count).fold(0, |bits, index| bits | u8::from(test(index)) << index)
}

impl Max96712 {
    /// The controllers whose packets one of the four count registers shows.
    fn counted(&self, address: u16) -> [usize; 2] {
        let offset = usize::from(address - PACKET_COUNTS);
        [0, 1].map(|nibble| {
            let index = offset % 2 * 2 + nibble;
            let borrowed = offset >= 2 && !output::exists(&self.registers, index).unwrap_or(true);
            index ^ usize::from(borrowed)
        })
    }

    fn has_errors(&self) -> bool {
        let flagged = |link: &Link| link.decode_errors.flag || link.idle_errors.flag;
        self.links.iter().any(flagged) || self.video.crc_errors != 0
    }

    /// What a read would return.
    pub(super) fn peek(&self, address: u16) -> u8 {
        let (registers, links) = (&self.registers, &*self.links);
        let stored = registers.get(address);

        if let Some(link) = index_in(&LINK_LOCKS, address) {
            // Beside link A's lock: an error, the clock unit's lock, and the LOCK pin.
            let chip = u8::from(self.has_errors()) << 2 | 1 << 1 | u8::from(self.all_locked());
            return u8::from(links[link].locked()) << 3 | if link == 0 { chip } else { 0 };
        }
        if let Some(pipe) = index_in(&VIDEO_LOCKS, address) {
            return stored & !1 | u8::from(self.video_locked(pipe));
        }
        if let Some(pipe) = index_in(&RECEIVE_BLOCKS, address) {
            return stored & 0x7f | (self.video.crc_errors >> pipe & 1) << 7;
        }
        if let Some(pipe) = index_in(&RECEIVE_BLOCKS, address.wrapping_sub(RECEIVE_STATUS)) {
            return if self.video_locked(pipe) { 0x60 } else { 0 };
        }
        match address {
            DECODE_FLAGS => bits(LINKS, |link| links[link].decode_errors.flag),
            OTHER_FLAGS => u8::from(self.video.crc_errors != 0) << 3,
            IDLE_FLAGS => bits(LINKS, |link| links[link].idle_errors.flag),
            DECODE_COUNTS..=0x0038 => {
                links[usize::from(address - DECODE_COUNTS)]
                    .decode_errors
                    .count
            }
            IDLE_COUNTS..=0x003c => links[usize::from(address - IDLE_COUNTS)].idle_errors.count,
            LINE_FAULTS..=0x00e2 => {
                let first = 2 * usize::from(address - LINE_FAULTS);
                let [low, high] = [first, first + 1].map(|link| {
                    links[link].line_fault * u8::from(registers.bit(LINE_MONITORS, link))
                });
                high << 4 | low
            }
            PLL_LOCKS => bits(CONTROLLERS, |pll| self.outputs.pll_locked(registers, pll)) << 4,
            OVERFLOWS => self.video.overflows & 0x0f,
            SYNC_STATUS => u8::from(sync::period(registers).is_some()) << 6,
            PACKET_COUNTS..=0x08d3 => {
                let [low, high] = self
                    .counted(address)
                    .map(|c| self.outputs.counters[c].packets);
                high << 4 | low & 0x0f
            }
            SIGNALS_SEEN..=0x11f2 => bits(PIPES, |pipe| self.video_locked(pipe)),
            _ => self.sync.status(registers, address).unwrap_or(stored),
        }
    }

    pub(super) fn after_read(&mut self, address: u16) {
        if let Some(pipe) = index_in(&RECEIVE_BLOCKS, address) {
            self.video.crc_errors &= !(1 << pipe);
        }
        let links = &mut *self.links;
        match address {
            DECODE_FLAGS => links
                .iter_mut()
                .for_each(|link| link.decode_errors.flag = false),
            IDLE_FLAGS => links
                .iter_mut()
                .for_each(|link| link.idle_errors.flag = false),
            DECODE_COUNTS..=0x0038 => {
                links[usize::from(address - DECODE_COUNTS)]
                    .decode_errors
                    .count = 0
            }
            IDLE_COUNTS..=0x003c => links[usize::from(address - IDLE_COUNTS)].idle_errors.count = 0,
            OVERFLOWS => self.video.overflows = 0,
            // Within a frame, more rows pass before the next read.
            PACKET_COUNTS..=0x08d3 => {
                for controller in self.counted(address) {
                    let sending = self.video.is_sending(controller);
                    let packets = &mut self.outputs.counters[controller].packets;
                    *packets = packets.wrapping_add(sending.into());
                }
            }
            _ => {}
        }
    }

    pub(super) fn clear_errors(&mut self) {
        for link in &mut *self.links {
            link.decode_errors = Errors::default();
            link.idle_errors = Errors::default();
        }
        self.video.overflows = 0;
        self.video.crc_errors = 0;
    }
}
