// SPDX-License-Identifier: GPL-2.0

//! OmniVision OS05A10. `docs/os05a10.md` has the sources and what is not confirmed.

use crate::{
    linux::{
        delay::sleep,
        v4l2::{Rect, Size},
    },
    portable::{
        burst::AddressWidth,
        gain::{Amplifiers, Law, Stage},
        register::{interleave, table_bytes, Batch, Endian, Reg, Table},
        timing::Timing,
    },
    sen_core::{
        attr::Vendor, Bayer, Board, Bus, Depth, Driver, Flip, Get, Hold, Info, Mode, PowerInfo,
        Record, SensorInfo, Set, Setup,
    },
};
use kernel::{prelude::*, time::Delta};

const STREAMING: Reg = Reg::byte(0x0100);
const SOFT_RESET: Reg = Reg::byte(0x0103);
const LINK_MULTIPLIER: Reg = Reg::byte(0x0305);
const CHIP_ID: Reg = Reg::be(0x300a, 3);
const LANES: Reg = Reg::byte(0x3012);
const GROUP_HOLD: u16 = 0x3208;
const EXPOSURE: [Reg; 2] = [Reg::be(0x3501, 2), Reg::be(0x3511, 2)];
const ANALOGUE_GAIN: [Reg; 2] = [Reg::be(0x3508, 2), Reg::be(0x350c, 2)];
const DIGITAL_GAIN: [Reg; 2] = [Reg::be(0x350a, 2), Reg::be(0x350e, 2)];
const OUTPUT_SIZE: Reg = Reg::be(0x3808, 4);
const VTS: Reg = Reg::be(0x380e, 2);
const VERTICAL_FORMAT: Reg = Reg::byte(0x3820);
const HORIZONTAL_FORMAT: Reg = Reg::byte(0x3821);
const LINK_PERIOD: Reg = Reg::byte(0x4837);
const TEST_PATTERN: Reg = Reg::byte(0x5081);

const OS05A10_ID: u32 = 0x530541;
/// In both format registers.
const REVERSE: u32 = 1 << 2;
/// In `HORIZONTAL_FORMAT`, beside the mirror bit.
const HDR: u32 = 1 << 5;
const COLOUR_BARS: u32 = 1 << 7;
/// The link frequency that each count of `LINK_MULTIPLIER` adds.
const LINK_STEP_HZ: u32 = 8_000_000;
const SOFT_RESET_TIME: Delta = Delta::from_millis(5);

