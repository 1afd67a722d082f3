// SPDX-License-Identifier: GPL-2.0

//! The options of `senctl sensor new`.

use super::known::{self, Known};
use crate::script::forms::Source;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub source: Source,
    /// A known sensor whose exposure, gain and flips are written in the same way
    #[arg(long, value_name = "SENSOR", value_parser = known::find)]
    pub like: Option<Known>,
    /// The sensor's name; by default that of --like, or else the file's
    #[arg(long)]
    pub name: Option<String>,
}
