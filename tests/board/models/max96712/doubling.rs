// SPDX-License-Identifier: GPL-2.0

//! How a controller undoes a serializer's pixel doubling.
//!
//! A controller's bit applies to all its pipes, so it corrupts the video of a camera that sends
//! that width without doubling.

use crate::chip::{require, Checked, Form, Frame};
use crate::registers::Registers;

/// 0x40 apart for each controller.
const UNDOUBLE: u16 = 0x0933;
/// Its bits.
const TWELVE: usize = 0;
const EIGHT: usize = 1;
const TEN: usize = 2;
const EIGHT_BESIDE_WIDER: usize = 4;
/// Both have a bit for each pipe of 8-bit data alone. Pipes 4 to 7 have theirs 0x20 further on.
const EIGHT_ONLY: [u16; 2] = [0x0414, 0x0417];

/// Fails unless the pipe and the controller restore what the serializer made of the frame.
pub(super) fn check(
    registers: &Registers,
    pipe: usize,
    controller: usize,
    frame: &Frame,
) -> Checked {
    let Form::Pixels { doubled } = frame.form else {
        return Ok(());
    };
    let address = UNDOUBLE + 0x40 * controller as u16;
    let undoes = |bit| registers.bit(address, bit);
    let bits = frame.picture.bits_per_pixel();

    let undone = match bits {
        8 => undoes(EIGHT),
        10 => undoes(TEN),
        12 => undoes(TWELVE),
        _ => false,
    };
    require(undone == doubled, address, "doubling at one end only")?;

    for first in EIGHT_ONLY {
        let address = first + 0x20 * (pipe / 4) as u16;
        let agrees = registers.bit(address, 4 + pipe % 4) == (bits == 8 && doubled);
        require(agrees, address, "8-bit doubling at one end only")?;
    }

    let beside = frame.embedded_rows != 0 && bits != 8;
    let restored = undoes(EIGHT_BESIDE_WIDER) && !undoes(EIGHT);
    require(!beside || restored, address, "embedded data stays doubled")
}
