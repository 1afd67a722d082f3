// SPDX-License-Identifier: GPL-2.0

//! What some receivers' drivers demand, and their graphs do not show.

use crate::v4l2::graph::Entity;

/// rp1-cfe holds a stream back until every node with an enabled link has been started.
pub fn waits_for_other_nodes(node: &Entity) -> bool {
    node.name.starts_with("rp1-cfe")
}

/// rkcif accepts routes for four streams, but sets every node to virtual channel 0.
pub fn ignores_channels(subdev: &Entity) -> bool {
    subdev.name.starts_with("rkcif-mipi")
}

/// The blocks of Rockchip's own kernel pass each question about a pad on to their source, which
/// then answers about its own pad of that number, or not at all.
pub fn has_no_formats(subdev: &Entity) -> bool {
    ["rockchip-csi2-dphy", "rockchip-mipi-csi2"]
        .iter()
        .any(|name| subdev.name.starts_with(name))
}

/// The self path of rkisp1 takes no raw frames, and no large ones.
pub fn is_for_previews(node: &Entity) -> bool {
    node.name == "rkisp1_selfpath"
}

/// Returns the group of one of R-Car's nodes.
///
/// Such a node captures whichever channel it is linked to, but the four of a group must all
/// be linked to one CSI-2 receiver.
pub fn vin_group(node: &Entity) -> Option<u32> {
    let number = node.name.strip_prefix("VIN")?.strip_suffix(" output")?;
    Some(number.parse::<u32>().ok()? / 4)
}
