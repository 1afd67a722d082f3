// SPDX-License-Identifier: GPL-2.0

//! The stages that need no stream: driver, power, ID and link.

use std::{fs, io};

use super::{fault, Check};
use crate::{
    portable::gmsl::{link_capacity, MAX_PIXEL_MHZ},
    target::{
        devices::{await_probe, Device, Driver, Kind},
        failure::Failure,
        log,
        status::Channel,
    },
};

const NO_ANSWER: &str = "measure its supplies and its clock, which keep_power=1 leaves on; check the polarity of reset and power-down, the cable, and reg";
const WRONG_ID: &str = "another chip has this address: check compatible and reg";
const STUCK_BUS: &str =
    "check the pull-ups and the pin multiplexing of SDA and SCL, and what else is on the bus";

/// A deserializer, and one of its links.
pub type GmslLink<'a> = (&'a Channel, u32);

/// Tells whether a device is bound only so that it keeps its power after a failed probe.
fn is_kept_powered(client: &str) -> bool {
    let parameter = fs::read("/sys/module/ctl_sen/parameters/keep_power");
    parameter.is_ok_and(|value| value.starts_with(b"Y"))
        && Channel::of(client).is_none()
        && Failure::of(client).is_some()
}

/// Says why a device has no driver that works.
fn unbound(device: &Device, client: &str) -> Check {
    if let Some(why) = log::deferral(client) {
        let why = if why.is_empty() {
            "it waits for another device"
        } else {
            &why
        };
        return fault(
            "device-tree",
            format!("its probe is deferred: {why}"),
            "load the drivers of its clock, supplies and GPIOs",
        );
    }
    let Some(Failure { stage, why }) = Failure::of(client) else {
        if let (Kind::Foreign, Some(why)) = (device.kind, log::errors(client).pop()) {
            let advice = "check its node against its binding, and its power";
            return fault("device-tree", format!("its probe failed: {why}"), advice);
        }
        let advice = match device.kind {
            Kind::Foreign => "load its driver",
            _ => "build the module with this chip; if it was unbound, bind it again",
        };
        return fault("module", "no driver has taken it", advice);
    };
    let (stage, advice) = match stage.as_str() {
        "bus" => ("bus", STUCK_BUS),
        "power" => ("power", NO_ANSWER),
        "id" => ("id", WRONG_ID),
        "clock" => (
            "clock",
            "give it a clock that can run at its rate, and that no other device holds at another",
        ),
        "firmware" => ("firmware", "put its files into /lib/firmware, and bind it again; 'senctl sensor build' makes a description's, and 'senctl script check' checks a script"),
        _ => ("device-tree", "correct the node: the bindings have an example"),
    };
    // The kernel's own helpers explain their failures in the log alone.
    let why = why.or_else(|| log::errors(client).pop());
    let why = why
        .as_deref()
        .unwrap_or("the kernel log no longer says why");
    fault(stage, format!("its probe failed: {why}"), advice)
}

fn silent<T>(error: io::Error) -> Check<T> {
    match error.raw_os_error() {
        Some(libc::ENODEV) => fault("id", "it now has another ID", WRONG_ID),
        Some(libc::ETIMEDOUT | libc::EAGAIN) => fault("bus", error, STUCK_BUS),
        _ => fault("power", format!("it no longer answers: {error}"), NO_ANSWER),
    }
}

/// Checks that a chip is bound and answers, and returns its channel if it has one.
pub fn examine(device: &Device) -> Check<Option<Channel>> {
    let Some(client) = device.client() else {
        return fault(
            "device-tree",
            "its I2C bus does not exist",
            "load the adapter's driver, and check reg",
        );
    };
    if matches!(device.driver(), Some(Driver::Ours)) {
        await_probe(&client);
    }
    match device.driver() {
        None => unbound(device, &client)?,
        Some(Driver::Ours) if is_kept_powered(&client) => unbound(device, &client)?,
        Some(Driver::Ours) => (),
        Some(_) if device.kind == Kind::Foreign => (),
        Some(Driver::Module(other)) if other == "max96712" => fault(
            "module",
            "the module max96712 has taken it: that is the kernel's staging driver, which has no cameras",
            "blacklist that module; for now, unbind it and bind the I2C driver maxim,max96712",
        )?,
        Some(Driver::Module(other)) => fault(
            "module",
            format!("the module {other} has taken it"),
            "blacklist that module",
        )?,
        Some(Driver::BuiltIn(other)) => fault(
            "module",
            format!("the kernel's built-in driver {other} has taken it"),
            "build the kernel without that driver, or unbind it and bind ctl_sen's",
        )?,
    }
    let channel = Channel::of(&client);
    channel
        .as_ref()
        .map_or(Ok(()), Channel::probe)
        .or_else(silent)?;
    Ok(channel)
}

