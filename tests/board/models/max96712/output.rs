// SPDX-License-Identifier: GPL-2.0

//! The four CSI-2 controllers and their PHYs.
//!
//! PHYs 0 and 1 are one half of the chip, and PHYs 2 and 3 the other. A half is either one port of
//! up to four lanes, under controller 1 or 2, or split into two ports of up to two lanes.
//!
//! It is assumed that a PLL locks at once and takes a new rate without a reset, that a lane map has
//! a field for each physical lane, and that C-PHY's link frequency is half its symbol rate.

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{require, Checked, Link, Violation};
use crate::registers::Registers;
use crate::wiring::Wiring;

pub(super) const CONTROLLERS: usize = 4;

const SWITCH: u16 = 0x040b;
const RATES: u16 = 0x0415;
const MODE: u16 = 0x08a0;
const PHY_POWER: u16 = 0x08a2;
const LANE_MAPS: u16 = 0x08a3;
const POLARITIES: u16 = 0x08a5;
const DESKEW: u16 = 0x0903;
const LANES: u16 = 0x090a;
const PLLS: u16 = 0x1c00;

const MAX_MBPS: u32 = 2500;
const MAX_MBPS_WITHOUT_DESKEW: u32 = 1500;

fn of_controller(first: u16, stride: u16, controller: usize) -> u16 {
    first + stride * controller as u16
}

pub(super) fn load_defaults(registers: &mut Registers) {
    registers.set(SWITCH, 0x02);
    registers.set(MODE, 0x04);
    registers.load(PHY_POWER, &[0xf4, 0xe4, 0xe4, 0x00, 0x00]);
    registers.load(0x08ad, &[0x1f, 0x5d]);
    for controller in 0..CONTROLLERS {
        registers.set(of_controller(RATES, 3, controller), 0x2f);
        registers.set(of_controller(LANES, 0x40, controller), 0xc0);
        registers.set(of_controller(PLLS, 0x100, controller), 0xf5);
    }
}

/// Whether the clock lanes run without video from a link.
pub(super) fn clocks_forced(registers: &Registers) -> bool {
    registers.bit(MODE, 7)
}

fn is_split(registers: &Registers, controller: usize) -> Checked<bool> {
    let halves = match registers.get(MODE) & 0x1f {
        0x01 => [true, true],
        0x04 => [false, false],
        0x08 => [false, true],
        0x10 => [true, false],
        _ => return Err(Violation::at(MODE, "not exactly one PHY mode")),
    };
    Ok(halves[controller / 2])
}

/// Whether the controller has PHYs in the current mode.
pub(super) fn exists(registers: &Registers, controller: usize) -> Checked<bool> {
    Ok(is_split(registers, controller)? || matches!(controller, 1 | 2))
}

/// A controller's settings.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Transmitter {
    lanes: u8,
    cphy: bool,
    /// Per lane; on C-PHY, in millions of symbols. 0 unless the register is in charge.
    mbps: u32,
    pub(super) extended_vcs: bool,
}

impl Transmitter {
    fn read(registers: &Registers, controller: usize) -> Self {
        let (lanes, rate) = (
            of_controller(LANES, 0x40, controller),
            of_controller(RATES, 3, controller),
        );
        let mbps = 100 * u32::from(registers.get(rate) & 0x1f);
        Self {
            lanes: (registers.get(lanes) >> 6) + 1,
            cphy: registers.bit(lanes, 5),
            mbps: if registers.bit(rate, 5) { mbps } else { 0 },
            extended_vcs: registers.bit(lanes, 4),
        }
    }

    fn check(&self, registers: &Registers, controller: usize) -> Checked {
        let most = match (is_split(registers, controller)?, self.cphy) {
            (true, _) => 2,
            (false, true) => 3,
            (false, false) => 4,
        };
        let lanes = of_controller(LANES, 0x40, controller);
        require(self.lanes <= most, lanes, "more lanes than the port has")?;
        let deskew = of_controller(DESKEW, 0x40, controller);
        let slow = self.cphy || self.mbps <= MAX_MBPS_WITHOUT_DESKEW;
        require(
            slow || registers.bit(deskew, 7),
            deskew,
            "no deskew above 1500 Mb/s",
        )
    }

    /// What all lanes carry together. C-PHY has 16 bits in 7 symbols.
    pub(super) fn capacity_mbps(&self) -> u64 {
        let total = u64::from(self.mbps) * u64::from(self.lanes);
        if self.cphy {
            total * 16 / 7
        } else {
            total
        }
    }

