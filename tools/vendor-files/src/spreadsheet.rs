// SPDX-License-Identifier: GPL-2.0

//! A register script that has been through a spreadsheet, as the plain rows that the module reads.
//!
//! No field can hold a separator, so quotes have nothing to protect and count as blanks. That also
//! takes apart the single cell in which a spreadsheet keeps all four fields of a row.

use portable::script::KEYS;

use crate::{
    note::{lines, quote, Note},
    text::ascii_code,
};

/// A word of a line, and what parts it from the one before.
struct SheetWord<'a> {
    /// It is never empty. A `#` always starts a new one.
    text: &'a str,
    /// More than one comma or semicolon comes before it.
    after_empty: bool,
    /// A semicolon comes before it, so that it may start a comment.
    after_semicolon: bool,
}

impl SheetWord<'_> {
    fn is_key(&self) -> bool {
        KEYS.iter().any(|key| self.text.eq_ignore_ascii_case(key))
    }

    fn is_numeric(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    fn is_row_number(&self) -> bool {
        self.is_numeric() && !self.text.to_ascii_lowercase().starts_with("0x")
    }

    /// Tells whether this looks like the result of a broken formula, such as `#REF!` or `#N/A`.
    fn is_formula_error(&self) -> bool {
        match self.text.as_bytes() {
            [b'#', b'A'..=b'Z', name @ .., b'!' | b'?'] => !name.iter().any(u8::is_ascii_lowercase),
            word => word == b"#N/A",
        }
    }
}

fn words(line: &str) -> impl Iterator<Item = SheetWord> {
    const GAPS: [char; 5] = [' ', '"', '\'', ',', ';'];
    let mut rest = line.split("//").next().unwrap_or_default();
    std::iter::from_fn(move || {
        let (gap, from) = rest.split_at(rest.find(|c| !GAPS.contains(&c))?);
        let mut ends = from.char_indices().skip(1);
        let end = ends.find(|(_, c)| GAPS.contains(c) || *c == '#');
        let text;
        (text, rest) = from.split_at(end.map_or(from.len(), |(at, _)| at));
        Some(SheetWord {
            text,
            after_empty: gap.matches([',', ';']).count() > 1,
            after_semicolon: gap.contains(';'),
        })
    })
}

/// Tells whether what follows a `;` can only be a comment, and not more cells of a table.
///
/// It could be cells if it has nothing but numbers and keys, or three of them in succession.
fn is_prose(words: &[SheetWord]) -> bool {
    let is_cell = |word: &SheetWord| word.is_numeric() || word.is_key();
    !words.iter().all(is_cell) && !words.windows(3).any(|three| three.iter().all(is_cell))
}

/// Returns where the fields of a row end, if that is known from its first word.
fn fields_end(words: &[SheetWord], start: usize) -> Option<usize> {
    Some(match &*words.get(start)?.text.to_ascii_lowercase() {
        "send" => return None,
        "version" | "wait_us" => start + 2,
        "update" => start + 6,
        "poll" => start + 7,
        _ => start + 4,
    })
}

/// Returns the cells of a line that count, with a comma between each two.
fn plain_row(line: &str) -> Result<String, String> {
    if let Some(first) = words(line).next().filter(SheetWord::is_formula_error) {
        return Err(format!(
            "\"{}\" is a spreadsheet error; correct the cell, or put a space after the # of a comment",
            quote(first.text)
        ));
    }
    let mut words = Vec::from_iter(words(line).take_while(|word| !word.text.starts_with('#')));
    match &words[..] {
        // Spreadsheets may name their separator on a line of its own.
        [only] if only.text.eq_ignore_ascii_case("sep=") => words.clear(),
        [first, ..] if first.after_semicolon && is_prose(&words) => words.clear(),
        [first, ..] if first.after_semicolon => {
            return Err(
                "the leading ; may be a comment or an empty cell; write # to skip the \
                        line, or remove the ;"
                    .into(),
            )
        }
        // A thousands separator makes two cells of a row number.
        [first, second, ..] if first.is_row_number() && second.is_row_number() => {
            words.remove(1);
        }
        _ => (),
    }
    let is_label = |word: &&SheetWord| word.is_row_number() || word.is_key();
    let start = words.iter().take_while(is_label).count();
    if let Some(end) = fields_end(&words, start).filter(|&end| end < words.len()) {
        if words[end].after_semicolon && is_prose(&words[end..]) {
            words.truncate(end);
        }
    }

    let mut row = String::new();
    for (place, word) in words.iter().enumerate() {
        row += match place {
            0 => "",
            _ if place > start && word.after_empty => ",,",
            _ => ",",
        };
        row += &ascii_code(word.text)?.0;
    }
    Ok(row)
}

/// Returns `text` without comments and without a spreadsheet's habits. Each line keeps its number.
pub fn plain_script(text: &str) -> Result<String, Note> {
    let row = |(number, line)| Ok(plain_row(line).map_err(|cause| Note(number, cause))? + "\n");
    lines(text).map(row).collect()
}
