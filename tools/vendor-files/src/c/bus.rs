// SPDX-License-Identifier: GPL-2.0

//! What a source does on the bus, and which bits of its variables come from the chip.

use std::collections::BTreeMap;

use super::integer::{Gap, Int, IntType, Operator, Origin, Sym};
use crate::registers::{Byte, Key, Registers};

/// For each bit of a number, the register and the bit that it was read from, if it is not known.
type Sources = [Option<(Key, u8)>; 32];

/// A message that sets registers.
#[derive(Clone)]
pub struct Written {
    pub device: Option<u8>,
    pub address_bytes: usize,
    pub first: Key,
    pub data: Vec<Byte>,
}

#[derive(Clone)]
pub enum Happening {
    Write(Written),
    /// A wait of at most so many milliseconds, until the registers hold the known bits.
    Poll(Written, u32),
    /// A call of a function without a definition that writes a register, with its value's bytes.
    Loose {
        register: Int,
        value: Int,
        value_bytes: Option<usize>,
        is_low_first: bool,
    },
    /// Such a function is given a whole table, by its place among the globals.
    Table(usize),
    /// Any other such function is called.
    Call(Sym),
    Wait(u32),
    /// The evaluator has assumed something.
    Doubt(String),
    /// Something is written that cannot be known.
    Unknown(String),
    /// A family's file has marked this moment.
    Mark,
}

/// An action, and the row of the source that stands for it.
pub type Event = (u32, Happening);

/// Some bits of some registers.
pub type ChipBits = BTreeMap<Key, Byte>;

/// Bits of the chip that a comparison has shown the source to expect.
#[derive(Clone)]
pub struct Expected {
    pub row: u32,
    pub bits: ChipBits,
    /// How many writes came before it.
    pub writes: u32,
}

#[derive(Clone, Default)]
pub struct Bus {
    pub registers: Registers,
    pub events: Vec<Event>,
    pub expected: Vec<Expected>,
    /// Values that the chip is taken not to hold, which shows what else the source accepts.
    pub denied: Vec<ChipBits>,
    /// How many writes there have been.
    pub writes: u32,
    /// The bytes of a register's address, once a read or a helper has shown them.
    pub address_bytes: Option<usize>,
    /// The chip's 7-bit address, if the source gives one.
    pub device: Option<u8>,
    /// What the bits that nothing has written are read as, if they are not to be unknown.
    pub blank: Option<u8>,
    /// How often that has happened.
    pub blank_reads: u32,
    /// A message has had more than one register.
    pub has_bursts: bool,
    /// The last message, which is a write unless a read follows.
    pub pending: Option<(u32, Option<u8>, Vec<Int>)>,
    sources: Vec<Sources>,
}

impl Bus {
    /// Returns how many numbers with bits of the chip have been made.
    pub fn tracked(&self) -> usize {
        self.sources.len()
    }

    fn sources(&self, int: Int) -> Sources {
        match int.origin {
            Origin::Chip(place) => self.sources[place as usize],
            _ => [None; 32],
        }
    }

    /// Returns `int` with the bits of `sources` in place of its own, as far as they are known now.
    fn compose(&mut self, mut int: Int, mut sources: Sources) -> Int {
        let mut number = int.number();
        for (place, source) in sources.iter_mut().enumerate() {
            let Some((key, bit)) = *source else { continue };
            let (byte, is_kept) = (self.registers.get(key), place < int.kind.bits.into());
            let is_known = (byte.known >> bit) & 1 == 1;
            number = number & !(1 << place)
                | (i128::from(is_known && (byte.value >> bit) & 1 == 1) << place);
            source.take_if(|_| is_known || !is_kept);
        }
        int.origin = Origin::Known;
        if sources.iter().any(Option::is_some) {
            int.origin = Origin::Chip(self.sources.len() as u32);
            self.sources.push(sources);
        }
        int.with(number, int.kind)
    }

    /// Converts a number with bits of the chip, and fills in those that have become known.
    pub fn settle(&mut self, int: Int, kind: IntType) -> Int {
        self.compose(int.with(int.number(), kind), self.sources(int))
    }

