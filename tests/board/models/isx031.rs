// SPDX-License-Identifier: GPL-2.0

//! Sony ISX031, a sensor with its own image processor, on a module with its own oscillator.
//!
//! The model has only mode 0x17, with optional cropping. While 0x8af0 or 0xbf14 is not 0, a frame
//! starts only on a rising edge of the sync pin. The exposure registers do not change the picture.

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{
    cells_of, require, Checked, Form, Frame, Link, Nanos, PinInfo, PinKind, MILLISECOND,
};
use crate::picture::{Content, Encoding, Picture};
use crate::registers::Registers;
use crate::sensor::{Design, Extra, Period, Start};

const MODE: u16 = 0x8a00;
const STREAM: u16 = 0x8a01;
const SYNC_MODES: [u16; 2] = [0x8af0, 0xbf14];
const CROP: u16 = 0xbf04;
const CROP_WIDTH: u16 = 0xbf06;
const CROP_HEIGHT: u16 = 0xbf0a;

const FOUR_LANES_30_FPS: u8 = 0x17;
const WIDTH: u32 = 1920;
const HEIGHT: u32 = 1536;
const FRAME_LINES: u64 = 1750;
const LINE_HZ: u64 = 30 * FRAME_LINES;
/// After this many lines, the sensor is ready for the next sync pulse.
const BUSY_LINES: u64 = 1600;
const LINK: Link = Link {
    frequency: 300_000_000,
    lanes: 4,
    cphy: false,
    gated_clock: false,
};

pub(crate) struct Isx031 {
    /// Addresses and values, in turn, that the module loads when it starts.
    flash: KVec<u32>,
}

fn cropped(registers: &Registers, address: u16, whole: u32) -> Checked<u32> {
    if registers.get(CROP) == 0 {
        return Ok(whole);
    }
    let size = registers.little_endian(address, 2);
    let valid = (2..=whole).contains(&size) && size % 2 == 0;
    require(valid, address, "window odd or out of range")?;
    Ok(size)
}

impl Design for Isx031 {
    const ADDRESS: u8 = 0x1a;
    const PINS: &'static [PinInfo] = &[
        (c"vana", PinKind::Supply),
        (c"vdig", PinKind::Supply),
        (c"vif", PinKind::Supply),
        (c"oscillator", PinKind::Input),
        (c"reset", PinKind::Input),
        (c"vd", PinKind::Output),
        (c"sync", PinKind::Input),
    ];
    const EXTRA: Extra = Extra::Sync;
    const SETTLE_WITHOUT_RESET: Nanos = MILLISECOND;

    fn new(node: &FwNode) -> Result<Self> {
        Ok(Self {
            flash: cells_of(node, c"sim,flash")?,
        })
    }

    fn reset(&mut self, registers: &mut Registers) {
        registers.clear();
        for setting in self.flash.chunks_exact(2) {
            registers.set(setting[0] as u16, setting[1] as u8);
        }
    }

    fn write(&mut self, registers: &mut Registers, _: Nanos, address: u16, value: u8) -> Checked {
        let live = address == MODE && self.streaming(registers) && value != registers.get(MODE);
        require(!live, MODE, "mode changed outside standby")?;
        registers.set(address, value);
        Ok(())
    }

    fn streaming(&self, registers: &Registers) -> bool {
        registers.bit(STREAM, 7)
    }

    fn follows_sync(&self, registers: &Registers) -> bool {
        SYNC_MODES.iter().any(|&mode| registers.get(mode) != 0)
    }

    fn next_period(&mut self, registers: &mut Registers, start: &Start) -> Checked<Period> {
        registers.expect_one_of(MODE, &[FOUR_LANES_30_FPS])?;
        let frame = Frame {
            link: LINK,
            vc: 0,
            data_type: Encoding::Yuv422.data_type(),
            width: cropped(registers, CROP_WIDTH, WIDTH)?,
            height: cropped(registers, CROP_HEIGHT, HEIGHT)?,
            embedded_rows: 0,
            form: Form::Packets,
            duration: 0,
            picture: Picture::Video(Content::Card(start.scene), Encoding::Yuv422),
        };
        let follows = self.follows_sync(registers);
        Ok(Period {
            tick_hz: LINE_HZ,
            length: if follows { BUSY_LINES } else { FRAME_LINES },
            active: frame.height.into(),
            frames: [Some((0, frame)), None],
            vd: true,
            verdict: Ok(()),
        })
    }

    fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        let follows = self.follows_sync(registers);
        writeln!(out, "follows_sync {}", u8::from(follows))
    }
}
