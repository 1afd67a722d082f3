// SPDX-License-Identifier: GPL-2.0

//! What running a driver has shown, in the terms of `docs/descriptions.md`.

use std::collections::{BTreeMap, BTreeSet};

use portable::{gain::Law, register::Reg};

use crate::{
    draft_row::DraftRow,
    registers::{Byte, Key},
    remark::Remark,
};

/// A value, with what the user should know about it.
#[derive(Clone, PartialEq)]
pub enum Finding<T> {
    Stated(T),
    /// With where it comes from.
    Estimate(T, String),
    /// With the reason.
    Unknown(String),
}

impl<T> Default for Finding<T> {
    fn default() -> Self {
        Self::Unknown("the driver does not give it".into())
    }
}

impl<T> Finding<T> {
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Stated(value) | Self::Estimate(value, _) => Some(value),
            Self::Unknown(_) => None,
        }
    }

    pub fn map<U>(self, f: impl FnOnce(T) -> U) -> Finding<U> {
        match self {
            Self::Stated(value) => Finding::Stated(f(value)),
            Self::Estimate(value, remark) => Finding::Estimate(f(value), remark),
            Self::Unknown(why) => Finding::Unknown(why),
        }
    }

    /// Takes an estimate in place of a value that is not known.
    pub fn or(self, estimate: Option<T>, remark: &str) -> Self {
        match (self, estimate) {
            (Self::Unknown(_), Some(value)) => Self::Estimate(value, remark.into()),
            (this, _) => this,
        }
    }
}

pub struct ChipId {
    pub reg: Reg,
    pub mask: u32,
    pub values: Vec<u32>,
    /// The rows before and after reading it.
    pub around: [Vec<DraftRow>; 2],
}

/// Registers that hold `(number + offset) << shift`.
#[derive(Clone, Copy, PartialEq)]
pub struct FittedField {
    pub page: u8,
    pub reg: Reg,
    pub offset: i32,
    pub shift: u32,
}

#[derive(Clone, Copy)]
pub struct FittedLine {
    pub field: FittedField,
    /// The pixels that the field counts as one, and those of the longest line.
    pub unit: u32,
    pub longest: u32,
}

pub enum GainCoding {
    /// With the highest code.
    Field(FittedField, u32),
    /// The registers, and for each code their values.
    Table(Vec<Key>, Vec<(u32, Vec<u32>)>),
}

pub struct FittedGain {
    pub law: Finding<Law>,
    pub coding: GainCoding,
}

#[derive(Clone, PartialEq)]
pub struct FittedFlip {
    pub reg: Reg,
    pub mask: u32,
    pub is_inverted: bool,
    pub moves_order: Finding<bool>,
    pub around: [Vec<DraftRow>; 2],
}

#[derive(Default)]
pub struct Controls {
    /// With the longest frame.
    pub frame_length: Option<(FittedField, u32)>,
    /// With whether it counts from the frame's end.
    pub exposure: Option<(FittedField, bool)>,
    pub line_length: Option<FittedLine>,
    /// The lines in a step of the frame length and of the exposure, if the driver has such steps.
    pub steps: [Option<u32>; 2],
    /// The rows that switch the strobe output off, and on.
    pub strobe: Option<[Vec<DraftRow>; 2]>,
    /// The analogue and the digital one.
    pub gains: [Option<FittedGain>; 2],
    /// The horizontal and the vertical one.
    pub flips: [Option<FittedFlip>; 2],
    pub patterns: Vec<(String, Vec<DraftRow>)>,
    /// The rows before and after an update.
    pub settings: [Vec<DraftRow>; 2],
    pub hold: [Vec<DraftRow>; 2],
    /// The registers of the fields and of the tables of gains.
    pub(super) owned: BTreeSet<Key>,
    /// The registers that any control but the patterns changes, whether or not a field explains
    /// them.
    pub(super) varying: BTreeSet<Key>,
}

/// Settings that were not used for fitting, and the registers that the driver leaves for them.
pub struct Trial {
    pub line_length: u32,
    pub frame_length: u32,
    pub exposure: u32,
    pub gains: [u32; 2],
    pub flips: [bool; 2],
    pub registers: BTreeMap<Key, Byte>,
}

/// Rows of a mode, with the name of the driver's table if they are one.
pub type NamedRows = (Option<String>, Vec<DraftRow>);

#[derive(Default)]
pub struct DriverMode {
    pub size: [u32; 2],
    /// Such as `RGGB10`.
    pub format: Finding<String>,
    pub lanes: Finding<u32>,
    pub link_hz: Finding<u32>,
    pub clock_hz: Finding<u32>,
    pub frame_length: Finding<u32>,
    pub min_frame_length: Option<u32>,
    /// The pixel rate and the line length, which make `fps` needless.
    pub line: Option<[u32; 2]>,
    pub fps: Finding<f64>,
    pub crop: Option<[u32; 4]>,
    pub active: Option<[u32; 4]>,
    pub line_step: u32,
    pub exposure_min: u32,
    pub exposure_margin: Finding<u32>,
    pub setup: Vec<NamedRows>,
    pub start: Vec<DraftRow>,
    /// For each direction, the further rows when it is off and when it is on.
    pub flip_rows: [[Vec<DraftRow>; 2]; 2],
    pub trials: Vec<Trial>,
}

pub struct Driver {
    pub family: &'static str,
    pub address: Option<u8>,
    /// The bytes of a register's address and of its value.
    pub widths: [usize; 2],
    pub has_bursts: bool,
    pub supplies: Vec<String>,
    /// How long the driver waits before it first speaks to the chip.
    pub stable_us: u32,
    pub array: Option<[u32; 2]>,
    /// Those of exposure and of gain, in frames.
    pub delays: [Option<u32>; 2],
    pub id: Option<ChipId>,
    pub stop: Finding<Vec<DraftRow>>,
    pub controls: Controls,
    pub modes: Vec<DriverMode>,
    pub warnings: Vec<Remark>,
}
