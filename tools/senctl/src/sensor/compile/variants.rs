// SPDX-License-Identifier: GPL-2.0

//! Turning each `[[mode.variant]]` into a mode of its own, after all the others.

use toml::{
    de::{DeTable, DeValue},
    Spanned,
};

use super::keys::{Checked, Mistake};

/// Returns `mode` with the keys of `variant`, whose `setup` is appended to the mode's.
fn vary<'a>(mode: &DeTable<'a>, variant: &Spanned<DeValue<'a>>) -> Checked<Spanned<DeValue<'a>>> {
    let keys = variant
        .get_ref()
        .as_table()
        .ok_or_else(|| Mistake::at(variant, "has a variant that is no table"))?;
    let mut varied = mode.clone();
    for (key, value) in keys {
        let is_setup = key.get_ref() == "setup";
        match (
            varied.get_mut("setup").map(Spanned::get_mut),
            value.get_ref(),
        ) {
            (Some(DeValue::Array(rows)), DeValue::Array(more)) if is_setup => {
                more.iter().for_each(|row| rows.push(row.clone()))
            }
            _ => drop(varied.insert(key.clone(), value.clone())),
        }
    }
    Ok(Spanned::new(variant.span(), DeValue::Table(varied)))
}

/// Adds up to `most` variants to the modes of `root`, and returns the place of the first.
pub fn expand(root: &mut DeTable, most: usize) -> Checked<Option<usize>> {
    let Some(DeValue::Array(modes)) = root.get_mut("mode").map(Spanned::get_mut) else {
        return Ok(None);
    };
    let mut all = Vec::new();
    for mode in modes.iter_mut() {
        let DeValue::Table(mode) = mode.get_mut() else {
            continue;
        };
        let Some(variants) = mode.remove("variant") else {
            continue;
        };
        let list = variants.get_ref().as_array();
        let list =
            list.ok_or_else(|| Mistake::at(&variants, "takes its variants as [[mode.variant]]"))?;
        for variant in list.iter().take(most - all.len()) {
            all.push(vary(mode, variant)?);
        }
    }
    let first = all.first().map(|it| it.span().start);
    all.into_iter().for_each(|it| modes.push(it));
    Ok(first)
}
