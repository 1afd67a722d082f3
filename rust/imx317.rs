// SPDX-License-Identifier: GPL-2.0

//! Sony IMX317. `docs/contributing/writing-a-driver.md` walks through this file.

mod tables;

use crate::{
    linux::{
        delay::sleep,
        v4l2::{Rect, Size},
    },
    portable::{
        burst::AddressWidth,
        gain::{Amplifiers, Gain, Law},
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

const STANDBY: Reg = Reg::byte(0x3000);
const ANALOGUE_GAIN: Reg = Reg::le(0x300a, 2);
/// The line of the frame at which the exposure starts.
const SHR: Reg = Reg::le(0x300c, 2);
/// The binary logarithm of the gain.
const DIGITAL_GAIN: Reg = Reg::byte(0x3012);
const VERTICAL_FLIP: Reg = Reg::byte(0x301a);
const PATTERN_SWITCH: Reg = Reg::byte(0x303c);
const PATTERN: Reg = Reg::byte(0x303d);
const HMAX: Reg = Reg::le(0x30f6, 2);
const VMAX: Reg = Reg::le(0x30f8, 3);
const PLL_STANDBY: Reg = Reg::byte(0x310b);
const FIRST_PLL_SETTING: Reg = Reg::byte(0x3120);
const PLL_MULTIPLIER: Reg = Reg::byte(0x3129);
/// Both registers hold the number of the last lane.
const LANES: [Reg; 2] = [Reg::byte(0x312e), Reg::byte(0x3aa2)];
const HEIGHT: Reg = Reg::le(0x3132, 2);
const GATED_CLOCK: Reg = Reg::byte(0x3a43);
const WIDTH: Reg = Reg::le(0x3a54, 2);

const CLOCK_HZ: u32 = 24_000_000;
const SLOW: u32 = 360_000_000;
const FAST: u32 = 720_000_000;

// The readouts. Each gets its timing and its link from `at`.

const UHD: Mode = Mode {
    size: Size::new(3864, 2174),
    order: Some(Bayer::Rggb),
    pixel: Pixel::Raw10,
    black_level: None,
    embedded_rows: 0,
    crop: Rect::new(0, 14, 3864, 2174),
    active: Rect::new(12, 6, 3840, 2160),
    clock_hz: CLOCK_HZ,
    timing: Timing {
        max_frame_length: 0xffff,
        min_exposure: 4,
        margin: 12,
        ..Timing::of_rate(0)
    },
    hd_period: 0,
    pclk: 72_000_000,
    binning_ratio: 100,
    lanes: Few::of([]),
    links: Few::of([]),
    registers: tables::UHD,
};

const UHD_RAW12: Mode = Mode {
    size: Size::new(3864, 2202),
    pixel: Pixel::Raw12,
    crop: Rect::new(0, 0, 3864, 2202),
    active: Rect::new(12, 24, 3840, 2160),
    registers: tables::UHD_RAW12,
    ..UHD
};

/// Binned 2x2.
const FULL_HD: Mode = Mode {
    size: Size::new(1932, 1094),
    crop: Rect::new(0, 6, 3864, 2188),
    active: Rect::new(6, 10, 1920, 1080),
    timing: Timing {
        margin: 8,
        ..UHD.timing
    },
    binning_ratio: 200,
    registers: tables::FULL_HD,
    ..UHD
};

/// A third of the columns and of the rows.
const HD: Mode = Mode {
    size: Size::new(1288, 734),
    crop: Rect::new(0, 0, 3864, 2202),
    active: Rect::new(4, 6, 1280, 720),
    registers: tables::HD,
    ..UHD
};

/// A third of the columns, and a quarter of the rows.
const LETTERBOX: Mode = Mode {
    size: Size::new(1288, 546),
    crop: Rect::new(0, 8, 3864, 2184),
    active: Rect::new(4, 2, 1280, 540),
    registers: tables::LETTERBOX,
    ..UHD
};

const fn at<const N: usize>(
    readout: Mode,
    lanes: u32,
    links: [u32; N],
    [hmax, vmax, fps]: [u32; 3],
) -> Mode {
    // A line is HMAX clocks and carries half a row. V4L2 needs it to have more pixels than a row.
    let pixels_per_clock = if hmax > readout.size.width / 8 { 8 } else { 16 };
    Mode {
        timing: Timing {
            pixel_rate: readout.pclk.saturating_mul(pixels_per_clock),
            line_length: hmax.saturating_mul(pixels_per_clock),
            max_line_length: HMAX.max().saturating_mul(pixels_per_clock),
            line_unit: pixels_per_clock,
            frame_length: vmax,
            fps,
            ..readout.timing
        },
        hd_period: hmax,
        lanes: Few::of([lanes]),
        links: Few::of(links),
        ..readout
    }
}

/// The modes. The three figures at the end of each are HMAX, VMAX and the frame rate.
const MODES: &[Mode] = &[
    at(UHD, 4, [SLOW], [528, 4550, 3000]),
    at(FULL_HD, 4, [SLOW], [286, 4200, 6000]),
    at(UHD, 4, [FAST], [264, 4550, 6000]),
    at(FULL_HD, 4, [SLOW, FAST], [264, 2272, 12000]),
    at(UHD_RAW12, 4, [FAST], [520, 4620, 3000]),
    at(UHD_RAW12, 4, [SLOW], [640, 4500, 2500]),
    at(HD, 4, [SLOW, FAST], [260, 1538, 18000]),
    at(LETTERBOX, 4, [SLOW, FAST], [260, 1155, 24000]),
    at(UHD, 2, [SLOW], [1248, 5850, 986]),
    at(FULL_HD, 2, [SLOW], [630, 3850, 2968]),
];

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits16, Endian::Little);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::Fixed(&const { [Name::new("vdig"), Name::new("vana"), Name::new("vddl")] }),
    clocks: Items::Fixed(&[CLOCK_HZ]),
    reset_us: 2_000,
    stable_us: 3_000,
    always_on: false,
};

