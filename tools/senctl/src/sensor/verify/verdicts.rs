// SPDX-License-Identifier: GPL-2.0

//! What the measurements have shown about each key of a description.

use std::{
    fmt::{self, Display},
    io::{self, IsTerminal, Write},
};

use serde::Serialize;

use super::curve::{Curve, CurvePoint};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Judgement {
    Ok,
    Wrong,
    /// No measurement can show it, or none in this scene.
    Unknown,
}

#[derive(Serialize)]
struct KeyVerdict {
    key: &'static str,
    result: Judgement,
    detail: String,
}

#[derive(Serialize)]
pub struct Verdicts {
    camera: String,
    checks: Vec<KeyVerdict>,
    pub exposure: Vec<CurvePoint>,
    pub gain: Vec<CurvePoint>,
    pub digital_gain: Vec<CurvePoint>,
}

impl Verdicts {
    pub fn new(camera: String) -> Self {
        Self {
            camera,
            checks: Vec::new(),
            exposure: Vec::new(),
            gain: Vec::new(),
            digital_gain: Vec::new(),
        }
    }

    fn add(&mut self, key: &'static str, result: Judgement, detail: String) {
        if io::stderr().is_terminal() {
            let _ = writeln!(io::stderr(), "measured {key}");
        }
        self.checks.push(KeyVerdict {
            key,
            result,
            detail,
        });
    }

    pub fn ok(&mut self, key: &'static str, detail: impl Into<String>) {
        self.add(key, Judgement::Ok, detail.into());
    }

    pub fn wrong(&mut self, key: &'static str, detail: impl Into<String>) {
        self.add(key, Judgement::Wrong, detail.into());
    }

    pub fn unknown(&mut self, key: &'static str, detail: impl Into<String>) {
        self.add(key, Judgement::Unknown, detail.into());
    }

    /// Tells whether a key is wrong, or the scene has kept the measurements from being made.
    pub fn is_faulty(&self) -> bool {
        self.checks
            .iter()
            .any(|it| it.result == Judgement::Wrong || it.key == "scene")
    }
}

impl Display for Verdicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for KeyVerdict {
            key,
            result,
            detail,
        } in &self.checks
        {
            let result = ["ok", "WRONG", "unknown"][*result as usize];
            writeln!(f, "{}: {key}: {result}: {detail}", self.camera)?;
        }
        let curves = [
            ("exposure", &self.exposure),
            ("gain", &self.gain),
            ("digital_gain", &self.digital_gain),
        ];
        let mut curves = curves.into_iter().filter(|it| !it.1.is_empty());
        curves.try_for_each(|(name, points)| Curve(name, points).fmt(f))
    }
}
