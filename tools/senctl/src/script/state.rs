// SPDX-License-Identifier: GPL-2.0

//! What a script leaves in a MAX96712 and its cameras, starting from power-on.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde::Serialize;

use super::{load, Input, Rows};
use crate::portable::script::{Step, Write};

/// The 7-bit addresses that each kind of chip is known to be strapped to.
const DESERIALIZERS: [u8; 4] = [0x29, 0x49, 0x4b, 0x6b];
const SERIALIZERS: [u8; 4] = [0x40, 0x42, 0x60, 0x62];

pub const LINKS: u8 = 4;
const PIPES: u8 = 8;

pub const LINK_ENABLE: u16 = 0x0006;
pub const CSI_ENABLE: u16 = 0x040b;
pub const SYNC_MODE: u16 = 0x04a0;
pub const SYNC_PERIOD: u16 = 0x04a5;
const PHY_MODE: u16 = 0x08a0;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Chip {
    Deserializer,
    Serializer,
    Sensor,
}

/// A row, with where it goes.
pub struct Row {
    pub line: u32,
    pub step: Step,
    /// `None` for a delay.
    pub chip: Option<Chip>,
    /// A bit for each link that a write to a camera goes down.
    pub links: u8,
}

/// The last value of each register that was written, and its line.
#[derive(Default)]
pub struct Registers(BTreeMap<u16, (u8, u32)>);

impl Registers {
    fn store(&mut self, write: Write, line: u32) {
        let bytes = write.value.to_be_bytes();
        let skipped = usize::from(write.access.max_value() == 0xff);
        for (offset, &byte) in (0..2).zip(&bytes[skipped..]) {
            self.0
                .insert(write.register.wrapping_add(offset), (byte, line));
        }
    }

    pub fn get(&self, register: u16) -> Option<u8> {
        self.0.get(&register).map(|&(value, _)| value)
    }

    /// Returns the line that last wrote `register`, or 0.
    pub fn line(&self, register: u16) -> u32 {
        self.0.get(&register).map_or(0, |&(_, line)| line)
    }

    pub fn written(&self) -> impl Iterator<Item = u16> + '_ {
        self.0.keys().copied()
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Route {
    pub link: char,
    pub pipe: u8,
    pub data_type: u8,
    pub from_channel: u8,
    pub controller: u8,
    pub to_channel: u8,
}

#[derive(Serialize)]
pub struct Output {
    pub name: String,
    pub controller: u8,
    pub cphy: bool,
    pub lanes: u8,
    /// Megabits or megasymbols a second, on each lane.
    pub rate: u32,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase", tag = "source")]
pub enum FrameSync {
    Off,
    /// The rate is unknown if it is counted in pixel clocks.
    Internal {
        hz: Option<f64>,
        id: u8,
    },
    External,
}

pub fn letter(link: u8) -> char {
    char::from(b'A' + link)
}

/// Returns the numbers of the bits of `mask` that are set, below `count`.
pub fn bits(mask: u8, count: u8) -> impl Iterator<Item = u8> + Clone {
    (0..count).filter(move |bit| (mask >> bit) & 1 == 1)
}

/// Returns a register of the block that each pipe and controller has.
pub fn block(index: u8, offset: u8) -> u16 {
    0x0900 + 0x40 * u16::from(index) + u16::from(offset)
}

#[derive(Default)]
pub struct State {
    pub rows: Vec<Row>,
    /// The deserializer's address, if the script writes to one.
    pub address: Option<u8>,
    pub deserializer: Registers,
    pub serializers: [Registers; LINKS as usize],
}

impl State {
    pub fn read(input: &Input) -> Result<Self> {
        Ok(Self::play(load(&input.file)?.0, input.deserializer))
    }

    fn play(rows: Rows, deserializer: Option<u8>) -> Self {
        let is_it = |device: &u8| {
            deserializer.map_or(DESERIALIZERS.contains(device), |given| given == *device)
        };
        let mut devices = rows.iter().filter_map(|(_, step)| match step {
            Step::Write(write) => Some(write.device),
            Step::Delay { .. } => None,
        });
        let mut state = Self {
            address: devices.find(is_it),
            ..Self::default()
        };
        // The links that a serializer's address reaches: all, unless it was given on some.
        let mut aliases = BTreeMap::from(SERIALIZERS.map(|address| (address, u8::MAX)));

        for (line, step) in rows {
            let mut row = Row {
                line,
                step,
                chip: None,
                links: state.reachable(),
            };
            if let Step::Write(write) = step {
                let alias = aliases
                    .get(&write.device)
                    .copied()
                    .filter(|_| state.address.is_some());
                row.chip = Some(if state.address == Some(write.device) {
                    row.links = 0;
                    state.deserializer.store(write, line);
                    if write.register == 0x0013 && write.value & 0x40 != 0 {
                        state.deserializer = Registers::default();
                    }
                    Chip::Deserializer
                } else if let Some(links) = alias {
                    row.links &= links;
                    bits(row.links, LINKS)
                        .for_each(|link| state.serializers[usize::from(link)].store(write, line));
                    if write.register == 0x0000 {
                        *aliases.entry(write.value as u8 >> 1).or_default() |= row.links;
                    }
                    Chip::Serializer
                } else {
                    row.links &= state.translating(write.device).unwrap_or(u8::MAX);
                    Chip::Sensor
                });
            }
            state.rows.push(row);
        }
        state
    }

