// SPDX-License-Identifier: GPL-2.0

//! What a description comes to: each mode's rate, bandwidth and ranges.

use std::{
    fmt::{self, Display},
    path::Path,
};

use serde::Serialize;

use super::{compile::Compiled, format::PixelFormat};
use crate::{
    portable::{description::ModeRecord, gain::Stage},
    report::Remark,
};

impl Compiled {
    /// Returns the analogue and the digital stage.
    pub fn stages(&self) -> [Option<Stage<Vec<u32>>>; 2] {
        (self.chip.gain).map(|it| it.map(|it| it.stage(it.steps.iter(&self.firmware).collect())))
    }
}

#[derive(Serialize)]
struct GainRange {
    control: &'static str,
    codes: [u32; 2],
    factors: [f64; 2],
}

#[derive(Serialize)]
struct Figures {
    number: u32,
    size: [u32; 2],
    format: String,
    lanes: u32,
    link_frequency: u32,
    clock: u32,
    fps: f64,
    fps_range: [f64; 2],
    line_us: f64,
    /// The pixels of a second, without blanking.
    mbit_per_second: f64,
    /// How much of a line's time the link needs for a row.
    link_percent: f64,
    vblank: [u32; 2],
    /// In the default frame.
    exposure_lines: Option<[u32; 2]>,
    exposure_us: Option<[u32; 2]>,
    short_exposure_lines: Option<[u32; 2]>,
    /// If it can be set, with the longest frame that it allows.
    hblank: Option<[u32; 2]>,
    longest_frame_s: f64,
}

impl Figures {
    fn of(number: u32, mode: &ModeRecord, has_exposure: bool) -> Self {
        let (timing, [width, height]) = (&mode.timing, mode.size);
        let line = f64::from(timing.line_length) / f64::from(timing.pixel_rate);
        let fps = |lines: u32| 1.0 / (line * f64::from(lines));
        // Without known lines, the rows are taken to fill the frame.
        let line = if timing.has_lines() {
            line
        } else {
            line / f64::from(height)
        };
        let row_bits = f64::from(width * mode.bits) * timing.exposures() as f64;
        let link = 2.0 * f64::from(mode.link_hz) * f64::from(mode.lanes);
        let lengths = [timing.min_frame_length(), timing.max_frame_length];
        let exposure =
            has_exposure.then(|| <[u32; 2]>::from(timing.exposure_limits(timing.frame_length)[0]));
        Self {
            number,
            size: mode.size,
            format: PixelFormat {
                order: mode.order,
                bits: mode.bits,
                bus_code: mode.bus_code,
            }
            .to_string(),
            lanes: mode.lanes,
            link_frequency: mode.link_hz,
            clock: mode.clock_hz,
            fps: fps(timing.frame_length),
            fps_range: [fps(lengths[1]), fps(lengths[0])],
            line_us: line * 1e6,
            mbit_per_second: row_bits * f64::from(height) * fps(timing.frame_length) / 1e6,
            link_percent: 100.0 * row_bits / link / line,
            vblank: lengths.map(|lines| lines.saturating_sub(height)),
            exposure_lines: exposure,
            exposure_us: exposure.map(|it| it.map(|lines| timing.micros(lines))),
            short_exposure_lines: timing
                .short_margin
                .map(|_| timing.exposure_limits(timing.frame_length)[1].into()),
            hblank: (timing.max_line_length > 0)
                .then(|| [timing.line_length, timing.max_line_length].map(|it| it - width)),
            longest_frame_s: f64::from(timing.max_line_length.max(timing.line_length))
                * f64::from(lengths[1])
                / f64::from(timing.pixel_rate),
        }
    }
}