    /// Returns the mask of the bits of `int` that are not known.
    pub fn open_bits(&self, int: Int) -> i128 {
        (self.sources(int).iter().enumerate()).fold(0, |all, (place, it)| {
            all | (i128::from(it.is_some()) << place)
        })
    }

    pub fn gap(&self, int: Int) -> Option<Gap> {
        match int.origin {
            Origin::Known | Origin::Choice(_) => None,
            Origin::Symbol(name) | Origin::Status(name) => Some(Gap::Name(name)),
            Origin::Chip(_) => self
                .sources(int)
                .iter()
                .flatten()
                .next()
                .map(|it| Gap::Register(it.0.address)),
            Origin::Unknown(gap) => Some(gap),
        }
    }

    pub fn read(&mut self, address: u16) -> Int {
        let (key, mut sources) = (self.registers.key(address), [None; 32]);
        let byte = self.registers.get(key);
        if let Some(blank) = self.blank.filter(|_| !byte.is_whole()) {
            self.blank_reads += 1;
            return Int::new((byte.value | blank & !byte.known).into(), IntType::BYTE);
        }
        (0..8).for_each(|bit| sources[usize::from(bit)] = Some((key, bit)));
        self.compose(Int::new(0, IntType::BYTE), sources)
    }

    /// Returns what writing `int` does to the register `key`, if its open bits are that register's own.
    pub fn byte(&self, int: Int, key: Key) -> Result<Byte, Gap> {
        let sources = self.sources(int);
        let is_own = (0..8).all(|bit| sources[usize::from(bit)].is_none_or(|it| it == (key, bit)));
        match self.gap(int) {
            Some(gap) if !(is_own && matches!(int.origin, Origin::Chip(_))) => Err(gap),
            _ => Ok(Byte {
                value: int.number() as u8,
                known: !self.open_bits(int) as u8,
            }),
        }
    }

    /// Returns the bits that the chip needs for `int` to be `number`, unless no bits would do.
    pub fn solve(&self, int: Int, number: i128) -> Option<ChipBits> {
        let mut bits = BTreeMap::<_, Byte>::new();
        for (place, (key, bit)) in self
            .sources(int)
            .into_iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it?)))
        {
            let byte = bits.entry(key).or_default();
            byte.known |= 1 << bit;
            byte.value |= (((number >> place) & 1) as u8) << bit;
        }
        (number & !self.open_bits(int) == int.number()).then_some(bits)
    }

    /// Follows the chip's bits through an operator, as far as that only moves or masks them.
    pub fn follow(
        &mut self,
        operator: Operator,
        [left, right]: [Int; 2],
        result: Int,
    ) -> Option<Int> {
        let ([a, b], [open_a, open_b]) = (
            [left, right].map(|it| self.sources(it)),
            [left, right].map(|it| self.open_bits(it)),
        );
        let is_set = |int: Int, place: usize| (int.number() >> place) & 1 == 1;
        let shifted = |by: i128| {
            std::array::from_fn(|place| *a.get(usize::try_from(place as i128 - by).ok()?)?)
        };
        let (number, is_apart) = (
            right.number(),
            (open_a | left.number()) & (open_b | right.number()) == 0,
        );
        let power =
            (open_b == 0 && number.count_ones() == 1).then(|| i128::from(number.trailing_zeros()));
        let sources = match operator {
            Operator::ShiftLeft if open_b == 0 => shifted(number),
            Operator::ShiftRight if open_b == 0 => shifted(-number),
            Operator::Multiply => shifted(power?),
            Operator::Divide => shifted(-power?),
            Operator::Add | Operator::Xor if is_apart => {
                std::array::from_fn(|place| a[place].or(b[place]))
            }
            Operator::And | Operator::Or
                if (0..32).all(|at| a[at].is_none() || b[at].is_none() || a[at] == b[at]) =>
            {
                let passes = |other, place| is_set(other, place) == (operator == Operator::And);
                std::array::from_fn(|at| match (a[at], b[at]) {
                    (Some(source), None) => passes(right, at).then_some(source),
                    (None, Some(source)) => passes(left, at).then_some(source),
                    (both, _) => both,
                })
            }
            _ => return None,
        };
        Some(self.compose(result, sources))
    }
}
