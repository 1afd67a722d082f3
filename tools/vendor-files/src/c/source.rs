// SPDX-License-Identifier: GPL-2.0

//! A source as a whole: its family, and the way from its files to a program.

use std::{cell::RefCell, collections::BTreeSet};

use super::{
    arrays,
    ast::{Program, Type},
    lower::Lowering,
    machine::{Budget, Machine, MAX_STEPS},
    preprocess::{Doubt, Preprocessor, SourceFile, Spot},
    tables::TableReader,
    tokens::tokens,
};
use crate::{
    note::Note,
    syntax,
    table::{ByteOrder, Contents},
};

/// A kind of driver.
pub struct Family {
    pub name: &'static str,
    /// Names that all occur in such a driver.
    signs: &'static [&'static str],
    /// A name that only the file with the driver's entry points has.
    entry: &'static str,
    /// The C that stands in for its surroundings.
    files: &'static [&'static str],
}

const COMMON: &str = include_str!("../../families/common.c");
/// This makes variables of the source's macros that a family's file needs, as that comes before them.
const AFTER: &str = "__any __address = SEN_I2C_ADDR, __longest = MAX_VD_PERIOD;";
const V4L2: &str = include_str!("../../families/v4l2.c");

/// The first that fits counts.
const FAMILIES: [Family; 6] = [
    Family {
        name: "Novatek",
        signs: &["CTL_SEN_CMD"],
        entry: "CTL_SEN_DRV_TAB",
        files: &[include_str!("../../families/novatek.c")],
    },
    Family {
        name: "Ingenic",
        signs: &["tx_isp_subdev_ops"],
        entry: "i2c_driver",
        files: &[include_str!("../../families/ingenic.c")],
    },
    Family {
        name: "Sophgo",
        signs: &["ISP_SNS_OBJ_S", "CVI_S32"],
        entry: "pfnRegisterCallback",
        files: &[include_str!("../../families/sophgo.c")],
    },
    Family {
        name: "SigmaStar",
        signs: &["SENSOR_DRV_ENTRY_IMPL_END"],
        entry: "ms_cus_sensor",
        files: &[include_str!("../../families/sigmastar.c")],
    },
    Family {
        name: "Rockchip",
        signs: &["i2c_driver", "RKMODULE_CAMERA_MODULE_INDEX"],
        entry: "probe",
        files: &[V4L2, include_str!("../../families/rockchip.c")],
    },
    Family {
        name: "V4L2",
        signs: &["i2c_driver", "v4l2_subdev_ops"],
        entry: "probe",
        files: &[V4L2],
    },
];

/// Tells whether `text` is a whole driver of a family, and not only some of its tables.
pub fn is_driver(text: &str) -> bool {
    Family::of(text).is_some_and(|it| text.contains(it.entry))
}

impl Family {
    fn of(text: &str) -> Option<&'static Self> {
        FAMILIES
            .iter()
            .find(|family| family.signs.iter().all(|sign| text.contains(sign)))
    }
}

/// Blanks out the comments, and keeps each line in its place.
pub fn without_comments(text: &str) -> String {
    let (mut out, mut line) = (String::new(), 1);
    for token in tokens(text) {
        out += &"\n".repeat((token.line - line) as usize);
        out += if token.is_spaced { " " } else { "" };
        out += &token.text;
        line = token.line + token.text.matches('\n').count() as u32;
    }
    out
}

/// Returns the name in each `#include`, without any step out of a folder.
pub fn included(text: &str) -> impl Iterator<Item = &str> {
    let names = text.lines().filter_map(|it| {
        it.trim_start()
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix("include")
    });
    let names = names.filter_map(|it| it.split(['"', '<', '>']).nth(1));
    names
        .map(|it| it.trim_start_matches(['.', '/']))
        .filter(|it| !it.contains(".."))
}

pub fn recognises(text: &str) -> bool {
    let text = without_comments(text);
    text.contains('{') && text.contains('}') || text.contains(");")
}

fn parse(text: &str, prelude_rows: u32) -> Result<Program, Note> {
    let tree = syntax::parse(text, tree_sitter_c::LANGUAGE)?;
    Ok(Lowering::run(text, tree.root_node(), prelude_rows))
}

/// Works out the condition of an `#if`.
fn test(condition: &str) -> Option<bool> {
    let (program, budget) = (
        parse(&format!("bool it = ({condition});"), 0).ok()?,
        Budget::new(MAX_STEPS),
    );
    let mut machine = Machine::new(&program, &budget);
    let cell = program
        .globals
        .first()
        .and_then(|_| machine.enter(|it| it.global(0)).ok())?;
    Some(
        machine
            .load(super::objects::Place::Cell(cell))
            .ok()?
            .int()
            .number()
            != 0,
    )
}

