// SPDX-License-Identifier: GPL-2.0

//! A driver that has every entry of the table, for the board's RAM device.
//!
//! It has 8-bit addresses, and the records that no real driver here has.

use crate::{
    linux::v4l2::{Rect, Size},
    portable::{
        burst::AddressWidth,
        gain::{Amplifiers, Gain, Law},
        register::{Batch, Endian, Reg},
        timing::Timing,
    },
    sen_core::{
        attr::*, Amplifier, Bayer, Bracket, Bus, Delays, Driver, Few, Flip, Get, Info, Items, Mode,
        Pixel, Power, PowerInfo, Resources, SensorInfo, Set, Setup, Site, WireInfo,
    },
};
use kernel::{
    prelude::*,
    sync::atomic::{Atomic, Relaxed},
};

const RUNNING: Reg = Reg::byte(0x00);
const MODE: Reg = Reg::byte(0x01);
const FRAME_LENGTH: Reg = Reg::le(0x02, 2);
const EXPOSURE: Reg = Reg::le(0x04, 2);
const GAIN: Reg = Reg::byte(0x06);
const FLIP: Reg = Reg::byte(0x07);
const PLUGGED: Reg = Reg::byte(0x10);
const DEGREES: Reg = Reg::byte(0x11);

/// Returns where the first word of a user-defined id is kept.
fn user(id: u8) -> Reg {
    Reg::le(0x20 | u16::from(id) << 2, 4)
}

/// The calls of `pwr_ctrl` that switched on, less those that switched off.
pub(super) static POWERED: Atomic<i32> = Atomic::new(0);

/// The calls of `open`, less those of `close`.
pub(super) static OPENED: Atomic<i32> = Atomic::new(0);

/// A mode whose lines last 10 us.
const LARGE: Mode = Mode {
    size: Size::new(1280, 720),
    order: Some(Bayer::Gbrg),
    pixel: Pixel::Raw12,
    black_level: None,
    embedded_rows: 0,
    crop: Rect::new(0, 0, 1280, 720),
    active: Rect::new(0, 1, 1280, 718),
    clock_hz: 0,
    timing: Timing {
        pixel_rate: 200_000_000,
        line_length: 2000,
        frame_length: 2000,
        max_frame_length: 50_000,
        min_exposure: 1,
        margin: 2,
        ..Timing::of_rate(5000)
    },
    hd_period: 1000,
    pclk: 100_000_000,
    binning_ratio: 100,
    lanes: Few::of([2]),
    links: Few::of([600_000_000]),
    registers: &[(0x40, &[1, 2, 3]), (0x43, &[4]), (0x50, &[5])],
};

const SMALL: Mode = Mode {
    size: Size::new(640, 360),
    active: Rect::new(0, 0, 640, 360),
    ..LARGE
};

/// A mode that the board cannot carry.
const WIDE: Mode = Mode {
    lanes: Few::of([4]),
    ..LARGE
};

const WIRE: WireInfo = WireInfo::bytes(AddressWidth::Bits8, Endian::Little);

const POWER: PowerInfo = PowerInfo {
    supplies: Items::NONE,
    clocks: Items::NONE,
    reset_us: 0,
    stable_us: 0,
    always_on: false,
};

const SENSOR: SensorInfo = SensorInfo {
    modes: Items::Fixed(&[LARGE, SMALL, WIDE]),
    array: Size::new(1280, 720),
    has_exposure: true,
    gain: Amplifiers {
        analogue: Amplifier::new(Law::Linear(16), 255, 8),
        digital: Amplifier::NONE,
        unit: None,
    },
    has_short_gain: false,
    flips: Flip {
        horizontal: true,
        vertical: false,
    },
    reordering: Flip::NONE,
    delays: Delays {
        exposure: 2,
        gain: 2,
    },
    bracket: Bracket::NONE,
    hold: Bracket::NONE,
    test_patterns: Items::NONE,
    controls: Items::NONE,
    is_borrowed: false,
};

/// The driver.
pub(crate) struct TestChip;

