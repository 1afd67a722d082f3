// SPDX-License-Identifier: GPL-2.0

//! Writing out what running a driver has shown.

use toml_edit::{value, ArrayOfTables, DocumentMut, Item, Table, Value};
use vendor_files::{
    driver::{laws, Driver, DriverMode, Finding, FittedField, FittedFlip, FittedGain, GainCoding},
    DraftRow,
};

use super::document::{comment, found, hex, numbers, set_list, stream, unknown, word, Spelling};
use crate::{
    portable::{gain::Law, name::Name, register::Endian},
    sensor::format::VERSION,
};

/// The wait after reset that a description has unless it says otherwise, and the longest.
const STABLE_US: [u32; 2] = [20_000, 1_000_000];

fn number(number: u32) -> Value {
    i64::from(number).into()
}

/// Returns `text` as a name that the firmware file can hold.
fn label(text: &str) -> Value {
    let plain = text
        .trim()
        .chars()
        .map(|c| if c.is_ascii_graphic() { c } else { ' ' });
    String::from_iter(plain.take(Name::MAX)).trim().into()
}

/// Tells whether each of the driver's modes has the same value of `key`, and returns it then.
fn shared<'a, T: PartialEq>(
    modes: &'a [DriverMode],
    key: impl Fn(&'a DriverMode) -> T,
) -> Option<T> {
    Some(key(&modes[0])).filter(|first| modes.iter().all(|it| key(it) == *first))
}

struct DriverDraft<'a> {
    driver: &'a Driver,
    spelling: Spelling,
    /// Each table's key, with its rows.
    tables: Vec<(String, &'a [DraftRow])>,
}

impl<'a> DriverDraft<'a> {
    fn field(&self, field: FittedField) -> Table {
        let mut keys = Table::from_iter(self.spelling.location(field.reg));
        keys.extend(
            (field.offset != 0)
                .then(|| ("offset", i64::from(field.offset)))
                .map(|(key, it)| (key, value(it))),
        );
        keys.extend((field.shift != 0).then(|| ("shift", number(field.shift))));
        keys
    }

    fn around(&self, mut section: Table, sides: &[Vec<DraftRow>; 2]) -> Table {
        for (key, rows) in ["before", "after"]
            .into_iter()
            .zip(sides)
            .filter(|it| !it.1.is_empty())
        {
            self.spelling.set_rows(&mut section, key, rows);
        }
        section
    }

    fn gain(&self, gain: &FittedGain) -> Table {
        let [address_bytes, value_bytes] = self.spelling.widths;
        let mut keys = if let GainCoding::Field(field, _) = gain.coding {
            self.field(field)
        } else {
            Table::new()
        };
        let (name, key) = match (&gain.coding, gain.law.value()) {
            (GainCoding::Table(..), _) => ("table", "unit"),
            (_, Some(Law::Reciprocal(_))) => ("reciprocal", "unit"),
            (_, Some(Law::Decibels(_))) => ("decibels", "step_db"),
            _ => ("linear", "unit"),
        };
        keys["law"] = value(name);
        keys[key] = found(&gain.law, |law| match law {
            Law::Linear(unit) | Law::Reciprocal(unit) => number(unit),
            Law::Decibels(hundredths) => (f64::from(hundredths) / 100.0).into(),
        });
        match &gain.coding {
            GainCoding::Field(_, most) => keys["max"] = value(number(*most)),
            GainCoding::Table(registers, rows) => {
                set_list(
                    &mut keys,
                    "registers",
                    registers
                        .iter()
                        .map(|it| hex(it.address.into(), address_bytes))
                        .collect(),
                );
                let row = |(code, values): &(u32, Vec<u32>)| {
                    [number(*code)]
                        .into_iter()
                        .chain(values.iter().map(|&it| hex(it, value_bytes)))
                        .collect()
                };
                set_list(&mut keys, "table", rows.iter().map(row).collect());
            }
        }
        keys
    }

    fn flip(&self, flip: &FittedFlip) -> Table {
        let mut keys = Table::from_iter(self.spelling.location(flip.reg));
        keys["mask"] = value(hex(flip.mask, flip.reg.width()));
        keys.extend(flip.is_inverted.then(|| ("inverted", value(true))));
        keys.extend(
            (flip.moves_order != Finding::Stated(false))
                .then(|| ("moves_order", found(&flip.moves_order, Value::from))),
        );
        self.around(keys, &flip.around)
    }

