// SPDX-License-Identifier: GPL-2.0

//! A `[[mode]]`, and what follows from it and the sensor's other sections.

use std::collections::BTreeMap;

use super::{
    controls::{capacity, Turn},
    rows::{Dialect, Row, Script},
    section::{Item, Section},
    writer::Writer,
};
use crate::portable::{description::Field, register::Poke};

/// The names of the Bayer orders by their numbers, and that of none.
pub const ORDERS: [&str; 5] = ["RGGB", "GRBG", "GBRG", "BGGR", "Y"];

/// The longest frame, unless a description says otherwise. That is as much as Sony's counters hold.
const USUAL_MAX_LENGTH: u32 = 0xfffff;

/// What a mode takes from the rest of the file. Lengths are in the sensor's counts of lines.
pub struct Shared<'a> {
    pub dialect: &'a Dialect<'a>,
    pub clock: Option<u32>,
    pub start: Script,
    pub stop: Script,
    pub patterns: Vec<Script>,
    pub turns: [Option<Turn>; 2],
    pub frame_length: Option<Field>,
    pub exposure: Option<Field>,
    pub min_exposure: u32,
    pub margin: u32,
    /// This one is in lines.
    pub max_length: Option<u32>,
}

fn format(item: Item) -> (Option<u32>, u32) {
    let text = item.text();
    let parsed = (0..).zip(ORDERS).find_map(|(number, order)| {
        Some((
            (number < 4).then_some(number),
            text.strip_prefix(order)?.parse().ok()?,
        ))
    });
    parsed.unwrap_or_else(|| {
        item.refuse("is RGGB, GRBG, GBRG, BGGR or Y and then the bits, as in \"RGGB10\"")
    })
}

pub fn size(mode: &Section) -> [u32; 2] {
    mode.need("size").map_or([0; 2], |it| it.numbers())
}

/// Returns a rectangle that is the whole of `size` unless `key` says otherwise.
pub fn rectangle(mode: &Section, key: &str, [width, height]: [u32; 2]) -> [u32; 4] {
    mode.get(key)
        .map_or([0, 0, width, height], |it| it.numbers())
}

/// Returns the pixel rate, the line length and the frame rate.
fn rates(mode: &Section, width: u32, frame_length: u32, link_pixels: f64) -> [u32; 3] {
    let (fps, lines) = (mode.get("fps").map(|it| it.real()), f64::from(frame_length));
    let given = [mode.number("pixel_rate"), mode.number("line_length")].map(|it| it.map(f64::from));
    let (rate, length) = match (given, fps) {
        ([Some(rate), Some(length)], _) => (rate, length),
        ([None, Some(length)], Some(fps)) => (fps * lines * length, length),
        ([rate, None], Some(fps)) => {
            let least = if rate.is_some() { 0.0 } else { width.into() };
            let length = (rate.unwrap_or(link_pixels) / (fps * lines))
                .round()
                .max(least);
            (fps * lines * length, length)
        }
        _ => {
            mode.refuse("the mode needs fps, or pixel_rate and line_length");
            return [0; 3];
        }
    };
    // Many sensors count a line in clocks, and V4L2 needs it to have at least the pixels of a row.
    let factor = (f64::from(width) / length).ceil().max(1.0);
    let fps = fps.unwrap_or(rate / (length * lines));
    [rate * factor, length * factor, fps * 100.0].map(|it| it.round() as u32)
}

