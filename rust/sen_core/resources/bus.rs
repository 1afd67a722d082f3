// SPDX-License-Identifier: GPL-2.0

//! Register access over I2C.

use super::{health::BusHealth, sent::SentValues};
use crate::{
    linux::i2c::{is_bus_fault, is_nack, Client, Message},
    portable::{
        burst::{self, AddressWidth, Bursts},
        field::Field,
        register::{table_bytes, Batch, Poke, Reg, Table},
    },
    sen_core::log::Level,
};
use kernel::{
    device::Device,
    prelude::*,
    sync::Arc,
    time::{delay::fsleep, Delta, Instant, Monotonic},
};

/// How often a transfer is tried before its error reaches the caller.
const ATTEMPTS: u32 = 3;
const RETRY_DELAY: Delta = Delta::from_millis(1);

/// How long the first transfer after a reset waits for a chip that is slow to start.
const PATIENCE: Delta = Delta::from_millis(1000);
const PATIENT_DELAY: Delta = Delta::from_millis(10);

/// The most bytes and messages in one transfer, which is built on the stack.
const MAX_BYTES: usize = 128;
const MAX_MESSAGES: usize = 24;

/// Access to one chip's registers. No method allocates memory.
#[derive(Clone)]
pub(crate) struct Bus {
    client: Client,
    width: AddressWidth,
    bursts: bool,
    /// A message holds whole pairs of registers.
    words: bool,
    /// The most registers that one message sets, which follows from `bursts`, `words` and the
    /// adapter's quirks.
    max_burst: usize,
    /// A write that starts every transfer: a register's address, and a value.
    bank: Option<[u8; 2]>,
    /// Records the outcome of transfers. Only the bus of the bound chip itself has one.
    health: Option<Arc<BusHealth>>,
    sent: Option<Arc<SentValues>>,
}

impl From<burst::BurstError> for Error {
    fn from(error: burst::BurstError) -> Self {
        match error {
            burst::BurstError::Address => ERANGE,
            burst::BurstError::NoRoom => EMSGSIZE,
        }
    }
}

impl Bus {
    /// Creates a bus. Without `bursts`, every message accesses one register.
    pub(crate) fn new(client: Client, width: AddressWidth, bursts: bool) -> Self {
        Self {
            client,
            width,
            bursts,
            words: false,
            max_burst: 0,
            bank: None,
            health: None,
            sent: None,
        }
        .with_words(false)
    }

    /// Sets whether registers are accessed only in pairs.
    pub(crate) fn with_words(mut self, words: bool) -> Self {
        let message = self.client.quirks().max_write.min(MAX_BYTES);
        self.words = words;
        self.max_burst = self.limit(message.saturating_sub(self.width.bytes()));
        self
    }

    /// Makes the bus record the outcome of each transfer in `health`.
    pub(crate) fn with_health(self, health: Arc<BusHealth>) -> Self {
        Self {
            health: Some(health),
            ..self
        }
    }

    /// Sets whether the bus records the last value that it sends to each register.
    pub(crate) fn with_record(self, records: bool) -> Result<Self> {
        let sent = records
            .then(|| Ok::<_, Error>(Arc::new(SentValues::new()?, GFP_KERNEL)?))
            .transpose()?;
        Ok(Self { sent, ..self })
    }

    /// Returns the values that the bus has recorded.
    pub(crate) fn sent(&self) -> Option<&SentValues> {
        self.sent.as_deref()
    }

    fn note(&self, write: (u16, u8)) {
        self.sent.iter().for_each(|sent| sent.note(write));
    }

    /// Returns a bus for a chip of the same kind at another address.
    pub(crate) fn at(&self, address: u16) -> Self {
        Self {
            client: self.client.at(address),
            health: None,
            sent: None,
            ..self.clone()
        }
    }

    /// Returns a bus for one bank of a chip with 8-bit addresses.
    ///
    /// Each access first writes `bank` to `selector`, under the same hold of the bus lock.
    pub(crate) fn in_bank(&self, selector: u8, bank: u8) -> Self {
        Self {
            bank: Some([selector, bank]),
            ..self.clone()
        }
    }

    /// Returns the chip's I2C client.
    pub(crate) fn client(&self) -> &Client {
        &self.client
    }

    /// Returns the width of the chip's addresses.
    pub(crate) fn address_width(&self) -> AddressWidth {
        self.width
    }

    /// Returns the chip's device.
    pub(crate) fn device(&self) -> &Device {
        self.client.device()
    }

    /// Returns the most registers that one message sets.
    pub(crate) fn max_burst(&self) -> usize {
        self.max_burst
    }

