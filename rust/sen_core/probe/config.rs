// SPDX-License-Identifier: GPL-2.0

//! The cfg file in the kernel: loading it, and what it means for a device.

use crate::{
    linux::{self, i2c::Client},
    portable::cfg::{self, CfgSettings, Config, VendorPin},
    sen_core::Info,
};
use kernel::prelude::*;

/// Reads the file that `sen_cfg_path` names, if any, and logs what is wrong with it.
// The configuration is built on the stack, which must not enlarge a caller's frame.
#[inline(never)]
pub(super) fn load() -> Result<KBox<Config>> {
    let path = linux::cfg_path();
    if path.is_empty() || path.to_bytes().eq_ignore_ascii_case(b"null") {
        return Ok(KBox::new(Config::EMPTY, GFP_KERNEL)?);
    }

    let bytes = linux::file::read(path, cfg::MAX_SIZE).inspect_err(|&error| match error {
        ENOENT => pr_err!("{path}: no such file\n"),
        EFBIG => pr_err!(
            "{path}: the file is larger than {} KiB\n",
            cfg::MAX_SIZE / 1024
        ),
        EINVAL => pr_err!("{path}: the file is empty, or not a regular file\n"),
        _ => pr_err!("{path}: cannot read the file: {error:?}\n"),
    })?;
    // A closure that is bound to a name first would be an `Fn`, which CFI refuses as a `dyn FnMut`.
    let parsed = cfg::parse(&bytes, &mut |warning| {
        pr_warn!("{path}:{}: {}\n", warning.line, format_args!("{warning}"));
    });
    let config = parsed.map_err(|error| {
        match error.line {
            0 => pr_err!("{path}: {}\n", format_args!("{error}")),
            line => pr_err!("{path}:{line}: {}\n", format_args!("{error}")),
        }
        EINVAL
    })?;
    Ok(KBox::new(config, GFP_KERNEL)?)
}

/// Returns the bus and the address that `settings` name.
pub(super) fn place(settings: &CfgSettings) -> Option<(u32, u16)> {
    settings.i2c_id.zip(settings.i2c_addr)
}

/// Returns the keys of `settings` that ask a raw sensor for something.
fn presets(settings: &CfgSettings) -> impl Iterator<Item = &'static str> {
    let keys = [
        ("expt_time", settings.expt_time.is_some()),
        ("gain_ratio", settings.gain_ratio.is_some()),
        ("mirror", settings.mirror == Some(true)),
        ("flip", settings.flip == Some(true)),
    ];
    keys.into_iter().filter_map(|(key, set)| set.then_some(key))
}

/// Logs the presets of an id that no device has.
pub(in crate::sen_core) fn report_idle(id: usize, settings: &CfgSettings) {
    for key in presets(settings) {
        pr_warn!("id_{id}_{key} has reached no sensor: no device has id {id} yet\n");
    }
}

/// Logs the keys of channel `id` that will have no effect on its device.
pub(super) fn report_unused(client: &Client, info: &Info, id: usize, settings: &CfgSettings) {
    let dev = client.device();
    let lines = [
        ("mclk", settings.mclk),
        ("pwdn_pin", settings.pwdn_pin),
        ("rst_pin", settings.rst_pin),
    ];
    for (key, line) in lines {
        if let Some(VendorPin::Number(number)) = line {
            dev_info!(
                dev,
                "id_{id}_{key} = {number:#x} is not applied: the device tree decides\n"
            );
        }
    }

    for key in presets(settings) {
        let possible = info.sensor.as_ref().is_some_and(|sensor| match key {
            "mirror" => sensor.flips.horizontal,
            "flip" => sensor.flips.vertical,
            "expt_time" => sensor.has_exposure,
            _ => sensor.has_gain(),
        });
        if !possible {
            dev_warn!(
                dev,
                "id_{id}_{key} is not applied: the chip cannot do that\n"
            );
        }
    }

    let here = (client.bus_number(), client.address());
    if let Some((bus, address)) = place(settings).filter(|&place| place != here) {
        dev_warn!(
            dev,
            "has id {id}, which the cfg file expects at {bus}-{address:04x}\n"
        );
    }
}
