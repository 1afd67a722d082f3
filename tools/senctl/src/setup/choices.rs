// SPDX-License-Identifier: GPL-2.0

//! The file that chooses the cameras' modes and pixel formats.

use std::{collections::BTreeMap, path::Path};

use serde::{de::Error, Deserialize, Deserializer};

use crate::{
    pixels::Fourcc,
    report::{Remark, TextFile},
};

pub const FILE: &str = "/etc/senctl/cameras.toml";
const VERSION: u32 = 1;
const MAX_SIZE: usize = 64 << 10;

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub mode: Option<u32>,
    #[serde(default, deserialize_with = "fourcc")]
    pub pixel_format: Option<Fourcc>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Choices {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    camera: BTreeMap<String, Choice>,
}

/// Reads a code, whose last spaces may be left out.
fn fourcc<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Fourcc>, D::Error> {
    let code = format!("{:4}", String::deserialize(from)?);
    code.parse().map(Some).map_err(D::Error::custom)
}

/// Returns the choice for each name in the file.
pub fn load(path: &Path) -> Result<BTreeMap<String, Choice>, Remark> {
    let file = TextFile::from(path);
    let text = file.read(MAX_SIZE)?.text;
    let explain = |error: toml::de::Error| {
        let before = text.bytes().take(error.span().map_or(0, |it| it.start));
        let line = 1 + before.filter(|&it| it == b'\n').count();
        file.remark(
            line as u32,
            error.message().trim().replace(char::is_control, "?"),
        )
    };
    match toml::from_str(&text).map_err(explain)? {
        Versioned { version: VERSION } => {
            Ok(toml::from_str::<Choices>(&text).map_err(explain)?.camera)
        }
        Versioned { version } => Err(file.remark(
            0,
            format!("version {version} is unknown: this senctl reads version {VERSION}"),
        )),
    }
}
