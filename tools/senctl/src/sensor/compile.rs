// SPDX-License-Identifier: GPL-2.0

//! From a description to its firmware file.
//!
//! This checks what only the text can show. What the values mean is checked by the module's own
//! reader, whose faults get their lines here.

mod bands;
mod controls;
mod further;
mod keys;
mod mode;
mod rows;
mod variants;
mod writer;

use std::path::Path;

use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use vendor_files::quote;

use super::format::{Around, Description, GainLaw, IdSection, VERSION};
use crate::{
    portable::{
        description::{self, ChipRecord, DescriptionFault, IdRecord, ItemRecord, List},
        name::Name,
        register::Poke,
    },
    report::{Remark, Remarks, TextFile},
};
use keys::{Checked, Keys, Mistake};
use mode::{rectangle, Common};
use rows::Compiler;

/// The size of the largest description, in bytes.
const MAX_SIZE: usize = 1 << 20;

/// The most errors that are named.
const MAX_ERRORS: usize = 100;

/// The most modes that are read, and the most patterns. The module takes one fewer.
const MAX_READ: usize = 33;

/// The keys that version 2 has added.
const NEW_KEYS: [&str; 15] = [
    "pause_us",
    "line_length",
    "sync",
    "strobe",
    "control",
    "frame_length.step",
    "exposure.step",
    "exposure.short_register",
    "gain.bands",
    "gain.short_register",
    "gain.short_registers",
    "digital_gain.bands",
    "digital_gain.short_register",
    "digital_gain.short_registers",
    "mode.short_margin",
];

/// After how many frames a write shows, in most sensors.
const USUAL_DELAY: u32 = 2;

pub struct Compiled {
    pub firmware: Vec<u8>,
    pub chip: ChipRecord,
    // The module has no use for the rest.
    pub address: u16,
    pub black_level: Option<u32>,
    keys: Keys,
}

impl Compiled {
    pub fn description(&self) -> description::CheckedFile<'_> {
        description::CheckedFile {
            file: &self.firmware,
            chip: self.chip,
        }
    }

    /// Returns the line of `key`, in the mode with that number if it is there.
    pub fn line(&self, mode: Option<u32>, key: &str) -> u32 {
        self.keys.line(mode, key)
    }
}

