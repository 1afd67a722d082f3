// SPDX-License-Identifier: GPL-2.0

//! Sony IMX317. `docs/adding-a-sensor.md` walks through this file.

use crate::{
    linux::{
        delay::sleep,
        v4l2::{Rect, Size},
    },
    portable::{
        burst::AddressWidth,
        gain::{Amplifiers, Law, Stage},
        register::{Batch, Endian, Reg, Table},
        timing::Timing,
    },
    sen_core::{
        attr::Vendor, Bayer, Board, Bus, Depth, Driver, Flip, Get, Hold, Info, Mode, PowerInfo,
        Record, SensorInfo, Set, Setup,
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
const REGISTER_HOLD: u16 = 0x302d;
const VMAX: Reg = Reg::le(0x30f8, 3);
const GATED_CLOCK: Reg = Reg::byte(0x3a43);

/// Untrimmed RAW10 on four lanes of 720 Mbit/s, from a 24 MHz clock.
#[rustfmt::skip]
const COMMON: Table = &[
    (0x3006, &[0x00]), (0x300e, &[0x00, 0x00]), (0x3037, &[0x00, 0x00, 0x00, 0x00, 0x00]),
    (0x3045, &[0x32]), (0x304c, &[0x00, 0x03]), (0x306b, &[0x05]),
    (0x30dd, &[0x00, 0x00, 0x00, 0x00, 0x00]), (0x30ee, &[0x01]),
    (0x310b, &[0x00]), (0x3120, &[0xf0, 0x00, 0x02, 0x01]), (0x3129, &[0x9c, 0x02]),
    (0x312d, &[0x02]),
    (0x3134, &[0x77, 0x00, 0x67, 0x00, 0x37, 0x00, 0x37, 0x00, 0x37, 0x00, 0xdf, 0x00]),
    (0x3140, &[0x37, 0x00, 0x2f, 0x00, 0x0f, 0x00]),
    (0x3304, &[0x32, 0x00, 0x32, 0x00]), (0x331c, &[0x1a, 0x00]), (0x3342, &[0x0a, 0x00]),
    (0x3345, &[0x00]), (0x33a6, &[0x01]),
    (0x3502, &[0x02]), (0x3528, &[0x0e, 0x0e, 0x0e, 0x0e]), (0x3538, &[0x0e, 0x0e]),
    (0x3553, &[0x00]), (0x3555, &[0x01, 0x01, 0x01, 0x01, 0x00, 0x00]), (0x357d, &[0x05]),
    (0x357f, &[0x05]), (0x3581, &[0x04]), (0x3583, &[0x76]), (0x3587, &[0x01]),
    (0x3590, &[0x32, 0x00]), (0x35ba, &[0x0e, 0x0e, 0x0e, 0x0e, 0x0e, 0x0e]),
    (0x366a, &[0x1b, 0x1a, 0x19, 0x17, 0x00, 0x00, 0x00, 0x00]), (0x3686, &[0x32, 0x00]),
    (0x3a41, &[0x08]), (0x3a85, &[0x03, 0x47, 0x00]), (0x3ac4, &[0x01]),
];

const UHD: Mode = Mode {
    size: Size::new(3864, 2174),
    order: Bayer::Rggb,
    depth: Depth::Raw10,
    crop: Rect::new(0, 14, 3864, 2174),
    active: Rect::new(12, 6, 3840, 2160),
    // A line is HMAX clocks of 72 MHz and carries half a row: count 8 pixels to a clock.
    timing: Timing {
        pixel_rate: 8 * 72_000_000,
        line_length: 8 * 528,
        frame_length: 4550,
        max_frame_length: 0xffff,
        fps: 3000,
        min_exposure: 4,
        margin: 12,
        short_margin: None,
    },
    hd_period: 528,
    pclk: 72_000_000,
    lanes: &[4],
    links: &[360_000_000],
    registers: UHD_REGISTERS,
};

#[rustfmt::skip]
const UHD_REGISTERS: Table = &[
    (0x3004, &[0x01, 0x01]), (0x3007, &[0x02]), (0x30e2, &[0x01]), (0x30f6, &[0x10, 0x02]),
    (0x3130, &[0x86, 0x08, 0x7e, 0x08]), (0x3344, &[0x16]), (0x3554, &[0x1f]),
    (0x3a54, &[0x18, 0x0f]),
];

/// Binned 2x2.
const FULL_HD: Mode = Mode {
    size: Size::new(1932, 1094),
    crop: Rect::new(0, 6, 3864, 2188),
    active: Rect::new(6, 10, 1920, 1080),
    timing: Timing {
        line_length: 8 * 286,
        frame_length: 4200,
        fps: 6000,
        margin: 8,
        ..UHD.timing
    },
    hd_period: 286,
    registers: FULL_HD_REGISTERS,
    ..UHD
};

#[rustfmt::skip]
const FULL_HD_REGISTERS: Table = &[
    (0x3004, &[0x02, 0x21]), (0x3007, &[0x11]), (0x30e2, &[0x02]), (0x30f6, &[0x1e, 0x01]),
    (0x3130, &[0x4e, 0x04, 0x46, 0x04]), (0x3344, &[0x1a]), (0x3554, &[0x00]),
    (0x3a54, &[0x8c, 0x07]),
];

static INFO: Info = Info {
    name: c"imx317",
    vendor: Vendor::Sony,
    address_width: AddressWidth::Bits16,
    endian: Endian::Little,
    power: PowerInfo {
        supplies: &[c"vdig", c"vana", c"vddl"],
        clock_hz: Some(24_000_000),
        reset_us: 2_000,
        stable_us: 3_000,
        always_on: false,
    },
    sensor: Some(SensorInfo {
        modes: &[UHD, FULL_HD],
        array: Size::new(3864, 2202),
        nominal: Rect::new(12, 20, 3840, 2160),
        gain: Amplifiers {
            analogue: Stage {
                law: Law::Reciprocal(2048),
                max: 1957,
                precision: 11,
            },
            digital: Stage {
                law: Law::Linear(1),
                max: 8,
                precision: 1,
            },
        },
        flips: Flip {
            horizontal: false,
            vertical: true,
        },
        sync_timing: true,
        hold: Hold {
            begin: &[(REGISTER_HOLD, &[1])],
            end: &[(REGISTER_HOLD, &[0])],
        },
        test_patterns: &[],
    }),
};

/// The driver.
pub(crate) struct Imx317;

impl Driver for Imx317 {
    fn info() -> &'static Info {
        &INFO
    }

    fn new(_board: &Board) -> Result<Self> {
        Ok(Self)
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

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        self.sleep(bus)?;
        bus.write_table(COMMON)?;
        bus.write_table(setup.mode.registers)?;
        bus.write(GATED_CLOCK, (!setup.continuous_clock).into())
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        Ok(batch.put(VMAX, frame_length)?)
    }

    fn set_cfg(&mut self, batch: &mut Batch, set: Set<'_>) -> Result {
        match set {
            Set::Expt(&[lines], frame) => batch.put(SHR, frame.saturating_sub(lines))?,
            Set::Gain(&[gain]) => {
                batch.put(ANALOGUE_GAIN, gain.analogue)?;
                batch.put(DIGITAL_GAIN, gain.digital.trailing_zeros())?;
            }
            Set::FlipType(flip, _) => batch.put(VERTICAL_FLIP, flip.vertical.into())?,
            _ => return Err(EOPNOTSUPP),
        }
        Ok(())
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        match get {
            // No ID register is known, so an answer has to do.
            Get::ProbeSen => bus.read(STANDBY).map(|_| Record::ProbeSen),
            _ => Err(EOPNOTSUPP),
        }
    }
}
