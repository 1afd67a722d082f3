// SPDX-License-Identifier: GPL-2.0

//! The options of `senctl sensor new`.

use std::path::PathBuf;

use super::known::{self, Known};
use vendor_files::Source;

#[derive(clap::Args)]
pub struct DraftArgs {
    #[command(flatten)]
    pub source: Source,
    /// Further files or folders of the same driver
    pub more: Vec<PathBuf>,
    /// A known sensor whose exposure, gain and flips are written in the same way
    #[arg(long, value_name = "SENSOR", value_parser = known::find)]
    pub like: Option<Known>,
    /// The sensor's name; by default that of --like, or else the file's
    #[arg(long)]
    pub name: Option<String>,
}
