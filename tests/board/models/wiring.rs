// SPDX-License-Identifier: GPL-2.0

//! How the lanes of a CSI-2 link are laid out on the circuit board.

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::cells_of;

const LANES: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Wiring {
    /// For each lane of the protocol, the chip's physical lane and whether its wires are swapped.
    lanes: [Option<(usize, bool)>; LANES],
    clock_inverted: bool,
}

impl Wiring {
    pub(crate) const STRAIGHT: Self = Self {
        lanes: [
            Some((0, false)),
            Some((1, false)),
            Some((2, false)),
            Some((3, false)),
        ],
        clock_inverted: false,
    };

    /// Reads `data-lanes` and `lane-polarities`, which mean what they do on an endpoint.
    pub(crate) fn new(node: &FwNode) -> Result<Self> {
        let order = cells_of(node, c"data-lanes")?;
        let order: &[u32] = if order.is_empty() {
            &[1, 2, 3, 4]
        } else {
            &order
        };
        let polarities = cells_of(node, c"lane-polarities")?;
        let inverted = |index: usize| polarities.get(index).is_some_and(|&cell| cell != 0);

        let mut lanes = [None; LANES];
        for (lane, &number) in order.iter().enumerate() {
            if lane >= LANES || !(1..=LANES).contains(&(number as usize)) {
                return Err(ERANGE);
            }
            lanes[lane] = Some((number as usize - 1, inverted(1 + lane)));
        }
        Ok(Self {
            lanes,
            clock_inverted: inverted(0),
        })
    }

    pub(crate) fn clock_inverted(&self) -> bool {
        self.clock_inverted
    }

    /// Whether `count` data lanes get through. For each physical lane, `map` has two bits with the
    /// protocol's lane, `inverted` has one bit, and so has `powered`.
    pub(crate) fn carries(&self, count: u8, map: u8, inverted: u8, powered: u8) -> bool {
        (0..count).zip(self.lanes).all(|(lane, wires)| {
            wires.is_some_and(|(physical, swapped)| {
                map >> (2 * physical) & 3 == lane
                    && (inverted >> physical & 1 != 0) == swapped
                    && powered >> physical & 1 != 0
            })
        })
    }
}