/// A source that can be evaluated.
pub struct Parsed {
    pub program: Program,
    pub family: Option<&'static Family>,
    pub doubts: Vec<(u32, Doubt)>,
    /// Where each row comes from, if not from senctl's own files.
    spots: Vec<Option<Spot>>,
    /// The rows that have led to a write while the driver ran.
    pub written: RefCell<BTreeSet<u32>>,
    budget: Budget,
}

impl Parsed {
    /// Reads the first `roots` of `files` in turn. The others are for an `#include` to find.
    ///
    /// An error comes with the place of its file.
    pub fn new(
        files: Vec<SourceFile>,
        roots: usize,
        definitions: &str,
    ) -> Result<Self, (usize, Note)> {
        let family = files[..roots].iter().find_map(|it| Family::of(it.text));
        let own = [COMMON]
            .into_iter()
            .chain(family.into_iter().flat_map(|it| it.files).copied())
            .chain([definitions]);
        let own = Vec::from_iter(own.map(|text| SourceFile {
            path: String::new(),
            text,
        }));
        let (count, all) = (own.len(), Vec::from_iter(own.into_iter().chain(files)));
        let locate = |(file, line): Spot| Some((file.checked_sub(count)?, line));
        let failure = |spot: Option<Spot>, cause| {
            (
                spot.map_or(0, |it| it.0),
                Note(spot.map_or(0, |it| it.1), cause),
            )
        };

        let mut preprocessor = Preprocessor::new(&all, &test);
        let (mut prelude_rows, mut prelude_bytes) = (0, 0);
        for file in 0..count + roots {
            if file == count {
                (prelude_rows, prelude_bytes) = (
                    preprocessor.unit.spots.len() as u32,
                    preprocessor.unit.text.len(),
                );
            }
            preprocessor
                .file(file)
                .map_err(|(spot, cause)| failure(locate(spot), cause))?;
        }
        let after = preprocessor.expanded(AFTER);
        let mut unit = preprocessor.unit;
        // A piece of a driver gets what stood around it, on its own rows.
        let code = &unit.text[prelude_bytes..];
        let around = match code.trim_start().chars().next() {
            Some('{') => Some(("__any regs[] = {", "};")),
            Some(_) if !code.contains('{') => Some(("void calls() {", "}")),
            _ => None,
        };
        if let Some((before, after)) = around {
            unit.text.insert_str(prelude_bytes + 1, before);
            unit.text += after;
        }
        // In front, it is out of the way of a source that ends in an error.
        unit.text.insert_str(0, &after);
        let spots = Vec::from_iter(unit.spots.into_iter().map(locate));
        let program = parse(&unit.text, prelude_rows);
        let program = program.map_err(|Note(row, cause)| failure(spot(&spots, row), cause))?;
        Ok(Self {
            program,
            family,
            doubts: unit.doubts,
            spots,
            written: RefCell::default(),
            budget: Budget::new(MAX_STEPS),
        })
    }

    /// Returns the file and the line of `row`. Line 0 stands for the whole file.
    pub fn locate(&self, row: u32) -> Spot {
        spot(&self.spots, row).unwrap_or((0, 0))
    }

    pub fn steps_left(&self) -> usize {
        self.budget.get()
    }

    pub fn machine(&self) -> Machine {
        Machine::new(&self.program, &self.budget)
    }

    /// Returns the tables, whose rows have the numbers that [`Self::locate`] takes.
    pub fn tables(&self, order: Option<ByteOrder>) -> Contents {
        let mut machine = self.machine();
        // Even a probe that fails has usually shown the widths and the address.
        machine
            .choices
            .extend([("lanes", vec![2]), ("clock", vec![24_000_000])]);
        let _ = machine.call_named("family_probe", &[]);
        machine.bus.registers = Default::default();
        machine.choices.insert(
            "order",
            Vec::from_iter(order.map(|it| i64::from(it == ByteOrder::LowFirst))),
        );
        machine.take_events();
        let modes = super::listed::modes(&mut machine);
        Contents {
            tables: TableReader {
                machine,
                doubts: &self.doubts,
            }
            .read(),
            modes,
        }
    }

    /// Returns the row and the name of each array of registers that has none of the `used` rows.
    pub fn unused_tables(&self, used: &BTreeSet<u32>) -> Vec<(u32, String)> {
        let mut machine = self.machine();
        let unused = self.program.globals.iter().enumerate().filter(|(_, it)| {
            matches!(it.kind, Type::Array(..))
                && !self.program.is_prelude(*it.rows.start())
                && used.range(it.rows.clone()).next().is_none()
        });
        let tables =
            unused.map(|(place, it)| (*it.rows.start(), arrays::table(&mut machine, place)));
        tables
            .filter(|(_, it)| {
                !it.hidden
                    && it
                        .rows
                        .iter()
                        .any(|row| matches!(row.1, crate::table::Row::Loose(_)))
            })
            .map(|(row, it)| (row, it.name))
            .collect()
    }
}

fn spot(spots: &[Option<Spot>], row: u32) -> Option<Spot> {
    *spots.get((row as usize).checked_sub(1)?)?
}
