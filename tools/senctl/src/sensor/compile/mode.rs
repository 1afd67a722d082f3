// SPDX-License-Identifier: GPL-2.0

//! A `[[mode]]`, and what follows from it and the sensor's other sections.

use std::collections::BTreeMap;

use super::{
    controls::{capacity, Turn},
    further::Further,
    keys::{Checked, Mistake},
    rows::{as_poke, between, effects, Compiler},
    writer::Script,
};
use crate::{
    portable::{
        description::{FieldRecord, ModeRecord},
        register::Poke,
        timing::{round_down, Timing},
    },
    sensor::format::{ModeSection, Numbers, Within},
};

/// The longest frame, unless a description says otherwise. That is as much as Sony's counters hold.
const USUAL_MAX_LENGTH: u32 = 0xfffff;

/// What a mode takes from the rest of the file.
pub struct Common {
    pub start: Script,
    pub stop: Script,
    pub patterns: Vec<Script>,
    pub further: Further,
    pub turns: [Option<Turn>; 2],
    pub frame_length: Option<FieldRecord>,
    pub exposure: Option<FieldRecord>,
    pub line_length: Option<FieldRecord>,
}

/// Returns the corner and the size of a rectangle that is the whole of `mode` unless it is `given`.
pub fn rectangle(mode: &ModeSection, given: Option<Numbers<4>>) -> [[u32; 2]; 2] {
    given.map_or(
        [[0; 2], mode.size.0],
        |Numbers([left, top, width, height])| [[left, top], [width, height]],
    )
}

/// Returns the pixel rate, the line length, the frame rate, and the pixels in each unit of the
/// line length as it is stated.
fn rates(mode: &ModeSection, frame_length: u32) -> Checked<[u32; 4]> {
    let (fps, lines, width) = (
        mode.fps.map(|it| it.0),
        f64::from(frame_length),
        f64::from(mode.size.0[0]),
    );
    let link_bits = 2.0 * f64::from(mode.link_frequency) * f64::from(mode.lanes);
    let link_pixels = link_bits / f64::from(mode.format.bits.max(1));
    let (rate, length) = match (
        [mode.pixel_rate, mode.line_length].map(|it| it.map(f64::from)),
        fps,
    ) {
        ([Some(rate), Some(length)], _) => (rate, length),
        ([None, Some(length)], Some(fps)) => (fps * lines * length, length),
        ([rate, None], Some(fps)) => {
            let least = if rate.is_some() { 0.0 } else { width };
            let length = (rate.unwrap_or(link_pixels) / (fps * lines))
                .round()
                .max(least);
            (fps * lines * length, length)
        }
        _ => {
            return Err(Mistake::key(
                "fps",
                "is missing: the mode needs it, or pixel_rate and line_length",
            ))
        }
    };
    // Many sensors count a line in clocks, and V4L2 needs it to have at least the pixels of a row.
    let factor = (width / length).ceil().max(1.0);
    let fps = fps.unwrap_or(rate / (length * lines));
    Ok([rate * factor, length * factor, fps * 100.0, factor].map(|it| it.round() as u32))
}

