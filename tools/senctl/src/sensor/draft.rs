// SPDX-License-Identifier: GPL-2.0

//! `senctl sensor new`: as much of a description as a vendor's file gives.

mod args;
mod document;
mod driver;
mod known;
mod plan;
mod replay;
mod table;
mod text;

use std::{
    fmt::{self, Display},
    path::Path,
};

use anyhow::{bail, ensure, Result};
use serde::Serialize;

use super::compile;
use vendor_files::{driver::Driver, quote, Inputs, Opened, Widths};

use crate::report::{Output, Remark};
pub use args::DraftArgs;
use document::word;
use plan::{Drafter, MAX_TABLES};
use table::Table;
use text::NO_ADDRESS;

/// The most rows in all of a draft's tables, which is more than a description can hold.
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

/// A description's text, its count of modes, and the warnings about it.
type Drafted = (String, usize, Vec<Remark>);

/// Drafts from the tables alone, where there is no driver to run.
fn from_tables(
    args: &DraftArgs,
    file: Opened,
    name: &str,
    register_bytes: Option<usize>,
) -> Result<Drafted> {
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

    if !unread.is_empty() && (drafter.tables.is_empty() || args.source.names_tables()) {
        bail!(unread.remove(0).1);
    }
    for (name, mut why) in unread {
        why.cause = format!("the table {} is left out: {}", quote(&name), why.cause);
        drafter.warnings.push(why);
    }
    let plans = drafter.plans(file.modes());
    Ok((drafter.text(name, &plans)?, plans.len(), drafter.warnings))
}

fn from_driver(
    args: &DraftArgs,
    mut driver: Driver,
    file: &Path,
    names: [&str; 2],
) -> Result<Drafted> {
    let (like, mut causes) = (args.like.as_ref(), Vec::new());
    let address = args
        .source
        .address
        .or(driver.address)
        .or(like.map(|it| it.address));
    if let Some(own) = driver.address.filter(|&it| Some(it) != address) {
        causes.push(format!(
            "the driver has the address {own:#04x}, and --address is used instead"
        ));
    }
    // A mode that the module would refuse must not keep the others from running.
    let compile = |driver: &Driver| {
        compile::run(
            file,
            &driver::document(driver, names, Some(NO_ADDRESS)).to_string(),
        )
    };
    let mut compiled = compile(&driver);
    if let Err(errors) = &compiled {
        let fault = |number| {
            errors
                .0
                .iter()
                .find_map(|it| it.cause.strip_prefix(&format!("mode {number}: ")))
        };
        let faults = Vec::from_iter((1..=driver.modes.len()).map(fault));
        let mut faults = faults.iter().filter(|_| faults.contains(&None));
        driver.modes.retain(|mode| {
            let ([width, height], fault) = (mode.size, faults.next().copied().flatten());
            causes.extend(fault.map(|why| format!("the mode {width}x{height} is left out: {why}")));
            fault.is_none()
        });
        compiled = compile(&driver);
    }
    causes.extend(
        compiled
            .iter()
            .flat_map(|it| replay::differences(&driver, it.description())),
    );
    let mut document = driver::document(&driver, names, address);
    causes.extend(
        like.map(|it| it.complete(&mut document))
            .transpose()?
            .unwrap_or_default(),
    );
    driver
        .warnings
        .extend(causes.into_iter().map(|it| Remark::new(file, 0, it)));
    Ok((document.to_string(), driver.modes.len(), driver.warnings))
}

pub fn run(args: &DraftArgs) -> Result<Output> {
    let (mut source, like) = (args.source.clone(), args.like.as_ref());
    source.usual_address = Some(like.map_or(NO_ADDRESS, |it| it.address));
    source.usual_widths = like
        .map(|it| Widths::new(it.widths[0], it.widths[1]))
        .unwrap_or_default();
    let inputs = Inputs::read(&source, &args.more)?;
    let file = inputs.path().clone();
    let stem = file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let stem = stem
        .trim_start_matches("sen_")
        .trim_start_matches("sensor_")
        .trim_end_matches("_cmos")
        .trim_end_matches("_mipi");
    let name = word(
        args.name
            .as_deref()
            .or(like.map(|it| it.name))
            .unwrap_or(stem),
        20,
    );

    let driver = if source.names_tables() {
        None
    } else {
        inputs.driver(stem)?
    };
    let (description, modes, mut warnings) = match driver {
        Some(driver) => from_driver(args, driver, &file, [&name, stem])?,
        None => {
            let mut drafted = from_tables(
                args,
                inputs.open()?,
                &name,
                source.widths.unwrap_or(source.usual_widths).register,
            )?;
            let known = known::names().find(|known| like.is_none() && stem.contains(known));
            drafted.2.extend(known.map(|it| {
                Remark::new(
                    &file,
                    0,
                    format!("--like {it} would fill in exposure, gain and flips"),
                )
            }));
            drafted
        }
    };
    let draft = Path::new("the draft");
    let errors = match compile::run(draft, &description) {
        Ok(compiled) => {
            warnings.extend(super::summary::doubts(draft, &compiled));
            Vec::new()
        }
        Err(errors) => errors.0,
    };
    let open_lines = errors.iter().filter_map(|it| it.line).collect();
    warnings.extend(errors);
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|it| seen.insert(it.to_string()));
    Ok(Output::new(&Draft {
        description,
        modes,
        open_lines,
    })?
    .with_warnings(warnings))
}
