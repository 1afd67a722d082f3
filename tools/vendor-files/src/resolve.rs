// SPDX-License-Identifier: GPL-2.0

//! From tables to steps: choosing a table, and filling in what its rows leave open.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    note::{quote, Note},
    source::Source,
    table::{message, Action, ByteOrder, Facts, Loose, Number, Row, Table, Widths},
};
use portable::script::{Step, MAX_BURST};

/// The rows of a script, each with its line.
pub type Rows = Vec<(u32, Step)>;

/// The most rows that a table has, with those that it includes.
const MAX_ROWS: usize = 100_000;
/// How deep tables may include each other.
const MAX_INCLUDES: usize = 32;
/// How many tables a message lists.
const MAX_NAMED: usize = 100;

pub fn is_offered(table: &&Table) -> bool {
    !table.hidden && table.rows.iter().any(|(_, row)| row.may_write())
}

pub fn choose<'a>(tables: &'a [Table], wanted: &[String]) -> Result<Vec<&'a Table>, Note> {
    let offered = Vec::from_iter(tables.iter().filter(is_offered));
    let ask = |problem: &str| {
        let names = (1..).zip(&offered).take(MAX_NAMED);
        let names = names.map(|(number, table)| format!("\n  {number}  {}", quote(&table.name)));
        let names = String::from_iter(names);
        Note::new(
            0,
            format!("{problem}; give --table one of these, by name or number:{names}"),
        )
    };
    match (tables, &offered[..], wanted) {
        ([only], _, [name, ..]) if only.name.is_empty() => {
            let cause = format!("there is no table \"{}\": the file has none", quote(name));
            return Err(Note(0, cause));
        }
        ([only], _, []) if only.name.is_empty() => return Ok(vec![only]),
        (_, [], []) => return Err(Note::new(0, "no table of registers was found")),
        (_, [only], []) => return Ok(vec![only]),
        (_, _, []) => return Err(ask("the file has several tables")),
        _ => (),
    }

    let find = |name: &String| {
        let named = Vec::from_iter(tables.iter().filter(|table| table.name == *name));
        let numbered = (name.parse::<usize>().ok()).and_then(|n| offered.get(n.checked_sub(1)?));
        match (&named[..], numbered) {
            ([table], _) | ([], Some(table)) => Ok(*table),
            ([], None) => Err(ask(&format!("there is no table \"{}\"", quote(name)))),
            _ => Err(ask(&format!("several tables are \"{}\"", quote(name)))),
        }
    };
    wanted.iter().map(find).collect()
}

/// The rows of a table and of those that it includes.
struct Flat<'a> {
    by_name: BTreeMap<String, &'a Table>,
    open: Vec<&'a Table>,
    rows: Vec<(u32, &'a Row)>,
}

impl<'a> Flat<'a> {
    fn add(&mut self, table: &'a Table) -> Result<(), Note> {
        self.open.push(table);
        for (line, row) in &table.rows {
            let refuse = |cause: String| Err(Note(*line, cause));
            self.rows.push((*line, row));
            match row {
                _ if self.rows.len() > MAX_ROWS => {
                    return refuse(format!("more than {MAX_ROWS} rows"))
                }
                Row::Refuse(cause) => return refuse(cause.clone()),
                Row::Include(name) => {
                    match (self.by_name.get(name)).or(self.by_name.get(&name.to_lowercase())) {
                        None => return refuse(format!("the file has no \"{}\"", quote(name))),
                        Some(&inner) if self.open.iter().any(|&it| std::ptr::eq(it, inner)) => {
                            return refuse(format!("\"{}\" loads itself", quote(name)))
                        }
                        Some(_) if self.open.len() > MAX_INCLUDES => {
                            return refuse(format!("tables nest deeper than {MAX_INCLUDES}"))
                        }
                        Some(&inner) => self.add(inner)?,
                    }
                }
                _ => (),
            }
        }
        self.open.pop();
        Ok(())
    }
}

/// What the way that numbers are written says about their width.
#[derive(Clone, Copy, Default)]
struct Signs {
    large: bool,
    long: bool,
    two_digits: bool,
}

impl Signs {
    fn add(&mut self, number: &Number) {
        self.large |= number.value > 0xff;
        self.long |= number.digits > 2;
        self.two_digits |= number.digits == 2;
    }
}

