// SPDX-License-Identifier: GPL-2.0

//! From a description to its firmware file.
//!
//! This checks what only the text can show. What the values mean is checked by the module's own
//! reader, whose faults get their lines here.

mod controls;
mod mode;
mod rows;
mod section;
mod writer;

use std::{collections::BTreeMap, path::Path};

use toml::de::DeTable;

use crate::{
    portable::{
        description::{Chip, Description, Fault},
        name::Name,
        register::Endian,
        script::DEVICES,
    },
    report::{Remark, Remarks},
};
use controls::{Turn, USUAL_DELAY};
pub use mode::ORDERS;
use rows::{Dialect, Script};
pub use section::UNKNOWN;
use section::{Item, Notes, Section};
use writer::Writer;

/// The version of descriptions.
pub const VERSION: u32 = 1;

/// The most errors that are named.
const MAX_ERRORS: usize = 100;

/// The most modes that are read, and the most patterns. The module takes one fewer.
const MAX_READ: usize = 33;

pub struct Compiled {
    pub firmware: Vec<u8>,
    pub chip: Chip,
    // The module has no use for the rest.
    pub address: u16,
    pub black_level: Option<u32>,
    lines: BTreeMap<String, u32>,
}

impl Compiled {
    pub fn description(&self) -> Description<'_> {
        Description {
            file: &self.firmware,
            chip: self.chip,
        }
    }

    /// Returns the line of `key`, in the mode with that number if it is there.
    pub fn line(&self, mode: Option<u32>, key: &str) -> u32 {
        line(&self.lines, mode, key)
    }
}

fn line(lines: &BTreeMap<String, u32>, mode: Option<u32>, key: &str) -> u32 {
    let section = key.split('.').next().unwrap_or_default();
    let own = mode.map(|mode| [format!("mode.{mode}.{key}"), format!("mode.{mode}")]);
    let paths = own
        .into_iter()
        .flatten()
        .chain([key.into(), section.into()]);
    paths
        .filter_map(|path| lines.get(&path).copied())
        .next()
        .unwrap_or(0)
}

fn name<'a>(item: &Item<'a>) -> &'a str {
    match item.text() {
        text if Name::new(text).as_str() == text && !text.is_empty() => text,
        _ => item.refuse(format_args!(
            "takes from 1 to {} printable ASCII characters",
            Name::MAX
        )),
    }
}

fn dialect<'a>(top: &Section<'a>) -> Dialect<'a> {
    let widths = top.need("widths").map(|it| match it.numbers() {
        [8, 8] => (0xff, 1),
        [16, 8] => (0xffff, 1),
        [16, 16] => (0xffff, 2),
        _ => {
            it.refuse::<()>("is [8, 8], [16, 8] or [16, 16]; a sensor that counts its addresses in words is not supported");
            (0xffff, 2)
        }
    });
    let (last_register, value_bytes) = widths.unwrap_or((0xffff, 2));
    let mut dialect = Dialect {
        last_register,
        value_bytes,
        endian: rows::byte_order(top).unwrap_or(Endian::Big),
        tables: BTreeMap::new(),
    };
    let tables = top.section("tables");
    for name in tables.keys() {
        let items = tables.get(name).into_iter().flat_map(|it| it.list());
        let rows = items.filter_map(|item| dialect.row(&item)).collect();
        dialect.tables.insert(name, rows);
    }
    dialect
}

fn identity(dialect: &Dialect, id: &Section, out: &mut Writer) {
    out.put(id.exists());
    if id.exists() {
        let reg = dialect.reg(id);
        let values = id.need("values").into_iter().flat_map(|it| it.list());
        out.put(reg).put(id.number("mask").unwrap_or(reg.max()));
        out.put(Vec::from_iter(values.map(|it| it.number())));
        out.put(["before", "after"].map(|key| dialect.script(id.get(key))));
    }
}