/// Asks a deserializer for the first stage of a link that fails, the sensor aside.
pub fn examine_link((deserializer, link): (&Channel, u32)) -> Check {
    let status = deserializer.status().or_else(silent)?.link(link);
    match status
        .value::<String>("fails_at")
        .unwrap_or_default()
        .as_str()
    {
        "power" => fault(
            "power",
            "the supply of its coax does not switch on",
            "check the regulator of portN-poc-supply",
        ),
        "lock" => fault(
            "lock",
            "its link does not lock",
            "check the cable, the power over it, and maxim,link-rate-gbps",
        ),
        "serializer" => fault(
            "serializer",
            "its link is locked, but the serializer does not answer",
            "check its reg, that its alias is free, and if it was replugged, the LOCK interrupt",
        ),
        "pixel_clock" => fault(
            "pixel-clock",
            "the serializer gets no pixels",
            "check the lanes between sensor and serializer, and the format",
        ),
        "video_lock" => fault(
            "video-lock",
            "the serializer gets pixels, but the deserializer does not",
            "check the cable, and that the serializer is a MAX9295A or MAX96717",
        ),
        "output" => fault(
            "output",
            "the deserializer's output does not run",
            "check its supplies and its crystal",
        ),
        _ => Ok(()),
    }
}

pub fn link_errors(link: Option<GmslLink<'_>>) -> u32 {
    let status = link.and_then(|(channel, link)| Some(channel.status().ok()?.link(link)));
    let counts = ["decode_err", "idle_err"].map(|heading| status.as_ref()?.value::<u32>(heading));
    counts.into_iter().flatten().fold(0, u32::saturating_add)
}

/// Checks that a link has no more than its `old` errors, after the time that `span` names.
pub fn cable(link: Option<GmslLink<'_>>, old: u32, span: &str) -> Check {
    match link_errors(link).saturating_sub(old) {
        0 => Ok(()),
        errors => fault(
            "cable",
            format!("its link had {errors} errors in {span}"),
            "change the cable, or use 3 Gb/s",
        ),
    }
}

/// Tells what is likely to go wrong with a camera, although its frames may be right.
pub fn warning(camera: &Device) -> Option<String> {
    let lens = camera.lens().filter(|lens| lens.driver().is_none()).map(|lens| {
        format!("its lens {} ({}) has no driver, so it cannot focus; load that driver, and check the motor", lens.name(), lens.compatible)
    });
    let all = [burst_warning(camera), lens, sync_warning(camera)]
        .into_iter()
        .flatten();
    all.reduce(|first, second| format!("{first}; and {second}"))
}

/// Tells of a camera that gets no pulse, although its deserializer sends one.
fn sync_warning(camera: &Device) -> Option<String> {
    let (deserializer, link) = camera.upstream.as_ref()?;
    let status = deserializer.status()?;
    (status.has_frame_sync() && status.link(*link).is("takes_pulse", "no")).then(|| {
        "the tree asks for frame sync, but its serializer passes no pulse on; set \
             maxim,fsync-pin in the serializer's node"
            .into()
    })
}

/// Tells of a camera whose burst is above what its link is said to carry.
fn burst_warning(camera: &Device) -> Option<String> {
    let (deserializer, link) = camera.upstream.as_ref()?;
    let status = Channel::of(&deserializer.client()?)?
        .status()
        .ok()?
        .link(*link);
    let megabits: u32 = status.value("burst_mbps")?;
    let pixel_mhz: u32 = status.value("pixel_mhz")?;
    let most = link_capacity(status.value("gbps")?);
    status.is("burst_fits", "no").then(|| {
        format!("its burst of {megabits} Mbit/s at a pixel clock of {pixel_mhz} MHz is above the link's {most} or {MAX_PIXEL_MHZ}; lower the sensor's link frequency")
    })
}