/// The signs of the registers and of the values, for each device.
type Evidence = BTreeMap<Option<u8>, [Signs; 2]>;

fn evidence<'a>(rows: impl Iterator<Item = &'a Row>) -> Evidence {
    let mut all = Evidence::new();
    for row in rows {
        if let Row::Loose(loose) = row {
            let [registers, values] = all.entry(loose.device).or_default();
            registers.add(&loose.register);
            (loose.values.iter())
                .filter(|_| loose.widths.value.is_none())
                .for_each(|value| values.add(value));
        }
    }
    all
}

/// Returns the widths that the table's own numbers show, unless the file's others disagree.
fn infer([registers, values]: [Signs; 2], [all_registers, all_values]: [Signs; 2]) -> Widths {
    Widths {
        register: match (registers.large || registers.long, all_registers.large) {
            (true, _) => Some(2),
            (false, false) => Some(1),
            (false, true) => None,
        },
        value: match (values.large || values.long, all_values.large) {
            (true, true) if !values.two_digits => Some(2),
            (false, false) => Some(1),
            _ => None,
        },
    }
}

fn bytes(number: u32, width: usize, what: &str) -> Result<Vec<u8>, String> {
    match u128::from(number) >> (8 * width) {
        0 => Ok(u64::from(number).to_be_bytes()[8 - width..].into()),
        _ => Err(format!(
            "{what} {number:#x} does not fit {} bits",
            8 * width
        )),
    }
}

fn complete(loose: &Loose, device: u8, register: usize, value: usize) -> Result<Vec<Step>, String> {
    let mut steps = Vec::new();
    let each = (MAX_BURST - register) / value;
    for (index, values) in loose.values.chunks(each).enumerate() {
        let start = (loose.register.value).saturating_add((index * each * value) as u32);
        let mut all = bytes(start, register, "register")?;
        for number in values {
            let mut part = bytes(number.value, value, "value")?;
            if loose.order == ByteOrder::LowFirst {
                part.reverse();
            }
            all.extend(part);
        }
        let step = message(device, &all, register)?;
        steps.push(match (loose.action, step) {
            (Action::Set, _) => step,
            (Action::Update { mask } | Action::Poll { mask, .. }, Step::Write(mut write)) => {
                bytes(mask, value, "mask")?;
                let mask = mask as u16;
                write.value &= mask;
                match loose.action {
                    Action::Poll { ms, .. } => Step::Poll {
                        until: write,
                        mask,
                        ms: ms.max(1),
                    },
                    _ => Step::Update { write, mask },
                }
            }
            _ => return Err("a mask goes with one value of 8 or 16 bits".into()),
        });
    }
    Ok(steps)
}

/// Turns the rows of one table after another into steps.
struct Resolver<'a> {
    source: &'a Source,
    /// Of all the file's tables.
    evidence: Evidence,
    steps: Rows,
    notes: BTreeSet<(u32, String)>,
    took_address: bool,
    /// The bytes of each register whose digits have shown them.
    shown: BTreeMap<(u8, u32), usize>,
}

