// SPDX-License-Identifier: GPL-2.0

//! What the device tree says about a serializer.

use super::parts::{SerializerPart, PARTS};
use crate::{
    gmsl::tree::{is_compatible, NodeReader},
    linux::{device::Node, v4l2::Endpoint},
};
use kernel::{device::property::FwNode, prelude::*, str::CString, sync::aref::ARef};

/// The number of GPIOs.
pub(crate) const PINS: u8 = 11;

/// The highest GPIO ID on a link.
pub(crate) const MAX_GPIO_ID: u32 = 31;

pub(crate) struct SerializerWiring {
    pub(crate) node: Node,
    pub(crate) part: &'static SerializerPart,
    /// The serializer's address at power-up.
    pub(crate) address: u16,
    pub(crate) input: Endpoint,
    /// The pin that carries the frame sync pulse to the sensor.
    pub(crate) sync_pin: Option<u8>,
    /// For each pin, the GPIO ID of the link that it always repeats.
    pub(super) follows: [Option<u8>; PINS as usize],
    /// The clock comes out of MFP2, not MFP4.
    pub(super) clock_on_pin_2: bool,
}

impl SerializerWiring {
    /// Tells whether a pin passes a pulse from the link on to the sensor.
    pub(crate) fn takes_a_pulse(&self) -> bool {
        self.sync_pin.is_some() || self.follows.iter().any(Option::is_some)
    }

    pub(crate) fn read(reader: NodeReader<'_>, node: ARef<FwNode>) -> Result<Self> {
        let input = reader.csi2(&node, 0, 4)?;
        let clock_pin = reader.number(&node, c"maxim,clock-pin", 4)?;
        let address = reader.number(&node, c"reg", 0x7f)?;
        let (Some(address), false, None | Some(2 | 4)) = (address, input.is_cphy(), clock_pin)
        else {
            return Err(reader.refuse(
                &node,
                fmt!("needs reg, D-PHY, and the clock on GPIO 2 or 4"),
            ));
        };
        let [_, usual, _] = &PARTS;
        let part = PARTS.iter().find(|it| is_compatible(&node, it.compatible));
        let part = part.unwrap_or(usual);
        if !part.flexible_input && (input.lanes() == 3 || !input.continuous_clock()) {
            dev_warn!(
                reader.0,
                "{}: this serializer is said to take neither three lanes nor a clock that stops\n",
                &*node
            );
        }

        let mut wiring = Self {
            sync_pin: reader.number(&node, c"maxim,fsync-pin", const { PINS as u32 - 1 })?,
            follows: [None; PINS as usize],
            clock_on_pin_2: clock_pin == Some(2),
            address: address.into(),
            part,
            input,
            node: Node(node.clone()),
        };
        for child in node.children() {
            wiring.read_pins(reader, &child)?;
            (child.children()).try_for_each(|inner| wiring.read_pins(reader, &inner))?;
        }
        Ok(wiring)
    }

    /// Takes the clock's pin, and the pins that follow the link, from a pin node of upstream's
    /// binding.
    fn read_pins(&mut self, reader: NodeReader<'_>, node: &FwNode) -> Result {
        if !node.property_present(c"pins") {
            return Ok(());
        }
        let is_clock = node.property_match_string(c"function", c"rclkout").is_ok();
        let id = reader.number(node, c"maxim,rx-id", MAX_GPIO_ID)?;
        for (pin, follows) in (0..PINS).zip(&mut self.follows) {
            let name = CString::try_from_fmt(fmt!("mfp{pin}"))?;
            match (node.property_match_string(c"pins", &name), is_clock, pin) {
                (Err(_), ..) => (),
                (_, false, _) => *follows = id.or(*follows),
                (_, true, 2 | 4) => self.clock_on_pin_2 = pin == 2,
                _ => return Err(reader.refuse(node, fmt!("rclkout is on mfp2 or mfp4"))),
            }
        }
        Ok(())
    }
}
