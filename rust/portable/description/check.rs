// SPDX-License-Identifier: GPL-2.0

//! What must hold of a file, so that a sensor that runs from it can take any setting.

use core::fmt;

use super::{
    encoding::List,
    records::{AmplifierRecord, ChipRecord, ControlRecord, FieldRecord, ModeRecord},
    tables::{unchecked, Tables},
};
use crate::portable::{
    control::{Purpose, MAX_CONTROLS, SYNC_MODES},
    gain::{Law, MAX_CENTIBELS},
    math::{div, mul},
    name::Name,
    register::{Batch, Poke, Reg},
    row::{Row, MAX_MESSAGE},
    script::{MAX_DELAY_MS, MAX_SIDE},
    timing::{round_down, Timing},
};

/// The size of the largest file, in bytes.
pub const MAX_SIZE: usize = 128 * 1024;

/// Something that is wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DescriptionFault {
    /// The number of the mode that has the fault, from 1.
    pub mode: Option<u32>,
    /// The key of the description that is to blame, or nothing for the file itself.
    pub key: &'static str,
    /// What is wrong with the key or the file.
    pub why: &'static str,
}

impl DescriptionFault {
    pub(super) fn of_file(why: &'static str) -> Self {
        Self {
            mode: None,
            key: "",
            why,
        }
    }
}

impl fmt::Display for DescriptionFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mode
            .map_or(Ok(()), |mode| write!(f, "mode {mode}: "))?;
        match self.key {
            "" => f.write_str(self.why),
            key => write!(f, "{key} {}", self.why),
        }
    }
}

/// Tells whether a name is fit for a device tree and a media graph.
fn is_word(name: Name) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    name.as_str().len() <= 20 && name.as_str().bytes().all(is_plain)
}

/// Tells whether a rectangle has pixels, and all of them within `size`.
fn lies_in([corner, sides]: [[u32; 2]; 2], size: [u32; 2]) -> bool {
    let mut axes = corner.into_iter().zip(sides).zip(size);
    axes.all(|((start, side), most)| side > 0 && start.saturating_add(side) <= most)
}

struct Checker<'a> {
    file: &'a [u8],
    chip: &'a ChipRecord,
    mode: Option<u32>,
    report: &'a mut dyn FnMut(DescriptionFault),
    is_sound: bool,
}

