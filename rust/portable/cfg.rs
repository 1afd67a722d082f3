// SPDX-License-Identifier: GPL-2.0

//! The sensor settings file that `sen_cfg_path` names. `docs/cfg-file.md` describes the format.

mod config;
mod keys;
mod reader;
mod report;

pub use config::{CfgSettings, Config, VendorPin, MAX_SIZE, MAX_WARNINGS};
pub use report::{CfgError, Warning};

use config::IDS;
use reader::CfgReader;
use report::CfgFault;

/// Reads a file, and calls `warn` for each line that may not do what its author meant.
#[inline(never)] // Its stack frame is large, as is that of a caller who keeps the result.
pub fn parse(bytes: &[u8], warn: &mut dyn FnMut(Warning)) -> Result<Config, CfgError> {
    if bytes.len() > MAX_SIZE {
        return Err(CfgError::new(0, CfgFault::TooLarge));
    }

    // [MAP] may come after the keys that it switches off, so a silent pass with every id off goes
    // first. That pass also rejects a file of another kind before it can fill the log.
    let mut config = Config::EMPTY;
    let paths = CfgReader::new(&mut config, [false; IDS], &mut |_| {}).read(bytes)?;
    CfgReader::new(&mut config, paths, warn).read(bytes)?;
    Ok(config)
}
