// SPDX-License-Identifier: GPL-2.0

//! Calling the functions of a family's file, which `families/common.c` lists.

use std::collections::{BTreeMap, BTreeSet};

use super::findings::Finding;
use crate::{
    c::{bus::Happening, machine::Machine, memory::Value, Parsed},
    draft_row::DraftRow,
    note::Note,
    registers::{Byte, Key, Registers},
};

/// Warnings, each with its row of the source.
pub type Notes = BTreeSet<(u32, String)>;

/// In the order that `families/common.c` gives them.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    Frame,
    Exposure,
    Gain,
    DigitalGain,
    Mirror,
    Flip,
    Pattern,
    Line,
    Strobe,
}

impl Control {
    pub fn name(self) -> &'static str {
        [
            "frame length",
            "exposure",
            "gain",
            "digital gain",
            "mirror",
            "flip",
            "test pattern",
            "line length",
            "strobe",
        ][self as usize]
    }
}

/// The values that a control takes.
#[derive(Clone, Copy)]
pub struct Span {
    pub least: f64,
    pub most: f64,
    pub step: f64,
    pub usual: Option<f64>,
}

/// A row, with the page that it is for and the row of the source that it comes from.
#[derive(Clone)]
pub struct Traced {
    pub source: u32,
    pub page: u8,
    pub row: DraftRow,
}

impl Traced {
    pub fn bytes(&self) -> impl Iterator<Item = (Key, Byte)> + '_ {
        self.row.bytes().into_iter().map(|(address, byte)| {
            (
                Key {
                    page: self.page,
                    address,
                },
                byte,
            )
        })
    }

    pub fn touches(&self, keys: &BTreeSet<Key>) -> bool {
        self.bytes().any(|it| keys.contains(&it.0))
    }
}

/// What the driver has done on the bus.
#[derive(Clone, Default)]
pub struct Trace {
    pub rows: Vec<Traced>,
    /// How many rows came before each mark of the family's file.
    pub marks: Vec<usize>,
    pub device: Option<u8>,
}

/// Returns the sum of the waits that `rows` start with, and how many those are.
pub fn first_wait(rows: &[Traced]) -> (u32, usize) {
    let waits = rows.iter().map_while(|it| {
        if let DraftRow::Wait(us) = it.row {
            Some(us)
        } else {
            None
        }
    });
    waits.fold((0, 0), |(sum, count), us| {
        (us.saturating_add(sum), count + 1)
    })
}

/// One setting of a control.
pub struct Sample {
    pub asked: f64,
    /// What the driver was really asked for.
    pub value: f64,
    pub rows: Vec<Traced>,
    /// All that has been written since the first sample.
    written: BTreeMap<Key, Byte>,
}

/// A control's settings, one after the other.
pub struct Sweep {
    before: Registers,
    pub samples: Vec<Sample>,
}

impl Sweep {
    pub fn byte(&self, sample: &Sample, key: Key) -> Byte {
        sample
            .written
            .get(&key)
            .copied()
            .unwrap_or(self.before.get(key))
    }

    pub fn written(&self) -> BTreeSet<Key> {
        self.samples
            .last()
            .iter()
            .flat_map(|it| it.written.keys())
            .copied()
            .collect()
    }

    /// Returns how often `key` changes from one sample to the next.
    pub fn changes(&self, key: Key) -> usize {
        self.samples
            .windows(2)
            .filter(|it| self.byte(&it[0], key).difference(self.byte(&it[1], key)) != 0)
            .count()
    }

    pub fn varying(&self) -> BTreeSet<Key> {
        self.written()
            .into_iter()
            .filter(|&it| self.changes(it) > 0)
            .collect()
    }
}

/// A driver in the middle of its work.
pub struct Running<'p> {
    pub machine: Machine<'p>,
    parsed: &'p Parsed,
    /// What the evaluator has assumed so far.
    pub doubts: Notes,
}

impl<'p> Running<'p> {
    pub fn new(parsed: &'p Parsed) -> Self {
        Self {
            machine: parsed.machine(),
            parsed,
            doubts: Notes::new(),
        }
    }

    pub fn fork(&self) -> Self {
        Self {
            machine: self.machine.fork(),
            parsed: self.parsed,
            doubts: self.doubts.clone(),
        }
    }

    pub fn registers(&self) -> &Registers {
        &self.machine.bus.registers
    }

    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Note> {
        self.machine
            .call_named(name, arguments)
            .map_err(|why| Note(self.machine.row, why))
    }

    fn number(&self, value: Value) -> Result<f64, String> {
        match value {
            Value::Float(real) if real.is_finite() => Ok(real),
            Value::Float(_) => Err("is no number".into()),
            other => self.machine.number(other.int()).map(|it| it as f64),
        }
    }

    /// Returns a fact that is a number above 0.
    pub fn finding(&self, fact: &str) -> Finding<f64> {
        match self.machine.facts.get(fact).map(|&it| self.number(it)) {
            Some(Ok(real)) if real > 0.0 && real < u32::MAX.into() => Finding::Stated(real),
            Some(Err(why)) => Finding::Unknown(format!("it {why}")),
            _ => Finding::default(),
        }
    }

