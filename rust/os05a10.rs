// SPDX-License-Identifier: GPL-2.0

//! OmniVision OS05A10. `docs/os05a10.md` has the sources and what is not confirmed.

mod tables;

use crate::{
    linux::{
        delay::sleep,
        v4l2::{Rect, Size},
    },
    portable::{
        burst::AddressWidth,
        gain::{Amplifiers, Gain, Law},
        math::{div, div_round, mul, scale},
        name::Name,
        register::{interleave, table_bytes, Batch, Endian, Poke, Reg},
        timing::Timing,
    },
    sen_core::{
        attr::Vendor, Amplifier, Bayer, Bracket, Bus, Delays, Driver, Few, Flip, Get, Info, Items,
        Mode, Pixel, PowerInfo, Record, Resources, SensorInfo, Set, Setup, Site, WireInfo,
        Witnesses,
    },
};
use kernel::{prelude::*, time::Delta};

const STREAMING: Reg = Reg::byte(0x0100);
const SOFT_RESET: Reg = Reg::byte(0x0103);
/// The first register of [`tables::COMMON`].
const FIRST_SETTING: Reg = Reg::byte(0x0303);
const LINK_MULTIPLIER: Reg = Reg::byte(0x0305);
const DEPTH: Reg = Reg::byte(0x031e);
const PAD_OUTPUTS: Reg = Reg::byte(0x3002);
const CHIP_ID: Reg = Reg::be(0x300a, 3);
const LANES: Reg = Reg::byte(0x3012);
const GROUP_HOLD: Reg = Reg::byte(0x3208);
const EXPOSURE: [Reg; 2] = [Reg::be(0x3501, 2), Reg::be(0x3511, 2)];
const GAIN_FORMAT: Reg = Reg::byte(0x3505);
const ANALOGUE_GAIN: [Reg; 2] = [Reg::be(0x3508, 2), Reg::be(0x350c, 2)];
const DIGITAL_GAIN: [Reg; 2] = [Reg::be(0x350a, 2), Reg::be(0x350e, 2)];
const OUTPUT_SIZE: Reg = Reg::be(0x3808, 4);
const HTS: Reg = Reg::be(0x380c, 2);
const VTS: Reg = Reg::be(0x380e, 2);
const VERTICAL_FORMAT: Reg = Reg::byte(0x3820);
const HORIZONTAL_FORMAT: Reg = Reg::byte(0x3821);
const CLOCK_LANE: Reg = Reg::byte(0x4800);
const LINK_PERIOD: Reg = Reg::byte(0x4837);
const TEST_PATTERN: Reg = Reg::byte(0x5081);

const OS05A10_ID: u32 = 0x530541;
/// The VSYNC output's bit in `PAD_OUTPUTS`, as on the OS08A10.
const VSYNC: u32 = 1 << 7;
/// The bit of both format registers that reverses the readout. `BINNING` is in both too.
const REVERSE: u32 = 1 << 2;
const BINNING: u32 = 1 << 0;
/// The HDR bit of `HORIZONTAL_FORMAT`, beside the mirror bit.
const HDR: u32 = 1 << 5;
const COLOUR_BARS: u32 = 1 << 7;
/// Each count of `LINK_MULTIPLIER` adds the input clock divided by this to the link frequency.
const LINK_DIVIDER: u32 = 3;
const SOFT_RESET_TIME: Delta = Delta::from_millis(5);

/// The input clock that the vendors' settings assume. `TIMING_HZ` is the clock that HTS then
/// counts.
const CLOCK_HZ: u32 = 24_000_000;
const TIMING_HZ: u32 = 108_000_000;
/// A row has fewer clocks than pixels, so V4L2 is told of this many pixels to a clock.
const PIXELS_PER_CLOCK: u32 = 4;
const MAX_HTS: u32 = 0x7fff;

const ARRAY: Size = Size::new(2692, 1948);
const FAST_LINKS: Few = Few::of([720_000_000, 752_000_000]);

/// Returns a linear RAW10 mode. Its window is centred, so two more rows move the Bayer order by
/// one.
const fn window(width: u32, height: u32, active: Rect, [hts, vts, fps]: [u32; 3]) -> Mode {
    let left = ARRAY.width.saturating_sub(width) / 2;
    let top = ARRAY.height.saturating_sub(height) / 2;
    Mode {
        size: Size::new(width, height),
        order: Some(if top % 2 == 0 {
            Bayer::Bggr
        } else {
            Bayer::Grbg
        }),
        pixel: Pixel::Raw10,
        black_level: Some(4096),
        embedded_rows: 0,
        crop: Rect::new(left as u16, top as u16, width, height),
        active,
        clock_hz: CLOCK_HZ,
        timing: Timing {
            pixel_rate: PIXELS_PER_CLOCK * TIMING_HZ,
            line_length: PIXELS_PER_CLOCK.saturating_mul(hts),
            frame_length: vts,
            max_frame_length: 0xffff,
            min_exposure: 4,
            margin: 8,
            max_line_length: PIXELS_PER_CLOCK * MAX_HTS,
            line_unit: PIXELS_PER_CLOCK,
            ..Timing::of_rate(fps)
        },
        hd_period: hts,
        pclk: TIMING_HZ,
        binning_ratio: 100,
        lanes: Few::of([2, 4]),
        links: Few::of([544_000_000, 720_000_000, 752_000_000]),
        registers: &[],
    }
}

