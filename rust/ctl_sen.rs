// SPDX-License-Identifier: GPL-2.0

//! Camera drivers on the ctl_sen callback table.

use kernel::prelude::*;

module! {
    type: CtlSen,
    name: "ctl_sen",
    description: "Camera drivers on the ctl_sen callback table",
    license: "GPL",
}

struct CtlSen;

impl kernel::Module for CtlSen {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        Ok(Self)
    }
}
