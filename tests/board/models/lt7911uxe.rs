// SPDX-License-Identifier: GPL-2.0

//! Lontium LT7911UXE, a DisplayPort to CSI-2 bridge, with a source on its cable.
//!
//! The firmware reports the input in a mailbox: the status at 0xe084, and a window of data from
//! 0xe085 to 0xe0a9. The host switches the output on with 0xe0b0, and takes I2C control with
//! 0xe0ee. Only then can it read the ID, and meanwhile the firmware is halted: it sends no frames,
//! and changes neither the mailbox nor INT.
//!
//! The delays are made up, and so are the firmware's name and version. It is assumed that a reset
//! selects bank 0, that blank firmware's mailbox reads as 0, that INT has a pull-up, that each port
//! has four D-PHY lanes, and that HDR does not change the pixels' values.

mod firmware;
mod mailbox;
mod signal;

use core::fmt;

use kernel::{device::property::FwNode, prelude::*};

use crate::chip::{
    address_of, require, Checked, Chip, Nanos, PinInfo, PinKind, Violation, World, MILLISECOND,
    SECOND,
};
use crate::command::number;
use crate::random::Random;
use firmware::Firmware;
use signal::Signal;

/// An offset that is the same register in every bank.
const BANK: u8 = 0xff;
const I2C_CONTROL: u16 = 0xe0ee;
const ID_HIGH: u16 = 0xe100;
const ID_LOW: u16 = 0xe101;

/// The shortest wait after a reset in any shipped sequence for the chip's siblings.
const SETTLE: Nanos = 10 * MILLISECOND;
/// Far more than the ID sequence takes, even with time-outs on the bus.
const LONGEST_HALT: Nanos = SECOND;

const PINS: &[PinInfo] = &[
    (c"vdd", PinKind::Supply),
    (c"reset", PinKind::Input),
    (c"int", PinKind::Output),
];
const VDD: usize = 0;
const INT: usize = 2;

pub(crate) struct Lt7911uxe {
    address: u32,
    id: u16,
    supplied: bool,
    released: bool,
    ready_at: Nanos,
    /// It does not answer until its next reset.
    hung: bool,

    bank: u8,
    offset: u8,
    expects_offset: bool,
    /// The current message has counted its way up to the offset.
    in_burst: bool,
    /// The host has taken I2C control.
    halted: bool,
    halt_ends_by: Option<Nanos>,

    signal: Signal,
    /// What the signal becomes once the host has read this many more bytes of the window.
    ambush: Option<(u8, Signal)>,
    firmware: Firmware,
    /// `None` until the pin has been pulled up.
    int: Option<bool>,
}

impl Lt7911uxe {
    pub(crate) fn new(node: &FwNode) -> Self {
        Self {
            address: address_of(node, 0x43),
            id: 0x2204,
            supplied: false,
            released: false,
            ready_at: 0,
            hung: false,
            bank: 0,
            offset: 0,
            expects_offset: false,
            in_burst: false,
            halted: false,
            halt_ends_by: None,
            signal: Signal::default(),
            ambush: None,
            firmware: Firmware::new(),
            int: None,
        }
    }

    fn awake(&self) -> bool {
        self.supplied && self.released
    }

    /// Checks that the chip can answer on the bus.
    fn ready(&self, now: Nanos) -> Checked {
        let rule = if !self.supplied {
            "addressed with a rail off"
        } else if !self.released {
            "addressed in reset"
        } else if now < self.ready_at {
            "addressed before it had settled"
        } else {
            return Ok(());
        };
        Err(Violation::new(rule))
    }

    fn reset(&mut self, world: &mut dyn World) {
        self.ready_at = world.now() + SETTLE;
        self.bank = 0;
        (self.halted, self.halt_ends_by, self.hung) = (false, None, false);
        self.firmware.reset(world);
    }

    /// Lets the microcontroller catch up, if it runs.
    fn serve(&mut self, world: &mut dyn World, at_once: bool) {
        if self.awake() && !self.halted {
            self.firmware.serve(world, &self.signal, at_once);
        }
        let level = !self.firmware.interrupting();
        if self.int.replace(level) != Some(level) {
            world.note(c"int", level.into());
            world.set_output(INT, level.into());
        }
    }

    /// Returns the register that the message is at, and moves on.
    fn advance(&mut self) -> Checked<u16> {
        let address = u16::from_be_bytes([self.bank, self.offset]);
        let overrun = core::mem::replace(&mut self.in_burst, true) && self.offset == BANK;
        self.offset = self.offset.wrapping_add(1);
        require(!overrun, address, "a burst ran into the bank register")?;
        Ok(address)
    }

    fn set_halted(&mut self, world: &mut dyn World, halted: bool) -> Checked {
        if core::mem::replace(&mut self.halted, halted) == halted {
            return Ok(());
        }
        world.note(c"i2c_control", halted.into());
        self.halt_ends_by = halted.then(|| world.now() + LONGEST_HALT);
        if halted {
            self.firmware.stop_output(world);
        }
        let streaming = halted && self.firmware.stream_wanted();
        require(!streaming, I2C_CONTROL, "I2C control taken while streaming")
    }

