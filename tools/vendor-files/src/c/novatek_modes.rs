// SPDX-License-Identifier: GPL-2.0

//! The blocks of parameters in which Novatek's drivers state their modes.
//!
//! Their fields have no names, and go by their places.

use tree_sitter::Node;

use super::{arrays::Array, nodes::declared};
use crate::{
    note::quote,
    syntax::{children, descendants, Scope},
    table::{DriverMode, Table},
};
use portable::bayer::Bayer;

/// More than Novatek's enumeration of modes has.
const MAX_MODES: usize = 64;

/// One mode's entry in one of the blocks.
struct Entry<'a> {
    scope: &'a Scope<'a>,
    block: &'static str,
    fields: Vec<Node<'a>>,
}

impl<'a> Entry<'a> {
    /// Returns the field at `path`, which has a place for each level of braces.
    fn node(&self, path: &[usize]) -> Result<Node<'a>, String> {
        let inner = |node, &place: &usize| children(node).get(place).copied();
        let node = self
            .fields
            .get(path[0])
            .and_then(|&top| path[1..].iter().try_fold(top, inner));
        node.ok_or(format!("its entry in {} is missing or short", self.block))
    }

    fn number(&self, path: &[usize]) -> Result<u32, String> {
        Ok(self.scope.evaluate(self.node(path)?)?.unsigned()?.value)
    }

    /// Returns an enumerator without its `prefix`.
    fn word(&self, place: usize, prefix: &str) -> Result<&'a str, String> {
        let word = self.scope.text(self.node(&[place])?);
        word.strip_prefix(prefix)
            .ok_or(format!("{} is no {prefix}*", quote(word)))
    }

    fn count(&self, place: usize, prefix: &str) -> Result<u32, String> {
        let word = self.word(place, prefix)?;
        (word.trim_end_matches("BIT").parse())
            .map_err(|_| format!("{prefix}{} is unknown", quote(word)))
    }
}

fn mode([basic, mipi, speed]: &[Entry; 3], table: Option<&Table>) -> Result<DriverMode, String> {
    let refuse = |what, word| Err(format!("its {what} is {}", quote(word)));
    match (
        basic.word(1, "CTL_SEN_IF_TYPE_")?,
        basic.word(3, "CTL_SEN_MODE_")?,
    ) {
        ("MIPI", "LINEAR") => (),
        ("MIPI", other) => return refuse("type is not linear: it", other),
        (other, _) => return refuse("interface is not MIPI: it", other),
    }
    let order = match (
        basic.word(2, "CTL_SEN_DATA_FMT_")?,
        basic.word(6, "CTL_SEN_STPIX_")?,
    ) {
        ("RGB", "R") => Some(Bayer::Rggb),
        ("RGB", "GR") => Some(Bayer::Grbg),
        ("RGB", "GB") => Some(Bayer::Gbrg),
        ("RGB", "B") => Some(Bayer::Bggr),
        ("Y_ONLY", _) => None,
        ("RGB", other) | (other, _) => {
            return refuse("data is neither Bayer nor monochrome: it", other)
        }
    };
    let active = |place| basic.number(&[10, 0, place]);
    Ok(DriverMode {
        table: table.ok_or("it has no table")?.name.clone(),
        size: [basic.number(&[9, 0])?, basic.number(&[9, 1])?],
        active: [active(0)?, active(1)?, active(2)?, active(3)?],
        order,
        bits: basic.count(7, "CTL_SEN_PIXDEPTH_")?,
        lanes: mipi.count(2, "CTL_SEN_DATALANE_")?,
        fps: basic.number(&[4])?,
        hd_period: basic.number(&[12, 1])?,
        vd_period: basic.number(&[12, 3])?,
        clock_hz: speed.number(&[2])?,
        data_rate: speed.number(&[4])?,
    })
}

/// Returns each mode that `sen_get_cmd_tab_*` has a case for, with the table that it assigns there.
fn cases<'a>(scope: &Scope<'a>, root: Node) -> Vec<(&'a str, &'a str)> {
    let mut functions = descendants(root).filter(|it| it.kind() == "function_definition");
    let chooser = functions.find(|&it| declared(scope, it).starts_with("sen_get_cmd_tab"));
    let (mut open, mut all) = (Vec::new(), Vec::new());
    for node in chooser.into_iter().flat_map(descendants) {
        match node.kind() {
            "case_statement" => open.push(scope.field(node, "value")),
            "assignment_expression" => all.extend(
                open.drain(..)
                    .map(|mode| (mode, scope.field(node, "right"))),
            ),
            _ => (),
        }
    }
    all
}

/// Returns the driver's modes, and tells each of the `tables` what its mode says of the picture.
pub fn read<'a>(
    scope: &'a Scope<'a>,
    root: Node,
    arrays: &[Array<'a>],
    tables: &mut [Table],
) -> Vec<(String, Result<DriverMode, String>)> {
    let blocks = ["mode_basic_param", "mipi_param", "speed_param"].map(|block| {
        let array = arrays.iter().find(|array| array.name == block);
        let rows = array.into_iter().flat_map(|array| children(array.list));
        (block, Vec::from_iter(rows.take(MAX_MODES).map(children)))
    });
    let cases = cases(scope, root);
    let mut modes = Vec::new();
    // The driver takes a mode's entries by their place, whatever their first field says.
    for index in 0..blocks[0].1.len() {
        let entries = blocks.each_ref().map(|(block, rows)| Entry {
            scope,
            block,
            fields: rows.get(index).cloned().unwrap_or_default(),
        });
        let (name, suffix) = (
            format!("CTL_SEN_MODE_{}", index + 1),
            format!("_mode_{}", index + 1),
        );
        let assigned = cases.iter().find(|(mode, _)| *mode == name);
        let table = tables.iter_mut().find(|table| match assigned {
            Some((_, wanted)) => table.name == *wanted,
            None => cases.is_empty() && table.name.ends_with(&suffix),
        });
        modes.push((name, mode(&entries, table.as_deref())));

        let [basic, mipi, _] = &entries;
        if let Some(facts) = table
            .map(|table| &mut table.facts)
            .filter(|facts| facts.size.is_none())
        {
            let sides = basic.number(&[9, 0]).ok().zip(basic.number(&[9, 1]).ok());
            facts.size = sides.and_then(|(width, height)| {
                Some([width.try_into().ok()?, height.try_into().ok()?])
            });
            facts.fps = basic.number(&[4]).ok().map(|fps| f64::from(fps) / 100.0);
            facts.lanes =
                (mipi.count(2, "CTL_SEN_DATALANE_").ok()).and_then(|it| it.try_into().ok());
        }
    }
    modes
}
