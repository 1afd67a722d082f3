// SPDX-License-Identifier: GPL-2.0

//! Sony IMX317, in RAW10 at four sizes, or in RAW12 at 4K.
//!
//! SHR (the line at which the exposure starts), SVR and VMAX (the frame length) show two frames
//! after they are written. Both gains, HMAX (the line length), the flip and the test pattern show
//! in the next frame.
//!
//! The public drivers do not establish the following, so it is assumed:
//!
//! - VMAX takes as long as SHR, so that the two stay consistent if they are written together.
//! - The black level is 64 of 1023.
//! - Trimming and the test patterns work as on the IMX274. A crop does not move the picture.
//!
//! HDR is not modelled.

mod mode;
mod startup;
mod tables;

use core::fmt;

use kernel::{device::property::FwNode, error::Result};

use crate::chip::{require, Checked, Nanos, PinInfo, PinKind, Violation, MILLISECOND, SECOND};
use crate::ffi::mul_div;
use crate::picture::{Bayer, Shot, Subject, UNITY};
use crate::registers::Registers;
use crate::sensor::{Design, Extra, Period, Start};
use mode::Mode;
use startup::Startup;

const ANALOG_GAIN: u16 = 0x300a;
const SHR: u16 = 0x300c;
const SVR: u16 = 0x300e;
const DIGITAL_GAIN: u16 = 0x3012;
const FLIP: u16 = 0x301a;
const SYNC_OUTPUT: u16 = 0x3018;
const HOLD: u16 = 0x302d;
const HMAX: u16 = 0x30f6;
const VMAX: u16 = 0x30f8;
const PLL_ENABLE: u16 = 0x310b;

const TIMING_CLOCK_MHZ: u32 = 72;
/// The smallest value that anyone ships.
const MIN_HMAX: u32 = 260;
/// What every exposure lasts beyond its lines.
const EXPOSURE_OFFSET_TICKS: u64 = 112;
/// In 10-bit codes.
const BLACK: u16 = 64;

/// The settings that take two frames to show.
#[derive(Clone, Copy, Default)]
struct Shutter {
    shr: u32,
    svr: u32,
    vmax: u32,
}

impl Shutter {
    fn frame_lines(&self, vmax: u32) -> u64 {
        u64::from(vmax) * u64::from(self.svr + 1)
    }

    fn exposure_lines(&self) -> u64 {
        self.frame_lines(self.vmax).saturating_sub(self.shr.into())
    }

    fn check(&self, mode: &Mode) -> Checked {
        require(self.vmax >= mode.min_vmax, VMAX, "VMAX too small")?;
        require(self.shr >= mode.min_shr, SHR, "SHR too small")?;
        require(self.exposure_lines() >= 4, SHR, "SHR above VMAX - 4")
    }
}

/// What the chip takes from its registers at a frame boundary, unless they are held.
#[derive(Clone, Copy, Default)]
struct Latched {
    shutter: Shutter,
    analog_gain: u32,
    digital_gain: u8,
    hmax: u32,
    flip: bool,
}

impl Latched {
    fn read(registers: &Registers) -> Self {
        Self {
            shutter: Shutter {
                shr: registers.little_endian(SHR, 2),
                svr: registers.little_endian(SVR, 2),
                vmax: registers.little_endian(VMAX, 3) & 0xf_ffff,
            },
            analog_gain: registers.little_endian(ANALOG_GAIN, 2),
            digital_gain: registers.get(DIGITAL_GAIN),
            hmax: registers.little_endian(HMAX, 2),
            flip: registers.get(FLIP) & 1 != 0,
        }
    }

    fn gain(&self) -> Checked<u64> {
        let (analog, digital) = (self.analog_gain, self.digital_gain);
        require(analog <= 1957, ANALOG_GAIN, "analog gain out of range")?;
        require(digital <= 3, DIGITAL_GAIN, "digital gain out of range")?;
        Ok(mul_div(UNITY << digital, 2048, (2048 - analog).into()))
    }
}

#[derive(Default)]
pub(crate) struct Imx317 {
    startup: Startup,
    /// `None` when a register that it depends on may have changed.
    mode: Option<Mode>,
    /// In force, but for its shutter, which is for the next frame.
    latched: Latched,
    shutter: Shutter,
    /// A setting of the PLL that was written after the PLL was last enabled.
    late_setting: Option<u16>,
    half_switched: bool,
}