/// RAW10 from a 24 MHz clock. The meaning of most of these is not public.
#[rustfmt::skip]
const COMMON: Table = &[
    (0x0303, &[0x01]), (0x0306, &[0x00, 0x00, 0x03, 0x04]), (0x031e, &[0x09]), (0x0325, &[0x48]),
    (0x0328, &[0x07]), (0x032a, &[0x00]),
    (0x300d, &[0x11, 0x11, 0x11, 0x01, 0x04]), (0x3016, &[0xf0]), (0x3018, &[0xf0]),
    (0x301e, &[0x98]), (0x3026, &[0x00, 0x00, 0xf0]), (0x3031, &[0xa9]),
    (0x3103, &[0x48, 0x01]), (0x3106, &[0x10]),
    (0x3505, &[0x83]),
    (0x3600, &[0x00]), (0x3603, &[0x3c]), (0x3605, &[0x50]), (0x3609, &[0xb5]), (0x360c, &[0x01]),
    (0x3610, &[0x69]), (0x3620, &[0x00, 0x81, 0x00]), (0x3626, &[0xff]),
    (0x3628, &[0xa4, 0x6a, 0xd0]), (0x362d, &[0x10, 0x8c, 0x98, 0xb0, 0xd7]), (0x3634, &[0x31]),
    (0x3662, &[0x00, 0x28, 0x0d]), (0x366a, &[0x38, 0xa0]), (0x366d, &[0x00, 0x00]),
    (0x3680, &[0x00]), (0x36c0, &[0x00]),
    (0x3701, &[0x0f]), (0x3703, &[0x26]), (0x3705, &[0x00, 0x50]),
    (0x3708, &[0x2d, 0x49, 0x00, 0xe4]), (0x3714, &[0x21]), (0x3719, &[0x1c, 0x06]),
    (0x371c, &[0x00, 0x08]), (0x3737, &[0x02]), (0x373b, &[0x02, 0x0f]), (0x3740, &[0x18, 0x04]),
    (0x375e, &[0x0e]), (0x3760, &[0x13, 0x02, 0x0d]), (0x3776, &[0x10]),
    (0x3781, &[0x02, 0x04, 0x02, 0x08, 0x08]), (0x3788, &[0x01, 0x01]),
    (0x3797, &[0x04, 0x01, 0x00]),
    (0x3800, &[0x00, 0x00, 0x00, 0x0c, 0x0e, 0xff, 0x08, 0x6f]), (0x3811, &[0x10]),
    (0x3813, &[0x04, 0x01, 0x01, 0x01, 0x01]), (0x3822, &[0x54]), (0x3826, &[0x00, 0x01]),
    (0x382d, &[0x08]), (0x3832, &[0x02]), (0x383c, &[0x48, 0xff]), (0x3843, &[0x20]),
    (0x3d84, &[0x40, 0x0b]), (0x3d8c, &[0x63, 0x00]),
    (0x4000, &[0x79, 0x2b]), (0x4004, &[0x00, 0x40]), (0x4008, &[0x02, 0x0d, 0x01]),
    (0x4010, &[0x12]), (0x401a, &[0x58]), (0x4028, &[0x2f]),
    (0x4050, &[0x00, 0x01, 0x00, 0x80, 0x00, 0x80, 0x00, 0x80, 0x00, 0x80]),
    (0x430b, &[0xff, 0xff, 0x00, 0x00]),
    (0x4501, &[0x18, 0x00]),
    (0x4640, &[0x01, 0x04]), (0x4643, &[0x00]),
    (0x4800, &[0x60]), (0x4815, &[0x2b]), (0x484a, &[0x3f, 0x05]),
    (0x4850, &[0x00, 0xaa, 0xff, 0x8a, 0x08, 0x30]), (0x4860, &[0x00, 0xa0]),
    (0x486e, &[0x36, 0x84]),
    (0x4d00, &[0x03, 0xe9, 0xba, 0x66, 0x46, 0xa5]),
    (0x5000, &[0xc9, 0x43, 0x00]), (0x5004, &[0x40, 0x00]),
    (0x5180, &[0x00, 0x10, 0x0f, 0xff]),
    (0x520d, &[0x0f, 0xfd, 0xa5, 0xa5, 0x03]), (0x528d, &[0x0f, 0xfd, 0xa5, 0xa5, 0x03]),
    (0x580b, &[0x03]),
];

#[rustfmt::skip]
const LINEAR_REGISTERS: Table = &[
    (0x3025, &[0x03]), (0x3400, &[0x04]), (0x3406, &[0x08]), (0x3408, &[0x03]), (0x3425, &[0x01]),
    (0x3428, &[0x01]), (0x3660, &[0x43, 0x06]), (0x380c, &[0x05, 0xa0]), (0x381c, &[0x00]),
    (0x3823, &[0x18]), (0x3833, &[0x00]), (0x480e, &[0x00]), (0x4813, &[0x00]),
];

#[rustfmt::skip]
const HDR_REGISTERS: Table = &[
    (0x3660, &[0x42, 0x07]), (0x380c, &[0x02, 0xd0]), (0x381c, &[0x08]), (0x3823, &[0x08]),
    (0x3833, &[0x01]), (0x480e, &[0x04]), (0x4813, &[0x98]),
];

/// Mode 1. The window is centred, so its two extra rows move the Bayer order by one.
const FULL: Mode = Mode {
    size: Size::new(2688, 1946),
    order: Bayer::Grbg,
    depth: Depth::Raw10,
    crop: Rect::new(2, 1, 2688, 1946),
    active: Rect::new(47, 2, 2592, 1944),
    // A line is 1440 clocks of 108 MHz, which is less than its pixels: count 4 to a clock.
    timing: Timing {
        pixel_rate: 4 * 108_000_000,
        line_length: 4 * 1440,
        frame_length: 2496,
        max_frame_length: 0xffff,
        fps: 3000,
        min_exposure: 4,
        margin: 8,
        short_margin: None,
    },
    hd_period: 720,
    pclk: 54_000_000,
    lanes: &[2, 4],
    links: &[544_000_000, 720_000_000, 752_000_000],
    registers: LINEAR_REGISTERS,
};

/// Mode 3, which needs no crop in the receiver.
const CROPPED: Mode = Mode {
    size: Size::new(2592, 1944),
    order: Bayer::Bggr,
    crop: Rect::new(50, 2, 2592, 1944),
    active: Rect::new(0, 0, 2592, 1944),
    ..FULL
};

