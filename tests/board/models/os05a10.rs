// SPDX-License-Identifier: GPL-2.0

//! OmniVision OS05A10, in RAW10 or RAW12: linear, or staggered HDR on two virtual channels.
//!
//! Exposures, gains and VTS (the frame length) show two frames after they are written. HTS (the
//! line length), the flips, the black level and the test pattern show in the next frame.
//!
//! The public drivers are silent or disagree about the following, so it is assumed:
//!
//! - The HDR limits are the strictest that any driver applies within one frame. One driver also has
//!   a limit across two frames, which is not enforced.
//! - Mirror and flip are off while their bits are clear, and keep the Bayer order. Only with
//!   0x383d = 0xef does mirroring shift it, unless 0x3811 makes up for that.
//! - All four styles of test pattern show the same eight bars, and a soft reset takes no time.
//!
//! Colour gains are not modelled, nor is a delay of the short frame that is set by hand.

mod group;
mod mode;
mod tables;

use core::fmt;

use kernel::{device::property::FwNode, error::Result};

use crate::chip::{require, Checked, Nanos, PinInfo, PinKind, Violation, MILLISECOND, SECOND};
use crate::ffi::mul_div;
use crate::picture::{Bayer, Shot, Subject, UNITY};
use crate::registers::Registers;
use crate::sensor::{Design, Extra, Period, Start};
use group::GroupHold;
use mode::Mode;

const STREAM: u16 = 0x0100;
const SOFT_RESET: u16 = 0x0103;
const PAD_OUTPUTS: u16 = 0x3002;
const CHIP_ID: u16 = 0x300a;
const GROUP_HOLD: u16 = 0x3208;
const HTS: u16 = 0x380c;
const VTS: u16 = 0x380e;
const FLIP: u16 = 0x3820;
const MIRROR: u16 = 0x3821;
const BLACK_LEVEL: u16 = 0x4004;
const TEST_PATTERN: u16 = 0x5081;
const SECOND_ID: u16 = 0x6000;

/// In [`FLIP`] and [`MIRROR`].
const REVERSE: u8 = 1 << 2;
const PATTERN_ON: u8 = 1 << 7;

const TIMING_CLOCK_MHZ: u32 = 108;
/// The extremes that anyone ships.
const MAX_TIMING_CLOCK_HZ: u64 = 132_750_000;
const MIN_BLANK_LINES: u32 = 51;

/// The registers of one exposure.
struct Channel {
    lines: u16,
    analog_gain: u16,
    digital_gain: u16,
}

const LONG: Channel = Channel {
    lines: 0x3500,
    analog_gain: 0x3508,
    digital_gain: 0x350a,
};

const SHORT: Channel = Channel {
    lines: 0x3510,
    analog_gain: 0x350c,
    digital_gain: 0x350e,
};

#[derive(Clone, Copy, Default)]
struct Exposure {
    lines: u32,
    /// In 128ths.
    analog_gain: u32,
    /// In 1024ths.
    digital_gain: u32,
}

impl Exposure {
    fn read(registers: &Registers, channel: &Channel) -> Self {
        Self {
            lines: registers.big_endian(channel.lines, 3),
            analog_gain: registers.big_endian(channel.analog_gain, 2),
            digital_gain: registers.big_endian(channel.digital_gain, 2),
        }
    }

    fn check_gains(&self, channel: &Channel) -> Checked {
        let analog = (0x80..=0x7ff).contains(&self.analog_gain);
        require(analog, channel.analog_gain, "analog gain out of range")?;
        let digital = (0x400..=0x3fff).contains(&self.digital_gain);
        require(digital, channel.digital_gain, "digital gain out of range")
    }

    /// The amplifier has 16 steps to the octave, so five bits of its code count.
    fn gain(&self) -> u64 {
        let ignored = self.analog_gain.max(0x80).ilog2() - 4;
        let analog = self.analog_gain >> ignored << ignored;
        (UNITY * u64::from(analog) * u64::from(self.digital_gain)) >> 17
    }
}

/// The settings that take two frames to show.
#[derive(Clone, Copy, Default)]
struct Latched {
    long: Exposure,
    short: Exposure,
    vts: u32,
}

