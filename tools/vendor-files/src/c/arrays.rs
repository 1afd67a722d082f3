// SPDX-License-Identifier: GPL-2.0

//! Arrays that no function of the source writes, whose rows are taken by the names in them.

use super::{
    ast::{Designator, Expr, Init, InitItem, Type},
    machine::Machine,
    memory::Halting,
};
use crate::{
    cells::{self, Cell, Cells, Constant},
    table::{ByteOrder, Table},
};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Register,
    Value,
    Mask,
    /// With the microseconds of its unit.
    Wait(u32),
    Other,
}

fn role(member: &str) -> Role {
    let member = member.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| member.contains(word));
    match () {
        _ if has(&[
            "len", "size", "width", "type", "slave", "dev", "i2c", "page",
        ]) =>
        {
            Role::Other
        }
        _ if has(&["mask"]) => Role::Mask,
        _ if has(&["delay", "wait"]) && member.ends_with("ms") => Role::Wait(1000),
        _ if has(&["delay", "wait"]) && member.ends_with("us") => Role::Wait(1),
        _ if has(&["val", "dat", "def"]) => Role::Value,
        _ if has(&["reg", "addr"]) => Role::Register,
        _ => Role::Other,
    }
}

/// Returns the bytes that a name such as `OV_16BIT` stands for.
fn width(name: &str) -> Option<usize> {
    let bits = name.strip_suffix("BIT")?.rsplit('_').next()?.parse().ok();
    bits.filter(|it| [8, 16, 32].contains(it))
        .map(|bits: usize| bits / 8)
}

/// Returns the value of `init`, and the name of the constant that it is.
fn cell<'p>(machine: &mut Machine<'p>, init: &'p Init) -> (Cell, &'p str) {
    let Init::Value(value) = init else {
        return (
            Cell::new("", Err("a list stands in place of a number".into())),
            "",
        );
    };
    let int: Halting<_> = machine.enter(|it| it.eval(value)).map(|it| it.int());
    let name = int
        .as_ref()
        .ok()
        .and_then(|it| it.name)
        .map_or("", |it| machine.program.name(it));
    let constant = int.and_then(|int| {
        let number = machine.number(int).map_err(|why| format!("this {why}"))? as i64;
        Ok(Constant {
            number,
            digits: int.digits.into(),
            cci: None,
        })
    });
    (Cell::new(name, constant), name)
}

/// Takes the width and the byte order out of a register that is written as `CCI_REG16(...)`.
fn unpack(mut register: Cell) -> Cell {
    if let Ok(
        it @ Constant {
            number: 0x1_0000..0x20_0000,
            digits: 0,
            ..
        },
    ) = &mut register.value
    {
        let order = if it.number >> 20 == 1 {
            ByteOrder::LowFirst
        } else {
            ByteOrder::HighFirst
        };
        *it = Constant {
            number: it.number & 0xffff,
            digits: 4,
            cci: Some((((it.number >> 16) & 0xf) as usize, order)),
        };
    }
    register
}

fn row<'p>(machine: &mut Machine<'p>, item: &'p InitItem, members: &[Role]) -> Cells {
    let mut cells = Cells {
        line: item.row,
        ..Cells::default()
    };
    let Init::List(items) = &item.init else {
        cells.marker = cell(machine, &item.init).0.marker;
        cells.fault = Some("this is no row that can be read".into());
        return cells;
    };
    let all = Vec::from_iter(items.iter().take(16).map(|it| cell(machine, &it.init)));
    let has_width = all.len() == 3 && (width(all[0].1).is_some() || all[0].1.contains("_TOK_"));
    let is_whole = [Role::Register, Role::Value]
        .iter()
        .all(|wanted| members.iter().filter(|&it| it == wanted).count() == 1);
    let usual = &[Role::Other, Role::Register, Role::Value][usize::from(!has_width)..];
    let roles = if is_whole { members } else { usual };
    for (index, (item, (cell, name))) in items.iter().zip(all).enumerate() {
        match item.designators.first() {
            Some(Designator::Member(member)) => role(machine.program.name(*member)),
            _ => roles.get(index).copied().unwrap_or(Role::Other),
        }
        .assign(&mut cells, cell, name, index);
    }
    cells
}