/// Writes the records in the order of [`Chip`].
fn chip(top: &Section, out: &mut Writer) {
    let dialect = &dialect(top);
    let vendors = ["other", "sony", "omnivision", "onsemi", "panasonic"];
    out.put(top.need("name").map_or("", |it| name(&it)));
    out.put(top.get("vendor").map_or(0, |it| it.choice(&vendors)));
    out.put([dialect.last_register > 0xff, dialect.value_bytes > 1])
        .put(dialect.endian);
    out.put(top.flag("bursts").unwrap_or(true));

    let power = top.section("power");
    let supplies = power
        .get("supplies")
        .map(|it| it.list().iter().map(name).collect());
    out.put(supplies.unwrap_or(vec!["dovdd", "avdd", "dvdd"]));
    out.put([
        power.number("reset_us").unwrap_or(5_000),
        power.number("stable_us").unwrap_or(20_000),
    ]);

    let modes = top.need("mode").map(|it| it.sections()).unwrap_or_default();
    let sizes = Vec::from_iter(modes.iter().map(mode::size));
    let crops = Vec::from_iter(
        modes
            .iter()
            .zip(&sizes)
            .map(|(it, &size)| mode::rectangle(it, "crop", size)),
    );
    let reach = |axis: usize| {
        crops
            .iter()
            .map(|it| it[axis].saturating_add(it[axis + 2]))
            .max()
            .unwrap_or(0)
    };
    out.put(
        top.get("array")
            .map_or([reach(0), reach(1)], |it| it.numbers()),
    );
    identity(dialect, &top.section("id"), out);

    let stream = top.section("stream");
    let [start, stop] = ["start", "stop"].map(|key| dialect.script(stream.get(key)));
    out.put(stop.clone());
    for section in ["settings", "hold"].map(|key| top.section(key)) {
        out.put(["before", "after"].map(|key| dialect.pokes(section.get(key))));
    }

    let [length, exposure, gain] = ["frame_length", "exposure", "gain"].map(|key| top.section(key));
    let fields = [&length, &exposure].map(|section| controls::field(dialect, section));
    out.put(fields)
        .put(exposure.flag("from_end").unwrap_or(false));
    controls::amplifier(dialect, &gain, out);
    controls::amplifier(dialect, &top.section("digital_gain"), out);
    let delay = exposure.number("delay").unwrap_or(USUAL_DELAY);
    out.put([delay, gain.number("delay").unwrap_or(delay)]);
    let turns = ["mirror", "flip"].map(|key| Turn::read(dialect, &top.section(key)));
    out.put(
        turns
            .each_ref()
            .map(|turn| turn.as_ref().map(|it| it.moves_order)),
    );

    let sections = top
        .get("pattern")
        .map(|it| it.sections())
        .unwrap_or_default();
    let mut patterns = Vec::<Script>::new();
    out.put(sections.len().min(MAX_READ) as u32);
    for pattern in sections.iter().take(MAX_READ) {
        let script = dialect.script(pattern.need("rows"));
        out.put(pattern.need("name").map_or("", |it| name(&it)))
            .put(script.clone());
        patterns.push(script);
    }

    let shared = mode::Shared {
        dialect,
        clock: power.number("clock"),
        start,
        stop,
        patterns,
        turns,
        frame_length: fields[0],
        exposure: fields[1],
        min_exposure: exposure.number("min").unwrap_or(1),
        margin: exposure.needed_number("margin"),
        max_length: length.number("max"),
    };
    out.put(modes.len().min(MAX_READ) as u32);
    for ((mode, size), crop) in modes.iter().zip(sizes).zip(crops).take(MAX_READ) {
        shared.write(mode, size, crop, out);
    }
    (modes
        .iter()
        .skip(MAX_READ)
        .chain(sections.iter().skip(MAX_READ)))
    .for_each(Section::skip);
}

/// Compiles the `text` of the description `file`.
pub fn run(file: &Path, text: &str) -> Result<Compiled, Remarks> {
    let notes = Notes::new(text);
    let refusal = |mut errors: Vec<(u32, String)>| {
        errors.sort();
        errors.dedup();
        let remarks = errors.into_iter().take(MAX_ERRORS);
        Remarks(
            remarks
                .map(|(line, cause)| Remark::new(file, line, cause))
                .collect(),
        )
    };
    let root = DeTable::parse(text).map_err(|error| {
        let line = error.span().map_or(0, |span| notes.line(span.start));
        refusal(vec![(
            line,
            format!("not TOML: {}", error.message().trim().escape_debug()),
        )])
    })?;

    let (top, mut out) = (
        Section::new(&notes, String::new(), 0, Some(root.get_ref())),
        Writer::default(),
    );
    if let Some(version) = top.need("version").filter(|it| it.number() != VERSION) {
        version.refuse::<()>(format_args!(
            "is unknown: this senctl reads version {VERSION}"
        ));
        top.skip();
        return Err(refusal(notes.errors.take()));
    }
    let address = top.need("address").map_or(0, |it| {
        it.between((*DEVICES.start()).into(), (*DEVICES.end()).into())
    });
    let black_level = top.get("black_level").map(|it| it.between(0, 0x7fff));
    chip(&top, &mut out);
    drop(top);
    let (mut errors, lines) = (notes.errors.take(), notes.lines.take());
    if !errors.is_empty() {
        return Err(refusal(errors));
    }

    let firmware = out.finish();
    let mut report =
        |fault: Fault| errors.push((line(&lines, fault.mode, fault.key), fault.to_string()));
    let chip = Description::check(&firmware, &mut report).map(|it| it.chip);
    Ok(Compiled {
        chip: chip.ok_or_else(|| refusal(errors))?,
        firmware,
        address: address as u16,
        black_level,
        lines,
    })
}
