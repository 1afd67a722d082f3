// SPDX-License-Identifier: GPL-2.0

//! Driving the deserializer's registers. Nothing is cached, since many of them change or clear.

use super::{
    registers::*,
    sync::SyncPulse,
    wiring::{CsiOutput, Wiring},
};
use crate::{
    gmsl::{
        self,
        tree::{inversions, lane_map},
        Faults, LINKS,
    },
    linux::delay::sleep,
    portable::{
        gmsl::{LinkMode, Packing, Pipe},
        register::{Poke, Reg},
    },
    sen_core::Bus,
};
use kernel::{prelude::*, time::Delta};

/// D-PHY needs deskew above this rate.
const DESKEW_RATE: u32 = 15;

/// The deserializer.
pub(super) struct DeserializerChip {
    pub(super) bus: Bus,
    pub(super) wiring: Wiring,
}

/// Returns the numbers of the links in a mask.
fn each_of(links: u32) -> impl Iterator<Item = u8> {
    (0..LINKS).filter(move |link| links & 1 << link != 0)
}

impl DeserializerChip {
    /// Makes the writes that only the MAX96712's family has, before the links train.
    fn tune(&self, links: u32) -> Result {
        let bus = &self.bus;
        if self.wiring.regulate_core {
            (REGULATOR.into_iter()).try_for_each(|field| bus.set(&[(field, 1)]))?;
            sleep(Delta::from_millis(10));
        }
        bus.put(&[(CLOCK_VOLTAGE, RAISED_VOLTAGE)])?;
        sleep(Delta::from_millis(10));
        each_of(links).try_for_each(|link| bus.put(&[(RECEIVER_GAIN.of(link), 0x03)]))
    }

    fn init_pipes(&self) -> Result {
        let (bus, family) = (&self.bus, self.wiring.part.family);
        if family.tuned {
            let selectors = (0..LINKS).flat_map(|_| 0..4);
            bus.write_all((STREAM_SELECTORS..=u16::MAX).zip(selectors))?;
        }
        bus.write(PIPE_SOURCES.0, PIPE_SOURCES.1)?;
        bus.put(&[(PIPES_ON, 0), (ANY_STREAM, family.tunnels.into())])?;
        if family.tunnels {
            bus.write(DEFAULT_CONTROLLERS.0, DEFAULT_CONTROLLERS.1)?;
            for pipe in 0..LINKS {
                bus.set(&[(NO_TUNNEL_DETECTION.of(pipe), 1)])?;
                bus.set(&[(TUNNEL.of(pipe), 0)])?;
            }
        }
        Ok(())
    }

    fn init_output(&self, output: &CsiOutput) -> Result {
        let (bus, endpoint, controller) = (&self.bus, &output.endpoint, output.controller);
        let (pair, upper) = (controller >> 1, controller & 1 == 1);
        // A port's clock is that of the PHY with its controller's number.
        let clock = u32::from(endpoint.clock_inverted()) << if upper { 5 } else { 2 };
        let (map, map_mask, data, polarity_mask) = match (output.is_wide, upper) {
            (true, _) => (lane_map(endpoint, 4), 0xff, [0x01, 0x02, 0x08, 0x10], 0x3f),
            (false, false) => (lane_map(endpoint, 2), 0x0f, [0x01, 0x02, 0, 0], 0x07),
            (false, true) => (lane_map(endpoint, 2) << 4, 0xf0, [0x08, 0x10, 0, 0], 0x38),
        };
        bus.update(LANE_MAP.of(pair).reg, map_mask, map)?;
        let inverted = inversions(endpoint, data) | clock;
        bus.update(POLARITY.of(pair).reg, polarity_mask, inverted)?;

        let lanes = u32::from(endpoint.lanes()).saturating_sub(1);
        bus.put(&[
            (OUTPUT_LANES.of(controller), lanes),
            (OUTPUT_CPHY.of(controller), endpoint.is_cphy().into()),
        ])?;
        if endpoint.is_cphy() {
            bus.write(CPHY_TIMING.0, CPHY_TIMING.1)?;
        }
        let initial = !endpoint.is_cphy() && output.rate > DESKEW_RATE;
        let [initial, periodic] =
            [initial, initial && endpoint.continuous_clock()]
                .map(|on| if on { DESKEW_ON } else { 0 });
        bus.write(Reg::be(DESKEW.at(controller), 2), initial << 8 | periodic)?;

        bus.put(&[(PLL_CONTROL.of(controller), PLL_HELD)])?;
        bus.set(&[
            (OUTPUT_RATE.of(controller), output.rate),
            (OUTPUT_RATE_ON.of(controller), 1),
        ])?;
        bus.put(&[(PLL_CONTROL.of(controller), PLL_RUNS)])
    }

