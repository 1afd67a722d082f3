// SPDX-License-Identifier: GPL-2.0

//! The class by which libcamera turns a gain into a sensor's code, and back.

use std::fmt::{self, Display};

use anyhow::{Context, Result};
use serde::Serialize;
use vendor_files::driver::laws;

use super::compile::Compiled;
use crate::portable::gain::{Law, Stage};

#[derive(Serialize)]
pub struct Helper {
    source: String,
}

/// Returns the statement that sets the law. The constants of libcamera's fractions have 16 bits.
fn law(stage: &Stage<Vec<u32>>) -> Option<String> {
    Some(match stage.law {
        Law::Linear(n) => format!(
            "AnalogueGainLinear{{ 1, 0, 0, {} }}",
            i16::try_from(n).ok()?
        ),
        Law::Reciprocal(n) => format!(
            "AnalogueGainLinear{{ 0, {0}, -1, {0} }}",
            i16::try_from(n).ok()?
        ),
        Law::Decibels(n) => format!(
            "AnalogueGainExp{{ 1.0, expGainDb({:?}) }}",
            f64::from(n) / 100.0
        ),
    })
}

impl Helper {
    pub fn of(compiled: &Compiled) -> Result<Self> {
        let (name, [stage, _]) = (compiled.chip.name, compiled.stages());
        if laws::published(name.as_str()).is_some() {
            return Ok(Self {
                source: format!("// None is needed: libcamera 0.7 has a helper for \"{name}\".\n"),
            });
        }
        let law = law(&stage.context("libcamera needs a [gain]")?);
        let law = law.context("libcamera takes a gain's unit only up to 32767")?;

        let mut class = name.as_str().replace('-', "_");
        class[..1].make_ascii_uppercase();
        let class = format!("CameraSensorHelper{class}");
        let black = compiled
            .black_level
            .map(|level| format!("\t\tblackLevel_ = {level};\n"));
        let black = black.unwrap_or_default();
        let source = format!(
            "class {class} : public CameraSensorHelper\n{{\npublic:\n\t{class}()\n\t{{\n{black}\t\tgain_ = {law};\n\t}}\n}};\n\
             REGISTER_CAMERA_SENSOR_HELPER(\"{name}\", {class})\n"
        );
        Ok(Self { source })
    }
}

impl Display for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}
