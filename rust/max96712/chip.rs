// SPDX-License-Identifier: GPL-2.0

//! The deserializer's registers. Nothing is cached, since many of them change or clear.

use super::wiring::{inversions, lane_map, FrameSync, Output, SyncSource, Wiring, LINKS};
use crate::{
    linux::{
        delay::sleep,
        v4l2::{code, Colour, Format, Interval, Size},
    },
    portable::{
        math::{clamp, div_round, mul},
        register::{Reg, Table},
    },
    sen_core::Bus,
};
use kernel::{
    prelude::*,
    time::{Delta, Instant, Monotonic},
};

const REMOTE_BLOCK: Reg = Reg::byte(0x0003);
const LINK_ENABLE: Reg = Reg::byte(0x0006);
const PATTERN_CLOCK: Reg = Reg::byte(0x0009);
const CHIP_ID: Reg = Reg::byte(0x000d);
const LINK_RATES: Reg = Reg::le(0x0010, 2);
const RESET: Reg = Reg::byte(0x0013);
const LINK_RESET: Reg = Reg::byte(0x0018);
const LINK_LOCK: [u16; LINKS as usize] = [0x001a, 0x000a, 0x000b, 0x000c];
const PIPE_ENABLE: Reg = Reg::byte(0x00f4);
const PLL_LOCK: Reg = Reg::byte(0x0400);
const OVERFLOW: Reg = Reg::byte(0x040a);
const CSI_ENABLE: Reg = Reg::byte(0x040b);
const SYNC_MODE: Reg = Reg::byte(0x04a0);
const SYNC_PIPE: Reg = Reg::byte(0x04a2);
const SYNC_PERIOD: Reg = Reg::le(0x04a5, 3);
const SYNC_OVERLAP: Reg = Reg::le(0x04aa, 2);
const SYNC_OPTIONS: Reg = Reg::byte(0x04af);
const SYNC_ID: Reg = Reg::byte(0x04b1);
const CLOCK_VOLTAGE: Reg = Reg::byte(0x06c2);
const PHY_MODE: Reg = Reg::byte(0x08a0);
const PHY_ENABLE: Reg = Reg::byte(0x08a2);
const CPHY_TIMING: Reg = Reg::be(0x08ad, 2);
const PATTERN_MODE: Reg = Reg::byte(0x1051);

/// A register that each link, pipe or controller has: the first one's, and the distance.
#[derive(Clone, Copy)]
pub(super) struct Each(pub(super) u16, pub(super) u16);

impl Each {
    pub(super) fn at(self, index: u8) -> u16 {
        self.0.saturating_add(self.1.saturating_mul(index.into()))
    }

    pub(super) fn of(self, index: u8) -> Reg {
        Reg::byte(self.at(index))
    }
}

const DECODE_ERRORS: Each = Each(0x0035, 1);
const IDLE_ERRORS: Each = Each(0x0039, 1);
const VIDEO_LOCK: Each = Each(0x01dc, 0x20);
const OUTPUT_RATE: Each = Each(0x0415, 3);
/// For each pair of PHYs.
const LANE_MAP: Each = Each(0x08a3, 1);
const POLARITY: Each = Each(0x08a5, 1);
const DESKEW: Each = Each(0x0903, 0x40);
const OUTPUT_LANES: Each = Each(0x090a, 0x40);
const MAP_ENABLE: Each = Each(0x090b, 0x40);
const MAP_ENTRIES: Each = Each(0x090d, 0x40);
const MAP_TARGETS: Each = Each(0x092d, 0x40);
const RECEIVER_GAIN: Each = Each(0x14d1, 0x100);
const PLL_RESET: Each = Each(0x1c00, 0x100);

const MAX96712_ID: u32 = 0xa0;
const CRYSTAL_HZ: u32 = 25_000_000;
/// In `CLOCK_VOLTAGE`, for margin over temperature.
const RAISED_VOLTAGE: u32 = 0x10;
/// In `SYNC_MODE`.
const SYNC_OFF: u32 = 0x0c;
/// D-PHY needs deskew above this rate.
const DESKEW_RATE: u32 = 15;

const LOCK_POLL: Delta = Delta::from_millis(2);

/// The most mapping entries of a pipe.
pub(super) const MAX_MAPPINGS: usize = 16;

