// SPDX-License-Identifier: GPL-2.0

//! The options of the commands that follow a script through a GMSL2 system.

use crate::report;
use vendor_files::Source;

#[derive(clap::Args)]
pub struct Input {
    #[command(flatten)]
    pub source: Source,
    /// The MAX96712's 8-bit address, if it is none of 0x52, 0x92, 0x96 and 0xd6
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    pub deserializer: Option<u8>,
    /// The sensor's 8-bit address, if there are several, or it is taken for another chip
    #[arg(long, value_name = "ADDRESS", value_parser = device)]
    pub sensor: Option<u8>,
}

/// Parses an address as a script has it, and returns its 7 bits.
fn device(word: &str) -> Result<u8, &'static str> {
    let address: u8 = report::number(word)?;
    (address % 2 == 0)
        .then_some(address >> 1)
        .ok_or("an 8-bit address is even")
}
