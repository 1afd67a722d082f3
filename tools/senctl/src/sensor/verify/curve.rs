// SPDX-License-Identifier: GPL-2.0

//! A measured curve beside the described one, drawn in text.

use std::fmt::{self, Display};

use serde::Serialize;

/// The columns of the drawing.
const COLUMNS: usize = 48;

/// A control's value, with the brightness that it should give and the one that it gives.
#[derive(Clone, Copy, Serialize)]
pub struct CurvePoint {
    pub value: u32,
    pub described: f64,
    pub measured: f64,
}

/// A control's name, and its points.
pub struct Curve<'a>(pub &'a str, pub &'a [CurvePoint]);

impl Display for Curve<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(name, points) = self;
        let most = points
            .iter()
            .fold(0.0, |most, it| it.described.max(it.measured).max(most));
        let column = |level: f64| ((level / most * COLUMNS as f64).round() as usize).min(COLUMNS);
        writeln!(
            f,
            "\n{name:>12}  described   measured  (o described, x measured, * both)"
        )?;
        for &CurvePoint {
            value,
            described,
            measured,
        } in *points
        {
            let mut row = [' '; COLUMNS + 1];
            row[column(described)] = 'o';
            row[column(measured)] = if row[column(measured)] == 'o' {
                '*'
            } else {
                'x'
            };
            let row = String::from_iter(row);
            writeln!(
                f,
                "{value:>12} {described:>9.2}x {measured:>9.2}x  |{}",
                row.trim_end()
            )?;
        }
        Ok(())
    }
}