impl Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            number,
            format,
            lanes,
            fps,
            line_us,
            mbit_per_second,
            link_percent,
            ..
        } = self;
        let ([width, height], [slowest, fastest], [least, most]) =
            (self.size, self.fps_range, self.vblank);
        let [link, clock] = [self.link_frequency, self.clock].map(|hz| f64::from(hz) / 1e6);
        writeln!(f, "mode {number}: {width}x{height} {format} at {fps:.2} frames a second, from a clock of {clock} MHz")?;
        writeln!(f, "  link: {mbit_per_second:.0} Mbit/s on {lanes} lanes at {link} MHz, where a row takes {link_percent:.0}% of a line of {line_us:.2} us")?;
        if most > 0 {
            writeln!(f, "  vertical blanking: {least} to {most} lines, for {fastest:.2} to {slowest:.2} frames a second")?;
        }
        if let Some(([least, most], [shortest, longest])) =
            self.exposure_lines.zip(self.exposure_us)
        {
            writeln!(
                f,
                "  exposure: {least} to {most} lines, or {shortest} to {longest} us"
            )?;
        }
        if let Some([least, most]) = self.short_exposure_lines {
            writeln!(f, "  short exposure: {least} to {most} lines")?;
        }
        if let Some([least, most]) = self.hblank {
            writeln!(
                f,
                "  horizontal blanking: {least} to {most} pixels, for frames of up to {:.1} s",
                self.longest_frame_s
            )?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
pub struct Summary {
    name: String,
    address: u16,
    firmware_bytes: usize,
    gains: Vec<GainRange>,
    controls: Vec<String>,
    modes: Vec<Figures>,
}

impl Summary {
    pub fn of(compiled: &Compiled) -> Self {
        let stages = ["analogue_gain", "digital_gain"]
            .into_iter()
            .zip(compiled.stages());
        let gains = stages.filter_map(|(control, stage)| {
            let stage = stage?;
            let codes = [stage.min(), stage.max];
            let factors = codes
                .map(|code| stage.fraction(code))
                .map(|(gain, unit)| f64::from(gain) / f64::from(unit));
            Some(GainRange {
                control,
                codes,
                factors,
            })
        });
        let modes = (1..).zip(compiled.description().modes());
        Self {
            name: compiled.chip.name.to_string(),
            address: compiled.address,
            firmware_bytes: compiled.firmware.len(),
            gains: gains.collect(),
            controls: compiled
                .chip
                .controls
                .iter(&compiled.firmware)
                .map(|it| it.name.to_string())
                .collect(),
            modes: modes
                .map(|(number, mode)| Figures::of(number, &mode, compiled.chip.exposure.is_some()))
                .collect(),
        }
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} at address {:#04x}, in {} bytes of firmware",
            self.name, self.address, self.firmware_bytes
        )?;
        for GainRange {
            control,
            codes: [low, high],
            factors: [least, most],
        } in &self.gains
        {
            writeln!(
                f,
                "{control}: {low} to {high}, or {least:.2}x to {most:.2}x"
            )?;
        }
        if !self.controls.is_empty() {
            writeln!(f, "further controls: {}", self.controls.join(", "))?;
        }
        self.modes.iter().try_for_each(|mode| mode.fmt(f))
    }
}

/// Returns what a description leaves out, and what is unlikely to work.
pub fn warnings(file: &Path, compiled: &Compiled) -> Vec<Remark> {
    let chip = &compiled.chip;
    // A camera that sends YUV or RGB has its own automatic exposure.
    let is_raw = compiled
        .description()
        .modes()
        .any(|mode| mode.bus_code.is_none());
    let gaps = [
        (
            is_raw && chip.frame_length.is_none(),
            "there is no [frame_length], so the frame rate is fixed",
        ),
        (
            is_raw && chip.exposure.is_none(),
            "there is no [exposure], so it stays as the table sets it",
        ),
        (
            is_raw && chip.gain.iter().all(Option::is_none),
            "there is no [gain], so it stays as the table sets it",
        ),
        (
            chip.stop.is_empty(),
            "[stream] has no stop, so the sensor sends until it loses its power",
        ),
    ];
    let mut all = Vec::from_iter(
        gaps.iter()
            .filter(|(lacks, _)| *lacks)
            .map(|(_, cause)| Remark::new(file, 0, cause)),
    );
    all.extend(doubts(file, compiled));
    all
}

/// Returns what is unlikely to work in the modes.
pub fn doubts(file: &Path, compiled: &Compiled) -> Vec<Remark> {
    let mut all = Vec::new();
    for (number, mode) in (1..).zip(compiled.description().modes()) {
        let mut warn = |key, cause: String| {
            all.push(Remark::new(
                file,
                compiled.line(Some(number), key),
                format_args!("mode {number}: {cause}"),
            ));
        };
        for (key, cause) in super::sizes::contradictions(compiled.description(), &mode) {
            warn(key, cause);
        }
        if mode.start.is_empty() {
            warn(
                "start",
                "it has no start, so its setup has to leave the sensor sending".into(),
            );
        }
        // A sensor with a buffer may spread a row over several lines, but a frame has to fit.
        let needed = Figures::of(number, &mode, false).mbit_per_second / f64::from(2 * mode.lanes);
        if needed * 1e6 > mode.link_hz.into() {
            warn(
                "link_frequency",
                format!("its pixels need a link of over {needed:.0} MHz"),
            );
        }
    }
    all
}