impl Compiler<'_> {
    fn id(&mut self, id: &IdSection) -> Checked<IdRecord> {
        let reg = self.reg_of("id", id.location())?;
        let [before, after] = [self.script(&id.before)?, self.script(&id.after)?];
        Ok(IdRecord {
            reg,
            mask: id.mask.unwrap_or(reg.max()),
            values: self.out.list(&id.values)?,
            around: [self.out.keep(&before)?, self.out.keep(&after)?],
        })
    }

    fn around(&mut self, section: &Around) -> Checked<[List<Poke>; 2]> {
        let [before, after] = [self.pokes(&section.before)?, self.pokes(&section.after)?];
        Ok([self.out.list(&before)?, self.out.list(&after)?])
    }

    fn common(&mut self) -> Checked<Common> {
        let source = self.source;
        let mut turn =
            |name, flip: &Option<_>| flip.as_ref().map(|it| self.turn(name, it)).transpose();
        let turns = [turn("mirror", &source.mirror)?, turn("flip", &source.flip)?];
        let patterns = source.pattern.iter().take(MAX_READ);
        Ok(Common {
            start: self.script(&source.stream.start)?,
            stop: self.script(&source.stream.stop)?,
            patterns: patterns
                .map(|it| self.script(&it.rows))
                .collect::<Checked<_>>()?,
            turns,
            further: self.further()?,
            line_length: (source.line_length.as_ref())
                .map(|it| self.field("line_length", it.location(), it.offset, it.shift))
                .transpose()?,
            frame_length: (source.frame_length.as_ref())
                .map(|it| self.field("frame_length", it.location(), it.offset, it.shift))
                .transpose()?,
            exposure: (source.exposure.as_ref())
                .map(|it| self.field("exposure", it.location(), it.offset, it.shift))
                .transpose()?,
        })
    }

    fn firmware(mut self) -> Checked<Vec<u8>> {
        let (source, common) = (self.source, self.common()?);
        let id = source.id.as_ref().map(|it| self.id(it)).transpose()?;
        let stop = self.out.keep(&common.stop)?;
        let (mut patterns, mut modes) = (Vec::new(), Vec::new());
        for (section, script) in source.pattern.iter().zip(&common.patterns) {
            let (name, script) = (section.name.0, self.out.keep(script)?);
            patterns.push(ItemRecord { name, script });
        }
        for (number, mode) in (1..).zip(&source.mode).take(MAX_READ) {
            modes.push(self.mode(&common, mode).map_err(|it| it.in_mode(number))?);
        }
        let mut stage =
            |name, gain: &Option<_>| gain.as_ref().map(|it| self.amplifier(name, it)).transpose();
        let gain = [
            stage("gain", &source.gain)?,
            stage("digital_gain", &source.digital_gain)?,
        ];

        let crops = source.mode.iter().map(|mode| rectangle(mode, mode.crop));
        let reach = |axis: usize| {
            crops
                .clone()
                .map(|[corner, size]| corner[axis].saturating_add(size[axis]))
                .max()
        };
        let supplies = match &source.power.supplies {
            Some(labels) => Vec::from_iter(labels.iter().map(|label| label.0)),
            None => ["dovdd", "avdd", "dvdd"].map(Name::new).into(),
        };
        let ([_, value_bytes], exposure) = (source.widths.0, source.exposure.as_ref());
        let delay = exposure.and_then(|it| it.delay).unwrap_or(USUAL_DELAY);
        let short = common
            .exposure
            .zip(exposure.and_then(|it| it.short_register));
        let is_table = source
            .gain
            .as_ref()
            .is_some_and(|it| it.law == GainLaw::Table);
        let chip = ChipRecord {
            name: source.name.0,
            vendor: source.vendor as u32,
            address_width: self.address_width(),
            has_words: value_bytes > 1,
            endian: source.byte_order.into(),
            bursts: source.bursts.unwrap_or(true),
            supplies: self.out.list(&supplies)?,
            waits_us: [
                source.power.reset_us.unwrap_or(5_000),
                source.power.stable_us.unwrap_or(20_000),
            ],
            array: source
                .array
                .map_or([0, 1].map(|axis| reach(axis).unwrap_or(0)), |it| it.0),
            id,
            stop,
            bracket: self.around(&source.settings)?,
            hold: self.around(&source.hold)?,
            frame_length: common.frame_length,
            exposure: common.exposure,
            from_end: exposure.is_some_and(|it| it.from_end),
            gain,
            delays: [
                delay,
                source
                    .gain
                    .as_ref()
                    .and_then(|it| it.delay)
                    .unwrap_or(delay),
            ],
            flips: [&source.mirror, &source.flip].map(|it| it.as_ref().map(|it| it.moves_order)),
            patterns: self.out.list(&patterns)?,
            modes: self.out.list(&modes)?,
            pause_us: source.pause_us.map_or(0, |it| it.0 as u32),
            line_length: common.line_length,
            short_exposure: short
                .map(|(long, address)| self.moved("exposure.short_register", long, address))
                .transpose()?,
            fills_steps: is_table && source.digital_gain.is_some(),
            black_level: source.black_level.map(|it| it.0 as u16),
            controls: self.out.list(&common.further.controls)?,
        };
        self.out.finish(&chip)
    }
}