impl Design for Imx317 {
    const ADDRESS: u8 = 0x1a;
    const PINS: &'static [PinInfo] = &[
        (c"vana", PinKind::Supply),
        (c"vdig", PinKind::Supply),
        (c"vddl", PinKind::Supply),
        (c"clock", PinKind::Input),
        (c"reset", PinKind::Input),
        (c"vd", PinKind::Output),
    ];
    const EXTRA: Extra = Extra::Absent;
    const SETTLE_WITHOUT_RESET: Nanos = MILLISECOND;

    fn new(_node: &FwNode) -> Result<Self> {
        Ok(Self::default())
    }

    fn reset(&mut self, registers: &mut Registers) {
        registers.clear();
        *self = Self::default();
    }

    fn scramble(&mut self, registers: &mut Registers, seed: u64) {
        registers.scramble(seed, u16::MAX, &[]);
        self.mode = None;
        self.startup = if seed & 1 != 0 {
            Startup::Running
        } else {
            Startup::Idle
        };
    }

    fn write(&mut self, registers: &mut Registers, now: Nanos, address: u16, value: u8) -> Checked {
        registers.set(address, value);
        // Checking the mode takes long enough to show in the latency of VD.
        if !matches!(address, ANALOG_GAIN..=0x300f | DIGITAL_GAIN | HOLD | HMAX..=0x30fa) {
            self.mode = None;
        }
        match address {
            PLL_ENABLE => self.late_setting = None,
            0x3120..=0x3123 | 0x3129 | 0x312a | 0x312d | 0x3ac4 => {
                self.late_setting = Some(address)
            }
            _ => {}
        }
        self.startup.write(registers, now, address, value)
    }

    fn streaming(&self, _registers: &Registers) -> bool {
        self.startup.running()
    }

    fn next_period(&mut self, registers: &mut Registers, start: &Start) -> Checked<Period> {
        if let Some(address) = self.late_setting {
            return Err(Violation::at(address, "written after the PLL was enabled"));
        }
        // A crystal may be a thousandth off.
        if start.clock_hz.abs_diff(24_000_000) > 24_000 {
            return Err(Violation::new("input clock is not 24 MHz"));
        }
        let mode = self.mode.map_or_else(|| Mode::read(registers), Ok)?;
        self.mode = Some(mode);
        // Drivers switch the pattern under a stream, so one frame may start between those writes.
        let half_switched = core::mem::replace(&mut self.half_switched, mode.pattern.is_err());
        let pattern = match mode.pattern {
            Err(_) if !half_switched && !start.first => None,
            pattern => pattern?,
        };

        self.shutter = self.latched.shutter;
        if start.first || registers.get(HOLD) & 1 == 0 {
            self.latched = Latched::read(registers);
        }
        if start.first {
            self.shutter = self.latched.shutter;
        }
        let (shutter, latched) = (&self.shutter, &self.latched);

        let line = u64::from(latched.hmax.max(MIN_HMAX));
        let tick_hz = start.rate(u64::from(TIMING_CLOCK_MHZ) * 1_000_000);
        let exposure_ticks = line * shutter.exposure_lines() + EXPOSURE_OFFSET_TICKS;
        let gain = latched.gain();
        let shot = Shot {
            scene: start.scene,
            brightness: start
                .brightness(mul_div(exposure_ticks, SECOND, tick_hz), gain.unwrap_or(0)),
            black: BLACK << (mode.output.bits - 10),
            mirror: false,
            noise: start.noise,
            flip: latched.flip,
        };
        let picture = Bayer {
            subject: pattern.unwrap_or(Subject::Scene(shot)),
            bits: mode.output.bits,
            red_column_odd: false,
            red_row_odd: false,
        };

        // A row of the picture takes two lines.
        let fits = mode.output.row_fits(2 * latched.hmax, TIMING_CLOCK_MHZ);
        let sendable = require(latched.hmax >= MIN_HMAX, HMAX, "HMAX too small").and(require(
            fits,
            HMAX,
            "a row does not fit the link",
        ));
        let frame = mode.output.frame(start, 0, picture);
        Ok(Period {
            tick_hz,
            length: line * shutter.frame_lines(shutter.vmax.max(mode.min_vmax)),
            active: line * u64::from(2 * mode.output.height),
            frames: [sendable.is_ok().then_some((0, frame)), None],
            vd: registers.get(SYNC_OUTPUT) == 0xa2,
            verdict: sendable.and(shutter.check(&mode)).and(gain.map(drop)),
        })
    }

    fn describe(&self, _registers: &Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        let lines = u32::try_from(self.shutter.exposure_lines()).unwrap_or(u32::MAX);
        writeln!(out, "frame_lines {}", self.shutter.vmax)?;
        writeln!(out, "exposure_lines {lines}")?;
        writeln!(out, "analog_gain {}", self.latched.analog_gain)?;
        writeln!(out, "digital_gain {}", self.latched.digital_gain)
    }
}
