// SPDX-License-Identifier: GPL-2.0

//! Failing each allocation of a probe in turn, whichever task makes it.

use anyhow::{ensure, Context, Result};

use crate::{
    rig,
    slot::{Capture, Slot},
    watchdog, Plan,
};

fn knob(name: &str) -> String {
    format!("/sys/kernel/debug/failslab/{name}")
}

/// Runs `work` with its `n`th allocation failing, and tells whether it made that many.
///
/// `fail-nth` would miss the threads that a probe starts. The other way counts
/// allocations for good, and fails one at each multiple of `interval`. So this keeps
/// the count at `interval` between calls.
fn failing<T>(n: u32, work: impl FnOnce() -> T) -> Result<(bool, T)> {
    let count: u32 = rig::read(knob("interval"))?.parse()?;
    rig::write(knob("interval"), count + n)?;
    rig::write(knob("probability"), 100)?;
    rig::write(knob("times"), 1)?;
    let result = work();

    // Looking allocates too, and may be what fails.
    let mut reached = true;
    while rig::read(knob("times")).map_or(true, |left| left != "0") {
        reached = false;
    }
    Ok((reached, result))
}

/// Keeps faults out of a function of the kernel.
fn spare(function: &str) -> Result<()> {
    let symbols = rig::read("/proc/kallsyms")?;
    let mut lines = symbols
        .lines()
        .skip_while(|line| !line.ends_with(&format!(" {function}")));
    for bound in ["reject-start", "reject-end"] {
        let address = lines.next().and_then(|line| line.split(' ').next());
        rig::write(
            knob(bound),
            format!("0x{}", address.context("no such function")?),
        )?;
    }
    Ok(())
}

/// Returns the number of cases.
pub fn sweep(plan: &Plan, slot: &'static Slot) -> Result<u32> {
    rig::write(knob("times"), 0)?;
    rig::write(knob("verbose"), 0)?;
    rig::write(knob("ignore-gfp-wait"), "N")?;
    // Linux 7.3 leaks a name or crashes if it runs out of memory in here, for any driver.
    spare("__video_register_device")?;
    // The sysfs nodes of the cameras' buses and devices would triple the longest sweep.
    rig::write(knob("cache-filter"), u8::from(slot.is_deserializer()))?;
    for cache in rig::entries("/sys/kernel/slab") {
        if cache.to_string_lossy().contains("/kmalloc-") {
            rig::write(cache.join("failslab"), 1)?;
        }
    }
    let (mut capture, mut failures) = (Capture::open(slot)?, 0);

    for (cases, n) in (0..).zip(plan.cases()) {
        watchdog::begin(format_args!("{} allocation {n}", slot.driver));
        slot.unbind()?;
        let (reached, _) = failing(n, || slot.client().probe())?;
        failures += u32::from(!slot.client().is_bound());
        // The kernel passes over some failures, such as that of a node in /dev.
        slot.rebind()?;
        capture.recovers()?;
        if !reached {
            ensure!(failures > 0, "no probe failed");
            return Ok(cases);
        }
    }
    unreachable!()
}
