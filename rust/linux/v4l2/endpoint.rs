// SPDX-License-Identifier: GPL-2.0

//! CSI-2 endpoints, as firmware describes them.

use crate::linux::{bindings, device};
use core::{mem, slice};
use kernel::{device::Device, error::to_result, prelude::*};

/// The wiring of one MIPI CSI-2 link.
pub(crate) struct Endpoint {
    bus_type: bindings::v4l2_mbus_type,
    bus: bindings::v4l2_mbus_config_mipi_csi2,
    link_frequencies: KVec<u64>,
}

impl Endpoint {
    /// Parses the first endpoint of `port` as D-PHY, whether or not it leads anywhere.
    ///
    /// `ENOENT` means that there is none, and `ENXIO` that it is another kind of bus.
    pub(crate) fn dphy(dev: &Device, port: u32) -> Result<Self> {
        // SAFETY: The structure is integers and a pointer, and must start as zeros.
        let mut raw: bindings::v4l2_fwnode_endpoint = unsafe { mem::zeroed() };
        raw.bus_type = bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_DPHY;

        // SAFETY: The device is valid. The look-up accepts a null node and returns
        // null or a counted reference, which is given back after parsing.
        to_result(unsafe {
            let node = bindings::fwnode_graph_get_endpoint_by_id(
                bindings::__dev_fwnode(device::as_raw(dev)),
                port,
                0,
                bindings::ctl_sen_FWNODE_GRAPH_DEVICE_DISABLED as c_ulong,
            );
            if node.is_null() {
                return Err(ENOENT);
            }
            let status = bindings::v4l2_fwnode_endpoint_alloc_parse(node, &mut raw);
            bindings::ctl_sen_fwnode_handle_put(node);
            status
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

    /// Tells whether the data lanes are in order and no lane is inverted.
    pub(crate) fn is_straight(&self) -> bool {
        let mut lanes = self.bus.data_lanes.iter().take(self.lanes().into());
        (1..).zip(&mut lanes).all(|(want, &lane)| lane == want)
            && !self.bus.lane_polarities.contains(&true)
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
        config.link_freq = link_hz;
        config.bus.mipi_csi2 = self.bus;
    }
}
