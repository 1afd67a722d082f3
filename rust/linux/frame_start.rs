// SPDX-License-Identifier: GPL-2.0

//! The Rust end of `ctl_sen_frame_start()`, which receivers call.

use super::{
    irq::IrqHandler,
    table::{AddressTable, TableEntry},
    v4l2::Subdev,
};
use kernel::{prelude::*, sync::Arc};

static LISTENERS: AddressTable<Arc<dyn IrqHandler>> = AddressTable::new();

/// Passes the frame starts of one subdevice to a handler, until it is dropped.
pub(crate) struct Listener {
    _entry: TableEntry<Arc<dyn IrqHandler>>,
}

impl Listener {
    /// Starts to listen.
    pub(crate) fn new<T>(subdev: &Subdev<T>, handler: Arc<dyn IrqHandler>) -> Result<Self> {
        let _entry = LISTENERS.insert(subdev.address(), handler)?;
        Ok(Self { _entry })
    }
}

#[no_mangle]
extern "C" fn ctl_sen_rust_frame_start(sensor: *const c_void) {
    LISTENERS.with(sensor.addr(), |handler| handler.handle());
}