    pub fn real(&self, fact: &str) -> Option<f64> {
        self.number(*self.machine.facts.get(fact)?).ok()
    }

    pub fn whole(&self, fact: &str) -> Option<u32> {
        self.real(fact)
            .filter(|it| (0.0..u32::MAX.into()).contains(it))
            .map(|it| it.round() as u32)
    }

    pub fn has(&self, fact: &str) -> bool {
        self.machine.facts.contains_key(fact)
    }

    /// Returns a fact that is a string, or the name of a constant.
    pub fn text(&self, fact: &str) -> Option<&'p str> {
        match *self.machine.facts.get(fact)? {
            Value::Text(text) => Some(text),
            other => other.int().name,
        }
        .map(|it| self.machine.program.name(it))
    }

    /// Returns what has happened since the last call of this, unless a write could not be known.
    pub fn trace(&mut self) -> Result<Trace, Note> {
        let mut trace = Trace::default();
        for (source, happening) in self.machine.take_events() {
            let (written, poll_ms) = match happening {
                Happening::Write(written) => (written, None),
                Happening::Poll(written, ms) => (written, Some(ms)),
                Happening::Unknown(why) => return Err(Note(source, why)),
                Happening::Loose { .. } | Happening::Table(_) => {
                    return Err(Note::new(
                        source,
                        "this writes through a function whose source is not among the files",
                    ))
                }
                other => {
                    match other {
                        Happening::Wait(us @ 1..) => trace.rows.push(Traced {
                            source,
                            page: 0,
                            row: DraftRow::Wait(us),
                        }),
                        Happening::Doubt(cause) => drop(self.doubts.insert((source, cause))),
                        Happening::Mark => trace.marks.push(trace.rows.len()),
                        _ => (),
                    }
                    continue;
                }
            };
            if trace
                .device
                .zip(written.device)
                .is_some_and(|(own, other)| own != other)
            {
                return Err(Note::new(source, "this writes to a second device"));
            }
            trace.device = trace.device.or(written.device);
            self.parsed.written.borrow_mut().insert(source);
            let rows = DraftRow::of(written.first.address, &written.data, poll_ms)
                .into_iter()
                .filter(|_| !written.data.is_empty());
            trace.rows.extend(rows.map(|row| Traced {
                source,
                page: written.first.page,
                row,
            }));
        }
        Ok(trace)
    }

    pub fn span(&mut self, control: Control) -> Option<Span> {
        self.machine
            .facts
            .retain(|fact, _| !["least", "most", "step", "usual"].contains(fact));
        self.call("family_range", &[Value::of(control as u8)])
            .ok()?;
        let span = Span {
            least: self.real("least")?,
            most: self.real("most")?,
            step: self.real("step").unwrap_or(1.0),
            usual: self.real("usual"),
        };
        (0.0 <= span.least && span.least < span.most).then_some(span)
    }

    /// Returns what the driver was really asked for, and what it wrote.
    pub fn set(&mut self, control: Control, value: f64) -> Result<(f64, Vec<Traced>), Note> {
        let result = self.call(
            "family_set",
            &[Value::of(control as u8), Value::Float(value)],
        );
        let rows = self.trace()?.rows;
        Ok((
            self.number(result?)
                .map_err(|why| Note(0, format!("its value {why}")))?,
            rows,
        ))
    }

    pub fn sweep(
        &mut self,
        control: Control,
        values: impl IntoIterator<Item = f64>,
    ) -> Result<Sweep, Note> {
        let (mut sweep, mut written) = (
            Sweep {
                before: self.registers().clone(),
                samples: Vec::new(),
            },
            BTreeMap::new(),
        );
        for asked in values {
            let (value, rows) = self.set(control, asked)?;
            let keys = rows
                .iter()
                .flat_map(|it| it.bytes())
                .filter(|it| Some(it.0.address) != self.registers().page_register);
            written.extend(keys.map(|(key, _)| (key, self.registers().get(key))));
            self.machine.memory.work += 8 * written.len();
            sweep.samples.push(Sample {
                asked,
                value,
                rows,
                written: written.clone(),
            });
        }
        Ok(sweep)
    }

    /// Returns the row that selects `page`, on a chip that has pages.
    pub fn page_row(&self, page: u8) -> Option<DraftRow> {
        let registers = self.registers();
        registers
            .page_register
            .filter(|_| registers.has_pages)
            .map(|it| DraftRow::Bytes(it, vec![page]))
    }

    /// Returns `rows` so that they work whichever page was selected before.
    pub fn standalone(&self, rows: &[Traced]) -> Vec<DraftRow> {
        let first = rows.iter().find_map(|it| it.bytes().next()).map(|it| it.0);
        let select = first
            .filter(|it| Some(it.address) != self.registers().page_register)
            .and_then(|it| self.page_row(it.page));
        select
            .into_iter()
            .chain(rows.iter().map(|it| it.row.clone()))
            .collect()
    }
}

/// Lists registers for a message.
pub fn list<'a>(keys: impl IntoIterator<Item = &'a Key>) -> String {
    Vec::from_iter(keys.into_iter().map(Key::to_string)).join(", ")
}