    /// Returns the sections of the controls, of which some are empty.
    fn controls(&self) -> [(&'static str, Option<Table>); 10] {
        let Driver {
            controls,
            modes,
            delays,
            ..
        } = self.driver;
        let frame_length = controls.frame_length.map(|(field, most)| {
            let mut keys = self.field(field);
            keys["max"] = value(hex(most, 2));
            keys.extend(controls.steps[0].map(|it| ("step", number(it))));
            keys
        });
        let line_length = controls.line_length.map(|line| {
            let mut keys = self.field(line.field);
            keys.extend((line.unit > 1).then(|| ("unit", number(line.unit))));
            keys["max"] = value(hex(line.longest, 2));
            keys
        });
        let strobe = controls.strobe.as_ref().map(|[off, on]| {
            let mut keys = Table::new();
            self.spelling.set_rows(&mut keys, "off", off);
            self.spelling.set_rows(&mut keys, "on", on);
            keys
        });
        let exposure = controls.exposure.map(|(field, from_end)| {
            let (mut keys, step) = (self.field(field), modes[0].line_step);
            keys.extend(from_end.then(|| ("from_end", value(true))));
            keys["min"] = value(number(modes[0].exposure_min / step));
            keys["margin"] = found(&modes[0].exposure_margin, |it| number(it.div_ceil(step)));
            keys.extend(controls.steps[1].map(|it| ("step", number(it))));
            keys.extend(delays[0].map(|it| ("delay", number(it))));
            keys
        });
        let [mut gain, digital_gain] = controls
            .gains
            .each_ref()
            .map(|it| Some(self.gain(it.as_ref()?)));
        let delay = delays[1].filter(|&it| {
            delays[0].is_some_and(|exposure| it.abs_diff(exposure) == 1) && exposure.is_some()
        });
        gain.iter_mut()
            .for_each(|keys| keys.extend(delay.map(|it| ("delay", number(it)))));
        let [mirror, flip] = controls
            .flips
            .each_ref()
            .map(|it| Some(self.flip(it.as_ref()?)));
        let [settings, hold] =
            [&controls.settings, &controls.hold].map(|it| Some(self.around(Table::new(), it)));
        [
            ("frame_length", frame_length),
            ("line_length", line_length),
            ("exposure", exposure),
            ("gain", gain),
            ("digital_gain", digital_gain),
            ("settings", settings),
            ("hold", hold),
            ("mirror", mirror),
            ("flip", flip),
            ("strobe", strobe),
        ]
    }

    /// Returns the key of a table. One whose rows differ from mode to mode has several.
    fn table(&mut self, name: &str, rows: &'a [DraftRow]) -> String {
        let name = word(name, 60);
        let is_named_so = |key: &str| key.split("--").next() == Some(&name);
        if let Some((key, _)) = self
            .tables
            .iter()
            .find(|it| is_named_so(&it.0) && it.1 == rows)
        {
            return key.clone();
        }
        let key = match self.tables.iter().filter(|it| is_named_so(&it.0)).count() {
            0 => name.clone(),
            count => format!("{name}--{}", count + 1),
        };
        self.tables.push((key.clone(), rows));
        key
    }

    fn mode(&mut self, mode: &'a DriverMode) -> Table {
        let (
            Driver {
                modes, controls, ..
            },
            spelling,
        ) = (self.driver, self.spelling);
        let mut keys = Table::from_iter([
            ("size", value(numbers(mode.size))),
            ("format", found(&mode.format, Value::from)),
            ("lanes", found(&mode.lanes, number)),
            ("link_frequency", found(&mode.link_hz, number)),
        ]);
        keys.extend(
            shared(modes, |it| &it.clock_hz)
                .is_none()
                .then(|| ("clock", found(&mode.clock_hz, number))),
        );
        match mode.line {
            Some([rate, length]) => keys.extend([
                ("pixel_rate", number(rate)),
                ("line_length", number(length)),
            ]),
            None => keys["fps"] = found(&mode.fps, |it| ((it * 100.0).round() / 100.0).into()),
        }
        keys["frame_length"] = found(&mode.frame_length, number);
        let optional = [
            ("min_frame_length", mode.min_frame_length.map(number)),
            (
                "line_step",
                (mode.line_step > 1).then(|| number(mode.line_step)),
            ),
            ("crop", mode.crop.map(numbers)),
            ("active", mode.active.map(numbers)),
        ];
        keys.extend(
            optional
                .into_iter()
                .filter_map(|(key, it)| Some((key, it?))),
        );
        let limits = |it: &DriverMode| {
            [Some(it.exposure_min), it.exposure_margin.value().copied()]
                .map(|lines| Some(lines?.div_ceil(it.line_step)))
        };
        if controls.exposure.is_some() && limits(mode) != limits(&modes[0]) {
            keys["exposure_min"] = value(number(mode.exposure_min));
            keys["exposure_margin"] = found(&mode.exposure_margin, number);
        }
        let setup = mode.setup.iter().flat_map(|(name, rows)| match name {
            Some(name) => vec![self.table(name, rows).into()],
            None => rows.iter().flat_map(|it| spelling.row(it)).collect(),
        });
        set_list(&mut keys, "setup", setup.collect());
        let own = ["mirror_off", "mirror_on", "flip_off", "flip_on"]
            .into_iter()
            .zip(mode.flip_rows.as_flattened())
            .filter(|it| !it.1.is_empty());
        for (key, rows) in
            own.chain((mode.start != modes[0].start).then_some(("start", &mode.start)))
        {
            spelling.set_rows(&mut keys, key, rows);
        }
        keys
    }

    fn power(&self) -> Table {
        let (driver, mut keys) = (self.driver, Table::new());
        keys.extend((!driver.supplies.is_empty()).then(|| {
            (
                "supplies",
                Value::from_iter(driver.supplies.iter().map(|it| label(it))),
            )
        }));
        keys.extend(
            shared(&driver.modes, |it| &it.clock_hz).map(|it| ("clock", found(it, number))),
        );
        keys.extend(
            (driver.stable_us > STABLE_US[0])
                .then(|| ("stable_us", number(driver.stable_us.min(STABLE_US[1])))),
        );
        keys
    }

    fn id(&self) -> Option<Table> {
        let id = self.driver.id.as_ref()?;
        let mut keys = Table::from_iter(self.spelling.location(id.reg));
        keys.extend((id.mask != id.reg.max()).then(|| ("mask", hex(id.mask, id.reg.width()))));
        keys["values"] = value(Value::from_iter(
            id.values.iter().map(|&it| hex(it, id.reg.width())),
        ));
        Some(self.around(keys, &id.around))
    }
}

/// Returns the draft of the sensor `name`, whose driver has called it `own_name`.
pub fn document(driver: &Driver, [name, own_name]: [&str; 2], address: Option<u8>) -> DocumentMut {
    let spelling = Spelling {
        widths: driver.widths,
        endian: Endian::Big,
    };
    let (mut draft, mut out) = (
        DriverDraft {
            driver,
            spelling,
            tables: Vec::new(),
        },
        DocumentMut::new(),
    );
    out["version"] = value(number(VERSION));
    out["name"] = value(name);
    out["address"] = address.map_or(unknown("7 bits, as in a device tree's reg"), |it| {
        value(hex(it.into(), 1))
    });
    out["widths"] = value(numbers(driver.widths.map(|bytes| 8 * bytes as u32)));
    out.extend((!driver.has_bursts).then(|| ("bursts", value(false))));
    let reach = |axis: usize| {
        driver
            .modes
            .iter()
            .map(|it| {
                it.crop.map_or(it.size[axis], |crop| {
                    crop[axis].saturating_add(crop[axis + 2])
                })
            })
            .max()
    };
    out.extend(
        driver
            .array
            .filter(|it| {
                [0, 1]
                    .map(reach)
                    .iter()
                    .zip(it)
                    .all(|(reach, &side)| *reach <= Some(side))
            })
            .map(|it| ("array", numbers(it))),
    );
    let black = laws::published(own_name)
        .and_then(|it| it.1)
        .map(|it| Finding::Estimate(it, "as libcamera publishes it".into()));
    out.extend(black.map(|it| ("black_level", found(&it, number))));
    if let Some(mut first) = out.key_mut("version") {
        first.leaf_decor_mut().set_prefix(
            comment(&format!(
                "Drafted by senctl from a driver of the {} family.",
                driver.family
            )) + "\n",
        );
    }

    let start = Some(&driver.modes[0].start).filter(|it| !it.is_empty());
    let sections = [("power", Some(draft.power())), ("id", draft.id())]
        .into_iter()
        .chain(draft.controls());
    out.extend(sections.filter_map(|(key, section)| {
        Some((key, Item::Table(section.filter(|it| !it.is_empty())?)))
    }));
    out["stream"] = Item::Table(stream(spelling, start, &driver.stop));
    let patterns = driver.controls.patterns.iter().map(|(name, rows)| {
        let mut keys = Table::from_iter([("name", label(name))]);
        spelling.set_rows(&mut keys, "rows", rows);
        keys
    });
    out["pattern"] = Item::ArrayOfTables(patterns.collect());
    out["mode"] = Item::ArrayOfTables(ArrayOfTables::from_iter(
        driver.modes.iter().map(|it| draft.mode(it)),
    ));
    let mut tables = Table::new();
    draft
        .tables
        .iter()
        .for_each(|(key, rows)| spelling.set_rows(&mut tables, key, rows));
    out.extend((!tables.is_empty()).then_some(("tables", Item::Table(tables))));
    out
}