    fn limit(&self, registers: usize) -> usize {
        match (self.bursts, self.words) {
            (true, false) => registers,
            (true, true) => registers & !1,
            (false, false) => registers.min(1),
            (false, true) => registers.min(2),
        }
    }

    /// Reads a value.
    pub(crate) fn read(&self, reg: Reg) -> Result<u32> {
        if reg.address_width().is_some() {
            return reg.exchange(None, |message, reply| self.exchange(message, reply));
        }
        let mut bytes = [0; size_of::<u32>()];
        self.read_into(reg.address(), bytes.get_mut(..reg.width()).ok_or(EINVAL)?)?;
        Ok(reg.decode(&bytes))
    }

    /// Reads the registers from `first` up.
    pub(crate) fn read_into(&self, first: u16, bytes: &mut [u8]) -> Result {
        self.width.check(first, bytes.len())?;
        let step = self.limit(self.client.quirks().max_read).max(1);
        for (chunk, address) in bytes.chunks_mut(step).zip((first..=u16::MAX).step_by(step)) {
            self.exchange(self.head(address, chunk.len(), &mut [0; 2])?, chunk)?;
        }
        Ok(())
    }

    /// Reads two runs of registers, in one transfer if the board allows bursts that long.
    pub(crate) fn read_both(&self, runs: [(u16, &mut [u8]); 2]) -> Result {
        let [(first, first_bytes), (second, second_bytes)] = runs;
        if first_bytes.len().max(second_bytes.len()) > self.limit(self.client.quirks().max_read) {
            self.read_into(first, first_bytes)?;
            return self.read_into(second, second_bytes);
        }
        let (mut bank, mut heads) = (self.bank.unwrap_or_default(), [[0; 2]; 2]);
        let [first_head, second_head] = &mut heads;
        self.transfer(&mut [
            Message::write(&mut bank)?,
            Message::write(self.head(first, first_bytes.len(), first_head)?)?,
            Message::read(first_bytes)?,
            Message::write(self.head(second, second_bytes.len(), second_head)?)?,
            Message::read(second_bytes)?,
        ])
    }