impl Checker<'_> {
    fn require(&mut self, holds: bool, key: &'static str, why: &'static str) -> bool {
        if !holds {
            let mode = self.mode;
            (self.report)(DescriptionFault { mode, key, why });
            self.is_sound = false;
        }
        holds
    }

    fn has(&self, reg: Reg) -> bool {
        match reg.address_width() {
            Some(own) => own.check(reg.address(), 1).is_ok(),
            None => (self.chip.address_width.check(reg.address(), reg.width())).is_ok(),
        }
    }

    fn registers(&mut self, key: &'static str, mut regs: impl Iterator<Item = Reg>) {
        // A batch has only addresses of the chip's own width.
        let exist = regs.all(|reg| reg.address_width().is_none() && self.has(reg));
        self.require(exist, key, "goes past the last register");
    }

    fn script(&mut self, key: &'static str, script: Tables) {
        let tables = script.iter(self.file);
        let size = tables.fold(0u32, |sum, [_, length]| sum.saturating_add(length));
        if !self.require(size as usize <= MAX_SIZE, key, "has over 128 KiB of rows") {
            return;
        }
        let mut us = 0u32;
        let file = self.file;
        let mut rows = script.iter(file).flat_map(|table| unchecked(file, table));
        let valid = rows.all(|row| match row {
            Some(Row::Message(bytes)) => {
                us = us.saturating_add(self.chip.pause_us);
                (1..=MAX_MESSAGE).contains(&bytes.len())
            }
            Some(Row::Run(first, bytes)) => {
                us = us.saturating_add(self.chip.pause_us);
                self.chip.address_width.check(first, bytes.len()).is_ok()
            }
            Some(Row::Poke(poke)) => {
                us = us.saturating_add(self.chip.pause_us);
                self.has(poke.reg)
            }
            Some(Row::Poll(poke, ms)) => {
                us = us.saturating_add(ms.saturating_mul(1000));
                self.has(poke.reg)
            }
            Some(Row::Wait(wait)) => {
                us = us.saturating_add(wait);
                true
            }
            None => false,
        });
        self.require(
            valid,
            key,
            "has a row that is malformed, or goes past the last register",
        );
        self.require(us <= MAX_DELAY_MS * 1000, key, "waits for over 10 s in all");
    }

    fn pokes(&mut self, key: &'static str, lists: [List<Poke>; 2]) {
        for list in lists {
            self.require(list.len() <= 8, key, "has more than 8 writes on one side");
            self.registers(key, list.iter(self.file).map(|poke| poke.reg));
        }
    }

    fn amplifier(&mut self, key: &'static str, amplifier: &AmplifierRecord) {
        let AmplifierRecord {
            law,
            max,
            precision,
            steps,
            fields,
            values,
            short_fields,
        } = *amplifier;
        let file = self.file;
        let all_fields = Iterator::chain(fields.iter(file), short_fields.iter(file));
        self.registers(key, all_fields.map(|field| field.reg));
        let shape = |field: FieldRecord| (field.reg.width(), field.offset, field.shift);
        let are_alike = short_fields.is_empty()
            || fields
                .iter(file)
                .map(shape)
                .eq(short_fields.iter(file).map(shape));
        self.require(
            are_alike,
            key,
            "needs as many registers for the short exposure as for the long",
        );
        let (lowest, lawful) = match law {
            Law::Linear(n) => (n, (1..=max).contains(&n)),
            Law::Reciprocal(n) => (0, max < n && n <= 0x10000),
            Law::Decibels(n) => (0, n > 0 && mul(n, max) <= MAX_CENTIBELS.into()),
        };
        self.require(
            (1..=32).contains(&precision),
            key,
            "has a precision from 1 to 32",
        );
        if !steps.is_empty() {
            let (is_lawful, least) = match law {
                Law::Linear(unit) => ((1..=0xffff).contains(&unit), 1),
                _ => (lawful, 0),
            };
            let next = |least, step: u32| (step >= least).then(|| step.saturating_add(1));
            let is_rising = steps.iter(file).try_fold(least, next) == max.checked_add(1);
            let is_table = is_lawful && is_rising && max <= 1 << 24;
            self.require(
                is_table,
                key,
                "needs a unit up to 65535, and gains that rise from 1 to at most 2^24",
            );
            let is_full =
                !fields.is_empty() && steps.len().checked_mul(fields.len()) == Some(values.len());
            let columns = (0..steps.len()).flat_map(|_| fields.iter(file));
            let fit = columns
                .zip(values.iter(file))
                .all(|(field, value)| field.encode(value).is_some());
            self.require(
                is_full && fit,
                key,
                "needs a value that fits each register in each row",
            );
            return;
        }
        self.require(
            lawful && max <= 0xffff,
            key,
            "has a max that its law does not allow",
        );
        let stage = amplifier.stage([]);
        let are_steps = [lowest, max].map(|code| stage.quantise(code)) == [lowest, max];
        self.require(
            are_steps || !lawful,
            key,
            "has a unit or a max with more bits than its precision",
        );
        let fits = |field: FieldRecord| field.encode(lowest).and(field.encode(max)).is_some();
        let fit = fields.len() == 1 && fields.iter(file).all(fits);
        self.require(fit, key, "has codes that do not fit its register");
    }

    fn settings(&mut self) {
        let (chip, file) = (self.chip, self.file);
        self.pokes("settings", chip.bracket);
        self.pokes("hold", chip.hold);
        self.registers("frame_length", chip.frame_length.iter().map(|it| it.reg));
        self.registers("line_length", chip.line_length.iter().map(|it| it.reg));
        let exposures = [chip.exposure, chip.short_exposure].into_iter().flatten();
        self.registers("exposure", exposures.map(|it| it.reg));
        let fit = chip.batched(file).count() <= Batch::CAPACITY;
        if !self.require(fit, "gain", "brings the settings to more than 12 fields") {
            return;
        }
        let span =
            |reg: Reg| usize::from(reg.address())..reg.width().saturating_add(reg.address().into());
        let apart = chip
            .batched(file)
            .map(span)
            .enumerate()
            .all(|(place, one)| {
                let mut earlier = chip.batched(file).take(place).map(span);
                earlier.all(|other| other.end <= one.start || one.end <= other.start)
            });
        self.require(
            apart,
            "exposure",
            "shares a register with the frame length or a gain, or they do",
        );
        for (key, amplifier) in ["gain", "digital_gain"].into_iter().zip(&chip.gain) {
            amplifier.iter().for_each(|it| self.amplifier(key, it));
        }
        let stages = || chip.gain.iter().flatten();
        let are_alike = stages().all(|it| it.short_fields.is_empty())
            || stages().all(|it| !it.short_fields.is_empty());
        self.require(
            are_alike,
            "gain",
            "and digital_gain both have registers for the short exposure, or neither has",
        );
        let is_linear = matches!(
            chip.gain,
            [
                Some(AmplifierRecord {
                    law: Law::Linear(_),
                    ..
                }),
                _
            ]
        );
        self.require(
            is_linear || !chip.fills_steps,
            "gain",
            "needs a table to have its steps filled",
        );
        let [exposure, gain] = chip.delays;
        let are_near = exposure.max(gain) <= 8 && exposure.abs_diff(gain) <= 1;
        self.require(
            are_near,
            "gain.delay",
            "must be within a frame of the exposure's, and both at most 8",
        );
    }

    fn control(&mut self, control: ControlRecord) {
        let (file, [least, most]) = (self.file, control.limits);
        let key = ["control", "sync", "strobe"]
            .get(control.purpose as usize)
            .copied()
            .unwrap_or_default();
        let count = control.items.len();
        let is_whole = match (control.bits, control.purpose) {
            (Some(Poke { mask, .. }), Purpose::Own) => {
                let widest = mask.checked_shr(mask.trailing_zeros()).unwrap_or(0);
                count == 0
                    && widest & widest.wrapping_add(1) == 0
                    && most <= widest.min(i32::MAX as u32)
            }
            (None, purpose) => {
                let has_default = control
                    .items
                    .iter(file)
                    .nth(control.default as usize)
                    .flatten()
                    .is_some();
                let fits = match purpose {
                    Purpose::Own => count <= 32,
                    Purpose::Sync => count <= SYNC_MODES.len(),
                    Purpose::Strobe => count == 2 && control.scripts(file).count() == 2,
                };
                fits && has_default && least == 0 && count.checked_sub(1) == Some(most as usize)
            }
            _ => false,
        };
        let is_range = least < most && (least..=most).contains(&control.default);
        let why = "needs from 2 to 32 items, or a mask of adjacent bits that hold min to max, \
                   and a default among its values";
        if self.require(is_whole && is_range, key, why) {
            self.registers(key, control.bits.iter().map(|it| it.reg));
            (control.scripts(file)).for_each(|script| self.script(key, script));
        }
    }

    fn controls(&mut self) {
        let controls = || self.chip.controls.iter(self.file);
        let is_single = |purpose| controls().filter(|it| it.purpose == purpose).count() <= 1;
        let are_few = self.chip.controls.len() <= MAX_CONTROLS
            && is_single(Purpose::Sync)
            && is_single(Purpose::Strobe);
        if self.require(
            are_few,
            "control",
            "occurs more than 8 times, with [sync] and [strobe]",
        ) {
            (self.chip.controls.iter(self.file)).for_each(|it| self.control(it));
        }
    }

    fn sensor(&mut self) {
        let (chip, file) = (self.chip, self.file);
        let words = "takes up to 20 letters, digits, - and _";
        self.require(is_word(chip.name), "name", words);
        self.require(
            chip.supplies.iter(file).all(is_word),
            "power.supplies",
            words,
        );
        self.require(
            chip.supplies.len() <= 8,
            "power.supplies",
            "has more than 8 names",
        );
        for (key, us) in ["power.reset_us", "power.stable_us"]
            .into_iter()
            .zip(chip.waits_us)
        {
            self.require(us <= 1_000_000, key, "is over a second");
        }
        self.require(
            chip.array.iter().all(|&side| side <= MAX_SIDE),
            "array",
            "has a side over 16384",
        );
        if let Some(id) = &chip.id {
            self.registers("id", [id.reg].into_iter());
            let possible = id
                .values
                .iter(file)
                .all(|value| value & !(id.mask & id.reg.max()) == 0);
            self.require(
                possible && !id.values.is_empty(),
                "id.values",
                "must lie within the mask and the bytes",
            );
            id.around
                .iter()
                .for_each(|&script| self.script("id", script));
        }
        self.script("stream.stop", chip.stop);
        if self.require(
            chip.patterns.len() <= 32,
            "pattern",
            "occurs more than 32 times",
        ) {
            chip.patterns
                .iter(file)
                .for_each(|it| self.script("pattern", it.script));
        }
    }

    fn steps(&mut self, timing: &Timing) {
        let divides = |step, lines: &[u32]| {
            step <= 64
                && (step <= 1 || timing.whole(step) == step)
                && lines.iter().all(|&it| round_down(it, step) == it)
        };
        let lengths = [
            timing.min_frame_length(),
            timing.frame_length,
            timing.max_frame_length,
        ];
        let why = "is at most 64, a multiple of line_step, and must divide the mode's limits";
        self.require(
            divides(timing.frame_step, &lengths),
            "frame_length.step",
            why,
        );
        self.require(
            divides(timing.exposure_step, &[timing.min_exposure]),
            "exposure.step",
            why,
        );

        let lines = [timing.line_length, timing.max_line_length];
        let takes = |field: FieldRecord| {
            lines.iter().all(|&length| {
                let counts = length.checked_div(timing.line_unit);
                round_down(length, timing.line_unit) == length
                    && counts.and_then(|it| field.encode(it)).is_some()
            })
        };
        let fits = match self.chip.line_length {
            Some(field) => {
                takes(field) && (timing.line_length..=1 << 24).contains(&timing.max_line_length)
            }
            None => timing.max_line_length == 0,
        };
        self.require(
            fits,
            "line_length",
            "is over the longest line, or no whole number that its register can take",
        );
    }

    fn short_exposure(&mut self, mode: &ModeRecord) {
        let (chip, timing) = (self.chip, &mode.timing);
        if timing.short_margin.is_none() {
            return;
        }
        let [_, (least, most)] = timing.exposure_limits(timing.min_frame_length());
        self.require(
            least <= most,
            "short_margin",
            "leaves the short exposure no room in the shortest frame",
        );
        let [_, (_, most)] = timing.exposure_limits(timing.max_frame_length);
        let takes = |field: FieldRecord| {
            [least, most]
                .iter()
                .all(|&it| field.encode(timing.counts(it)).is_some())
        };
        let fits =
            chip.short_exposure.is_some_and(takes) && chip.exposure.is_some() && !chip.from_end;
        let why = "needs an exposure.short_register that takes its limits, and neither from_end \
                   nor embedded_rows";
        self.require(fits && mode.embedded_rows == 0, "short_margin", why);
    }

    fn timing(&mut self, mode: &ModeRecord) {
        let (chip, timing, [width, height]) = (self.chip, &mode.timing, mode.size);
        let mut modes = chip.modes.iter(self.file);
        self.require(
            timing.has_lines() || modes.all(|other| !other.timing.has_lines()),
            "frame_length",
            "is needed, as another mode has one",
        );
        if !timing.has_lines() && mode.bus_code.is_some() {
            let is_rate =
                (1..=1_000_000).contains(&timing.fps) && *timing == Timing::of_rate(timing.fps);
            self.require(is_rate, "fps", "is from 0.01 to 10000");
            let is_fixed = chip
                .frame_length
                .or(chip.exposure)
                .or(chip.line_length)
                .is_none();
            self.require(
                is_fixed,
                "frame_length",
                "is needed with [frame_length], [line_length] or [exposure]",
            );
            return;
        }
        let (shortest, longest) = (timing.min_frame_length(), timing.max_frame_length);
        self.require(
            (width..=1 << 24).contains(&timing.line_length),
            "line_length",
            "is less than the width, or over 2^24",
        );
        let fps = div(
            mul(timing.pixel_rate, 100),
            mul(timing.line_length, timing.frame_length),
        );
        let is_rate = (1..=1_000_000).contains(&timing.fps)
            && fps.abs_diff(timing.fps) <= (timing.fps / 50).max(1);
        self.require(
            is_rate,
            "fps",
            "is from 0.01 to 10000, and within 2% of what pixel_rate and line_length give",
        );
        self.require(
            shortest >= height,
            "frame_length",
            "or min_frame_length is less than the height",
        );
        self.require(
            (timing.frame_length..=1 << 24).contains(&longest),
            "frame_length",
            "is over the longest frame, or that is over 2^24",
        );
        let [(least, most), _] = timing.exposure_limits(shortest);
        self.require(
            (1..=most).contains(&least),
            "exposure",
            "has a min of 0, or one that does not fit the frame with the margin",
        );
        let limits = [shortest, timing.frame_length, longest, least, timing.margin];
        let are_whole = timing.step_bits <= 3 && limits.map(|it| timing.whole(it)) == limits;
        self.require(
            are_whole,
            "line_step",
            "is at most 8, and must divide the limits of frame and exposure",
        );

        self.steps(timing);
        self.short_exposure(mode);
        let lengths = [shortest, longest].map(|lines| timing.counts(lines));
        let fit = match chip.frame_length {
            Some(field) => lengths.iter().all(|&length| field.encode(length).is_some()),
            None => shortest == longest,
        };
        self.require(
            fit,
            "frame_length",
            "has limits that its register cannot take, or there is no register",
        );
        let fits = |field: FieldRecord, lines| {
            let [(least, most), _] = timing.exposure_limits(lines);
            let shutter = |exposure| chip.shutter(timing.counts(exposure), timing.counts(lines));
            field
                .encode(shutter(least))
                .and(field.encode(shutter(most)))
                .is_some()
        };
        let fit = chip
            .exposure
            .is_none_or(|field| fits(field, shortest) && fits(field, longest));
        self.require(fit, "exposure", "has limits that its register cannot take");
    }

    fn mode(&mut self, mode: &ModeRecord) {
        let is_size = mode.size.iter().all(|side| (1..=MAX_SIDE).contains(side));
        if !self.require(is_size, "size", "has sides from 1 to 16384") {
            return;
        }
        self.require(
            matches!(mode.bits, 8 | 10 | 12 | 14 | 16) || mode.bus_code.is_some(),
            "format",
            "has 8, 10, 12, 14 or 16 bits",
        );
        let [_, height] = mode.size;
        self.require(
            mode.embedded_rows <= height,
            "embedded_rows",
            "is at most the height",
        );
        self.require(
            lies_in(mode.crop, self.chip.array),
            "crop",
            "does not lie within the array",
        );
        self.require(
            lies_in(mode.active, mode.size),
            "active",
            "does not lie within the size",
        );
        self.require((1..=8).contains(&mode.lanes), "lanes", "is from 1 to 8");
        self.require(
            mode.link_hz >= 1_000_000,
            "link_frequency",
            "is in hertz, and at least 1 MHz",
        );
        self.require(
            mode.clock_hz >= 1_000_000,
            "clock",
            "is in hertz, and at least 1 MHz",
        );
        self.timing(mode);
        self.script("setup", mode.setup);
        self.script("start", mode.start);
        self.registers("start", mode.witness.iter().map(|poke| poke.reg));
        mode.flips
            .as_flattened()
            .iter()
            .for_each(|&script| self.script("flip", script));
    }
}

/// Reports each fault of `chip`, and tells whether there was none.
#[inline(never)] // Its stack frame is large, and must not add to the reader's.
pub(super) fn is_sound(
    file: &[u8],
    chip: &ChipRecord,
    report: &mut dyn FnMut(DescriptionFault),
) -> bool {
    let mut checker = Checker {
        file,
        chip,
        mode: None,
        report,
        is_sound: true,
    };
    checker.sensor();
    checker.settings();
    checker.controls();
    if checker.require(
        (1..=32).contains(&chip.modes.len()),
        "mode",
        "must occur from 1 to 32 times",
    ) {
        for (number, mode) in (1..=u32::MAX).zip(chip.modes.iter(file)) {
            checker.mode = Some(number);
            checker.mode(&mode);
        }
    }
    checker.is_sound
}
