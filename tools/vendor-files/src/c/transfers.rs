// SPDX-License-Identifier: GPL-2.0

//! Messages between the source and the chip.

use super::{
    bus::{Event, Happening, Written},
    integer::{Gap, Int, IntType},
    machine::Machine,
    memory::{Halting, Value},
};
use crate::registers::Byte;
use portable::script::DEVICES;

/// The most bytes of one message.
const MAX_MESSAGE: i128 = 4096;

pub fn device(value: Value) -> Option<u8> {
    u8::try_from(value.int().known()?)
        .ok()
        .filter(|it| DEVICES.contains(it))
}

impl Machine<'_> {
    fn count(&self, length: Int) -> Halting<usize> {
        let length = self
            .number(length)
            .map_err(|why| format!("the length of a message {why}"))?;
        (0..=MAX_MESSAGE)
            .contains(&length)
            .then_some(length as usize)
            .ok_or(format!("a message has {length} bytes"))
    }

    fn address(&self, bytes: &[Int]) -> Result<u16, String> {
        bytes.iter().try_fold(0, |all: u16, &it| {
            Ok(all.wrapping_shl(8) | self.number(it)? as u16)
        })
    }

    /// Writes `data` from the register that `head` spells on.
    fn write(&mut self, row: u32, device: Option<u8>, head: &[Int], data: &[Int]) {
        let written = self.address(head).and_then(|address| {
            let first = self.bus.registers.key(address);
            let bytes = data
                .iter()
                .enumerate()
                .map(|(at, &it)| self.bus.byte(it, first.plus(at)));
            let data: Result<Vec<_>, _> = bytes.collect();
            let data = data.map_err(|gap| {
                format!(
                    "to register {address:#04x} depends on {}",
                    self.describe(gap)
                )
            })?;
            Ok(Written {
                device: device.or(self.bus.device),
                address_bytes: head.len(),
                first,
                data,
            })
        });
        let written = match written {
            Ok(written) => written,
            Err(why) => return self.record(row, Happening::Unknown(format!("this write {why}"))),
        };
        for (at, &byte) in written.data.iter().enumerate() {
            self.bus
                .registers
                .write(head.len(), written.first.plus(at).address, byte);
        }
        self.bus.has_bursts |= data.len() > 1;
        self.record(row, Happening::Write(written));
    }

    /// Takes the last message for a write, as no read has followed it.
    pub fn flush(&mut self) -> Halting<()> {
        if let Some((row, device, bytes)) = self.bus.pending.take() {
            let width = self
                .bus
                .address_bytes
                .unwrap_or(if bytes.len() > 2 { 2 } else { 1 });
            let (head, data) = bytes.split_at(width.min(bytes.len()));
            self.write(row, device, head, data);
        }
        Ok(())
    }

    /// Returns what has happened since the last call of this.
    pub fn take_events(&mut self) -> Vec<Event> {
        let _ = self.flush();
        std::mem::take(&mut self.bus.events)
    }

    pub fn send(&mut self, address: Value, buffer: Value, length: Int) -> Halting<()> {
        self.flush()?;
        let mut bytes = Vec::new();
        for at in 0..self.count(length)? {
            let byte = self.byte_place(buffer, at).and_then(|it| self.load(it))?;
            bytes.push(self.cast(byte.int(), IntType::BYTE));
        }
        let row = bytes
            .iter()
            .take(2)
            .map(|it| it.row)
            .find(|&row| row > 0)
            .unwrap_or(self.row);
        self.writers.extend(self.calls.iter().copied());
        self.bus.pending = Some((row, device(address), bytes));
        Ok(())
    }

    pub fn receive(&mut self, buffer: Value, length: Int) -> Halting<()> {
        let is_address = |length: usize| {
            self.bus
                .address_bytes
                .map_or(matches!(length, 1 | 2), |it| it == length)
        };
        let is_named = self
            .bus
            .pending
            .as_ref()
            .is_some_and(|it| is_address(it.2.len()));
        let Some((.., head)) = self.bus.pending.take_if(|_| is_named) else {
            // A read that names no register gives what the chip has after its last access.
            self.flush()?;
            return (0..self.count(length)?).try_for_each(|at| {
                let place = self.byte_place(buffer, at)?;
                self.store(place, Value::unknown(Gap::Nowhere)).map(drop)
            });
        };
        let (first, count) = (
            self.address(&head)
                .map_err(|why| format!("this read {why}"))?,
            self.count(length)?,
        );
        self.bus.address_bytes.get_or_insert(head.len());
        self.bus.has_bursts |= count > 1;
        for at in 0..count {
            let (byte, place) = (
                self.bus.read(first.wrapping_add(at as u16)),
                self.byte_place(buffer, at)?,
            );
            self.store(place, Value::Int(byte))?;
        }
        Ok(())
    }

    /// Returns the `count` bytes of `value` in the order of their addresses.
    fn spread(&mut self, value: Int, count: usize, is_low_first: bool) -> Halting<Vec<Int>> {
        (0..count.min(8))
            .map(|at| {
                self.byte_of(
                    value,
                    if is_low_first {
                        at
                    } else {
                        count.min(8) - 1 - at
                    },
                )
            })
            .collect()
    }

    /// Writes a value for a helper such as `regmap_write()`. A width of 0 is one that is not known.
    pub fn write_value(
        &mut self,
        [register, address_bytes, value, value_bytes, order]: [Int; 5],
    ) -> Halting<()> {
        self.flush()?;
        let (widths, is_low_first) = (
            [self.count(address_bytes)?, self.count(value_bytes)?],
            order.number() != 0,
        );
        if widths.contains(&0) {
            let action = match self.number(register).and(self.number(value)) {
                Ok(_) => Happening::Loose {
                    register,
                    value,
                    value_bytes: Some(widths[1]).filter(|&it| it > 0),
                    is_low_first,
                },
                Err(why) => Happening::Unknown(format!("this {why}")),
            };
            self.record(register.row, action);
            return Ok(());
        }
        let (head, data) = (
            self.spread(register, widths[0].min(2), false)?,
            self.spread(value, widths[1], is_low_first)?,
        );
        self.bus.address_bytes.get_or_insert(head.len());
        self.write(register.row, None, &head, &data);
        Ok(())
    }

    /// Reads a value for a helper such as `regmap_read()`.
    pub fn read_value(
        &mut self,
        [register, address_bytes, value_bytes, order]: [Int; 4],
        is_polled: bool,
    ) -> Halting<Int> {
        self.flush()?;
        let first = self
            .number(register)
            .map_err(|why| format!("this read {why}"))? as u16;
        let (count, mut value) = (self.count(value_bytes)?.clamp(1, 8), Int::of(0));
        self.bus.address_bytes = self
            .bus
            .address_bytes
            .or(Some(self.count(address_bytes)?).filter(|it| (1..=2).contains(it)));
        self.bus.has_bursts |= count > 1;
        for at in 0..count {
            let address = first.wrapping_add(at as u16);
            if is_polled {
                self.bus
                    .registers
                    .bytes
                    .remove(&self.bus.registers.key(address));
            }
            let byte = self.bus.read(address);
            value = self.with_byte(
                value,
                if order.number() != 0 {
                    at
                } else {
                    count - 1 - at
                },
                byte,
            )?;
        }
        Ok(value)
    }

    /// Records a poll for what the source has come to expect since there were `count` expectations.
    pub fn polled(&mut self, count: usize, us: i128) {
        let expected = self
            .bus
            .expected
            .split_off(count.min(self.bus.expected.len()));
        let bits = Vec::from_iter(expected.into_iter().flat_map(|it| it.bits));
        let Some(&(first, _)) = bits.first() else {
            return self.record(
                0,
                Happening::Doubt("this poll is left out, as it waits for no one value".into()),
            );
        };
        let byte = |at| {
            bits.iter()
                .find(|it| it.0 == first.plus(at))
                .map_or(Byte::default(), |it| it.1)
        };
        let length = (1..=4)
            .rev()
            .find(|&length| byte(length - 1).known != 0)
            .unwrap_or(1);
        let until = Written {
            device: self.bus.device,
            address_bytes: self.bus.address_bytes.unwrap_or(2),
            first,
            data: (0..length).map(byte).collect(),
        };
        self.record(
            0,
            Happening::Poll(until, (us.clamp(1, 10_000_000) as u32).div_ceil(1000)),
        );
    }
}