impl Driver for TestChip {
    fn new(site: &Site<'_>) -> Result<(Self, Resources)> {
        let info =
            Info::new("kunit", Vendor::Others, WIRE, POWER).with_sensor(site.device(), SENSOR)?;
        Ok((Self, site.resources(info)?))
    }

    fn pwr_ctrl(power: &Power, on: bool) -> Result {
        POWERED.add(if on { 1 } else { -1 }, Relaxed);
        power.sequence(on)
    }

    fn det_plug_in(&mut self, bus: &Bus) -> Result<bool> {
        Ok(bus.read(PLUGGED)? != 0)
    }

    fn open(&mut self) -> Result {
        OPENED.add(1, Relaxed);
        Ok(())
    }

    fn close(&mut self) -> Result {
        OPENED.add(-1, Relaxed);
        Ok(())
    }

    fn sleep(&mut self, bus: &Bus) -> Result {
        bus.write(RUNNING, 0)
    }

    fn wakeup(&mut self, bus: &Bus) -> Result {
        bus.write(RUNNING, 1)
    }

    fn chgmode(&mut self, bus: &Bus, setup: &Setup) -> Result {
        self.sleep(bus)?;
        bus.write_table(setup.mode.registers)?;
        bus.write(MODE, setup.index.try_into()?)
    }

    fn chgfps(&mut self, batch: &mut Batch, frame_length: u32) -> Result {
        Ok(batch.put(FRAME_LENGTH, frame_length)?)
    }

    fn set_expt(&mut self, batch: &mut Batch, lines: &[u32], _frame_length: u32) -> Result {
        Ok(batch.put(EXPOSURE, *lines.first().ok_or(EINVAL)?)?)
    }

    fn set_gain(&mut self, batch: &mut Batch, gains: &[Gain]) -> Result {
        Ok(batch.put(GAIN, gains.first().ok_or(EINVAL)?.analogue)?)
    }

    fn set_cfg(&mut self, bus: &Bus, set: Set<'_>) -> Result {
        match set {
            Set::FlipType(flip, _) => bus.write(FLIP, flip.bits()),
            Set::User(id, [first, ..]) => bus.write(user(id), first),
            Set::TestPattern(_) | Set::Control(..) => Err(EOPNOTSUPP),
        }
    }

    fn get_cfg(&mut self, bus: &Bus, get: Get, mode: usize) -> Result<Record> {
        let lanes = if mode == 0 { 4 } else { 2 };
        Ok(match get {
            Get::ProbeSen => bus.read(MODE).map(|_| Record::ProbeSen)?,
            Get::AttrIf => Record::AttrIf(IfType::Lvds),
            Get::AttrSignal => Record::AttrSignal(AttrSignal {
                kind: SignalType::Slave,
                vd_active: Polarity::Low,
                hd_active: Polarity::High,
                vd_phase: Phase::Falling,
                hd_phase: Phase::Rising,
                data_phase: Phase::Falling,
            }),
            Get::Temp => Record::Temp(i32::from(bus.read(DEGREES)? as i8).saturating_mul(1000)),
            Get::ModeLvds => Record::ModeLvds(ModeLvds {
                clk_lane: 1,
                data_lane: lanes,
                output_pixel_order: [3, 2, 1, 0, 0, 0, 0, 0],
                sel_frm_id: [0, 1],
            }),
            Get::ModePara => Record::ModePara(lanes),
            Get::ModeSlvsec => Record::ModeSlvsec(ModeSlvsec {
                data_lane: lanes,
                speed: 2304,
            }),
            Get::ModeDvi => Record::ModeDvi(DviFmt::Ccir656Eav),
            Get::ModeTge => Record::ModeTge(ModeSignal {
                hd_sync: 8,
                hd_period: 1000,
                vd_sync: 4,
                vd_period: 2000,
            }),
            Get::PlugInfo => Record::PlugInfo(PlugInfo {
                size: Size::new(720, 576),
                fps: 2500,
                interlace: true,
                param: [1, 2, 3, 4, 5],
            }),
            Get::SendrvVer => Record::SendrvVer("9.8.7"),
            Get::User(id) => Record::User([bus.read(user(id))?, id.into(), 0, 0]),
            _ => return Err(EOPNOTSUPP),
        })
    }
}