/// Pipe N takes stream 2 of link N, which is the serializer's pipe Z, and is off.
#[rustfmt::skip]
const PIPES: Table = &[
    (0x0050, &[0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]),
    (0x00f0, &[0x62, 0xea]), (0x00f4, &[0x00]),
];

/// What the pattern generator sends, at 75 MHz with totals of 2200 x 1125.
pub(super) const PATTERN_FORMAT: Format = Format {
    code: code::RGB888,
    size: Size::new(1920, 1080),
    colour: Colour::SRGB,
};
pub(super) const PATTERN_MBPS: u32 = 75 * 24;

/// Its timing in pixel clocks, a gradient's step, and white and blue squares of 120 pixels.
const PATTERN_SETTINGS: [(Reg, u32); 16] = [
    (Reg::be(0x1052, 3), 0),
    (Reg::be(0x1055, 3), 11_000),
    (Reg::be(0x1058, 3), 2_464_000),
    (Reg::be(0x105b, 3), 0),
    (Reg::be(0x105e, 2), 44),
    (Reg::be(0x1060, 2), 2156),
    (Reg::be(0x1062, 2), 1125),
    (Reg::be(0x1064, 3), 90_392),
    (Reg::be(0x1067, 2), 1920),
    (Reg::be(0x1069, 2), 280),
    (Reg::be(0x106b, 2), 1080),
    (Reg::byte(0x106d), 0x10),
    (Reg::be(0x106e, 3), 0xffffff),
    (Reg::be(0x1071, 3), 0x0000ff),
    (Reg::be(0x1074, 3), 0x787878),
    (Reg::byte(0x1050), 0xfb),
];

/// A test pattern, by its code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    Checkerboard = 0x10,
    Gradient = 0x20,
}

/// Returns the crystal periods nearest to `interval` that the sync generator can count.
pub(super) fn sync_period(interval: Interval) -> Interval {
    let ticks = div_round(
        mul(CRYSTAL_HZ, interval.numerator),
        interval.denominator.into(),
    );
    Interval::new(clamp(ticks, CRYSTAL_HZ / 1000, 0xff_ffff), CRYSTAL_HZ)
}

/// The deserializer.
pub(super) struct Chip(pub(super) Bus);

impl Chip {
    pub(super) fn check_id(&self) -> Result {
        match self.0.read(CHIP_ID)? {
            MAX96712_ID => Ok(()),
            id => {
                dev_err!(
                    self.0.device(),
                    "wrong chip ID {id:#04x}, expected {MAX96712_ID:#04x}\n"
                );
                Err(ENODEV)
            }
        }
    }

    pub(super) fn reset(&self) -> Result {
        self.0.write(RESET, 0x40)?;
        sleep(Delta::from_millis(20));
        self.check_id()
    }

    /// Sets a chip up that has its power-on values, with the links training and all else off.
    pub(super) fn init(&self, wiring: &Wiring) -> Result {
        let bus = &self.0;
        bus.write(CSI_ENABLE, 0)?;
        bus.write(SYNC_MODE, SYNC_OFF)?;
        self.open_links(0)?;

        if wiring.regulate_core {
            bus.update(Reg::byte(0x0017), 0x04, 0x04)?;
            bus.update(Reg::byte(0x0019), 0x10, 0x10)?;
            sleep(Delta::from_millis(10));
        }
        bus.write(CLOCK_VOLTAGE, RAISED_VOLTAGE)?;
        sleep(Delta::from_millis(10));

        let mut rates = 0x2222;
        for input in &wiring.inputs {
            bus.write(RECEIVER_GAIN.of(input.link), 0x03)?;
            if input.gbps == 3 {
                rates ^= 0b11 << (input.link << 2);
            }
        }
        bus.write(LINK_RATES, rates)?;
        bus.write(LINK_ENABLE, 0xf0 | wiring.link_mask())?;
        bus.write(LINK_RESET, wiring.link_mask())?;

        bus.write_table(PIPES)?;
        bus.write(PHY_MODE, if wiring.narrow { 0x01 } else { 0x04 })?;
        bus.update(PHY_ENABLE, 0xf0, 0)?;
        (wiring.outputs.iter()).try_for_each(|output| self.init_output(output, wiring.narrow))
    }