    fn write(&mut self, world: &mut dyn World, value: u8) -> Checked {
        match self.advance()? {
            address if address as u8 == BANK => self.bank = value,
            I2C_CONTROL => self.set_halted(world, value & 1 != 0)?,
            mailbox::STREAM => self.firmware.switch_output(value)?,
            address => {
                return Err(Violation::at(
                    address,
                    "not a register for the host to write",
                ))
            }
        }
        Ok(())
    }

    /// While the firmware runs, all registers but its own read as 0.
    fn peek(&self, address: u16) -> Option<u8> {
        match address {
            _ if address as u8 == BANK => Some(self.bank),
            I2C_CONTROL => Some(self.halted.into()),
            ID_HIGH if self.halted => Some(self.id.to_be_bytes()[0]),
            ID_LOW if self.halted => Some(self.id.to_be_bytes()[1]),
            _ => self.firmware.mailbox.get(address),
        }
    }

    fn read(&mut self, world: &mut dyn World) -> Checked<u8> {
        let address = self.advance()?;
        let value = self.peek(address).unwrap_or(0);
        if address == mailbox::STATUS && self.halted {
            world.violation(&Violation::at(address, "polled under I2C control"));
        }

        if let Some((bytes, signal)) = &mut self.ambush {
            *bytes -= u8::from(mailbox::WINDOW.contains(&address));
            if *bytes == 0 {
                self.signal = *signal;
                self.ambush = None;
                self.serve(world, true);
            }
        }
        Ok(value)
    }
}

impl Chip for Lt7911uxe {
    fn pins(&self) -> &'static [PinInfo] {
        PINS
    }

    fn set_input(&mut self, world: &mut dyn World, pin: usize, level: u32) {
        match pin {
            VDD => self.supplied = level != 0,
            _ => self.released = level != 0,
        }
        self.reset(world);
        self.serve(world, false);
    }

    fn i2c_start(&mut self, world: &mut dyn World, address: u8, _read: bool) -> bool {
        if u32::from(address) != self.address || self.hung {
            return false;
        }
        self.expects_offset = true;
        self.in_burst = false;
        self.ready(world.now())
            .inspect_err(|violation| world.violation(violation))
            .is_ok()
    }

    fn i2c_write(&mut self, world: &mut dyn World, byte: u8) -> bool {
        if self.ready(world.now()).is_err() {
            return false;
        }
        if core::mem::take(&mut self.expects_offset) {
            self.offset = byte;
        } else if let Err(violation) = self.write(world, byte) {
            world.violation(&violation);
        }
        self.serve(world, false);
        true
    }

    fn i2c_read(&mut self, world: &mut dyn World) -> u8 {
        if self.ready(world.now()).is_err() {
            return 0xff;
        }
        self.read(world)
            .inspect_err(|violation| world.violation(violation))
            .unwrap_or(0)
    }

    fn command(&mut self, world: &mut dyn World, words: &[&str]) -> Result {
        match words {
            ["id", id] => self.id = number(id)?,
            ["midread", bytes, change @ ..] => {
                let bytes = number(bytes).ok().filter(|&bytes| bytes != 0);
                self.ambush = Some((bytes.ok_or(EINVAL)?, self.signal.changed(change)?));
            }
            ["reset"] => self.reset(world),
            ["hang"] => self.hung = true,
            ["scramble", seed] => {
                let [bank, stream, halted, ..] = Random(number(seed)?).next().to_le_bytes();
                (self.bank, self.firmware.mailbox.stream) = (bank, stream);
                self.halted = halted & 1 != 0;
            }
            ["firmware" | "boot_ms" | "mailbox" | "lock_ms" | "hdr_ms" | "storm", ..] => {
                self.firmware.command(world, words)?
            }
            _ => self.signal = self.signal.changed(words)?,
        }
        self.serve(world, false);
        Ok(())
    }

    fn deadline(&self) -> Option<Nanos> {
        match (self.int.is_none(), self.halted) {
            (true, _) => Some(0),
            (false, true) => self.halt_ends_by,
            (false, false) => self.firmware.deadline().filter(|_| self.awake()),
        }
    }

    fn run(&mut self, world: &mut dyn World) {
        if self
            .halt_ends_by
            .take_if(|time| *time <= world.now())
            .is_some()
        {
            world.violation(&Violation::at(I2C_CONTROL, "I2C control left on"));
        }
        self.serve(world, false);
    }

    fn next_register(&self, address: u32) -> Option<(u32, u8)> {
        let first = u16::try_from(address).ok().filter(|_| self.awake())?;
        (first.max(0xe000)..=ID_LOW).find_map(|address| Some((address.into(), self.peek(address)?)))
    }

    fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "powered {}", u8::from(self.awake()))?;
        writeln!(out, "bank 0x{:02x}", self.bank)?;
        writeln!(out, "i2c_control {}", u8::from(self.halted))?;
        writeln!(out, "midread {}", self.ambush.map_or(0, |(bytes, _)| bytes))?;
        self.signal.describe(out)?;
        self.firmware.describe(out)
    }
}