/// Returns the window of `linear` with two rows in each line, within every vendor's limits.
const fn staggered<const N: usize>(
    linear: Mode,
    lanes: [u32; N],
    [hts, vts, fps]: [u32; 3],
) -> Mode {
    Mode {
        timing: Timing {
            line_length: (2 * PIXELS_PER_CLOCK).saturating_mul(hts),
            frame_length: vts,
            fps,
            max_line_length: 2 * PIXELS_PER_CLOCK * MAX_HTS,
            line_unit: 2 * PIXELS_PER_CLOCK,
            min_exposure: 7,
            margin: 50,
            short_margin: Some(linear.size.height.saturating_add(40)),
            ..linear.timing
        },
        hd_period: hts,
        pclk: TIMING_HZ / 2,
        lanes: Few::of(lanes),
        links: FAST_LINKS,
        ..linear
    }
}

/// Returns `mode` for four fast lanes alone.
const fn fast(mode: Mode) -> Mode {
    Mode {
        lanes: Few::of([4]),
        links: FAST_LINKS,
        ..mode
    }
}

/// Returns `mode` with its line in the terms of Novatek's application note.
const fn as_in_note(mode: Mode) -> Mode {
    Mode {
        hd_period: 720,
        pclk: TIMING_HZ / 2,
        ..mode
    }
}

const WHOLE: Rect = Rect::new(0, 0, 2592, 1944);
const FULL: Mode = window(2688, 1946, Rect::new(47, 2, 2592, 1944), [1440, 2496, 3000]);
const CROPPED: Mode = window(2592, 1944, WHOLE, [1440, 2496, 3000]);
const QUAD_HD: Mode = window(2564, 1444, Rect::new(3, 3, 2560, 1440), [1540, 2337, 3000]);

const fn full_hd(timing: [u32; 3]) -> Mode {
    Mode {
        registers: tables::FULL_HD,
        ..window(1924, 1084, Rect::new(3, 3, 1920, 1080), timing)
    }
}

/// The modes. Each array of three figures is HTS, VTS and the frame rate.
#[rustfmt::skip]
const MODES: &[Mode] = &[
    as_in_note(FULL),
    staggered(FULL, [4], [720, 2496, 3000]),
    as_in_note(CROPPED),
    staggered(CROPPED, [4], [720, 2496, 3000]),
    fast(window(2692, 1948, Rect::new(3, 3, 2688, 1944), [720, 2500, 6000])),
    QUAD_HD,
    full_hd([1338, 1345, 6000]),
    fast(full_hd([669, 1345, 12000])),
    Mode {
        crop: Rect::new(2, 2, 2688, 1944), registers: tables::BINNED,
        ..window(1344, 972, Rect::new(0, 0, 1344, 972), [1440, 2499, 3000])
    },
    Mode {
        pixel: Pixel::Raw12, registers: tables::RAW12,
        ..window(2592, 1944, WHOLE, [1696, 2112, 3000])
    },
    Mode {
        pixel: Pixel::Raw12, black_level: Some(1024), registers: tables::BLACK_LEVEL,
        ..staggered(CROPPED, [4], [720, 2500, 3000])
    },
    Mode { registers: tables::BLACK_LEVEL, ..staggered(CROPPED, [2], [992, 2177, 2500]) },
    staggered(QUAD_HD, [2, 4], [1080, 1666, 3000]),
];

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits16, Endian::Big);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("dovdd"), Name::new("avdd"), Name::new("dvdd")] }),
    clocks: Items::Fixed(&[CLOCK_HZ, 27_000_000, 25_000_000]),
    reset_us: 5_000,
    stable_us: 15_000,
    always_on: false,
};

const SENSOR: SensorInfo = SensorInfo {
    modes: Items::Fixed(MODES),
    array: ARRAY,
    has_exposure: true,
    gain: Amplifiers {
        analogue: Amplifier::new(Law::Linear(128), 0x7c0, 5),
        digital: Amplifier::new(Law::Linear(1024), 0x3fff, 14),
        unit: None,
    },
    has_short_gain: true,
    flips: Flip {
        horizontal: true,
        vertical: true,
    },
    reordering: Flip::NONE,
    delays: Delays {
        exposure: 2,
        gain: 2,
    },
    bracket: Bracket::NONE,
    // Record group 0; end it, and launch it at the next frame.
    hold: Bracket {
        before: Items::Fixed(&const { [Poke::new(GROUP_HOLD, 0x00)] }),
        after: Items::Fixed(&const { [Poke::new(GROUP_HOLD, 0x10), Poke::new(GROUP_HOLD, 0xa0)] }),
    },
    test_patterns: Items::Fixed(&const { [Name::new("Disabled"), Name::new("Colour Bars")] }),
    controls: Items::NONE,
    is_borrowed: false,
};

/// The driver.
pub(crate) struct Os05a10;

