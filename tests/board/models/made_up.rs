// SPDX-License-Identifier: GPL-2.0

//! A sensor that does not exist, with what descriptions can express beyond the real models.
//!
//! It sends 640x480 in RGGB10 on one lane. Its timing, exposure and gains show two frames after
//! they are written. As a leader it drives its VD pin, and as a follower or on a trigger each frame
//! waits for its sync pin.

use core::fmt;

use kernel::{device::property::FwNode, error::Result};

use crate::chip::{require, Checked, Nanos, PinInfo, PinKind, MILLISECOND, SECOND};
use crate::ffi::mul_div;
use crate::picture::{Bayer, Shot, Subject, UNITY};
use crate::registers::Registers;
use crate::sensor::{Design, Extra, Output, Period, Start};

const CHIP_ID: u16 = 0x0000;
const STREAM: u16 = 0x0010;
/// In pixels. `FRAME` and `EXPOSURE` are in lines, and even.
const LINE: u16 = 0x0020;
const FRAME: u16 = 0x0022;
const EXPOSURE: u16 = 0x0024;
/// The binary logarithm of the analogue gain, up to 3.
const COARSE_GAIN: u16 = 0x0026;
/// Bit 0 triples the gain.
const CONVERSION: u16 = 0x0027;
/// In 256ths.
const DIGITAL_GAIN: u16 = 0x0028;
/// Bits 0 to 7 are the black level, and the others must stay 0x01.
const BLACK_LEVEL: u16 = 0x0030;
/// 0 is free-running, 1 the leader, 2 a follower and 3 on a trigger.
const ROLE: u16 = 0x0040;
const STROBE: u16 = 0x0041;

const LEADER: u8 = 1;
const PIXEL_HZ: u64 = 24_000_000;
const OUTPUT: Output = Output {
    width: 640,
    height: 480,
    bits: 10,
    lanes: 1,
    lane_mbps: 400,
    gated_clock: false,
};
/// How many lines before the end of its frame a sensor that waits for a pulse is ready for it.
const READY_LINES: u32 = 8;

#[derive(Clone, Copy, Default)]
struct Latched {
    line: u32,
    frame: u32,
    exposure: u32,
    gain: u64,
}

impl Latched {
    fn read(registers: &Registers) -> Checked<Self> {
        let [line, frame, exposure, digital] =
            [LINE, FRAME, EXPOSURE, DIGITAL_GAIN].map(|it| registers.big_endian(it, 2));
        let coarse = registers.required(COARSE_GAIN)?;
        require(line >= 800, LINE, "line too short")?;
        require(
            frame >= 500 && frame % 2 == 0,
            FRAME,
            "frame odd or too short",
        )?;
        require(
            (2..=frame - 4).contains(&exposure) && exposure % 2 == 0,
            EXPOSURE,
            "exposure odd or out of range",
        )?;
        require(coarse <= 3, COARSE_GAIN, "no such gain")?;
        require(
            (256..1024).contains(&digital),
            DIGITAL_GAIN,
            "gain out of range",
        )?;
        let conversion = if registers.bit(CONVERSION, 0) { 3 } else { 1 };
        Ok(Self {
            line,
            frame,
            exposure,
            gain: ((UNITY * conversion * u64::from(digital)) << coarse) >> 8,
        })
    }
}

#[derive(Default)]
pub(crate) struct MadeUp {
    next: Latched,
}

impl Design for MadeUp {
    const ADDRESS: u8 = 0x20;
    const PINS: &'static [PinInfo] = &[
        (c"avdd", PinKind::Supply),
        (c"dovdd", PinKind::Supply),
        (c"dvdd", PinKind::Supply),
        (c"clock", PinKind::Input),
        (c"reset", PinKind::Input),
        (c"vd", PinKind::Output),
        (c"sync", PinKind::Input),
    ];
    const EXTRA: Extra = Extra::Sync;
    const SETTLE_WITHOUT_RESET: Nanos = MILLISECOND;

    fn new(_node: &FwNode) -> Result<Self> {
        Ok(Self::default())
    }

    fn reset(&mut self, registers: &mut Registers) {
        registers.clear();
        registers.load(CHIP_ID, &[0x5e, 0x17]);
        registers.load(BLACK_LEVEL, &[0x01, 0x00]);
    }

    fn write(&mut self, registers: &mut Registers, _: Nanos, address: u16, value: u8) -> Checked {
        require(
            address != ROLE || !self.streaming(registers),
            ROLE,
            "role changed outside standby",
        )?;
        registers.set(address, value);
        Ok(())
    }

    fn streaming(&self, registers: &Registers) -> bool {
        registers.bit(STREAM, 0)
    }

    fn follows_sync(&self, registers: &Registers) -> bool {
        registers.get(ROLE) > LEADER
    }

    fn next_period(&mut self, registers: &mut Registers, start: &Start) -> Checked<Period> {
        registers.expect_one_of(BLACK_LEVEL, &[0x01])?;
        let written = Latched::read(registers)?;
        let waiting = core::mem::replace(&mut self.next, written);
        let now = if start.first { written } else { waiting };

        let (tick_hz, line) = (start.rate(PIXEL_HZ), u64::from(now.line));
        let time = mul_div(line * u64::from(now.exposure), SECOND, tick_hz);
        let shot = Shot {
            scene: start.scene,
            brightness: start.brightness(time, now.gain),
            black: registers.get(BLACK_LEVEL + 1).into(),
            mirror: false,
            flip: false,
            noise: start.noise,
        };
        let picture = Bayer {
            subject: Subject::Scene(shot),
            bits: OUTPUT.bits,
            red_column_odd: false,
            red_row_odd: false,
        };
        let early = if self.follows_sync(registers) {
            READY_LINES
        } else {
            0
        };
        Ok(Period {
            tick_hz,
            length: line * u64::from(now.frame - early),
            active: line * u64::from(OUTPUT.height),
            frames: [Some((0, OUTPUT.frame(start, 0, picture))), None],
            vd: registers.get(ROLE) == LEADER,
            verdict: Ok(()),
        })
    }

    fn describe(&self, registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "gain {}", ((self.next.gain * 1000) >> 16) as u32)?;
        writeln!(out, "role {}", registers.get(ROLE))?;
        writeln!(out, "strobe {}", registers.get(STROBE))
    }
}
