// SPDX-License-Identifier: GPL-2.0

//! The controls that a sensor may have beside those of every sensor.

/// The most such controls of one sensor.
pub const MAX_CONTROLS: usize = 8;

/// What a control is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Something that only the sensor's description knows.
    Own,
    /// A menu with the items of [`SYNC_MODES`].
    Sync,
    /// A menu that switches the strobe output off and on.
    Strobe,
}

/// What starts a sensor's frames, as the device tree and the status name it.
pub const SYNC_MODES: [&core::ffi::CStr; 4] = [c"free-running", c"leader", c"follower", c"trigger"];

/// Tells whether the frames of the item `sync_mode` of [`SYNC_MODES`] wait for a pulse.
pub fn is_triggered(sync_mode: u32) -> bool {
    sync_mode >= 2
}