    /// Runs the outputs whose index is in `mask`.
    ///
    /// They share one switch. So the PHYs of the others stay in standby, and their receivers
    /// can see the lanes idle before a clock comes.
    pub(super) fn run_outputs(&self, mask: u32) -> Result {
        let outputs = (0..LINKS).zip(&self.wiring.outputs);
        let running = outputs.filter(|(index, _)| mask & 1 << index != 0);
        let phys = running.fold(0, |phys, (_, output)| phys | output.phys());
        self.bus.set(&[(PHYS_ON, phys)])?;
        self.bus.set(&[(OUTPUTS_ON, (mask != 0).into())])?;
        self.bus.set(&[(FORCE_CLOCKS, (mask != 0).into())])
    }

    /// Tells whether the outputs are on and the PLL of `controller` is locked.
    pub(super) fn output_runs(&self, controller: u8) -> Result<bool> {
        Ok(self.bus.get(OUTPUTS_ON)? == 1 && self.bus.get(PLLS_LOCKED)? & 1 << controller != 0)
    }

    /// Returns the state of a link's line fault monitor.
    pub(super) fn line_state(&self, link: u8) -> Result<u32> {
        self.bus.get(line_state(link))
    }

    fn map(&self, link: u8, pipe: &Pipe, repack: bool) -> Result {
        let bus = &self.bus;
        if repack {
            let is_doubled = (pipe.packing == Packing::single(8)).into();
            (doubled_8(link).into_iter()).try_for_each(|it| bus.set(&[(it, is_doubled)]))?;
        }
        let undo = UNDO_DOUBLING.of(pipe.controller).reg;
        bus.update(undo, UNDO_BITS, pipe.undo.into())?;

        bus.write_all((MAP_ENTRIES.at(link)..=u16::MAX).zip(pipe.mappings().flatten()))?;
        let everywhere = u32::from(pipe.controller).saturating_mul(0x5555_5555);
        bus.write(Reg::le(MAP_TARGETS.at(link), 4), everywhere)?;
        let entries = !(u32::MAX << pipe.mappings().count());
        bus.write(Reg::le(MAP_ENABLE.at(link), 2), entries)
    }
}

impl gmsl::DeserializerOps for DeserializerChip {
    fn check_id(&self) -> Result {
        let part = self.wiring.part;
        (self.bus).check_id(Poke::new(CHIP_ID, part.id), &|id| {
            part.family.ids.contains(&id)
        })
    }

    fn reset(&self) -> Result {
        self.bus.put(&[(RESET_ALL, 1)])?;
        sleep(Delta::from_millis(20));
        self.check_id()
    }