/// Refuses what version 2 has added, in a file of version 1.
fn check_version(source: &Description, keys: &Keys) -> Checked<()> {
    const WHY: &str = "needs version = 2 for that";
    if source.version >= 2 {
        return Ok(());
    } else if let Some(at) = keys.first_of(&NEW_KEYS).or(keys.first_variant) {
        return Err(Mistake::At(at, WHY.into()));
    } else if source.widths.0 == [1, 2] {
        return Err(Mistake::key("widths", WHY));
    }
    for (number, mode) in (1..).zip(&source.mode) {
        let new = [
            (
                "format",
                mode.format.bus_code.is_some() || mode.format.bits == 16,
            ),
            ("embedded_rows", mode.embedded_rows.is_some()),
        ];
        if let Some((key, _)) = new.into_iter().find(|&(_, is_new)| is_new) {
            return Err(Mistake::key(key, WHY).in_mode(number));
        }
    }
    Ok(())
}

/// Returns the description in `text`, or else each of its unknown values or its first mistake.
fn parse(text: &str, keys: &mut Keys) -> Result<Description, Vec<Mistake>> {
    let mistake = |what, error: toml::de::Error| {
        let why = format!(
            "{what}{}",
            error.message().trim().replace(char::is_control, "?")
        );
        vec![Mistake::At(
            error.span().map_or(0, |span| span.start),
            why.chars().take(400).collect(),
        )]
    };
    let mut root = DeTable::parse(text).map_err(|error| mistake("is not TOML: ", error))?;
    let variant = variants::expand(root.get_mut(), MAX_READ);
    keys.learn(Some(""), root.get_ref());
    keys.first_variant = variant.map_err(|it| vec![it])?;
    let version = root
        .get_ref()
        .get("version")
        .and_then(|it| it.get_ref().as_integer());
    let is_known = |it: &str| it.parse().is_ok_and(|it| (1..=VERSION).contains(&it));
    if let Some(version) = version.filter(|it| !is_known(it.as_str())) {
        let why = format!(
            "{} is unknown: this senctl reads version 1 to {VERSION}",
            quote(version.as_str())
        );
        return Err(vec![Mistake::key("version", why)]);
    } else if !keys.unknown.is_empty() {
        let unknown = keys.unknown.iter().take(MAX_ERRORS);
        return Err(unknown
            .map(|&at| Mistake::At(at, "is still unknown: fill it in".into()))
            .collect());
    }
    Description::deserialize(Deserializer::from(root)).map_err(|error| {
        let is_ours = ["takes ", "is "]
            .iter()
            .any(|it| error.message().starts_with(it));
        mistake(if is_ours { "" } else { "is wrong: " }, error)
    })
}

/// Compiles the `text` of the description `file`.
pub fn run(file: &Path, text: &str) -> Result<Compiled, Remarks> {
    let refusal = |mut errors: Vec<(u32, String)>| {
        errors.sort();
        errors.dedup();
        let errors = errors.into_iter().take(MAX_ERRORS);
        Remarks(
            errors
                .map(|(line, cause)| Remark::new(file, line, cause))
                .collect(),
        )
    };
    let mut keys = Keys::new(text);
    let compiled = parse(text, &mut keys).and_then(|source| {
        let firmware =
            check_version(&source, &keys).and_then(|()| Compiler::new(&source)?.firmware());
        Ok((firmware.map_err(|mistake| vec![mistake])?, source))
    });
    let (firmware, source) =
        compiled.map_err(|all| refusal(all.into_iter().map(|it| keys.explain(it)).collect()))?;

    let mut errors = Vec::new();
    let mut report = |fault: DescriptionFault| {
        errors.push((keys.line(fault.mode, fault.key), fault.to_string()))
    };
    let chip = description::CheckedFile::check(&firmware, &mut report).map(|it| it.chip);
    Ok(Compiled {
        chip: chip.ok_or_else(|| refusal(errors))?,
        firmware,
        address: source.address.0 as u16,
        black_level: source.black_level.map(|it| it.0 as u32),
        keys,
    })
}

/// Reads and compiles a description.
pub fn load(file: &TextFile) -> anyhow::Result<Compiled> {
    Ok(run(&file.path, &file.read(MAX_SIZE)?.text)?)
}