/// Returns `linear` with two rows of 720 clocks in each line, within every vendor's limits.
const fn staggered(linear: Mode) -> Mode {
    Mode {
        timing: Timing {
            min_exposure: 7,
            margin: 50,
            short_margin: Some(linear.size.height.saturating_add(40)),
            ..linear.timing
        },
        lanes: &[4],
        links: &[720_000_000, 752_000_000],
        registers: HDR_REGISTERS,
        ..linear
    }
}

static INFO: Info = Info {
    name: c"os05a10",
    vendor: Vendor::OmniVision,
    address_width: AddressWidth::Bits16,
    endian: Endian::Big,
    power: PowerInfo {
        supplies: &[c"dovdd", c"avdd", c"dvdd"],
        clock_hz: Some(24_000_000),
        reset_us: 5_000,
        stable_us: 15_000,
        always_on: false,
    },
    sensor: Some(SensorInfo {
        modes: &[FULL, staggered(FULL), CROPPED, staggered(CROPPED)],
        array: Size::new(2692, 1948),
        nominal: Rect::new(2, 2, 2688, 1944),
        gain: Amplifiers {
            analogue: Stage {
                law: Law::Linear(128),
                max: 0x7c0,
                precision: 5,
            },
            digital: Stage {
                law: Law::Linear(1024),
                max: 0x3fff,
                precision: 14,
            },
        },
        flips: Flip {
            horizontal: true,
            vertical: true,
        },
        sync_timing: false,
        // Record group 0; end it, and launch it at the next frame.
        hold: Hold {
            begin: &[(GROUP_HOLD, &[0x00])],
            end: &[(GROUP_HOLD, &[0x10]), (GROUP_HOLD, &[0xa0])],
        },
        test_patterns: &[c"Disabled", c"Colour Bars"],
    }),
};

/// The driver.
pub(crate) struct Os05a10;

impl Driver for Os05a10 {
    fn info() -> &'static Info {
        &INFO
    }

    fn new(_board: &Board) -> Result<Self> {
        Ok(Self)
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        bus.write(STREAMING, 0)
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        bus.write(STREAMING, 1)
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        bus.write(STREAMING, 0)?;
        bus.write(SOFT_RESET, 1)?;
        sleep(SOFT_RESET_TIME);

        let (multiplier, size) = (setup.link_hz / LINK_STEP_HZ, setup.mode.size);
        let mut wired = Batch::EMPTY;
        wired.put(LINK_MULTIPLIER, multiplier)?;
        wired.put(LANES, u32::from(setup.lanes) << 4 | 1)?;
        wired.put(OUTPUT_SIZE, size.width << 16 | size.height)?;
        // 16000 over the lane rate, which is 16 Mbit/s for each count.
        wired.put(LINK_PERIOD, 1000u32.checked_div(multiplier).ok_or(EINVAL)?)?;

        let tables = interleave(table_bytes(COMMON), table_bytes(setup.mode.registers));
        bus.write_all(interleave(tables, wired.bytes()))
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        Ok(batch.put(VTS, frame_length)?)
    }

    fn set_cfg(&mut self, batch: &mut Batch, set: Set<'_>) -> Result {
        let bit = |on, bit| if on { bit } else { 0 };
        match set {
            Set::Expt(exposures, _) => {
                for (reg, &lines) in EXPOSURE.into_iter().zip(exposures) {
                    batch.put(reg, lines)?;
                }
            }
            Set::Gain(gains) => {
                let regs = ANALOGUE_GAIN.into_iter().zip(DIGITAL_GAIN);
                for ((analogue, digital), gain) in regs.zip(gains) {
                    batch.put(analogue, gain.analogue)?;
                    batch.put(digital, gain.digital)?;
                }
            }
            Set::FlipType(flip, mode) => {
                let hdr = bit(mode.is_hdr(), HDR);
                batch.put(VERTICAL_FORMAT, bit(flip.vertical, REVERSE))?;
                batch.put(HORIZONTAL_FORMAT, bit(flip.horizontal, REVERSE) | hdr)?;
            }
            Set::TestPattern(index) => batch.put(TEST_PATTERN, bit(index != 0, COLOUR_BARS))?,
            Set::User(..) => return Err(EOPNOTSUPP),
        }
        Ok(())
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, _mode: usize) -> Result<Record> {
        if get != Get::ProbeSen {
            return Err(EOPNOTSUPP);
        }
        match bus.read(CHIP_ID)? {
            OS05A10_ID => Ok(Record::ProbeSen),
            id => {
                dev_err!(
                    bus.device(),
                    "wrong chip ID {id:#08x}, expected {OS05A10_ID:#08x}\n"
                );
                Err(ENODEV)
            }
        }
    }
}
