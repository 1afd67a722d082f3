// SPDX-License-Identifier: GPL-2.0

//! What a write to a MAX96712 or to a serializer means, where public drivers establish it.

use super::links::{bits, letter, LINKS};

pub fn data_type(code: u8) -> String {
    match code {
        0x00 => "frame start",
        0x01 => "frame end",
        0x12 => "embedded data",
        0x1e => "YUV422",
        0x24 => "RGB888",
        0x2a => "RAW8",
        0x2b => "RAW10",
        0x2c => "RAW12",
        _ => return format!("type {code:#04x}"),
    }
    .into()
}

fn list(items: impl Iterator<Item = impl ToString>) -> String {
    match Vec::from_iter(items.map(|item| item.to_string())).join(", ") {
        none if none.is_empty() => "none".into(),
        some => some,
    }
}

/// Names the links of a mask.
pub fn links(mask: u8) -> String {
    list(bits(mask, LINKS).map(letter))
}

pub fn link_rate(code: u8) -> &'static str {
    ["an undefined rate", "3 Gb/s", "6 Gb/s", "an undefined rate"][usize::from(code & 3)]
}

fn on(value: u8, bit: u8) -> &'static str {
    if (value >> bit) & 1 == 1 {
        "on"
    } else {
        "off"
    }
}

/// A register in the block of pipe and controller `n`.
fn block(n: u16, offset: u16, value: u8) -> Option<String> {
    let packet = format!("VC {} {}", value >> 6, data_type(value & 0x3f));
    Some(match offset {
        0x03 => format!("controller {n}: initial deskew {}", on(value, 7)),
        0x04 => format!("controller {n}: periodic deskew {}", on(value, 7)),
        0x0a => {
            let phy = if value & 0x20 != 0 { "C-PHY" } else { "D-PHY" };
            format!("controller {n}: {phy}, {} lanes", (value >> 6) + 1)
        }
        0x0b | 0x0c => {
            let entries = bits(value, 8).map(|bit| u16::from(bit) + 8 * (offset - 0x0b));
            format!("pipe {n}: entries on: {}", list(entries))
        }
        0x0d..=0x2c if offset % 2 == 1 => {
            format!("pipe {n}: entry {} takes {packet}", (offset - 0x0d) / 2)
        }
        0x0d..=0x2c => format!("pipe {n}: entry {} gives {packet}", (offset - 0x0e) / 2),
        0x2d..=0x30 => {
            let (first, targets) = (
                4 * (offset - 0x2d),
                (0..4).map(|entry| (value >> (2 * entry)) & 3),
            );
            format!(
                "pipe {n}: entries {first} to {} go to controllers {}",
                first + 3,
                list(targets)
            )
        }
        _ => return None,
    })
}

pub fn deserializer(register: u16, value: u8) -> Option<String> {
    let [page, low] = register.to_be_bytes();
    Some(match register {
        0x0001 => "the local I2C ports".into(),
        0x0003 => {
            let open = (0..LINKS).filter(|link| (value >> (2 * link)) & 1 == 0);
            format!("I2C reaches links: {}", list(open.map(letter)))
        }
        0x0006 => format!(
            "links on: {}; in GMSL1 mode: {}",
            links(value),
            links(value & !(value >> 4))
        ),
        0x0009 => "the test pattern's clock".into(),
        0x0010 | 0x0011 => {
            let (first, second) = (letter(low % 2 * 2), letter(low % 2 * 2 + 1));
            format!(
                "link {first} at {}, link {second} at {}",
                link_rate(value),
                link_rate(value >> 4)
            )
        }
        0x0013 if value & 0x40 != 0 => "reset of the whole chip".into(),
        0x0017 => format!("core regulator {}", on(value, 2)),
        0x0018 => format!(
            "links retrained: {}; held in reset: {}",
            links(value),
            links(value >> 4)
        ),
        0x0019 => format!("core regulator's second switch {}", on(value, 4)),
        0x0050..=0x005f => format!("stream selector {}: ID {}", low - 0x50, value & 3),
        0x00f0..=0x00f3 => list([0, 1].into_iter().map(|half| {
            let (pipe, source) = (2 * (low - 0xf0) + half, value >> (4 * half));
            format!(
                "pipe {pipe} takes stream {} of link {}",
                source & 3,
                letter((source >> 2) & 3)
            )
        })),
        0x00f4 => format!("pipes on: {}", list(bits(value, 8))),
        0x0300..=0x03c6 => "a GPIO of the deserializer".into(),
        0x040b => format!("CSI-2 output {}", on(value, 1)),
        0x040c..=0x0412 => "forced virtual channels, types and depths".into(),
        0x0415 | 0x0418 | 0x041b | 0x041e => {
            format!(
                "controller {}: {} Mb/s a lane",
                (low - 0x15) / 3,
                u32::from(value & 0x1f) * 100
            )
        }
        0x04a0 => {
            let modes = [
                "generated",
                "generated, and sent to a pin",
                "taken from a pin",
                "off",
            ];
            format!("frame sync {}", modes[usize::from((value >> 2) & 3)])
        }
        0x04a2 => format!("frame sync refers to pipe {}", value >> 5),
        0x04a5..=0x04a7 => format!(
            "frame sync period, {} byte",
            ["low", "middle", "high"][usize::from(low - 0xa5)]
        ),
        0x04aa | 0x04ab => "frame sync overlap window".into(),
        0x04af => format!(
            "frame sync counts the {}",
            if value & 0x40 != 0 {
                "crystal"
            } else {
                "pixel clock"
            }
        ),
        0x04b1 => format!("frame sync goes out as GPIO ID {}", value >> 3),
        0x06c2 => "the clock unit's voltage".into(),
        0x08a0 => {
            let modes = [
                "4x2",
                "unknown",
                "2x4",
                "port A x4 and two x2",
                "port B x4 and two x2",
            ];
            let mode = list(bits(value, 5).map(|bit| modes[usize::from(bit)]));
            format!("outputs are {mode}; clocks without video {}", on(value, 7))
        }
        0x08a2 => format!("PHYs on: {}", list(bits(value >> 4, 4))),
        0x08a3 | 0x08a4 => {
            let map = list((0..4).map(|lane| (value >> (2 * lane)) & 3));
            format!(
                "PHYs {} and {}: lane order {map}",
                (low - 0xa3) * 2,
                (low - 0xa3) * 2 + 1
            )
        }
        0x08a5 | 0x08a6 => "lane polarities".into(),
        0x08ad | 0x08ae => "C-PHY timing".into(),
        0x0900..=0x0aff => return block((register - 0x0900) / 0x40, register % 0x40, value),
        0x0b00..=0x0eff => format!("link {}'s GMSL1 settings", letter(page - 0x0b)),
        0x1050..=0x1076 => "the test pattern".into(),
        0x14d1 | 0x15d1 | 0x16d1 | 0x17d1 => {
            format!("link {}'s receiver gain", letter(page - 0x14))
        }
        0x1c00 | 0x1d00 | 0x1e00 | 0x1f00 => {
            format!(
                "PLL {} {}",
                page - 0x1c,
                if value & 1 == 1 { "runs" } else { "in reset" }
            )
        }
        _ => return None,
    })
}

