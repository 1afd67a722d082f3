// SPDX-License-Identifier: GPL-2.0

//! Steps as the rows of a script, in the oldest version of the format that has them.

use anyhow::{anyhow, Result};

use crate::portable::script::{Script, Step, Write};

fn fields(write: Write) -> String {
    let (device, access) = (write.device << 1, write.access.code());
    format!(
        "{device:#04x},{:#06x},{:#04x},{access:#06x}",
        write.register, write.value
    )
}

pub fn row(step: Step) -> String {
    match step {
        Step::Write(write) => fields(write),
        Step::Burst(burst) => {
            let bytes = burst.bytes().iter().map(|byte| format!(",{byte:#04x}"));
            format!(
                "send {:#04x}{}",
                burst.device << 1,
                String::from_iter(bytes)
            )
        }
        Step::Update { write, mask } => format!("update {},{mask:#04x}", fields(write)),
        Step::Poll { until, mask, ms } => format!("poll {},{mask:#04x},{ms}", fields(until)),
        Step::Delay { us } => match (us / 1000, us % 1000) {
            (ms @ ..=0xff, 0) => format!("0x00,0x0000,{ms:#04x},0x1608"),
            (ms @ ..=0xffff, 0) => format!("0x00,0x0000,{ms:#06x},0x1616"),
            _ => format!("wait_us {us}"),
        },
    }
}

/// Returns a whole script, with a comment after each row, unless the module would refuse it.
pub fn file(heading: &str, steps: impl Iterator<Item = (Step, String)>) -> Result<String> {
    let rows = Vec::from_iter(steps.map(|(step, comment)| row(step) + &comment + "\n"));
    let is_first_version = rows.iter().all(|row| row.starts_with("0x"));
    let version = if is_first_version { "" } else { "version 2\n" };
    let text = [heading, version, &rows.concat()].concat();
    Script::check(text.as_bytes())
        .map_err(|error| anyhow!("the module would refuse the script: {error}"))?;
    Ok(text)
}

/// Returns a wait in words.
pub fn wait(us: u32) -> String {
    format!("wait {} ms", f64::from(us) / 1e3)
}
