// SPDX-License-Identifier: GPL-2.0

//! What a script leaves in a MAX96712 and its cameras, starting from power-on.

use std::collections::BTreeSet;

use serde::Serialize;

use vendor_files::Rows;

use super::{
    input::Input,
    links::{bits, letter, LINKS},
    registers::{changes, Registers},
    serializer::Serializer,
};
use crate::portable::script::Step;

/// The 7-bit addresses that each kind of chip is known to be strapped to.
const DESERIALIZERS: [u8; 4] = [0x29, 0x49, 0x4b, 0x6b];
const SERIALIZERS: [u8; 4] = [0x40, 0x42, 0x60, 0x62];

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
pub struct AddressedRow {
    pub line: u32,
    pub step: Step,
    /// `None` for a delay.
    pub chip: Option<Chip>,
    /// A bit for each link that a write to a camera goes down.
    pub links: u8,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct PipeRoute {
    pub link: char,
    pub pipe: u8,
    pub data_type: u8,
    pub from_channel: u8,
    pub controller: u8,
    pub to_channel: u8,
}

#[derive(Serialize)]
pub struct CsiOutput {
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

/// Returns a register of the block that each pipe and controller has.
pub fn block(index: u8, offset: u8) -> u16 {
    0x0900 + 0x40 * u16::from(index) + u16::from(offset)
}

#[derive(Default)]
pub struct State {
    pub rows: Vec<AddressedRow>,
    /// The deserializer's address, if the script writes to one.
    pub address: Option<u8>,
    pub deserializer: Registers,
    pub serializers: [Serializer; LINKS as usize],
}

impl State {
    pub fn play(rows: &Rows, input: &Input) -> Self {
        let is_it = |device: &u8| match input.deserializer {
            Some(given) => given == *device,
            None => DESERIALIZERS.contains(device) && input.sensor != Some(*device),
        };
        let mut state = Self {
            address: (rows.iter().filter_map(|(_, step)| step.device())).find(is_it),
            ..Self::default()
        };
        let mut serializers = BTreeSet::from(SERIALIZERS);
        let mut now_us = 0;

        for &(line, step) in rows {
            let (chip, links) = match step.device() {
                None => (None, 0),
                device if device == state.address => (Some(Chip::Deserializer), 0),
                Some(device)
                    if state.address.is_some()
                        && serializers.contains(&device)
                        && input.sensor != Some(device) =>
                {
                    (Some(Chip::Serializer), state.serializers_at(device))
                }
                Some(device) => (Some(Chip::Sensor), state.sensors_at(device)),
            };
            if let Step::Delay { us } = step {
                now_us += u64::from(us);
            }
            for change in changes(step) {
                if chip == Some(Chip::Deserializer) {
                    let old = state.get(change.0);
                    let value = state.deserializer.store(change, old, line);
                    if change.0 == 0x0013 && value & 0x40 != 0 {
                        state.deserializer = Registers::default();
                    }
                }
                for link in bits(links, LINKS).filter(|_| chip == Some(Chip::Serializer)) {
                    let serializer = &mut state.serializers[usize::from(link)];
                    serializer.answers(step.device(), links.is_power_of_two());
                    serializer.store(change, line, now_us);
                    serializers.extend(serializer.moved_to);
                }
            }
            state.rows.push(AddressedRow {
                line,
                step,
                chip,
                links,
            });
        }
        state
    }

    /// Returns a bit for each link whose serializer passes `test`.
    fn links_where(&self, test: impl Fn(&Serializer) -> bool) -> u8 {
        let links = (0..).zip(&self.serializers).filter(|(_, it)| test(it));
        links.map(|(link, _)| 1 << link).sum()
    }

    /// Returns the links whose serializer gets a write to `device`.
    ///
    /// A script does not move one to where another is, so the others are not strapped to that.
    fn serializers_at(&self, device: u8) -> u8 {
        let moved = self.reachable() & self.links_where(|it| it.moved_to == Some(device));
        let unmoved = self.reachable() & self.links_where(|it| it.moved_to.is_none());
        let is_theirs = |it: &Serializer| it.moved_to.is_none() && it.strap == Some(device);
        match moved {
            0 if SERIALIZERS.contains(&device) => unmoved,
            _ => moved | unmoved & self.links_where(is_theirs),
        }
    }

    /// Returns the links that a write to the sensor `device` goes down.
    fn sensors_at(&self, device: u8) -> u8 {
        match self.links_where(|it| it.translate(device).is_some()) {
            0 => self.reachable(),
            links => self.reachable() & links,
        }
    }

    /// Returns the own address of the sensor on `link` that gets `row`, if one does.
    pub fn sensor_of(&self, row: &AddressedRow, link: u8) -> Option<u8> {
        let device = row.step.device()?;
        let own = self.serializers[usize::from(link)].translate(device);
        (row.chip == Some(Chip::Sensor) && (row.links >> link) & 1 == 1)
            .then(|| own.unwrap_or(device))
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
    pub fn mappings(&self) -> Vec<PipeRoute> {
        let mut routes = Vec::new();
        for pipe in bits(self.get(0x00f4), PIPES) {
            let link = (self.get(0x00f0 + u16::from(pipe / 2)) >> (pipe % 2 * 4 + 2)) & 3;
            let at = |offset| self.get(block(pipe, offset));
            let entries = (0..16).filter(|entry| (at(0x0b + entry / 8) >> (entry % 8)) & 1 == 1);
            for entry in entries.filter(|_| (self.enabled() >> link) & 1 == 1) {
                routes.push(PipeRoute {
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
    pub fn routes(&self) -> Vec<PipeRoute> {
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
    pub fn outputs(&self) -> Vec<CsiOutput> {
        let used: BTreeSet<_> = self.routes().iter().map(|route| route.controller).collect();
        let output = |controller| CsiOutput {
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
