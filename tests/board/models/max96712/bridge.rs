// SPDX-License-Identifier: GPL-2.0

//! The transparent I2C bridge from the host's port 0 to the links.

use super::link::{Link, LINKS};
use crate::chip::{Violation, World};
use crate::registers::Registers;

/// Two bits for each link, of which the lower one shuts it off from port 0.
const BLOCK: u16 = 0x0003;

pub(super) fn load_defaults(registers: &mut Registers) {
    registers.set(BLOCK, 0xaa);
}

/// A message for some other address than the deserializer's.
pub(super) struct Bridge {
    answered: [bool; LINKS],
}

impl Bridge {
    pub(super) fn start(
        world: &mut dyn World,
        registers: &Registers,
        links: &[Link; LINKS],
        address: u8,
        read: bool,
    ) -> Self {
        let bridge = Self {
            answered: core::array::from_fn(|index| {
                let open = links[index].locked() && !registers.bit(BLOCK, 2 * index);
                open && world.bus_start(index as u32, address, read)
            }),
        };
        if read && bridge.shared() {
            world.violation(&Violation::new("read from an address that cameras share"));
        }
        bridge
    }

    pub(super) fn answered(&self) -> bool {
        self.answered.contains(&true)
    }

    fn shared(&self) -> bool {
        self.answered.iter().filter(|&&answered| answered).count() > 1
    }

    /// The links that answered, and are still up.
    fn ports<'a>(&'a self, links: &'a [Link; LINKS]) -> impl Iterator<Item = u32> + 'a {
        (0..LINKS as u32)
            .filter(|&port| self.answered[port as usize] && links[port as usize].locked())
    }

    pub(super) fn write(&self, world: &mut dyn World, links: &[Link; LINKS], byte: u8) -> bool {
        self.ports(links)
            .fold(false, |ack, port| world.bus_write(port, byte) | ack)
    }

    /// A shared read is wrong even if the cameras agree, so that no driver can come to rely on it.
    pub(super) fn read(&self, world: &mut dyn World, links: &[Link; LINKS]) -> u8 {
        let byte = self
            .ports(links)
            .fold(0xff, |byte, port| world.bus_read(port) & byte);
        if self.shared() {
            !byte
        } else {
            byte
        }
    }
}
