// SPDX-License-Identifier: GPL-2.0

//! What differs between the quad deserializers.

use super::registers::{CLOCK_VOLTAGE, NO_TUNNEL_DETECTION, RAISED_VOLTAGE};
use crate::{
    gmsl::{tree::is_compatible, Rates},
    portable::field::Field,
};
use kernel::{device::property::FwNode, prelude::*};

/// Parts with one register map. Any of them is accepted under the name of another.
pub(super) struct Family {
    pub(super) ids: &'static [u32],
    /// The family has the core regulator, the stream selectors, and the two tuning registers.
    pub(super) tuned: bool,
    /// The family has tunnel mode, default controllers, and pipes that take any stream.
    pub(super) tunnels: bool,
    /// A setting that the set-up makes, and that nothing else changes.
    pub(super) witness: (Field, u32),
}

const MAX96712: Family = Family {
    ids: &[0xa0, 0xa1],
    tuned: true,
    tunnels: false,
    witness: (CLOCK_VOLTAGE, RAISED_VOLTAGE),
};

const MAX96724: Family = Family {
    ids: &[0xa2, 0xa3, 0xa4],
    tuned: false,
    tunnels: true,
    witness: (NO_TUNNEL_DETECTION.of(0), 1),
};

pub(super) struct Part {
    compatible: &'static CStr,
    pub(super) family: &'static Family,
    pub(super) id: u32,
    pub(super) rates: Rates,
}

const fn part(compatible: &'static CStr, family: &'static Family, id: u32, rates: Rates) -> Part {
    Part {
        compatible,
        family,
        id,
        rates,
    }
}

/// Upstream's binding lists a slower part after a faster one, so the first match counts.
static PARTS: [Part; 5] = [
    part(c"maxim,max96724", &MAX96724, 0xa2, Rates::Either),
    part(c"maxim,max96724f", &MAX96724, 0xa3, Rates::Only(3)),
    part(c"maxim,max96724r", &MAX96724, 0xa4, Rates::Only(3)),
    part(c"maxim,max96722", &MAX96712, 0xa1, Rates::Either),
    part(c"maxim,max96712", &MAX96712, 0xa0, Rates::Either),
];

/// Returns the part that `node` names.
pub(super) fn of(node: &FwNode) -> Result<&'static Part> {
    let named = PARTS.iter().find(|it| is_compatible(node, it.compatible));
    named.ok_or(ENODEV)
}