impl Role {
    fn assign(self, cells: &mut Cells, cell: Cell, name: &str, index: usize) {
        match (self, &cell.value) {
            (Self::Register, _) => cells.register = Some(unpack(cell)),
            (Self::Value, _) => cells.value = Some(cell),
            (Self::Mask, _) => cells.mask = Some(cell),
            (Self::Wait(unit), _) => cells.wait = Some((cell, unit)),
            _ if cell.marker.is_some() => cells.marker = cell.marker,
            _ if width(name).is_some() => cells.width = width(name),
            // After the two, a member of zero is what C gives one that is left out.
            (_, Ok(Constant { number: 0, .. })) if index > 1 => (),
            (_, value) => {
                let text = value
                    .as_ref()
                    .map_or(name.into(), |it| it.number.to_string());
                cells.fault = Some(format!(
                    "the meaning of \"{}\" here is unknown",
                    crate::quote(&text)
                ));
            }
        }
    }
}

/// Tells an array of registers from those of gains, formats and sizes.
fn is_registers(kind: &str, name: &str, rows: &[Cells]) -> bool {
    let has = |text: &str, words: &[&str]| words.iter().any(|it| text.to_lowercase().contains(it));
    let has_hex = |row: &Cells| {
        let register = row.register.as_ref().and_then(|it| it.value.as_ref().ok());
        row.fault.is_none() && register.is_some_and(|it| it.digits > 0)
    };
    let others = [
        "gain", "lut", "fmt", "format", "size", "rate", "gamma", "_id",
    ];
    let is_named_so = has(kind, &["reg"]) && !has(kind, &["regul", "region", "regmap", "range"]);
    is_named_so || rows.iter().any(has_hex) && !has(&[kind, name].concat(), &others)
}

/// Returns the global array at `place` as a table.
pub fn table(machine: &mut Machine, place: usize) -> Table {
    let (program, variable) = (machine.program, &machine.program.globals[place]);
    let mut table = Table::new(program.name(variable.name));
    let (Type::Array(element, _), Some(init)) = (&variable.kind, &variable.init) else {
        return table;
    };
    let items = if let Init::List(items) = init {
        &items[..]
    } else {
        &[]
    };
    let members = program
        .record(element)
        .map_or(&[][..], |it| &it.members[..it.members.len().min(16)]);
    let role_of = |(name, kind): &(_, Type)| {
        if matches!(kind, Type::Pointer(_)) {
            Role::Other
        } else {
            role(program.name(*name))
        }
    };
    let roles = Vec::from_iter(members.iter().map(role_of));
    let is_flat = items.iter().all(|it| matches!(it.init, Init::Value(_)));
    let rows = if is_flat {
        cells::pairs(&Vec::from_iter(
            items.iter().map(|it| (it.row, cell(machine, &it.init).0)),
        ))
    } else {
        items.iter().map(|it| row(machine, it, &roles)).collect()
    };

    let is_broken = matches!(init, Init::Value(Expr::Invalid));
    table.hidden = !is_broken
        && (is_flat || !is_registers(program.type_name(&variable.kind), &table.name, &rows));
    // A wider type proves nothing, as drivers share one structure among their chips.
    let is_byte = |wanted| {
        let mut kind = members
            .iter()
            .find(|it| role_of(it) == wanted)
            .map_or(&**element, |it| &it.1);
        kind = if let Type::Array(inner, _) = kind {
            inner
        } else {
            kind
        };
        matches!(program.resolve(kind), Type::Int(it) if it.bits == 8).then_some(1)
    };
    (table.widths.register, table.widths.value) = (is_byte(Role::Register), is_byte(Role::Value));
    if let Some(row) = variable
        .error
        .or(is_broken.then_some(*variable.rows.start()))
    {
        table.push(
            row,
            Err("this line, or one beside it, is not valid C".into()),
        );
    }
    cells::add(&mut table, &rows);
    table
}
