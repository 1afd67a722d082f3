// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor new`: as much of a description as a vendor's file gives.

mod args;
mod document;
mod known;
mod plan;
mod table;
mod text;

use std::{
    fmt::{self, Display},
    path::Path,
};

use anyhow::{bail, ensure, Result};
use serde::Serialize;

use super::compile;
use vendor_files::{quote, Widths};

use crate::report::Output;
pub use args::DraftArgs;
use document::word;
use plan::Drafter;
use table::Table;
use text::NO_ADDRESS;

/// The most tables that a draft takes.
const MAX_TABLES: usize = 200;
/// The most rows in all of them, which is more than a description can hold.
const MAX_ROWS: usize = 200_000;

#[derive(Serialize)]
struct Draft {
    description: String,
    modes: usize,
    /// The lines of the description that `sensor check` would refuse.
    open_lines: Vec<u32>,
}

impl Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

pub fn run(args: &DraftArgs) -> Result<Output> {
    let (mut source, like) = (args.source.clone(), args.like.as_ref());
    source.usual_address = Some(like.map_or(NO_ADDRESS, |it| it.address));
    source.usual_widths = like
        .map(|it| Widths::new(it.widths[0], it.widths[1]))
        .unwrap_or_default();
    let register_bytes = source.widths.unwrap_or(source.usual_widths).register;
    let file = source.open()?;
    let mut drafter = Drafter {
        args,
        tables: Vec::new(),
        warnings: Vec::new(),
    };
    let (mut unread, mut rows) = (Vec::new(), 0);
    for (count, (name, loaded)) in file.each()?.enumerate() {
        ensure!(
            count < MAX_TABLES,
            drafter.remark(
                0,
                format!("it has over {MAX_TABLES} tables: choose with --table")
            )
        );
        rows += loaded.as_ref().map_or(0, |it| it.rows.len());
        ensure!(
            rows <= MAX_ROWS,
            drafter.remark(
                0,
                format!("its tables have over {MAX_ROWS} rows: choose with --table")
            )
        );
        let table = loaded.and_then(|it| {
            Table::new(name, it, register_bytes)
                .map_err(|(line, cause)| drafter.remark(line, cause))
        });
        match table {
            Ok(table) => drafter.tables.push(table),
            Err(why) => unread.push((name.to_string(), why)),
        }
    }

    let plans = if !file.modes().is_empty() {
        drafter.driver_plans(file.modes(), &unread)?
    } else if !unread.is_empty() && (drafter.tables.is_empty() || source.names_tables()) {
        bail!(unread.remove(0).1);
    } else {
        for (name, mut why) in unread {
            why.cause = format!("the table {} is left out: {}", quote(&name), why.cause);
            drafter.warnings.push(why);
        }
        drafter.guessed_plans()
    };
    let stem = source
        .file
        .path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let name = (args.name.as_deref().or(like.map(|it| it.name)))
        .unwrap_or(stem.trim_start_matches("sen_"));
    let description = drafter.text(&word(name, 20), &plans)?;

    if let (None, Some(known)) = (like, known::names().find(|known| stem.contains(known))) {
        drafter.warnings.push(drafter.remark(
            0,
            format!("--like {known} would fill in exposure, gain and flips"),
        ));
    }
    let errors = compile::run(Path::new("the draft"), &description)
        .err()
        .map(|it| it.0)
        .unwrap_or_default();
    let open_lines = errors.iter().filter_map(|it| it.line).collect();
    drafter.warnings.extend(errors);
    let mut seen = std::collections::HashSet::new();
    drafter.warnings.retain(|it| seen.insert(it.to_string()));
    let draft = Draft {
        description,
        modes: plans.len(),
        open_lines,
    };
    Ok(Output::new(&draft)?.with_warnings(drafter.warnings))
}
