// SPDX-License-Identifier: GPL-2.0

//! A probe that comes before one of its providers.

use anyhow::{ensure, Result};

use crate::{
    rig::{self, Client},
    slot::{Capture, Slot},
    watchdog,
};

/// Probes `client`, and checks that the kernel lists it as waiting.
fn defer(client: &Client) -> Result<()> {
    client.probe()?;
    let waiting = rig::read("/sys/kernel/debug/devices_deferred")?;
    ensure!(
        !client.is_bound() && waiting.contains(&client.0),
        "not deferred"
    );
    Ok(())
}

/// Returns the number of cases.
pub fn run(slot: &'static Slot) -> Result<u32> {
    let cmdline = rig::read("/proc/cmdline")?;
    ensure!(
        cmdline.contains("fw_devlink=permissive"),
        "device links would hold the probe back"
    );
    let mut capture = Capture::open(slot)?;
    let mut comes_by_itself = |client: &Client| {
        rig::pause(2000);
        ensure!(client.is_bound(), "not probed again");
        capture.recovers()
    };

    let mut providers = slot.supplies();
    providers.push("pins".into());
    providers.extend((!slot.is_bridge() && !slot.is_deserializer()).then(|| slot.own("mclk")));
    providers.extend((slot.driver != "scripted").then(|| "irqs".into()));
    for provider in &providers {
        watchdog::begin(format_args!("{} without {provider}", slot.driver));
        slot.unbind()?;
        rig::without(provider, || defer(&slot.client()))?;
        comes_by_itself(&slot.client())?;
    }

    let Some([serializer, sensor]) = slot.cameras().into_iter().next() else {
        return Ok(providers.len() as u32);
    };
    watchdog::begin("a sensor without its serializer");
    serializer.unbind()?;
    defer(&sensor)?;
    serializer.bind()?;
    comes_by_itself(&sensor).map(|()| providers.len() as u32 + 1)
}