    fn init(&self, gbps: [Option<u8>; LINKS as usize]) -> Result {
        let (bus, wiring) = (&self.bus, &self.wiring);
        bus.put(&[(OUTPUTS_ON, 0)])?;
        SyncPulse::stop(bus)?;
        self.open_links(0)?;

        let (mut links, mut rates) = (0, 0);
        for (link, gbps) in (0..LINKS).zip(gbps) {
            links |= u32::from(gbps.is_some()) << link;
            rates |= link_rate(link).place(u32::from(gbps.unwrap_or(6)) / 3);
        }
        if wiring.part.family.tuned {
            self.tune(links)?;
        }
        bus.write(link_rate(0).reg, rates)?;
        bus.put(&[(LINKS_GMSL2, 0x0f), (LINKS_ON, links)])?;
        self.reset_links(links)?;

        for link in each_of(links) {
            bus.write(Reg::be(REMOTE_I2C.at(link), 2), REMOTE_I2C_FAST)?;
        }
        bus.set(&[(LINE_MONITORS, links)])?;
        self.init_pipes()?;
        bus.write(PHY_MODE, wiring.phy_mode())?;
        bus.set(&[(PHYS_ON, 0)])?;
        (wiring.outputs.iter()).try_for_each(|output| self.init_output(output))
    }

    fn is_initialised(&self) -> Result<bool> {
        let (field, value) = self.wiring.part.family.witness;
        Ok(self.bus.get(field)? == value)
    }

    fn set_rate(&self, link: u8, gbps: u8) -> Result {
        self.bus.set(&[(link_rate(link), u32::from(gbps) / 3)])?;
        self.reset_links(1 << link)
    }

    fn locked_links(&self, links: u32) -> Result<u32> {
        let asked = (0..LINKS).zip(LINK_LOCKED);
        let mut asked = asked.filter(|(link, _)| links & 1 << link != 0);
        asked.try_fold(0, |locked, (link, field)| {
            Ok(locked | self.bus.get(field)? << link)
        })
    }

    fn reset_links(&self, links: u32) -> Result {
        self.bus.put(&[(LINKS_RESET, links)])
    }

    fn open_links(&self, links: u32) -> Result {
        let blocked = each_of(links).fold(0xff, |blocked, link| blocked & !(1 << (link << 1)));
        self.bus.write(REMOTE_BLOCK, blocked)?;
        sleep(Delta::from_micros(10));
        Ok(())
    }

    fn open_pipe(&self, link: u8, pipe: &Pipe, repack: bool) -> Result {
        match self.wiring.mode {
            LinkMode::Pixel => self.map(link, pipe, repack)?,
            LinkMode::Tunnel => {
                (self.bus).set(&[(TUNNEL_CONTROLLER.of(link), pipe.controller.into())])?;
                self.bus.set(&[(TUNNEL.of(link), 1)])?;
            }
        }
        self.bus.set(&[(pipe_on(link), 1)])
    }

    /// Switches the pipe off, and leaves it unmapped and in pixel mode, as the test pattern needs
    /// it.
    fn close_pipe(&self, link: u8) -> Result {
        self.bus.set(&[(pipe_on(link), 0)])?;
        match self.wiring.mode {
            LinkMode::Pixel => self.bus.write(Reg::le(MAP_ENABLE.at(link), 2), 0),
            LinkMode::Tunnel => self.bus.set(&[(TUNNEL.of(link), 0)]),
        }
    }

    fn has_video_lock(&self, link: u8) -> Result<bool> {
        Ok(self.bus.get(VIDEO_LOCKED.of(link))? == 1)
    }

    fn take_faults(&self, links: u32, faults: &mut [Faults; LINKS as usize]) -> Result {
        let (bus, flags) = (&self.bus, self.bus.read(LINE_OVERFLOWS.reg)?);
        let overflows = LINE_OVERFLOWS.take(flags) | COMMAND_OVERFLOWS.take(flags);
        for (link, faults) in (0..LINKS).zip(faults) {
            faults.overflows = overflows >> link & 1;
            if links & 1 << link != 0 {
                faults.decode = bus.get(DECODE_ERRORS.of(link))?;
                faults.idle = bus.get(IDLE_ERRORS.of(link))?;
                faults.pipe = bus.get(LINE_CRC_ERROR.of(link))?;
                faults.pipe |= bus.get(SEQUENCE_ERROR.of(link))?;
            }
        }
        Ok(())
    }
}
