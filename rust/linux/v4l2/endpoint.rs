// SPDX-License-Identifier: GPL-2.0

//! CSI-2 endpoints, as firmware describes them.

use crate::linux::{bindings, device};
use core::{mem, slice};
use kernel::{device::property::FwNode, error::to_result, prelude::*};

const CPHY: bindings::v4l2_mbus_type = bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_CPHY;

/// The value of `bus-type` for C-PHY, from the binding `video-interfaces.yaml`.
const BUS_TYPE_CPHY: u32 = 1;

/// The wiring of one MIPI CSI-2 link.
pub(crate) struct Endpoint {
    bus_type: bindings::v4l2_mbus_type,
    bus: bindings::v4l2_mbus_config_mipi_csi2,
    link_frequencies: KVec<u64>,
}

impl Endpoint {
    /// Parses the first endpoint of `node`'s port `port`. It is D-PHY unless it says C-PHY.
    ///
    /// `ENOENT` means that there is none, and `ENXIO` that it is another kind of bus.
    pub(crate) fn parse(node: &FwNode, port: u32) -> Result<Self> {
        let node = device::endpoint(node, port).ok_or(ENOENT)?;
        // SAFETY: The structure is integers and a pointer, and must start as zeros.
        let mut raw: bindings::v4l2_fwnode_endpoint = unsafe { mem::zeroed() };
        raw.bus_type = match node.property_read(c"bus-type").optional() {
            Some(BUS_TYPE_CPHY) => CPHY,
            _ => bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_DPHY,
        };
        // SAFETY: The node is referenced.
        to_result(unsafe {
            bindings::v4l2_fwnode_endpoint_alloc_parse(device::raw_node(&node), &mut raw)
        })?;

        let mut link_frequencies = KVec::new();
        let copied = match raw.nr_of_link_frequencies as usize {
            0 => Ok(()),
            count => {
                // SAFETY: The parser allocated and filled this many.
                let parsed = unsafe { slice::from_raw_parts(raw.link_frequencies, count) };
                link_frequencies.extend_from_slice(parsed, GFP_KERNEL)
            }
        };
        // SAFETY: Parsing succeeded, and the array is not used again.
        unsafe { bindings::v4l2_fwnode_endpoint_free(&mut raw) };
        copied?;

        Ok(Self {
            bus_type: raw.bus_type,
            bus: raw.bus.mipi_csi2,
            link_frequencies,
        })
    }

    /// Returns the number of data lanes.
    pub(crate) fn lanes(&self) -> u8 {
        self.bus.num_data_lanes
    }

    /// Tells whether the lanes are C-PHY trios.
    pub(crate) fn is_cphy(&self) -> bool {
        self.bus_type == CPHY
    }

    /// Returns, for each lane of data in turn, its number on the chip from 1, and
    /// whether it is inverted.
    pub(crate) fn data_lanes(&self) -> impl Iterator<Item = (u8, bool)> {
        let inverted = self.bus.lane_polarities.into_iter().skip(1);
        (self.bus.data_lanes.into_iter().zip(inverted)).take(self.lanes().into())
    }

    /// Tells whether the clock lane is inverted.
    pub(crate) fn clock_inverted(&self) -> bool {
        self.bus.lane_polarities[0]
    }

    /// Tells whether the data lanes are in order and no lane is inverted.
    pub(crate) fn is_straight(&self) -> bool {
        !self.clock_inverted()
            && self
                .data_lanes()
                .eq((1..=self.lanes()).map(|lane| (lane, false)))
    }

    /// Tells whether the clock lane keeps running between packets.
    pub(crate) fn continuous_clock(&self) -> bool {
        self.bus.flags & bindings::ctl_sen_V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK == 0
    }

    /// Returns the link frequencies that the board allows, in hertz.
    pub(crate) fn link_frequencies(&self) -> &[u64] {
        &self.link_frequencies
    }

    pub(super) fn describe(&self, config: &mut bindings::v4l2_mbus_config, link_hz: u64) {
        config.type_ = self.bus_type;
        // SAFETY: The configuration is valid.
        unsafe { bindings::ctl_sen_mbus_config_set_link_freq(config, link_hz) };
        config.bus.mipi_csi2 = self.bus;
    }
}
