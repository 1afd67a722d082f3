// SPDX-License-Identifier: GPL-2.0

//! What the reports about a script have in common.

use std::fmt::{self, Display};

use anyhow::Result;
use serde::Serialize;

use crate::{
    portable::script::Summary,
    report::{Output, Remark},
};
use vendor_files::Rows;

#[derive(Serialize)]
pub struct Counts {
    writes: u32,
    delays: u32,
    total_delay_ms: u32,
}

impl Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} writes, {} delays, {} ms of delay",
            self.writes, self.delays, self.total_delay_ms
        )
    }
}

impl Counts {
    pub fn of(rows: &Rows) -> Self {
        let mut summary = Summary::default();
        rows.iter().for_each(|(_, step)| summary.add(step));
        Self {
            writes: summary.writes,
            delays: summary.delays,
            total_delay_ms: summary.delay_ms(),
        }
    }
}

/// Adds the warnings, if there are any: these reports have no key for them otherwise.
pub fn output(report: &(impl Display + Serialize), warnings: Vec<Remark>) -> Result<Output> {
    Output::new(report).map(|output| {
        if warnings.is_empty() {
            output
        } else {
            output.with_warnings(warnings)
        }
    })
}