    /// What the receiver sees, which is no lanes unless they are `wired` as they are set.
    pub(super) fn link(&self, wired: bool) -> Link {
        Link {
            gated_clock: false,
            frequency: u64::from(self.mbps) * 500_000,
            lanes: if wired { self.lanes } else { 0 },
            cphy: self.cphy,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counters {
    pub(super) started: u32,
    pub(super) finished: u32,
    /// Four bits of it can be read.
    pub(super) packets: u8,
}

pub(super) struct Outputs {
    /// For each half, whether the board has two ports of two lanes on it, not one of four.
    split: [bool; 2],
    wiring: [Wiring; CONTROLLERS],
    pub(super) broken_plls: bool,
    pub(super) counters: [Counters; CONTROLLERS],
}

impl Outputs {
    pub(super) fn new(node: &FwNode) -> Result<Self> {
        let mut wiring = [Wiring::STRAIGHT; CONTROLLERS];
        let names = [c"output0", c"output1", c"output2", c"output3"];
        for (wiring, name) in wiring.iter_mut().zip(names) {
            if let Some(child) = node.get_child_by_name(name) {
                *wiring = Wiring::new(&child)?;
            }
        }
        let both = node.property_read_bool(c"sim,four-outputs");
        Ok(Self {
            split: [c"sim,split-port-a", c"sim,split-port-b"]
                .map(|name| both || node.property_read_bool(name)),
            wiring,
            broken_plls: false,
            counters: Default::default(),
        })
    }

    /// The board's output on which a controller's signals come out.
    pub(super) fn port(&self, controller: usize) -> usize {
        match self.split {
            [false, false] => controller / 2,
            split if split[controller / 2] => controller,
            _ => controller & !1,
        }
    }

    pub(super) fn pll_locked(&self, registers: &Registers, controller: usize) -> bool {
        !self.broken_plls
            && registers.bit(of_controller(PLLS, 0x100, controller), 0)
            && (1..=MAX_MBPS).contains(&Transmitter::read(registers, controller).mbps)
    }

    pub(super) fn running(&self, registers: &Registers, controller: usize) -> bool {
        registers.bit(SWITCH, 1)
            && registers.bit(PHY_POWER, 4 + controller)
            && self.pll_locked(registers, controller)
    }

    /// A controller's settings, if it sends what it gets.
    pub(super) fn transmitter(
        &self,
        registers: &Registers,
        controller: usize,
    ) -> Checked<Option<Transmitter>> {
        if !self.running(registers, controller) || !exists(registers, controller)? {
            return Ok(None);
        }
        let transmitter = Transmitter::read(registers, controller);
        transmitter.check(registers, controller)?;
        Ok(Some(transmitter))
    }

    /// Whether PHY mode, power, lane map and polarity are what the board's wiring needs.
    pub(super) fn wired(&self, registers: &Registers, controller: usize) -> bool {
        let Transmitter { lanes, cphy, .. } = Transmitter::read(registers, controller);
        let (half, upper) = (controller / 2, controller % 2);
        let wiring = &self.wiring[self.port(controller)];
        let map = registers.get(LANE_MAPS + half as u16);
        let polarity = registers.get(POLARITIES + half as u16);

        let (data, clock) = if self.split[half] {
            let polarity = polarity >> (3 * upper);
            let data = wiring.carries(lanes, map >> (4 * upper), polarity, 0b0011);
            (data, polarity & 0x04)
        } else {
            let on = |phy: usize| u8::from(registers.bit(PHY_POWER, 4 + 2 * half + phy));
            let inverted = polarity & 0x03 | polarity >> 1 & 0x0c;
            let data = wiring.carries(lanes, map, inverted, (on(0) * 0b0011) | (on(1) * 0b1100));
            // Sources differ on the bit for port B's clock, so either will do.
            (data, polarity & [0x20, 0x24][half])
        };
        is_split(registers, controller).is_ok_and(|split| split == self.split[half])
            && data
            && (cphy || (clock != 0) == wiring.clock_inverted())
    }

    pub(super) fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "csi_enabled {}", u8::from(registers.bit(SWITCH, 1)))?;
        for controller in 1 - usize::from(self.split[0])..3 + usize::from(self.split[1]) {
            let port = self.port(controller);
            let Transmitter {
                lanes, cphy, mbps, ..
            } = Transmitter::read(registers, controller);
            let Counters {
                started, finished, ..
            } = self.counters[controller];
            let (on, wired) = (
                self.running(registers, controller),
                self.wired(registers, controller),
            );
            writeln!(out, "output{port}_on {}", u8::from(on))?;
            writeln!(
                out,
                "output{port}_phy {}",
                if cphy { "C-PHY" } else { "D-PHY" }
            )?;
            writeln!(out, "output{port}_lanes {lanes}")?;
            writeln!(out, "output{port}_mbps {mbps}")?;
            writeln!(out, "output{port}_wired {}", u8::from(wired))?;
            writeln!(out, "output{port}_started {started}")?;
            writeln!(out, "output{port}_finished {finished}")?;
        }
        Ok(())
    }
}
