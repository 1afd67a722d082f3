// SPDX-License-Identifier: GPL-2.0

//! A script's pixel doubling, held against what the driver's planner makes of the same routes.

use std::collections::BTreeSet;

use super::{
    registers::Registers,
    state::{block, State},
};
use crate::portable::gmsl::{LinkMode, Packing, Plan, RouteError, Stream};

/// The controller's register that takes pairs of pixels apart.
const UNDO: u8 = 0x33;

/// Tells whether a serializer doubles pixels of `bits` in any of its pipes.
fn doubles(serializer: &Registers, bits: u8) -> bool {
    let (register, mask) = match bits {
        8 => (0x0312, 0x0f),
        10 => (0x0313, 0x0f),
        12 => (0x0313, 0xf0),
        _ => return false,
    };
    serializer.get(register).is_some_and(|it| it & mask != 0)
}

pub fn mistakes(state: &State, warn: &mut impl FnMut(u32, String)) {
    let routes = state.routes();
    // A script may give a link several pipes, and a width belongs to a pipe.
    let pipes = BTreeSet::from_iter(routes.iter().map(|it| (it.pipe, it.link, it.controller)));
    for (pipe, link, controller) in pipes {
        let own = routes.iter().filter(|route| route.pipe == pipe);
        let streams = Vec::from_iter(own.map(|route| Stream {
            link: pipe,
            controller,
            channel: route.from_channel,
            data_type: route.data_type,
        }));
        let (mode, streams) = (LinkMode::Pixel, &streams[..]);
        let line = state.deserializer.line(block(pipe, 0x0b));
        let packing = match (Plan { mode, streams }).pipe(pipe) {
            Ok(pipe) => pipe.packing,
            Err(why @ RouteError::Widths) => {
                warn(line, format!("link {link}: {why}"));
                continue;
            }
            // Scripts often map more types than their camera sends.
            Err(_) => continue,
        };
        let Packing {
            doubled: Some(bits),
            undo,
            ..
        } = packing
        else {
            continue;
        };
        let serializer = &state.serializers[usize::from(link as u8 - b'A')].registers;
        let output = state.output_name(controller);
        let cause = match (
            doubles(serializer, bits),
            state.get(block(controller, UNDO)) & undo != 0,
        ) {
            (true, false) => format!(
                "link {link} doubles its {bits}-bit pixels, but {output} does not take them apart"
            ),
            (false, true) => format!(
                "{output} takes {bits}-bit pixels apart, but link {link} does not double them"
            ),
            (false, false) if packing.is_mixed() => format!(
                "link {link} has 8-bit data beside {}-bit pixels, which needs doubling",
                packing.bits
            ),
            _ => continue,
        };
        warn(line, cause);
    }
}