impl Resolver<'_> {
    fn loose(&mut self, table: &Table, own: &Evidence, at: u32, loose: &Loose) -> Result<(), Note> {
        let device = loose
            .device
            .or(self.source.address)
            .or(table.device)
            .or(self.source.usual_address);
        let ask = "the file does not say which device this is for: give its 7-bit --address";
        let device = device.ok_or(Note::new(at, ask))?;
        self.took_address |= loose.device.is_none();

        let stated = (loose.widths.or(self.source.widths.unwrap_or_default()))
            .or(table.widths)
            .or(self.source.usual_widths);
        let signs = own[&loose.device];
        let mut inferred = infer(signs, *self.evidence.get(&loose.device).unwrap_or(&signs));
        if table.has_words {
            let is_byte = loose.values.iter().all(|value| value.digits == 2);
            let bytes = if is_byte { 1 } else { 2 };
            let key = (device, loose.register.value);
            if stated.value.is_none() && *self.shown.entry(key).or_insert(bytes) != bytes {
                let cause = "this register has had a value of another width: give both the same digits, or give --widths";
                return Err(Note::new(at, cause));
            }
            inferred.value = Some(bytes);
        }
        let Widths {
            register: Some(register),
            value: Some(value),
        } = stated.or(inferred)
        else {
            let ask = "the file does not say how wide registers and values are: \
                       give --widths 8,8 or 8,16 or 16,8 or 16,16";
            return Err(Note::new(at, ask));
        };
        if stated != Widths::new(register, value) && loose.device.is_none() {
            let widths = format!("{},{}", 8 * register, 8 * value);
            let cause = format!("widths of {widths} bits are inferred; --widths states them");
            self.notes.insert((0, cause));
        }
        let steps = complete(loose, device, register, value).map_err(|cause| Note(at, cause))?;
        self.steps.extend(steps.into_iter().map(|step| (at, step)));
        Ok(())
    }

    fn table(&mut self, table: &Table, rows: &[(u32, &Row)]) -> Result<(), Note> {
        let own = evidence(rows.iter().map(|(_, row)| *row));
        // A chip whose longest write has two bytes has 8-bit addresses.
        let mut longest = BTreeMap::new();
        for (_, row) in rows {
            if let Row::Message(device, bytes) = row {
                longest
                    .entry(device)
                    .and_modify(|it| *it = bytes.len().max(*it))
                    .or_insert(bytes.len());
            }
        }
        for &(line, row) in rows {
            match row {
                Row::Step(step) => self.steps.push((line, *step)),
                Row::Loose(loose) => self.loose(table, &own, line, loose)?,
                Row::Message(device, bytes) => {
                    let width = self.source.widths.and_then(|widths| widths.register);
                    let step = message(*device, bytes, width.unwrap_or(2));
                    (self.steps).push((line, step.map_err(|cause| Note(line, cause))?));
                }
                Row::BeforeRead(device, bytes) => {
                    match self.source.widths.and_then(|it| it.register) {
                        Some(2) => (),
                        None if longest.get(device) != Some(&2) => {
                            let [high, low] = bytes;
                            let cause = format!("{high:#04x} {low:#04x} is taken for the register of this read, and is not sent; --widths 8,8 makes it a write");
                            self.notes.insert((line, cause));
                        }
                        _ => self.steps.push((
                            line,
                            message(*device, bytes, 1).map_err(|cause| Note(line, cause))?,
                        )),
                    }
                }
                Row::Warn(cause) => drop(self.notes.insert((line, cause.clone()))),
                Row::Include(_) | Row::Refuse(_) => (),
            }
            if self.steps.len() > MAX_ROWS {
                return Err(Note(line, format!("more than {MAX_ROWS} rows")));
            }
        }
        Ok(())
    }
}

/// Returns the steps of the `chosen` tables, what they say, and the warnings.
pub fn steps(
    tables: &[Table],
    chosen: Vec<&Table>,
    source: &Source,
) -> Result<(Rows, Facts, Vec<Note>), Note> {
    // DevWare minds no case, and the languages do: so a name as it is spelled wins.
    let folded = tables.iter().rev().map(|it| (it.name.to_lowercase(), it));
    let by_name = folded.chain(tables.iter().rev().map(|it| (it.name.clone(), it)));
    let mut flat = Flat {
        by_name: by_name.collect(),
        open: Vec::new(),
        rows: Vec::new(),
    };
    let seen = tables.iter().filter(is_offered).chain(chosen.clone());
    let mut resolver = Resolver {
        source,
        evidence: evidence(seen.flat_map(|table| &table.rows).map(|(_, row)| row)),
        steps: Vec::new(),
        notes: BTreeSet::new(),
        took_address: false,
        shown: BTreeMap::new(),
    };

    let mut facts = Facts::default();
    for table in chosen {
        flat.rows.clear();
        flat.add(table)?;
        resolver.table(table, &flat.rows)?;
        facts = Facts {
            size: table.facts.size.or(facts.size),
            fps: table.facts.fps.or(facts.fps),
            lanes: table.facts.lanes.or(facts.lanes),
        };
    }
    if resolver.steps.is_empty() {
        return Err(Note::new(0, "nothing is written"));
    }
    if source.address.is_some() && !resolver.took_address {
        let cause = "--address is not used, as each row names its device";
        resolver.notes.insert((0, cause.into()));
    }
    let notes = resolver.notes.into_iter();
    let notes = notes.map(|(line, cause)| Note(line, cause)).collect();
    Ok((resolver.steps, facts, notes))
}
