// SPDX-License-Identifier: GPL-2.0

//! Making a description of a `ctl-sen,scripted` node and its three register scripts.

use super::{firmware, rows::Loaded};
use crate::{
    linux::{device::strings, i2c::Client, v4l2::code},
    portable::{
        burst::AddressWidth,
        description::{
            self, table_rows, Buffer, ChipRecord, Extent, IdRecord, List, ModeRecord, Tables,
            Writer,
        },
        name::Name,
        register::Endian,
        row::Row,
        script::{Script, MAX_SIDE, PACE_US},
        timing::Timing,
    },
    sen_core::Cause,
};
use core::fmt::Arguments;
use kernel::{device::Device, prelude::*};

/// How long the camera stays in reset and how long it then takes to answer, in microseconds.
const WAITS_US: [u32; 2] = [5_000, 100_000];

const CONVERT: &str = "; 'senctl script convert' converts other encodings and spreadsheets";

impl Buffer for KVVec<u8> {
    fn bytes(&self) -> &[u8] {
        self
    }

    fn push(&mut self, byte: u8) -> Option<()> {
        Self::push(self, byte, GFP_KERNEL).ok()
    }
}

/// Appends the rows of the script `name`, which may address no device but `client`.
fn table(client: &Client, name: &CStr, out: &mut Writer<'_>) -> Result<Extent> {
    let (dev, own) = (client.device(), client.address());
    let refuse = |line, why: Arguments<'_>| match line {
        0 => Cause::Firmware.fail(dev, EINVAL, fmt!("{name}: {why}")),
        _ => Cause::Firmware.fail(dev, EINVAL, fmt!("{name}:{line}: {why}")),
    };
    let file = firmware::request(dev, name)?;
    let script = Script::check(file.data()).map_err(|error| {
        let advice = if error.may_be_spelling() { CONVERT } else { "" };
        refuse(error.line, format_args!("{error}{advice}"))
    })?;

    let start = out.at();
    for (line, step) in script.steps() {
        if let Some(other) = step.device().map(u16::from).filter(|&it| it != own) {
            let (theirs, ours) = (other << 1, own << 1);
            return Err(refuse(
                line,
                fmt!("writes to {theirs:#04x}, but this is {ours:#04x}"),
            ));
        }
        out.row(step.row()).ok_or(ENOMEM)?;
    }
    Ok([start, out.at().saturating_sub(start)])
}

/// Returns the one mode that the node states, which `start` sets up and starts.
fn mode(dev: &Device, start: Tables) -> Result<ModeRecord> {
    let node = dev.fwnode().ok_or(ENODEV)?;
    let refuse = |why: Arguments<'_>| Err(Cause::DeviceTree.fail(dev, EINVAL, why));
    let fps = node.property_read(c"ctl-sen,fps-x100").required_by(dev)?;
    let bus_code = node.property_read(c"ctl-sen,bus-code").required_by(dev)?;
    let size @ [_, height]: [u32; 2] = node.property_read(c"ctl-sen,size").required_by(dev)?;
    let embedded_rows = node.property_read(c"ctl-sen,embedded-rows").or(0u32);
    let Some(csi2) = code::csi2(bus_code) else {
        return refuse(fmt!(
            "ctl-sen,bus-code is no CSI-2 format that is known here"
        ));
    };
    if fps == 0 {
        return refuse(fmt!("ctl-sen,fps-x100 is at least 1"));
    } else if !size.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        return refuse(fmt!(
            "ctl-sen,size is a width and a height from 1 to {MAX_SIDE}"
        ));
    } else if embedded_rows > height {
        return refuse(fmt!(
            "ctl-sen,embedded-rows is at most the picture's height"
        ));
    }
    Ok(ModeRecord {
        size,
        order: None,
        bits: csi2.bits,
        crop: [[0; 2], size],
        active: [[0; 2], size],
        lanes: 0,
        link_hz: 0,
        clock_hz: 0,
        timing: Timing::of_rate(fps),
        setup: List::EMPTY,
        start,
        witness: None,
        flips: [[List::EMPTY; 2]; 2],
        bus_code: Some(bus_code),
        embedded_rows,
    })
}

/// Returns an ID that any answer matches, from the first register that `tables` set.
fn any_id(tables: [Extent; 2], out: &mut Writer<'_>) -> Result<Option<IdRecord>> {
    let values = out.list(&[0]).ok_or(ENOMEM)?;
    let mut rows = (tables.into_iter()).flat_map(|table| table_rows(out.0.bytes(), table));
    Ok(rows.find_map(|row| match row {
        Row::Poke(poke) if poke.is_whole() => Some(IdRecord {
            reg: poke.reg,
            mask: 0,
            values,
            around: [List::EMPTY; 2],
        }),
        _ => None,
    }))
}

/// Reads the node of `client` and its scripts, and logs the first fault.
#[inline(never)] // Keeps the large description out of the probe's stack frame.
pub(super) fn load(client: &Client) -> Result<Loaded> {
    let dev = client.device();
    let names = (dev.fwnode()).and_then(|node| strings(node, c"firmware-name"));
    let [setup, start, stop] = names.ok_or_else(|| {
        let why = "firmware-name takes a set-up, a start and a stop file";
        Cause::DeviceTree.fail(dev, EINVAL, fmt!("{why}"))
    })?;

    let mut file = KVVec::new();
    file.extend_from_slice(
        description::header(description::VERSION, &[]).as_flattened(),
        GFP_KERNEL,
    )?;
    let out = &mut Writer(&mut file);
    // The set-up script runs at every start, since the stop script may undo any of it.
    let starting = [table(client, setup, out)?, table(client, start, out)?];
    let stop = table(client, stop, out)?;
    let mode = mode(dev, out.list(&starting).ok_or(ENOMEM)?)?;
    let supplies = const { [Name::new("dovdd"), Name::new("avdd"), Name::new("dvdd")] };
    let chip = ChipRecord {
        name: const { Name::new("scripted") },
        vendor: 0,
        address_width: AddressWidth::Bits16,
        has_words: false,
        endian: Endian::Big,
        bursts: true,
        supplies: out.list(&supplies).ok_or(ENOMEM)?,
        waits_us: WAITS_US,
        array: mode.size,
        id: any_id(starting, out)?,
        stop: out.list(&[stop]).ok_or(ENOMEM)?,
        bracket: [List::EMPTY; 2],
        hold: [List::EMPTY; 2],
        frame_length: None,
        exposure: None,
        from_end: false,
        gain: [None; 2],
        delays: [0; 2],
        flips: [None; 2],
        patterns: List::EMPTY,
        modes: out.list(&[mode]).ok_or(ENOMEM)?,
        pause_us: PACE_US,
        line_length: None,
        short_exposure: None,
        fills_steps: false,
        black_level: None,
        controls: List::EMPTY,
    };
    let chip = KBox::new(chip, GFP_KERNEL)?;
    Ok(Loaded { file, chip })
}