impl Latched {
    fn read(registers: &Registers) -> Self {
        Self {
            long: Exposure::read(registers, &LONG),
            short: Exposure::read(registers, &SHORT),
            vts: registers.big_endian(VTS, 2),
        }
    }

    fn check(&self, mode: &Mode) -> Checked {
        let (long, short, vts) = (self.long.lines, self.short.lines, self.vts);
        let height = mode.output.height;

        require(vts >= height + MIN_BLANK_LINES, VTS, "VTS too small")?;
        self.long.check_gains(&LONG)?;
        if !mode.hdr {
            require(long >= 2, LONG.lines, "exposure below 2 lines")?;
            return require(long + 8 <= vts, LONG.lines, "exposure above VTS - 8");
        }

        self.short.check_gains(&SHORT)?;
        require(short >= 7, SHORT.lines, "short exposure below 7 lines")?;
        require(short < long, SHORT.lines, "short exposure not below long")?;
        let fits = self.stagger() + height + 32 <= vts;
        require(fits, SHORT.lines, "short exposure exceeds the blanking")?;
        let fits = long + short + 50 <= vts;
        require(fits, LONG.lines, "long + short exposure above VTS - 50")
    }

    /// The lines by which the short frame trails the long one.
    fn stagger(&self) -> u32 {
        self.short.lines + if self.short.lines > 255 { 8 } else { 2 }
    }
}

pub(crate) struct Os05a10 {
    id: u32,
    groups: GroupHold,
    /// `None` when a register that it depends on may have changed.
    mode: Option<Mode>,
    /// Whether the frames since the last reset were HDR, if there were any.
    ran_hdr: Option<bool>,
    /// For the frame after the current one.
    next: Latched,
    current: Latched,
}

impl Os05a10 {
    fn store(mode: &mut Option<Mode>, registers: &mut Registers, address: u16, value: u8) {
        registers.set(address, value);
        // Checking the mode takes long enough to show in the latency of VD.
        if !matches!(address, 0x3500..=0x3502 | 0x3508..=0x3512 | 0x380c..=0x380f) {
            *mode = None;
        }
    }

    fn checked_mode(&mut self, registers: &Registers, start: &Start) -> Checked<Mode> {
        let mode = self.mode.map_or_else(|| Mode::read(registers), Ok)?;
        self.mode = Some(mode);
        mode.check_link(registers, start)?;
        let same = *self.ran_hdr.get_or_insert(mode.hdr) == mode.hdr;
        require(same, MIRROR, "HDR switched without a reset")?;
        Ok(mode)
    }
}

fn picture(registers: &Registers, mode: &Mode, start: &Start, brightness: u32) -> Bayer {
    let subject = if registers.get(TEST_PATTERN) & PATTERN_ON != 0 {
        Subject::UprightBars
    } else {
        Subject::Scene(Shot {
            scene: start.scene,
            noise: start.noise,
            brightness,
            black: registers.big_endian(BLACK_LEVEL, 2) as u16,
            mirror: registers.get(MIRROR) & REVERSE != 0,
            flip: registers.get(FLIP) & REVERSE != 0,
        })
    };
    // The window is centred on a BGGR array, so two more rows or columns move it by one.
    Bayer {
        subject,
        bits: mode.output.bits,
        red_column_odd: (mode.output.width % 4 == 0) != mode.shifted,
        red_row_odd: mode.output.height % 4 == 0,
    }
}

