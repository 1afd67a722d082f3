// SPDX-License-Identifier: GPL-2.0

//! Reading the device tree of GMSL2 parts, and the lane wiring that they all encode alike.

use crate::linux::v4l2::Endpoint;
use crate::sen_core::Cause;
use core::fmt::Arguments;
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
};

/// A device whose mistakes in the device tree are to be logged.
#[derive(Clone, Copy)]
pub(crate) struct NodeReader<'a>(pub(crate) &'a Device);

impl NodeReader<'_> {
    pub(crate) fn refuse(self, node: &FwNode, why: Arguments<'_>) -> Error {
        Cause::DeviceTree.fail(self.0, EINVAL, fmt!("{}: {why}", node))
    }

    /// Reads an optional number from 0 to `max`.
    pub(crate) fn number(self, node: &FwNode, name: &CStr, max: u32) -> Result<Option<u8>> {
        if !node.property_present(name) {
            return Ok(None);
        }
        let value = node
            .property_read::<u32>(name)
            .optional()
            .filter(|&value| value <= max);
        let value = value.and_then(|value| value.try_into().ok());
        value
            .map(Some)
            .ok_or_else(|| self.refuse(node, fmt!("{name} is a number up to {max}")))
    }

    /// Reads the CSI-2 endpoint of `port`, whose lanes must be different ones of `width`.
    pub(crate) fn csi2(self, node: &FwNode, port: u32, width: u8) -> Result<Endpoint> {
        let endpoint = Endpoint::parse(node, port)
            .map_err(|_| self.refuse(node, fmt!("port {port} needs a CSI-2 endpoint")))?;
        let width = if endpoint.is_cphy() {
            width.min(3)
        } else {
            width
        };
        let used = (1..=width).filter(|&n| endpoint.data_lanes().any(|(lane, _)| lane == n));
        if endpoint.lanes() == 0 || used.count() != endpoint.lanes().into() {
            return Err(self.refuse(node, fmt!("port {port} has the data lanes 1 to {width}")));
        }
        Ok(endpoint)
    }
}

/// Tells whether `compatible` is among those of `node`.
pub(crate) fn is_compatible(node: &FwNode, compatible: &CStr) -> bool {
    (node.property_match_string(c"compatible", compatible)).is_ok()
}

/// Returns the I2C address of the device that `node` is.
pub(crate) fn address(node: &FwNode) -> Option<u16> {
    let reg = node.property_read::<u32>(c"reg").optional()?;
    reg.try_into().ok()
}

/// Returns a lane map: for each of `width` lanes of a chip, two bits that say which
/// lane of data it carries. Lanes that carry none get the numbers that are left.
pub(crate) fn lane_map(endpoint: &Endpoint, width: u8) -> u32 {
    let mut spare = u32::from(endpoint.lanes())..4;
    (1..=width)
        .zip([0, 2, 4, 6])
        .fold(0, |map, (physical, shift)| {
            let data = endpoint.data_lanes().position(|(lane, _)| lane == physical);
            map | data.map(|n| n as u32).or_else(|| spare.next()).unwrap_or(0) << shift
        })
}

/// Returns the bits that invert lanes: those of `bits` for the chip's lanes 1 to 4.
pub(crate) fn inversions(endpoint: &Endpoint, bits: [u32; 4]) -> u32 {
    let inverted = |physical| endpoint.data_lanes().any(|lane| lane == (physical, true));
    (1..=4)
        .zip(bits)
        .filter(|&(lane, _)| inverted(lane))
        .fold(0, |all, (_, bit)| all | bit)
}
