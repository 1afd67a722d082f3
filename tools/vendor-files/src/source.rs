// SPDX-License-Identifier: GPL-2.0

//! The options that name a file and fill its gaps.

use std::path::PathBuf;

use super::table::{seven_bit, ByteOrder, Widths};
use crate::text::TextFile;

/// A file, and what it does not say.
#[derive(Clone, clap::Args)]
pub struct Source {
    #[command(flatten)]
    pub file: TextFile,
    /// The table, preset or function to read; give several to run them in turn
    #[arg(long, value_name = "NAME")]
    pub(super) table: Vec<String>,
    /// The 7-bit address, as in a device tree's reg, for rows that name no device
    #[arg(long, value_parser = address)]
    pub address: Option<u8>,
    /// The bits of a register's address and of its value, such as 16,8
    #[arg(long, value_name = "BITS,BITS")]
    pub widths: Option<Widths>,
    /// Which half comes first, where a Novatek table has a value in two
    #[arg(long, value_enum)]
    pub(super) byte_order: Option<ByteOrder>,
    /// A folder with headers that a C file includes
    #[arg(short = 'I', value_name = "FOLDER")]
    pub(super) include: Vec<PathBuf>,
    /// A macro for a C file
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    pub(super) define: Vec<String>,
    /// What counts if neither the file nor the user says.
    #[arg(skip)]
    pub usual_address: Option<u8>,
    #[arg(skip)]
    pub usual_widths: Widths,
}

/// Parses an option that is a number, in the bases that C has.
pub fn number<T: TryFrom<u32>>(word: &str) -> Result<T, &'static str> {
    let value = portable::text::number(word).ok_or("not a number")?;
    value.try_into().map_err(|_| "too large")
}

fn address(word: &str) -> Result<u8, String> {
    seven_bit(number(word)?)
}