const SENSOR: SensorInfo = SensorInfo {
    modes: Items::Fixed(MODES),
    array: Size::new(3864, 2202),
    has_exposure: true,
    gain: Amplifiers {
        analogue: Amplifier::new(Law::Reciprocal(2048), 1957, 11),
        digital: Amplifier::new(Law::Linear(1), 8, 1),
        unit: None,
    },
    has_short_gain: false,
    flips: Flip {
        horizontal: false,
        vertical: true,
    },
    reordering: Flip::NONE,
    delays: Delays {
        exposure: 2,
        gain: 1,
    },
    bracket: Bracket::NONE,
    hold: Bracket::NONE,
    test_patterns: Items::Fixed(
        &const {
            [
                Name::new("Disabled"),
                Name::new("Flat 0x000"),
                Name::new("Flat 0xfff"),
                Name::new("Flat 0x555"),
                Name::new("Flat 0xaaa"),
                Name::new("Stripes 0x555, 0xaaa"),
                Name::new("Stripes 0xaaa, 0x555"),
                Name::new("Stripes 0x000, 0x555"),
                Name::new("Stripes 0x555, 0x000"),
                Name::new("Stripes 0x000, 0xfff"),
                Name::new("Stripes 0xfff, 0x000"),
                Name::new("Colour Bars"),
                Name::new("Lying Colour Bars"),
            ]
        },
    ),
    controls: Items::NONE,
    is_borrowed: false,
};

/// The driver.
pub(crate) struct Imx317;

impl Driver for Imx317 {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let info =
            Info::new("imx317", Vendor::Sony, WIRE, POWER).with_sensor(site.device(), SENSOR)?;
        Ok((Self, site.resources(info)?))
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        bus.write(STANDBY, 0x12)
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        sleep(Delta::from_millis(10));
        bus.write_table(&[(0x3000, &[0x00]), (0x303e, &[0x02])])?;
        sleep(Delta::from_millis(7));
        bus.write_table(&[(0x30f4, &[0x00]), (0x3018, &[0xa2])])
    }

    fn witnesses(&self) -> Witnesses {
        Witnesses {
            mode: [
                Some(Poke::new(FIRST_PLL_SETTING, 0xf0)),
                Some(Poke::new(PLL_MULTIPLIER, 0x9c)),
            ],
            output: Some(Poke::new(STANDBY, 0)),
        }
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        let link = if setup.link_hz == FAST {
            tables::FAST_LINK
        } else {
            tables::SLOW_LINK
        };
        self.sleep(bus)?;
        bus.write_table(link.pll)?;
        bus.write(PLL_STANDBY, 0)?;

        let (mode, last_lane) = (&setup.mode, u32::from(setup.lanes).saturating_sub(1));
        let mut wired = Batch::EMPTY;
        wired.put(HMAX, mode.hd_period)?;
        wired.put(LANES[0], last_lane)?;
        wired.put(HEIGHT, mode.size.height)?;
        wired.put(GATED_CLOCK, (!setup.continuous_clock).into())?;
        wired.put(WIDTH, mode.size.width)?;
        wired.put(LANES[1], last_lane)?;

        let fixed = interleave(table_bytes(tables::COMMON), table_bytes(link.phy));
        let readout = interleave(table_bytes(mode.registers), wired.bytes());
        bus.write_all(interleave(fixed, readout))
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        Ok(batch.put(VMAX, frame_length)?)
    }

    fn set_line_length(&mut self, batch: &mut Batch, counts: u32) -> Result {
        Ok(batch.put(HMAX, counts)?)
    }

    fn set_expt(&mut self, batch: &mut Batch, lines: &[u32], frame_length: u32) -> Result {
        let &[lines] = lines else { return Err(EINVAL) };
        Ok(batch.put(SHR, frame_length.saturating_sub(lines))?)
    }

    fn set_gain(&mut self, batch: &mut Batch, gains: &[Gain]) -> Result {
        let &[gain] = gains else { return Err(EINVAL) };
        batch.put(ANALOGUE_GAIN, gain.analogue)?;
        Ok(batch.put(DIGITAL_GAIN, gain.digital.trailing_zeros())?)
    }

    fn set_cfg(&mut self, bus: &Bus, set: Set<'_>) -> Result {
        let mut batch = Batch::EMPTY;
        match set {
            Set::FlipType(flip, _) => batch.put(VERTICAL_FLIP, flip.vertical.into())?,
            Set::TestPattern(index) => {
                let on = |value| if index == 0 { 0 } else { value };
                batch.put(PATTERN_SWITCH, on(0x11))?;
                if let Some(pattern) = index.checked_sub(1) {
                    batch.put(PATTERN, pattern)?;
                    batch.put(Reg::byte(0x370e), 0x01)?;
                }
                for (address, value) in [(0x377f, 0x01), (0x3781, 0x01), (0x370b, 0x11)] {
                    batch.put(Reg::byte(address), on(value))?;
                }
            }
            Set::Control(..) | Set::User(..) => return Err(EOPNOTSUPP),
        }
        bus.write_group(&[&batch])
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            // No ID register is known, so any chip that answers is accepted.
            Get::ProbeSen => bus.read(STANDBY).map(|_| Record::ProbeSen),
            _ => Err(EOPNOTSUPP),
        }
    }
}