    /// Returns the message that selects the `count` registers from `first` up.
    fn head<'a>(&self, first: u16, count: usize, buffer: &'a mut [u8; 2]) -> Result<&'a mut [u8]> {
        self.width.check(first, count)?;
        let head = buffer.get_mut(..self.width.bytes()).ok_or(EINVAL)?;
        self.width.encode(first, head)?;
        Ok(head)
    }

    /// Checks that the bits of `id.mask` in the chip's ID are a value that `accepts` takes.
    ///
    /// Another value counts once two readings agree, and gives `ENODEV`. All zeros or all ones are
    /// what a chip without power gives, and so count as no answer.
    pub(crate) fn check_id(&self, id: Poke, accepts: &dyn Fn(u32) -> bool) -> Result {
        let mut last = None;
        for _ in 0..ATTEMPTS {
            let read = self.read(id.reg)?;
            if accepts(read & id.mask) {
                return Ok(());
            } else if last.replace(read) == Some(read) && read != 0 && read != id.reg.max() {
                let (read, wanted, width) = (read & id.mask, id.value, id.reg.width() << 1);
                Level::Error.log(
                    self.device(),
                    format_args!("wrong chip ID 0x{read:0width$x}, expected 0x{wanted:0width$x}"),
                );
                return Err(ENODEV);
            }
        }
        self.health.iter().for_each(|it| it.note(Err(ENXIO)));
        Err(ENXIO)
    }

    /// Writes a value.
    pub(crate) fn write(&self, reg: Reg, value: u32) -> Result {
        let write = reg.with(value).ok_or(ERANGE)?;
        if reg.address_width().is_some() {
            write.bytes().for_each(|byte| self.note(byte));
            return reg
                .exchange(Some(value), |message, reply| self.exchange(message, reply))
                .map(drop);
        }
        self.width.check(reg.address(), reg.width())?;
        self.send(&mut write.bytes(), MAX_MESSAGES)
    }

    /// Changes the bits of `mask` to those of `bits`.
    pub(crate) fn update(&self, reg: Reg, mask: u32, bits: u32) -> Result {
        self.write(reg, self.read(reg)? & !mask | bits & mask)
    }

    /// Reads a field.
    pub(crate) fn get(&self, field: Field) -> Result<u32> {
        self.read(field.reg).map(|raw| field.take(raw))
    }

    /// Changes fields of one register, and keeps its other bits.
    pub(crate) fn set(&self, fields: &[(Field, u32)]) -> Result {
        let (reg, mask, bits) = combine(fields)?;
        self.update(reg, mask, bits)
    }

    /// Writes fields of one register, and clears its other bits.
    pub(crate) fn put(&self, fields: &[(Field, u32)]) -> Result {
        let (reg, _, bits) = combine(fields)?;
        self.write(reg, bits)
    }

    /// Sends one message as it is, then reads `reply` unless that is empty.
    pub(crate) fn exchange(&self, message: &mut [u8], reply: &mut [u8]) -> Result {
        let (count, mut bank) = (
            if reply.is_empty() { 2 } else { 3 },
            self.bank.unwrap_or_default(),
        );
        let mut messages = [
            Message::write(&mut bank)?,
            Message::write(message)?,
            Message::read(reply)?,
        ];
        self.transfer(messages.get_mut(..count).ok_or(EINVAL)?)
    }

    /// Writes a table in order, one burst to a transfer so that others get the bus between.
    pub(crate) fn write_table(&self, table: Table) -> Result {
        self.write_all(table_bytes(table))
    }

    /// Writes any sequence as [`Self::write_table`] writes a table.
    pub(crate) fn write_all(&self, mut writes: impl Iterator<Item = (u16, u8)>) -> Result {
        self.send(&mut writes, 1)
    }

    /// Writes batches in order, and in one transfer unless the adapter forbids it.
    pub(crate) fn write_group(&self, batches: &[&Batch]) -> Result {
        let mut writes = batches.iter().flat_map(|batch| batch.bytes());
        self.send(&mut writes, MAX_MESSAGES)
    }

    fn send(&self, writes: &mut dyn Iterator<Item = (u16, u8)>, per_transfer: usize) -> Result {
        let mut bursts = Bursts::new(
            writes.inspect(|&byte| self.note(byte)),
            self.width,
            self.max_burst(),
        );
        while !bursts.is_done() {
            let (mut buffer, mut bank) = ([0; MAX_BYTES], self.bank.unwrap_or_default());
            let mut messages: [Message<'_>; 1 + MAX_MESSAGES] = Default::default();
            let ([first, others @ ..], mut free) = (&mut messages, buffer.as_mut_slice());
            *first = Message::write(&mut bank)?;

            let mut count = 0usize;
            for message in others.iter_mut().take(per_transfer) {
                let length = match bursts.next_message(free) {
                    Ok(Some(length)) => length,
                    Ok(None) => break,
                    Err(burst::BurstError::NoRoom) if count > 0 => break,
                    Err(error) => return Err(error.into()),
                };
                let (bytes, rest) = free.split_at_mut_checked(length).ok_or(EINVAL)?;
                (*message, free) = (Message::write(bytes)?, rest);
                count = count.saturating_add(1);
            }
            self.transfer(messages.get_mut(..=count).ok_or(EINVAL)?)?;
        }
        Ok(())
    }

    /// Sends `messages`. The first selects the bank, and is skipped if the bus has no bank.
    fn transfer(&self, messages: &mut [Message<'_>]) -> Result {
        let messages = messages
            .get_mut(usize::from(self.bank.is_none())..)
            .ok_or(EINVAL)?;
        let result = (self.client.transfer(messages)).or_else(|error| self.retry(messages, error));
        self.health.iter().for_each(|health| health.note(result));
        result
    }

    /// Tries again after an error that noise, a busy chip or one that is still starting can cause.
    #[inline(never)] // Keeps its locals off the stack of every transfer.
    fn retry(&self, messages: &mut [Message<'_>], error: Error) -> Result {
        let may_pass = |error| is_nack(error) || is_bus_fault(error);
        if !may_pass(error) {
            return Err(error);
        }
        let waking = self.health.as_deref().is_some_and(BusHealth::is_waking);
        let (start, mut attempts) = (Instant::<Monotonic>::now(), 1);
        loop {
            fsleep(if attempts < ATTEMPTS {
                RETRY_DELAY
            } else {
                PATIENT_DELAY
            });
            let result = self.client.transfer(messages);
            attempts = attempts.saturating_add(1);
            let has_time = attempts < ATTEMPTS || waking && start.elapsed() < PATIENCE;
            if !has_time || !result.is_err_and(may_pass) {
                return result;
            }
        }
    }
}

/// Returns the register that `fields` share, their mask and their bits.
fn combine(fields: &[(Field, u32)]) -> Result<(Reg, u32, u32)> {
    let first = fields.first().ok_or(EINVAL)?.0.reg;
    fields
        .iter()
        .try_fold((first, 0, 0), |(reg, mask, bits), &(field, value)| {
            let all = (reg, mask | field.mask, bits | field.place(value));
            (field.reg == reg).then_some(all).ok_or(EINVAL)
        })
}
