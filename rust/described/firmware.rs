// SPDX-License-Identifier: GPL-2.0

//! Loading the firmware file of a `ctl-sen,described` node.

use super::rows::Loaded;
use crate::{
    linux::device::strings,
    portable::description::{CheckedFile, ChipRecord, DescriptionFault},
    sen_core::Cause,
};
use kernel::{device::Device, firmware::Firmware, prelude::*};

/// Requests the firmware file `name`, and logs a failure.
pub(super) fn request(dev: &Device, name: &CStr) -> Result<Firmware> {
    Firmware::request_nowarn(name, dev).map_err(|error| {
        Cause::Firmware.fail(dev, error, fmt!("cannot load the firmware file {name}"))
    })
}

/// Returns the record of a valid file, and notes the `first` fault of any other.
#[inline(never)] // Keeps the large record out of its callers' stack frames.
fn check(data: &[u8], first: &mut Option<DescriptionFault>) -> Result<KBox<ChipRecord>> {
    let checked = CheckedFile::check(data, &mut |fault| *first = first.or(Some(fault)));
    let chip = &checked.as_ref().ok_or(EINVAL)?.chip;
    Ok(KBox::new_uninit(GFP_KERNEL)?.write(*chip))
}

/// Loads the file that the node names, and logs its first fault.
pub(super) fn load(dev: &Device) -> Result<Loaded> {
    let names = (dev.fwnode()).and_then(|node| strings(node, c"firmware-name"));
    let [name] = names
        .ok_or_else(|| Cause::DeviceTree.fail(dev, EINVAL, fmt!("firmware-name takes one file")))?;
    let (firmware, mut first) = (request(dev, name)?, None);
    let chip = check(firmware.data(), &mut first);
    if let Some(fault) = first {
        return Err(Cause::Firmware.fail(
            dev,
            EINVAL,
            fmt!("the firmware file {name}: {}", format_args!("{fault}")),
        ));
    }
    let mut file = KVVec::new();
    file.extend_from_slice(firmware.data(), GFP_KERNEL)?;
    Ok(Loaded { file, chip: chip? })
}
