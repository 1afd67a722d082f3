// SPDX-License-Identifier: GPL-2.0

//! Converting a description to the core's [`Info`].

use crate::{
    linux::v4l2::{code, controls::Range, Endpoint, Rect, Size},
    portable::{
        description::{self, ChipRecord, List},
        gain::{Amplifiers, Law},
        math::scale,
        name::Name,
        register::Poke,
    },
    sen_core::{
        attr::Vendor, report::distinct, Amplifier, Bracket, Cause, Control, Delays, Few, Flip,
        Info, Items, Mode, Pixel, PowerInfo, SensorInfo, WireInfo,
    },
};
use kernel::{device::Device, prelude::*};

/// Converts a corner and a size. The file's checks keep a corner within 16 bits.
fn rect([[left, top], [width, height]]: [[u32; 2]; 2]) -> Rect {
    Rect::new(left as u16, top as u16, width, height)
}

fn mode(mode: description::ModeRecord, black_level: Option<u16>) -> Mode {
    let ([width, height], crop) = (mode.size, rect(mode.crop));
    let (order, pixel) = match (mode.bus_code, mode.bits) {
        (Some(code), _) => Pixel::of_code(code),
        (None, 8) => (mode.order, Pixel::Raw8),
        (None, 10) => (mode.order, Pixel::Raw10),
        (None, 12) => (mode.order, Pixel::Raw12),
        (None, 14) => (mode.order, Pixel::Raw14),
        (None, _) => (mode.order, Pixel::Raw16),
    };
    Mode {
        size: Size::new(width, height),
        order,
        pixel,
        black_level,
        embedded_rows: mode.embedded_rows,
        crop,
        active: rect(mode.active),
        clock_hz: mode.clock_hz,
        timing: mode.timing,
        hd_period: mode.timing.line_length,
        pclk: mode.timing.pixel_rate,
        binning_ratio: scale(crop.size.width, 100, width),
        lanes: Few::of([mode.lanes]),
        links: Few::of([mode.link_hz]),
        registers: &[],
    }
}

#[inline(never)]
fn controls(chip: &ChipRecord, file: &[u8]) -> Result<Items<Control>> {
    let mut all = KVec::new();
    for control in chip.controls.iter(file) {
        let ([min, max], items) = (control.limits, control.items.iter(file));
        let control = Control {
            purpose: control.purpose,
            name: control.name,
            items: Items::collect(items.map(|item| item.map_or(Name::new(""), |it| it.name)))?,
            range: Range {
                default: control.default,
                ..Range::of(min, max)
            },
        };
        all.push(control, GFP_KERNEL)?;
    }
    Ok(Items::Loaded(all))
}

#[inline(never)]
fn sensor(chip: &ChipRecord, file: &[u8]) -> Result<SensorInfo> {
    let bracket = |[before, after]: [List<Poke>; 2]| -> Result<Bracket> {
        Ok(Bracket {
            before: Items::collect(before.iter(file))?,
            after: Items::collect(after.iter(file))?,
        })
    };
    let stage = |amplifier: &Option<description::AmplifierRecord>| match amplifier {
        Some(it) => Items::collect(it.steps.iter(file)).map(|steps| it.stage(steps)),
        None => Ok(Amplifier::NONE),
    };
    let flip = |[horizontal, vertical]: [bool; 2]| Flip {
        horizontal,
        vertical,
    };
    let ([width, height], [analogue, digital]) = (chip.array, &chip.gain);
    let [exposure, gain] = chip.delays.map(|frames| frames as u8);
    Ok(SensorInfo {
        modes: Items::collect(chip.modes.iter(file).map(|it| mode(it, chip.black_level)))?,
        array: Size::new(width, height),
        has_exposure: chip.exposure.is_some(),
        gain: Amplifiers {
            analogue: stage(analogue)?,
            digital: stage(digital)?,
            unit: match analogue.map(|it| it.law) {
                Some(Law::Linear(unit)) if chip.fills_steps => Some(unit),
                _ => None,
            },
        },
        has_short_gain: chip
            .gain
            .iter()
            .flatten()
            .any(|it| !it.short_fields.is_empty()),
        flips: flip(chip.flips.map(|it| it.is_some())),
        reordering: flip(chip.flips.map(|it| it == Some(true))),
        delays: Delays { exposure, gain },
        bracket: bracket(chip.bracket)?,
        hold: bracket(chip.hold)?,
        test_patterns: Items::collect(chip.patterns.iter(file).map(|it| it.name))?,
        controls: controls(chip, file)?,
        is_borrowed: false,
    })
}

/// Returns the input clock rates of the modes that suit the endpoint best. The core reports it if
/// none of those modes fits.
fn clocks(dev: &Device, modes: &[Mode]) -> Result<Items<u32>> {
    let endpoint = dev.fwnode().and_then(|node| Endpoint::parse(node, 0).ok());
    let suits = |mode: &Mode| {
        endpoint.as_ref().map(|endpoint| {
            let is_listed = |hz: u32| endpoint.link_frequencies().contains(&hz.into());
            (
                mode.lanes.contains(endpoint.lanes().into()),
                mode.links.iter().any(is_listed),
            )
        })
    };
    let best = modes.iter().map(suits).max();
    let suiting = modes.iter().filter(|mode| Some(suits(mode)) == best);
    Items::collect(distinct(suiting.map(|mode| mode.clock_hz)).filter(|&hz| hz != 0))
}

/// Describes the sensor of `file` on the board of `dev`.
#[inline(never)] // Its large values stay out of the caller's stack frame.
pub(super) fn describe(dev: &Device, chip: &ChipRecord, file: &[u8]) -> Result<Info> {
    let mut codes = chip.modes.iter(file).filter_map(|mode| mode.bus_code);
    if let Some(code) = codes.find(|&code| code::csi2(code).is_none()) {
        return Err(Cause::Firmware.fail(dev, EINVAL, fmt!("the bus code {code:#x} is unknown")));
    }
    let (sensor, [reset_us, stable_us]) = (sensor(chip, file)?, chip.waits_us);
    let vendor = match chip.vendor {
        1 => Vendor::Sony,
        2 => Vendor::OmniVision,
        3 => Vendor::OnSemi,
        4 => Vendor::Panasonic,
        _ => Vendor::Others,
    };
    let wire = WireInfo {
        address_width: chip.address_width,
        endian: chip.endian,
        has_words: chip.has_words,
        bursts: chip.bursts,
    };
    let power = PowerInfo {
        supplies: Items::collect(chip.supplies.iter(file))?,
        clocks: clocks(dev, &sensor.modes)?,
        reset_us,
        stable_us,
        always_on: false,
    };
    Info::new(chip.name.as_str(), vendor, wire, power).with_sensor(dev, sensor)
}