    /// Returns the links whose serializer has a slot for the alias `device`, if any has.
    fn translating(&self, device: u8) -> Option<u8> {
        let has = |link: &u8| {
            [0x0042, 0x0044]
                .map(|slot| self.serializers[usize::from(*link)].get(slot))
                .contains(&Some(device << 1))
        };
        (0..LINKS)
            .filter(has)
            .map(|link| 1 << link)
            .reduce(|all, bit| all | bit)
    }

    /// Returns a register of the deserializer. Power-on values are the MAX96724's.
    pub fn get(&self, register: u16) -> u8 {
        self.deserializer.get(register).unwrap_or(match register {
            0x0003 => 0xaa,
            LINK_ENABLE => 0xff,
            0x00f0 => 0x62,
            0x00f1 => 0xea,
            0x00f4 => 0x0f,
            CSI_ENABLE => 0x02,
            0x0415 | 0x0418 | 0x041b | 0x041e => 0x2f,
            SYNC_MODE => 0x0c,
            0x04af => 0x9f,
            PHY_MODE => 0x04,
            0x090a | 0x094a | 0x098a | 0x09ca => 0xc0,
            _ => 0,
        })
    }

    pub fn enabled(&self) -> u8 {
        self.get(LINK_ENABLE) & 0x0f
    }

    fn reachable(&self) -> u8 {
        let open =
            bits(self.enabled(), LINKS).filter(|link| (self.get(0x0003) >> (2 * link)) & 1 == 0);
        open.map(|link| 1 << link).sum()
    }

    /// Returns a link's code for its rate, unless that is left to the straps.
    pub fn rate_code(&self, link: u8) -> Option<u8> {
        Some((self.deserializer.get(0x0010 + u16::from(link / 2))? >> (link % 2 * 4)) & 3)
    }

    pub fn is_output_on(&self) -> bool {
        self.get(CSI_ENABLE) & 0x02 != 0
    }

    /// Tells whether the outputs are four of two lanes.
    pub fn is_narrow(&self) -> bool {
        self.get(PHY_MODE) & 0x01 != 0
    }

    /// Returns the mapping entries of the pipes that are on, and whose links are.
    pub fn mappings(&self) -> Vec<Route> {
        let mut routes = Vec::new();
        for pipe in bits(self.get(0x00f4), PIPES) {
            let link = (self.get(0x00f0 + u16::from(pipe / 2)) >> (pipe % 2 * 4 + 2)) & 3;
            let at = |offset| self.get(block(pipe, offset));
            let entries = (0..16).filter(|entry| (at(0x0b + entry / 8) >> (entry % 8)) & 1 == 1);
            for entry in entries.filter(|_| (self.enabled() >> link) & 1 == 1) {
                routes.push(Route {
                    link: letter(link),
                    pipe,
                    data_type: at(0x0d + 2 * entry) & 0x3f,
                    from_channel: at(0x0d + 2 * entry) >> 6,
                    controller: (at(0x2d + entry / 4) >> (entry % 4 * 2)) & 3,
                    to_channel: at(0x0e + 2 * entry) >> 6,
                });
            }
        }
        routes
    }

    /// Returns those of the mappings that are not frame start or end.
    pub fn routes(&self) -> Vec<Route> {
        self.mappings()
            .into_iter()
            .filter(|route| route.data_type > 1)
            .collect()
    }

    pub fn output_name(&self, controller: u8) -> String {
        match (self.is_narrow(), controller) {
            (false, 1) => "port A".into(),
            (false, 2) => "port B".into(),
            _ => format!("controller {controller}"),
        }
    }

    /// Returns the outputs that a route goes to.
    pub fn outputs(&self) -> Vec<Output> {
        let used: BTreeSet<_> = self.routes().iter().map(|route| route.controller).collect();
        let output = |controller| Output {
            name: self.output_name(controller),
            controller,
            cphy: self.get(block(controller, 0x0a)) & 0x20 != 0,
            lanes: (self.get(block(controller, 0x0a)) >> 6) + 1,
            rate: u32::from(self.get(0x0415 + 3 * u16::from(controller)) & 0x1f) * 100,
        };
        used.into_iter().map(output).collect()
    }

    pub fn sync(&self) -> FrameSync {
        let [low, middle, high] = [0, 1, 2].map(|byte| self.get(SYNC_PERIOD + byte));
        let ticks = u32::from_le_bytes([low, middle, high, 0]);
        let known = ticks != 0 && self.get(0x04af) & 0x40 != 0 && self.get(SYNC_MODE) & 3 == 0;
        match (self.get(SYNC_MODE) >> 2) & 3 {
            0 | 1 => FrameSync::Internal {
                hz: known.then(|| 25e6 / f64::from(ticks)),
                id: self.get(0x04b1) >> 3,
            },
            2 => FrameSync::External,
            _ => FrameSync::Off,
        }
    }

    /// Returns a bit for each link whose sensor gets any write.
    pub fn sensors_set_up(&self) -> u8 {
        let rows = self
            .rows
            .iter()
            .filter(|row| row.chip == Some(Chip::Sensor));
        rows.fold(0, |links, row| links | row.links)
    }
}
