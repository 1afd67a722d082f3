// SPDX-License-Identifier: GPL-2.0

//! The modes that a piece of a driver lists in structures, where there is no driver to run.

use super::{
    ast::{Designator, Expr, Init, InitItem, Part},
    machine::Machine,
};
use crate::table::ListedMode;

/// Returns the mode that the `members` of one structure describe, if they have a size and tables.
fn mode<'p>(machine: &mut Machine<'p>, members: &'p [InitItem]) -> Option<ListedMode> {
    let program = machine.program;
    let mut member = |word: &str| {
        let is_it = |it: &&InitItem| matches!(it.designators[..], [Designator::Member(name)] if program.name(name).ends_with(word));
        let Init::Value(value) = &members.iter().find(is_it)?.init else {
            return None;
        };
        machine.enter(|it| it.eval(value)).ok().map(|it| it.int())
    };
    let is_linear = |name: &str| {
        ["NO_HDR", "NONE", "LINEAR"]
            .iter()
            .any(|it| name.contains(it))
    };
    let has_hdr = member("hdr_mode").is_some_and(|it| {
        it.known() != Some(0) && !it.name.is_some_and(|it| is_linear(program.name(it)))
    });
    let [width, height, lanes] =
        ["width", "height", "lanes"].map(|it| member(it)?.known()?.try_into().ok());
    let mut tables = Vec::new();
    for member in members {
        member.init.visit(&mut |part| match part {
            Part::Expr(Expr::Name(name)) if !tables.iter().any(|it| it == program.name(*name)) => {
                tables.push(program.name(*name).to_string())
            }
            _ => (),
        });
    }
    Some(ListedMode {
        size: [width?, height?],
        lanes,
        has_hdr,
        tables,
    })
}

/// Returns the modes, among whose `tables` is every name that their structures use.
pub fn modes(machine: &mut Machine) -> Vec<ListedMode> {
    let program = machine.program;
    let own = program
        .globals
        .iter()
        .filter(|it| !program.is_prelude(*it.rows.start()));
    let items = own.flat_map(|it| {
        if let Some(Init::List(items)) = &it.init {
            &items[..]
        } else {
            &[]
        }
    });
    let structures = items.filter_map(|it| {
        if let Init::List(members) = &it.init {
            Some(members)
        } else {
            None
        }
    });
    structures
        .filter(|it| it.len() <= 64)
        .filter_map(|it| mode(machine, it))
        .collect()
}