impl Compiler<'_> {
    /// Returns the longest line and the register's unit, as the mode counts its `line_length`.
    fn lines(&self, common: &Common, mode: &ModeSection) -> Checked<[u32; 2]> {
        let Some((field, section)) = common.line_length.zip(self.source.line_length.as_ref())
        else {
            return Ok([0; 2]);
        };
        if mode.line_length.is_none() {
            return Err(Mistake::key(
                "line_length",
                "is missing: with a [line_length], each mode needs its own",
            ));
        }
        let unit = section.unit.map_or(1, |it| it.0 as u32);
        let longest = section.max.unwrap_or(capacity(field).min(0xffff) * unit);
        Ok([round_down(longest, unit), unit])
    }

    fn timing(&self, common: &Common, mode: &ModeSection) -> Checked<Timing> {
        let length = match (mode.frame_length, mode.format.bus_code.and(mode.fps)) {
            (Some(length), _) => length,
            (None, Some(fps)) => return Ok(Timing::of_rate((fps.0 * 100.0).round() as u32)),
            (None, None) => return Err(Mistake::key("frame_length", "is missing")),
        };
        let [pixel_rate, line_length, fps, factor] = rates(mode, length)?;
        let step_bits = match mode.line_step.unwrap_or(1) {
            step @ (1 | 2 | 4 | 8) => step.ilog2(),
            _ => return Err(Mistake::key("line_step", "is 1, 2, 4 or 8")),
        };
        let lines = |counts: u32| counts.saturating_mul(1 << step_bits);
        let shortest = between(mode.min_frame_length.unwrap_or(length), 0, length);
        // The controls of version 1 take any count of lines.
        let step = |stated: Option<Within<1, 64>>| {
            stated.map_or(u32::from(self.source.version > 1) << step_bits, |it| {
                it.0 as u32
            })
        };
        let frame_step = step(self.source.frame_length.as_ref().and_then(|it| it.step));
        let exposure_step = step(self.source.exposure.as_ref().and_then(|it| it.step));
        let longest = common.frame_length.map_or(length, |field| {
            let exposable = common.exposure.map_or(u32::MAX, |it| lines(capacity(it)));
            let usual = lines(capacity(field)).min(exposable).min(USUAL_MAX_LENGTH);
            let stated = self.source.frame_length.as_ref().and_then(|it| it.max);
            round_down(
                stated.unwrap_or(usual) >> step_bits << step_bits,
                frame_step,
            )
        });
        let [max_line_length, line_unit] = self
            .lines(common, mode)?
            .map(|it| it.saturating_mul(factor));
        let exposure = self.source.exposure.as_ref();
        Ok(Timing {
            pixel_rate,
            line_length,
            frame_length: length,
            slack: length - shortest.map_err(|why| Mistake::key("min_frame_length", why))?,
            max_frame_length: longest,
            fps,
            min_exposure: (mode.exposure_min).unwrap_or(
                exposure
                    .and_then(|it| it.min)
                    .map_or(lines(1).max(exposure_step), lines),
            ),
            margin: (mode.exposure_margin).unwrap_or(lines(exposure.map_or(0, |it| it.margin))),
            short_margin: mode.short_margin,
            step_bits: step_bits as u8,
            frame_step,
            exposure_step,
            max_line_length,
            line_unit,
        })
    }

    /// Returns the last write of `start` to a register that `stop` gives another value.
    fn witness(&self, start: &Script, stop: &Script) -> Option<Poke> {
        let [start, stop] =
            [start, stop].map(|it| Vec::from_iter(self.out.rows(it).filter_map(as_poke)));
        let last = |pokes: &[Poke], reg| pokes.iter().rev().find(|it| it.reg == reg).copied();
        let mut running = start
            .iter()
            .take(256)
            .filter_map(|poke| last(&start, poke.reg));
        running.find(|running| {
            last(&stop, running.reg).is_some_and(|stopped| {
                (stopped.value ^ running.value) & stopped.mask & running.mask != 0
            })
        })
    }

    /// Returns the registers that keep the value which `setup` gives them.
    ///
    /// A flip need not read these. With pages, an address alone does not tell a register.
    fn settled<'s>(
        &self,
        setup: &Script,
        others: impl Iterator<Item = &'s Script>,
    ) -> BTreeMap<u16, Option<u8>> {
        if self.source.widths.0 != [2, 1] {
            return BTreeMap::new();
        }
        let changed = others
            .flat_map(|script| self.out.rows(script))
            .flat_map(effects);
        let set = self.out.rows(setup).flat_map(effects);
        set.chain(changed.map(|(register, _)| (register, None)))
            .collect()
    }

    /// Returns the mode's own rows for each direction, off and on.
    fn own_flips(&mut self, common: &Common, mode: &ModeSection) -> Checked<[[Script; 2]; 2]> {
        let mut own: [[Script; 2]; 2] = Default::default();
        let given = [
            ("mirror_off", &mode.mirror_off),
            ("mirror_on", &mode.mirror_on),
            ("flip_off", &mode.flip_off),
            ("flip_on", &mode.flip_on),
        ];
        for (place, (key, entries)) in given.into_iter().enumerate() {
            let Some(entries) = entries else { continue };
            if common.turns[place / 2].is_none() {
                return Err(Mistake::key(
                    key,
                    "needs a section for that direction: [mirror] or [flip]",
                ));
            }
            own[place / 2][place % 2] = self.script(entries)?;
        }
        Ok(own)
    }

    /// Returns the rows that turn the picture in the directions that are `on`.
    fn flip(
        &mut self,
        turns: &[Option<Turn>; 2],
        own: &[[Script; 2]; 2],
        settled: &BTreeMap<u16, Option<u8>>,
        on: [bool; 2],
    ) -> Checked<Script> {
        let (mut sides, mut pokes) = ([Vec::new(), Vec::new()], Vec::<Poke>::new());
        let mut middle = Script::new();
        for ((turn, own), on) in turns.iter().zip(own).zip(on) {
            let Some(turn) = turn else { continue };
            for (side, script) in sides.iter_mut().zip([&turn.before, &turn.after]) {
                if !self.out.rows(side).eq(self.out.rows(script)) {
                    side.extend(script);
                }
            }
            middle.extend(&own[usize::from(on)]);
            let poke = turn.poke(on);
            match pokes.last_mut().filter(|other| other.reg == poke.reg) {
                Some(both) => {
                    (both.mask, both.value) = (both.mask | poke.mask, both.value | poke.value)
                }
                None => pokes.push(poke),
            }
        }
        let start = self.out.at();
        for poke in pokes {
            let addresses = (poke.reg.address()..=u16::MAX).take(poke.reg.width());
            let bytes: Option<Vec<_>> = addresses.map(|it| *settled.get(&it)?).collect();
            let rest =
                (turns.iter().flatten()).find_map(|it| it.rest.filter(|_| it.reg == poke.reg));
            let value = poke.apply(|reg| bytes.map(|bytes| reg.decode(&bytes)).or(rest).ok_or(()));
            self.write(value.map_or(poke, |value| Poke::new(poke.reg, value)))?;
        }
        middle.extend(self.out.table_from(start));
        let [before, after] = sides;
        Ok([before, middle, after].concat())
    }

    pub fn mode(&mut self, common: &Common, mode: &ModeSection) -> Checked<ModeRecord> {
        let setup = self.script(&mode.setup)?;
        let start = mode
            .start
            .as_ref()
            .map_or(Ok(common.start.clone()), |it| self.script(it))?;
        let own = self.own_flips(common, mode)?;
        let brackets = (common.turns.iter().flatten()).flat_map(|turn| [&turn.before, &turn.after]);
        let others = [&start, &common.stop]
            .into_iter()
            .chain(&common.patterns)
            .chain(&common.further.scripts);
        let settled = self.settled(&setup, others.chain(own.as_flattened()).chain(brackets));
        let (witness, timing) = (
            self.witness(&start, &common.stop),
            self.timing(common, mode)?,
        );
        let (setup, start) = (self.out.keep(&setup)?, self.out.keep(&start)?);
        let mut flip = |mirror, flip| {
            let script = self.flip(&common.turns, &own, &settled, [mirror, flip])?;
            self.out.keep(&script)
        };
        let flips = [
            [flip(false, false)?, flip(true, false)?],
            [flip(false, true)?, flip(true, true)?],
        ];
        Ok(ModeRecord {
            size: mode.size.0,
            order: mode.format.order,
            bits: mode.format.bits,
            crop: rectangle(mode, mode.crop),
            active: rectangle(mode, mode.active),
            lanes: mode.lanes,
            link_hz: mode.link_frequency,
            clock_hz: (mode.clock.or(self.source.power.clock))
                .ok_or_else(|| Mistake::key("clock", "is missing"))?,
            timing,
            setup,
            start,
            witness,
            flips,
            bus_code: mode.format.bus_code,
            embedded_rows: mode.embedded_rows.unwrap_or(0),
        })
    }
}