impl Design for Os05a10 {
    const ADDRESS: u8 = 0x36;
    const PINS: &'static [PinInfo] = &[
        (c"avdd", PinKind::Supply),
        (c"dovdd", PinKind::Supply),
        (c"dvdd", PinKind::Supply),
        (c"clock", PinKind::Input),
        (c"reset", PinKind::Input),
        (c"vd", PinKind::Output),
        (c"powerdown", PinKind::Input),
    ];
    const EXTRA: Extra = Extra::PowerDown;
    const SETTLE_WITHOUT_RESET: Nanos = 12 * MILLISECOND;

    fn new(node: &FwNode) -> Result<Self> {
        Ok(Self {
            id: node.property_read(c"sim,chip-id").or(0x530541),
            groups: GroupHold::default(),
            mode: None,
            ran_hdr: None,
            next: Latched::default(),
            current: Latched::default(),
        })
    }

    fn reset(&mut self, registers: &mut Registers) {
        registers.clear();
        registers.load(CHIP_ID, &self.id.to_be_bytes()[1..]);
        registers.load(SECOND_ID, &[0x1c, 0x05, 0x0a, 0x01]);
        self.groups = GroupHold::default();
        self.mode = None;
        self.ran_hdr = None;
    }

    fn scramble(&mut self, registers: &mut Registers, seed: u64) {
        let ids = [0x300a, 0x300b, 0x300c, 0x6000, 0x6001, 0x6002, 0x6003];
        registers.scramble(seed, u16::MAX, &ids);
        self.mode = None;
        if seed & 1 != 0 {
            // A group that was begun and never ended.
            let _ = self.groups.command(0, |_, _| ());
        }
    }

    fn write(&mut self, registers: &mut Registers, _: Nanos, address: u16, value: u8) -> Checked {
        let mut store = |address, value| Self::store(&mut self.mode, registers, address, value);
        match address {
            STREAM => store(address, value),
            SOFT_RESET if value & 1 != 0 => self.reset(registers),
            GROUP_HOLD => self.groups.command(value, store)?,
            CHIP_ID..=0x300c | SECOND_ID..=0x6003 => {
                return Err(Violation::at(address, "read-only"));
            }
            _ if self.groups.recording() => self.groups.record(address, value)?,
            _ => store(address, value),
        }
        Ok(())
    }

    fn streaming(&self, registers: &Registers) -> bool {
        registers.get(STREAM) & 1 != 0
    }

    fn next_period(&mut self, registers: &mut Registers, start: &Start) -> Checked<Period> {
        self.groups.frame_boundary(|address, value| {
            Self::store(&mut self.mode, registers, address, value)
        });
        let tick_hz = start.rate(u64::from(TIMING_CLOCK_MHZ) * 1_000_000);
        if tick_hz > MAX_TIMING_CLOCK_HZ {
            return Err(Violation::new("input clock too fast"));
        }
        let mode = self.checked_mode(registers, start)?;

        let written = Latched::read(registers);
        self.current = if start.first { written } else { self.next };
        self.next = written;
        let current = &self.current;

        let hts = registers.big_endian(HTS, 2);
        let line = u64::from(hts.max(mode.min_hts)) * if mode.hdr { 2 } else { 1 };
        let lines = current.vts.max(mode.output.height + MIN_BLANK_LINES);
        let frame = |vc, exposure: &Exposure| {
            let time = mul_div(line * u64::from(exposure.lines), SECOND, tick_hz);
            let brightness = start.brightness(time, exposure.gain());
            let picture = picture(registers, &mode, start, brightness);
            mode.output.frame(start, vc, picture)
        };

        let fits = mode.output.row_fits(hts, TIMING_CLOCK_MHZ);
        let sendable = require(hts >= mode.min_hts, HTS, "HTS too small").and(require(
            fits,
            HTS,
            "a row does not fit the link",
        ));
        let stagger = line * u64::from(current.stagger());
        Ok(Period {
            tick_hz,
            length: line * u64::from(lines),
            active: line * u64::from(mode.output.height),
            frames: [
                sendable.is_ok().then(|| (0, frame(0, &current.long))),
                (sendable.is_ok() && mode.hdr).then(|| (stagger, frame(1, &current.short))),
            ],
            vd: registers.bit(PAD_OUTPUTS, 7),
            verdict: sendable.and(current.check(&mode)),
        })
    }

    fn describe(&self, _registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        let Latched { long, short, vts } = &self.current;
        writeln!(out, "frame_lines {vts}")?;
        for (prefix, exposure) in [("", long), ("short_", short)] {
            writeln!(out, "{prefix}exposure_lines {}", exposure.lines)?;
            writeln!(out, "{prefix}analog_gain {}", exposure.analog_gain)?;
            writeln!(out, "{prefix}digital_gain {}", exposure.digital_gain)?;
        }
        Ok(())
    }
}