impl Shared<'_> {
    fn timing(&self, mode: &Section, width: u32, link_pixels: f64, out: &mut Writer) {
        let length = mode.needed_number("frame_length");
        let [pixel_rate, line_length, fps] = rates(mode, width, length, link_pixels);
        let step_bits = mode
            .get("line_step")
            .map_or(0, |it| match it.between(1, 8) {
                step if step.is_power_of_two() => step.ilog2(),
                _ => it.refuse("is 1, 2, 4 or 8"),
            });
        let lines = |counts: u32| counts.saturating_mul(1 << step_bits);
        let shortest = mode
            .get("min_frame_length")
            .map_or(length, |it| it.between(0, length));
        let margin = mode.number("exposure_margin").unwrap_or(lines(self.margin));
        let longest = self.frame_length.map_or(length, |field| {
            let exposable = self.exposure.map_or(u32::MAX, |it| lines(capacity(it)));
            let usual = lines(capacity(field)).min(exposable).min(USUAL_MAX_LENGTH);
            self.max_length.unwrap_or(usual) >> step_bits << step_bits
        });
        let min_exposure = mode
            .number("exposure_min")
            .unwrap_or(lines(self.min_exposure));
        out.put([
            pixel_rate,
            line_length,
            length,
            length - shortest,
            longest,
            fps,
            min_exposure,
            margin,
            step_bits,
        ]);
    }

    /// Returns the last write of `start` to a register that the stop gives another value.
    fn witness(&self, start: &Script) -> Option<Poke> {
        let last = |script: &Script, reg| {
            script
                .rows()
                .rev()
                .filter_map(Row::poke)
                .find(|it| it.reg == reg)
        };
        let pokes = start.rows().filter_map(Row::poke).take(256);
        pokes
            .filter_map(|poke| last(start, poke.reg))
            .find(|&running| {
                last(&self.stop, running.reg).is_some_and(|stopped| {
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
        if self.dialect.last_register == 0xff || self.dialect.value_bytes > 1 {
            return BTreeMap::new();
        }
        let changed = others.flat_map(Script::rows).flat_map(Row::effects);
        let effects = setup.rows().flat_map(Row::effects);
        effects
            .chain(changed.map(|(register, _)| (register, None)))
            .collect()
    }

    /// Returns the scripts for no flip, the mirror, the flip, and both.
    fn flips(&self, mode: &Section, setup: &Script, start: &Script) -> [Script; 4] {
        let keys = [["mirror_off", "mirror_on"], ["flip_off", "flip_on"]];
        let own = keys.map(|keys| keys.map(|key| self.dialect.script(mode.get(key))));
        for (turn, keys) in self.turns.iter().zip(keys) {
            let stray = keys
                .iter()
                .filter(|_| turn.is_none())
                .find_map(|key| mode.get(key));
            stray.inspect(|it| it.refuse("needs a section for that direction: [mirror] or [flip]"));
        }
        let brackets = self
            .turns
            .iter()
            .flatten()
            .flat_map(|turn| [&turn.before, &turn.after]);
        let others = [start, &self.stop].into_iter().chain(&self.patterns);
        let settled = self.settled(setup, others.chain(own.as_flattened()).chain(brackets));

        [0, 1, 2, 3].map(|bits: usize| {
            let (mut befores, mut afters, mut pokes) = (Vec::new(), Vec::new(), Vec::<Poke>::new());
            let mut extra = Script::default();
            for ((turn, own), on) in self.turns.iter().zip(&own).zip([bits & 1, bits >> 1]) {
                let Some(turn) = turn else { continue };
                befores.push(&turn.before);
                afters.push(&turn.after);
                extra.extend(&own[on]);
                let poke = turn.poke(on == 1);
                match pokes.last_mut().filter(|other| other.reg == poke.reg) {
                    Some(both) => {
                        (both.mask, both.value) = (both.mask | poke.mask, both.value | poke.value)
                    }
                    None => pokes.push(poke),
                }
            }
            befores.dedup();
            afters.dedup();
            let resolved = pokes.into_iter().map(|poke| {
                let addresses = (poke.reg.address()..=u16::MAX).take(poke.reg.width());
                let bytes: Option<Vec<_>> = addresses.map(|it| *settled.get(&it)?).collect();
                let own = self
                    .turns
                    .iter()
                    .flatten()
                    .filter(|it| it.poke(true).reg == poke.reg);
                let rest = own.filter_map(|it| it.rest).next();
                let value =
                    poke.apply(|reg| bytes.map(|bytes| reg.decode(&bytes)).or(rest).ok_or(()));
                Row::write(value.map_or(poke, |value| Poke::new(poke.reg, value)))
            });
            extra.add(resolved.collect());
            let mut script = Script::default();
            (befores.into_iter().chain([&extra]).chain(afters))
                .for_each(|part| script.extend(part));
            script
        })
    }

    pub fn write(&self, mode: &Section, size: [u32; 2], crop: [u32; 4], out: &mut Writer) {
        let (order, bits) = mode.need("format").map(format).unwrap_or_default();
        let [lanes, link_hz] = ["lanes", "link_frequency"].map(|key| mode.needed_number(key));
        let clock =
            (mode.number("clock").or(self.clock)).unwrap_or_else(|| mode.needed_number("clock"));
        out.put(size)
            .put(order)
            .put(bits)
            .put(crop)
            .put(rectangle(mode, "active", size));
        out.put([lanes, link_hz, clock]);
        let link_pixels = 2.0 * f64::from(link_hz) * f64::from(lanes) / f64::from(bits.max(1));
        self.timing(mode, size[0], link_pixels, out);

        let setup = self.dialect.script(mode.need("setup"));
        let start = mode
            .get("start")
            .map_or(self.start.clone(), |it| self.dialect.script(Some(it)));
        let (witness, flips) = (self.witness(&start), self.flips(mode, &setup, &start));
        out.put([setup, start]).put(witness).put(flips);
    }
}