/// The first of a serializer's GPIO registers, of which each pin has three.
pub const GPIO: u16 = 0x02be;

pub fn serializer(register: u16, value: u8) -> Option<String> {
    let pipe = |index: u16| ['X', 'Y', 'Z', 'U'][usize::from(index) % 4];
    let pipes = |mask| list(bits(mask, 4).map(|bit| pipe(bit.into())));
    Some(match register {
        0x0000 => format!("its address becomes {value:#04x}"),
        0x0001 => format!("link at {}", link_rate(value >> 2)),
        0x0002 => format!("pipes that transmit: {}", pipes(value >> 4)),
        0x0003 => "the clock output's source and pin".into(),
        0x0006 => format!("clock output {}", on(value, 5)),
        0x0010 if value & 0x80 != 0 => "reset of the whole chip".into(),
        0x0010 if value & 0x60 != 0 => "reset of the link".into(),
        0x0042 | 0x0044 => format!("address {value:#04x} is translated"),
        0x0043 | 0x0045 => format!("the translation gives {value:#04x}"),
        0x0053 | 0x0057 | 0x005b | 0x005f => format!(
            "pipe {} is stream {}",
            pipe((register - 0x53) / 4),
            value & 3
        ),
        GPIO..=0x02de => {
            let what = match ((register - GPIO) % 3, value) {
                (0, _) if value & 0x04 != 0 => "follows the link".into(),
                (0, _) if value & 0x02 != 0 => "is sent up the link".into(),
                (0, _) if value & 0x01 != 0 => "is an input".into(),
                (0, _) => format!(
                    "is driven {}",
                    if value & 0x10 != 0 { "high" } else { "low" }
                ),
                (1, _) => format!("sends as ID {}", value & 0x1f),
                _ => format!("listens to ID {}", value & 0x1f),
            };
            format!("GPIO {} {what}", (register - GPIO) / 3)
        }
        0x0302 => "the regulator".into(),
        0x0308 | 0x0311 => "which input feeds which pipe".into(),
        0x0309..=0x0310 => format!("pipe {}'s virtual channels", pipe((register - 0x0309) / 2)),
        0x0314..=0x031b => match (pipe((register - 0x0314) / 2), value & 0x40) {
            (pipe, 0) => format!("pipe {pipe}: a type filter is off"),
            (pipe, _) => format!("pipe {pipe} takes {}", data_type(value & 0x3f)),
        },
        0x0330 => format!("non-continuous input clock {}", on(value, 6)),
        0x0331 => format!("{} input lanes", ((value >> 4) & 3) + 1),
        0x0332 | 0x0333 => "input lane order".into(),
        0x0334 | 0x0335 => "input lane polarities".into(),
        0x0383 => format!("tunnel mode {}", on(value, 7)),
        0x03f0 => "the clock output's PLL".into(),
        0x0570 => "the clock output's edges".into(),
        _ => return None,
    })
}

#[test]
fn no_write_is_beyond_words() {
    let known = |words: fn(u16, u8) -> Option<String>| {
        (0..0x2000)
            .filter(|&register| (0..=255).filter_map(|value| words(register, value)).count() > 0)
            .count()
    };
    assert!(known(deserializer) > 1000 && known(serializer) > 60);
}
