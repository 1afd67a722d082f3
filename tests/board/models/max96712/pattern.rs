// SPDX-License-Identifier: GPL-2.0

//! The test pattern generators: one for pipes 0 to 3, and one for pipes 4 to 7.
//!
//! The gradient is assumed to be grey, and to rise by a sixteenth of its step with each pixel.

use core::fmt;

use super::pipe::Source;
use super::{output, Max96712};
use crate::chip::{Form, Frame, Link, Nanos, World};
use crate::picture::{Content, Encoding, Picture};
use crate::raster::{Edge, Raster, Scan};
use crate::registers::Registers;

const PIXEL_CLOCK: u16 = 0x0009;
/// Bit 7 picks the faster of a pipe's own two clocks.
const PIPE_CLOCK: u16 = 0x01dc;

/// Those of the first generator.
const SIGNALS: u16 = 0x1050;
const PATTERN: u16 = 0x1051;
const VS_HIGH: u16 = 0x1055;
const VS_LOW: u16 = 0x1058;
const HS_HIGH: u16 = 0x105e;
const HS_LOW: u16 = 0x1060;
const DE_HIGH: u16 = 0x1067;
const DE_LOW: u16 = 0x1069;
const DE_COUNT: u16 = 0x106b;
const GRADIENT_STEP: u16 = 0x106d;
const COLOURS: [u16; 2] = [0x106e, 0x1071];
const RUNS: [u16; 2] = [0x1074, 0x1075];
const SQUARE_LINES: u16 = 0x1076;
const STRIDE: u16 = 0x30;

/// In [`SIGNALS`]: generate VS, HS and DE, free-running.
const ALL_SIGNALS: u32 = 0xe3;

pub(super) fn load_defaults(registers: &mut Registers) {
    for signals in [SIGNALS, SIGNALS + STRIDE] {
        registers.load(signals, &[0x03, 0x00]);
    }
}

pub(super) struct Generator {
    index: usize,
    settings: Option<(Raster, Content)>,
    scan: Option<Scan>,
}

impl Generator {
    pub(super) fn new(index: usize) -> Self {
        Self {
            index,
            settings: None,
            scan: None,
        }
    }

    fn field(&self, registers: &Registers, address: u16, len: u16) -> u32 {
        registers.big_endian(address + STRIDE * self.index as u16, len)
    }

    fn pattern(&self, registers: &Registers) -> u32 {
        self.field(registers, PATTERN, 1) >> 4 & 3
    }

    pub(super) fn selected(&self, registers: &Registers) -> bool {
        self.pattern(registers) != 0
    }

    pub(super) fn running(&self) -> bool {
        self.scan.is_some()
    }

    fn content(&self, registers: &Registers) -> Option<Content> {
        let byte = |address| self.field(registers, address, 1) as u8;
        match self.pattern(registers) {
            1 => {
                let (runs, lines) = (RUNS.map(byte), byte(SQUARE_LINES));
                (lines != 0 && !runs.contains(&0)).then(|| Content::Checkerboard {
                    colours: COLOURS.map(|address| self.field(registers, address, 3)),
                    runs,
                    lines,
                })
            }
            2 => Some(Content::Gradient(byte(GRADIENT_STEP))),
            _ => None,
        }
    }

    fn raster(&self, registers: &Registers) -> Option<Raster> {
        let field = |address, len| self.field(registers, address, len);
        let mhz = match registers.get(PIXEL_CLOCK) & 3 {
            0 => 25,
            1 => 75,
            _ if registers.bit(PIPE_CLOCK + 0x80 * self.index as u16, 7) => 375,
            _ => 150,
        };
        let raster = Raster {
            pixel_hz: mhz * 1_000_000,
            width: field(DE_HIGH, 2),
            height: field(DE_COUNT, 2),
            line: (field(DE_HIGH, 2) + field(DE_LOW, 2)).into(),
            frame: (field(VS_HIGH, 3) + field(VS_LOW, 3)).into(),
        };
        let valid = field(SIGNALS, 1) & ALL_SIGNALS == ALL_SIGNALS
            && raster.line == (field(HS_HIGH, 2) + field(HS_LOW, 2)).into()
            && raster.is_possible();
        valid.then_some(raster)
    }

    /// Any change of its settings starts the generator afresh.
    pub(super) fn follow(&mut self, now: Nanos, registers: &Registers) {
        let settings = self
            .content(registers)
            .filter(|_| output::clocks_forced(registers))
            .and_then(|content| Some((self.raster(registers)?, content)));
        if settings != self.settings {
            self.settings = settings;
            self.scan = settings.map(|(raster, _)| Scan::new(raster, now));
        }
    }

    pub(super) fn deadline(&self) -> Option<Nanos> {
        self.scan.as_ref().map(Scan::deadline)
    }

    fn step(&mut self, now: Nanos) -> Option<(Edge, Frame)> {
        let (raster, content) = self.settings?;
        let frame = Frame {
            // The output decides.
            link: Link::default(),
            vc: 0,
            data_type: Encoding::Rgb888.data_type(),
            width: raster.width,
            height: raster.height,
            embedded_rows: 0,
            form: Form::Packets,
            duration: raster.duration(),
            picture: Picture::Video(content, Encoding::Rgb888),
        };
        Some((self.scan.as_mut()?.step(now)?, frame))
    }

    pub(super) fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let name = match self.settings {
            None => "off",
            Some((_, Content::Gradient(_))) => "gradient",
            Some(_) => "checkerboard",
        };
        writeln!(out, "pattern{} {name}", self.index)
    }
}

impl Max96712 {
    pub(super) fn run_generators(&mut self, world: &mut dyn World) {
        for index in 0..self.generators.len() {
            let source = Source::Generator(index);
            match self.generators[index].step(world.now()) {
                Some((Edge::Start, frame)) => self.frame_start(world, source, &frame),
                Some((Edge::End, frame)) => self.frame_end(world, source, frame.vc),
                None => {}
            }
        }
    }
}
