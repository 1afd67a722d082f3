// SPDX-License-Identifier: GPL-2.0

//! Camera drivers on the ctl_sen callback table.
//!
//! Each chip implements [`sen_core::Driver`]. The core gives it a V4L2 subdevice and a channel in
//! `/proc/ctl_sen`. `docs/contributing/architecture.md` has the overview.

#![deny(unsafe_code)]
// A panic is a `BUG()`, so nothing that can panic is allowed.
#![deny(
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used
)]

#[cfg_attr(
    lacks_a_driver,
    allow(
        dead_code,
        unused_imports,
        reason = "a driver that is left out uses it"
    )
)]
mod linux;
#[allow(
    dead_code,
    unreachable_pub,
    unused_imports,
    reason = "senctl exports it, and uses the rest"
)]
mod portable;
#[cfg_attr(
    lacks_a_driver,
    allow(
        dead_code,
        unused_imports,
        reason = "a driver that is left out uses it"
    )
)]
mod sen_core;

#[cfg(any(CONFIG_CTL_SEN_DESCRIBED, CONFIG_CTL_SEN_SCRIPTED))]
mod described;
#[cfg(CONFIG_CTL_SEN_MAX96712)]
mod gmsl;
#[cfg(CONFIG_CTL_SEN_IMX317)]
mod imx317;
#[cfg(CONFIG_CTL_SEN_KUNIT_TEST)]
mod kunit;
#[cfg(CONFIG_CTL_SEN_LT7911UXE)]
mod lt7911uxe;
#[cfg(CONFIG_CTL_SEN_MAX96712)]
mod max96712;
#[cfg(CONFIG_CTL_SEN_OS05A10)]
mod os05a10;

use kernel::prelude::*;
use linux::div_u64;
use sen_core::register_chip;

module! {
    type: CtlSen,
    name: "ctl_sen",
    description: "Camera drivers on the ctl_sen callback table",
    license: "GPL",
    imports_ns: ["I2C_ATR"],
}

struct CtlSen {
    _core: sen_core::Running,
}

impl kernel::Module for CtlSen {
    fn init(module: &'static ThisModule) -> Result<Self> {
        let mut core = sen_core::Running::start(module)?;

        #[cfg(CONFIG_CTL_SEN_OS05A10)]
        register_chip!(
            core,
            c"os05a10",
            [c"ovti,os05a10"],
            os05a10::Os05a10,
            sen_core::camera::Camera
        );
        #[cfg(CONFIG_CTL_SEN_IMX317)]
        register_chip!(
            core,
            c"imx317",
            [c"sony,imx317"],
            imx317::Imx317,
            sen_core::camera::Camera
        );
        #[cfg(CONFIG_CTL_SEN_KUNIT_TEST)]
        register_chip!(
            core,
            c"kunit",
            [c"ctl-sen,kunit"],
            kunit::TestChip,
            sen_core::camera::Camera
        );
        #[cfg(CONFIG_CTL_SEN_SCRIPTED)]
        register_chip!(
            core,
            described::SCRIPTED,
            [c"ctl-sen,scripted"],
            described::Described,
            sen_core::camera::Camera
        );
        #[cfg(CONFIG_CTL_SEN_LT7911UXE)]
        register_chip!(
            core,
            c"lt7911uxe",
            [c"lontium,lt7911uxe"],
            lt7911uxe::Lt7911uxe,
            lt7911uxe::Bridge
        );
        #[cfg(CONFIG_CTL_SEN_DESCRIBED)]
        register_chip!(
            core,
            c"described",
            [c"ctl-sen,described"],
            described::Described,
            sen_core::camera::Camera
        );
        // The deserializer registers last, so that the cameras on its buses find their drivers at
        // once.
        #[cfg(CONFIG_CTL_SEN_MAX96712)]
        {
            gmsl::register_serializers(&mut core);
            register_chip!(
                core,
                c"max96712",
                [
                    c"maxim,max96712",
                    c"maxim,max96722",
                    c"maxim,max96724",
                    c"maxim,max96724f",
                    c"maxim,max96724r"
                ],
                max96712::Max96712,
                max96712::Deserializer
            );
        }

        core.report_idle_presets();
        Ok(Self { _core: core })
    }
}
