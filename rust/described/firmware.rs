// SPDX-License-Identifier: GPL-2.0

//! Loading the firmware file of a `ctl-sen,described` node.

use super::rows::Loaded;
use crate::{
    linux::device::strings,
    portable::description::{CheckedFile, DescriptionFault},
    sen_core::Cause,
};
use kernel::{device::Device, firmware::Firmware, prelude::*};

/// Requests the firmware file `name`, and logs a failure.
pub(super) fn request(dev: &Device, name: &CStr) -> Result<Firmware> {
    Firmware::request_nowarn(name, dev).map_err(|error| {
        Cause::Firmware.fail(dev, error, fmt!("cannot load the firmware file {name}"))
    })
}

/// Loads the file that the node names, and logs its first fault.
#[inline(never)] // Keeps the large description out of the probe's stack frame.
pub(super) fn load(dev: &Device) -> Result<Loaded> {
    let names = (dev.fwnode()).and_then(|node| strings(node, c"firmware-name"));
    let [name] = names
        .ok_or_else(|| Cause::DeviceTree.fail(dev, EINVAL, fmt!("firmware-name takes one file")))?;
    let (firmware, mut first) = (request(dev, name)?, None);
    let checked = CheckedFile::check(firmware.data(), &mut |fault: DescriptionFault| {
        first = first.or(Some(fault))
    });
    if let Some(fault) = first {
        return Err(Cause::Firmware.fail(
            dev,
            EINVAL,
            fmt!("the firmware file {name}: {}", format_args!("{fault}")),
        ));
    }
    let mut file = KVVec::new();
    file.extend_from_slice(firmware.data(), GFP_KERNEL)?;
    let chip = KBox::new(checked.ok_or(EINVAL)?.chip, GFP_KERNEL)?;
    Ok(Loaded { file, chip })
}