impl Driver for Os05a10 {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let info = Info::new("os05a10", Vendor::OmniVision, WIRE, POWER)
            .with_sensor(site.device(), SENSOR)?;
        Ok((Self, site.resources(info)?))
    }

    /// Both PLLs follow the input clock. The line time is kept, and the link frequency stays at or
    /// just below its nominal value.
    fn retime(&self, mut setup: Setup, clock: u32) -> Option<Setup> {
        let timing = &mut setup.mode.timing;
        let clocks = timing.line_counts();
        let scaled = div_round(mul(clocks, clock), CLOCK_HZ.into());
        timing.line_length = scale(timing.line_length, scaled, clocks);
        timing.pixel_rate = scale(timing.pixel_rate, clock, CLOCK_HZ);
        setup.mode.clock_hz = clock;
        setup.link_hz = scale(
            scale(setup.link_hz, LINK_DIVIDER, clock),
            clock,
            LINK_DIVIDER,
        );
        Some(setup)
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        bus.write(STREAMING, 0)
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        bus.write(STREAMING, 1)
    }

    fn witnesses(&self) -> Witnesses {
        Witnesses {
            mode: [
                Some(Poke::new(FIRST_SETTING, 0x01)),
                Some(Poke::new(GAIN_FORMAT, 0x83)),
            ],
            output: Some(Poke {
                mask: 1,
                ..Poke::new(STREAMING, 1)
            }),
        }
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        bus.write(STREAMING, 0)?;
        bus.write(SOFT_RESET, 1)?;
        sleep(SOFT_RESET_TIME);

        let (mode, link_hz) = (&setup.mode, setup.link_hz);
        let multiplier = div_round(mul(link_hz, LINK_DIVIDER), mode.clock_hz.into());
        let mut wired = Batch::EMPTY;
        wired.put(LINK_MULTIPLIER, multiplier)?;
        wired.put(
            DEPTH,
            if mode.pixel == Pixel::Raw12 {
                0x0a
            } else {
                0x09
            },
        )?;
        wired.put(LANES, u32::from(setup.lanes) << 4 | 1)?;
        wired.put(OUTPUT_SIZE, mode.size.width << 16 | mode.size.height)?;
        wired.put(HTS, mode.timing.line_counts())?;
        wired.put(CLOCK_LANE, if setup.continuous_clock { 0x40 } else { 0x60 })?;
        // The link's period, in eighths of a nanosecond.
        wired.put(LINK_PERIOD, div(8_000_000_000, link_hz.into()))?;

        let exposures = if mode.is_hdr() {
            tables::STAGGERED
        } else {
            tables::LINEAR
        };
        let fixed = interleave(table_bytes(tables::COMMON), table_bytes(exposures));
        bus.write_all(interleave(fixed, wired.bytes()))?;
        bus.write_table(mode.registers)?;
        // Drive VSYNC only if the board has an interrupt on it. Otherwise something else may drive
        // the pad.
        match bus.client().irq() {
            Some(_) => bus.update(PAD_OUTPUTS, VSYNC, VSYNC),
            None => Ok(()),
        }
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        Ok(batch.put(VTS, frame_length)?)
    }

    fn set_line_length(&mut self, batch: &mut Batch, counts: u32) -> Result {
        Ok(batch.put(HTS, counts)?)
    }

    fn set_expt(&mut self, batch: &mut Batch, lines: &[u32], _frame_length: u32) -> Result {
        for (reg, &lines) in EXPOSURE.into_iter().zip(lines) {
            batch.put(reg, lines)?;
        }
        Ok(())
    }

    fn set_gain(&mut self, batch: &mut Batch, gains: &[Gain]) -> Result {
        let regs = ANALOGUE_GAIN.into_iter().zip(DIGITAL_GAIN);
        for ((analogue, digital), gain) in regs.zip(gains) {
            batch.put(analogue, gain.analogue)?;
            batch.put(digital, gain.digital)?;
        }
        Ok(())
    }

    fn set_cfg(&mut self, bus: &Bus, set: Set<'_>) -> Result {
        let bit = |on, bit| if on { bit } else { 0 };
        let mut batch = Batch::EMPTY;
        match set {
            Set::FlipType(flip, mode) => {
                let hdr = bit(mode.is_hdr(), HDR);
                let binning = bit(mode.size != mode.crop.size, BINNING);
                batch.put(VERTICAL_FORMAT, bit(flip.vertical, REVERSE) | binning)?;
                batch.put(
                    HORIZONTAL_FORMAT,
                    bit(flip.horizontal, REVERSE) | binning | hdr,
                )?;
            }
            Set::TestPattern(index) => batch.put(TEST_PATTERN, bit(index != 0, COLOUR_BARS))?,
            Set::Control(..) | Set::User(..) => return Err(EOPNOTSUPP),
        }
        bus.write_group(&[&batch])
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        if get != Get::ProbeSen {
            return Err(EOPNOTSUPP);
        }
        bus.check_id(Poke::new(CHIP_ID, OS05A10_ID), &|id| id == OS05A10_ID)?;
        Ok(Record::ProbeSen)
    }
}