    /// Tells whether it still has a setting of [`Self::init`] that nothing else changes.
    pub(super) fn is_initialised(&self) -> Result<bool> {
        Ok(self.0.read(CLOCK_VOLTAGE)? == RAISED_VOLTAGE)
    }

    fn init_output(&self, output: &Output, narrow: bool) -> Result {
        let (bus, endpoint, controller) = (&self.0, &output.endpoint, output.controller);
        let (pair, upper) = (controller >> 1, controller & 1 == 1);
        // A port's clock is that of the PHY with its controller's number.
        let clock = u32::from(endpoint.clock_inverted()) << if upper { 5 } else { 2 };
        let (map, map_mask, data, polarity_mask, phys) = match (narrow, upper) {
            (false, _) => (
                lane_map(endpoint, 4),
                0xff,
                [0x01, 0x02, 0x08, 0x10],
                0x3f,
                0x30,
            ),
            (true, false) => (lane_map(endpoint, 2), 0x0f, [0x01, 0x02, 0, 0], 0x07, 0x10),
            (true, true) => (
                lane_map(endpoint, 2) << 4,
                0xf0,
                [0x08, 0x10, 0, 0],
                0x38,
                0x20,
            ),
        };
        bus.update(LANE_MAP.of(pair), map_mask, map)?;
        bus.update(
            POLARITY.of(pair),
            polarity_mask,
            inversions(endpoint, data) | clock,
        )?;

        let lanes = u32::from(endpoint.lanes()).saturating_sub(1) << 6;
        bus.write(
            OUTPUT_LANES.of(controller),
            lanes | u32::from(endpoint.is_cphy()) << 5,
        )?;
        if endpoint.is_cphy() {
            bus.write(CPHY_TIMING, 0x3f7d)?;
        }
        // The initial deskew where it is needed, and never the periodic one after it.
        let deskew = !endpoint.is_cphy() && output.rate > DESKEW_RATE;
        bus.write(Reg::le(DESKEW.at(controller), 2), u32::from(deskew) << 7)?;

        bus.write(PLL_RESET.of(controller), 0xf4)?;
        bus.update(OUTPUT_RATE.of(controller), 0x3f, 0x20 | output.rate)?;
        bus.write(PLL_RESET.of(controller), 0xf5)?;
        bus.update(PHY_ENABLE, phys << (pair << 1), u32::MAX)
    }

    /// Returns a bit for each link of `links` that is locked.
    pub(super) fn locked_links(&self, links: u32) -> Result<u32> {
        let mut asked = [1, 2, 4, 8]
            .into_iter()
            .zip(LINK_LOCK)
            .filter(|(bit, _)| links & bit != 0);
        asked.try_fold(0, |locked, (bit, address)| {
            Ok(locked
                | if self.0.read(Reg::byte(address))? & 0x08 != 0 {
                    bit
                } else {
                    0
                })
        })
    }

    /// Waits until all of `links` are locked or `timeout` is over, and returns those that are locked.
    pub(super) fn wait_for_lock(&self, links: u32, timeout: Delta) -> Result<u32> {
        let (start, mut missing) = (Instant::<Monotonic>::now(), links);
        while missing != 0 && start.elapsed() < timeout {
            sleep(LOCK_POLL);
            missing &= !self.locked_links(missing)?;
        }
        Ok(links & !missing)
    }

    /// Retrains `links`.
    pub(super) fn reset_links(&self, links: u32) -> Result {
        self.0.write(LINK_RESET, links)
    }

    /// Lets the host's I2C through to `links`, and to no other.
    pub(super) fn open_links(&self, links: u32) -> Result {
        let open = (0..LINKS).filter(|link| links & 1 << link != 0);
        self.0.write(
            REMOTE_BLOCK,
            open.fold(0xff, |blocked, link| blocked & !(1 << (link << 1))),
        )?;
        sleep(Delta::from_micros(10));
        Ok(())
    }

    /// Switches a pipe on. Each mapping is a packet's virtual channel and type, before and after.
    pub(super) fn open_pipe(&self, pipe: u8, controller: u8, mappings: &[[u8; 2]]) -> Result {
        let count = mappings.len().min(MAX_MAPPINGS);
        let entries = mappings.iter().take(count).flatten().copied();
        self.0
            .write_group((MAP_ENTRIES.at(pipe)..=u16::MAX).zip(entries))?;
        let everywhere = u32::from(controller).saturating_mul(0x5555_5555);
        self.0.write(Reg::le(MAP_TARGETS.at(pipe), 4), everywhere)?;
        self.0
            .write(Reg::le(MAP_ENABLE.at(pipe), 2), !(u32::MAX << count))?;
        self.0.update(PIPE_ENABLE, 1 << pipe, u32::MAX)
    }

    pub(super) fn close_pipe(&self, pipe: u8) -> Result {
        self.0.update(PIPE_ENABLE, 1 << pipe, 0)?;
        self.0.write(Reg::le(MAP_ENABLE.at(pipe), 2), 0)
    }

    /// Switches all outputs on or off. Their clocks stay off until then, so that a
    /// receiver can see the lanes idle first.
    pub(super) fn set_outputs(&self, on: bool) -> Result {
        let bits = if on { u32::MAX } else { 0 };
        self.0.update(CSI_ENABLE, 0x02, bits)?;
        self.0.update(PHY_MODE, 0x80, bits)
    }

    /// Feeds a pattern to the pipes, or none. Unmapped, pipe N goes to controller N.
    pub(super) fn set_pattern(&self, pattern: Option<Pattern>) -> Result {
        if pattern.is_some() {
            self.0.update(PATTERN_CLOCK, 0x03, 0x01)?;
            (PATTERN_SETTINGS.iter()).try_for_each(|&(reg, value)| self.0.write(reg, value))?;
        }
        self.0
            .write(PIPE_ENABLE, if pattern.is_some() { 0x0f } else { 0 })?;
        self.0
            .write(PATTERN_MODE, pattern.map_or(0, |pattern| pattern as u32))
    }

    /// Starts to send the sync pulse down every link.
    pub(super) fn start_sync(&self, sync: FrameSync, interval: Interval) -> Result {
        let (bus, id) = (&self.0, u32::from(sync.id));
        let SyncSource::External(pin) = sync.source else {
            bus.write(SYNC_PIPE, 0)?;
            bus.write(SYNC_OVERLAP, 0)?;
            bus.write(SYNC_PERIOD, sync_period(interval).numerator)?;
            bus.write(SYNC_OPTIONS, 0xcf)?;
            bus.write(SYNC_ID, id << 3)?;
            return bus.write(SYNC_MODE, 0x00);
        };

        // Each pin has three registers in each block, but a row of 16 holds five pins.
        let address = |base, lead: u8| {
            Each(base, 3)
                .at(pin)
                .saturating_add((pin.saturating_add(lead) / 5).into())
        };
        bus.write(SYNC_OPTIONS, 0x9f)?;
        bus.write(SYNC_MODE, 0x08)?;
        bus.update(Reg::byte(address(0x0301, 0)), 0x1f, id)?;
        for (base, lead) in [(0x0337, 2), (0x036d, 4), (0x03a4, 1)] {
            bus.write(Reg::byte(address(base, lead)), 0x20 | id)?;
        }
        bus.write(Reg::byte(address(0x0300, 0)), 0x83)
    }

    pub(super) fn stop_sync(&self) -> Result {
        self.0.write(SYNC_MODE, SYNC_OFF)
    }

    pub(super) fn has_video_lock(&self, pipe: u8) -> Result<bool> {
        Ok(self.0.read(VIDEO_LOCK.of(pipe))? & 0x01 != 0)
    }

    /// Tells whether the outputs are on and the PLL of `controller` is locked.
    pub(super) fn output_runs(&self, controller: u8) -> Result<bool> {
        Ok(
            self.0.read(CSI_ENABLE)? & 0x02 != 0
                && self.0.read(PLL_LOCK)? & 0x10 << controller != 0,
        )
    }

    /// Returns and clears a link's counts of decode and idle errors.
    pub(super) fn take_errors(&self, link: u8) -> Result<[u32; 2]> {
        Ok([
            self.0.read(DECODE_ERRORS.of(link))?,
            self.0.read(IDLE_ERRORS.of(link))?,
        ])
    }

    /// Returns and clears a bit for each pipe that has overflowed.
    pub(super) fn take_overflows(&self) -> Result<u32> {
        self.0
            .read(OVERFLOW)
            .map(|flags| (flags | flags >> 4) & 0x0f)
    }
}
