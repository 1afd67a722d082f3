// SPDX-License-Identifier: GPL-2.0

//! The script reader, on generated files. The seed is fixed, so every run sees the same ones.

mod bad_input;
mod common;

use portable::script::{Access, Script, Step, Summary, Write};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{select, Index},
};

const FIXTURE: &[u8] = include_bytes!("../../../tests/fixtures/scripts/exported.txt");

/// The fields of a row, and what they mean.
type Row = ([u16; 4], Step);

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    /// A code page, with the bytes that stand in for any character outside ASCII.
    Legacy(&'static [u8]),
}

impl Encoding {
    /// Returns what the user has to say of a file, with a byte-order mark or without.
    fn stated(self, mark: bool) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf16(order) if !mark && order(1) == [1, 0] => encoding_rs::UTF_16LE,
            Self::Utf16(_) if !mark => encoding_rs::UTF_16BE,
            _ => encoding_rs::UTF_8,
        }
    }

    fn encode(self, text: &str, mark: bool) -> Vec<u8> {
        let marked = format!("{}{text}", if mark { "\u{feff}" } else { "" });
        match self {
            Self::Utf8 => marked.into_bytes(),
            Self::Utf16(order) => marked.encode_utf16().flat_map(order).collect(),
            Self::Legacy(other) => (text.chars())
                .flat_map(|c| {
                    if c.is_ascii() {
                        vec![c as u8]
                    } else {
                        other.to_vec()
                    }
                })
                .collect(),
        }
    }
}

fn encoding() -> impl Strategy<Value = Encoding> {
    select(vec![
        Encoding::Utf8,
        Encoding::Utf16(u16::to_le_bytes),
        Encoding::Utf16(u16::to_be_bytes),
        // Big5 with a backslash for a second byte, GBK, and Latin-1.
        Encoding::Legacy(b"\xb3\x5c"),
        Encoding::Legacy(b"\xb8\xb4"),
        Encoding::Legacy(b"\xb5"),
    ])
}

fn row() -> impl Strategy<Value = Row> {
    let types = select(vec![
        (Access::Reg8Value8, 0x0808, 0xff, 0xff),
        (Access::Reg8Value16, 0x0816, 0xff, 0xffff),
        (Access::Reg16Value8, 0x1608, 0xffff, 0xff),
        (Access::Reg16Value16, 0x1616, 0xffff, 0xffff),
    ]);
    (types, 0x08..=0x77u8, any::<(u16, u16)>(), 0..4).prop_map(
        |((access, code, registers, values), device, (register, value), kind)| {
            if kind == 0 {
                let ms = value & 0xff;
                return (
                    [0, 0, ms, code],
                    Step::Delay {
                        us: u32::from(ms) * 1000,
                    },
                );
            }
            let (register, value) = (register & registers, value & values);
            let write = Write {
                device,
                register,
                value,
                access,
            };
            (
                [u16::from(device) * 2, register, value, code],
                Step::Write(write),
            )
        },
    )
}

prop_compose! {
    /// A line with no row on it, then a row in any style.
    fn styled_row()(
        (fields, step) in row(),
        filler in select(vec!["", ",,,", ";;", "\t", "# 0x10,0x0,0x0,0x0808", "; 復位", "//上"]),
        keys in select(vec![&[][..], &["12", "platform", "sensor", "preview_i2c", "", ""]]),
        separator in select(vec![",", ";", "\t", " ", " , "]),
        quote in select(vec!["", "\""]),
        (one_cell, upper, digits) in (any::<bool>(), any::<bool>(), 1..6usize),
        tail in select(vec!["", "\t\t", ",,", ";", " # 1, 2, 3", "//µ", " ; wait 一"]),
    ) -> ([String; 2], Step) {
        let mut fields = fields.map(|field| format!("0x{field:0digits$x}")).to_vec();
        if one_cell {
            fields = vec![fields.join(",")];
        }
        let cells: Vec<_> = (keys.iter().copied().chain(fields.iter().map(String::as_str)))
            .map(|cell| format!("{quote}{cell}{quote}"))
            .collect();
        let line = cells.join(separator) + tail;
        ([filler.into(), if upper { line.to_uppercase() } else { line }], step)
    }
}

/// Checks that `bytes` give either steps that are safe to send, or a message fit for the log.
fn check_outcome(bytes: &[u8]) {
    let script = match Script::check(bytes) {
        Ok(script) => script,
        Err(error) => return bad_input::check_message(bytes, error.line, &error.to_string()),
    };
    let mut summary = Summary::default();
    for (_, step) in script.steps() {
        match step {
            Step::Write(write) => {
                assert!((0x08..=0x77).contains(&write.device));
                assert!(write.register <= write.access.max_register());
                assert!(write.value <= write.access.max_value());
                summary.writes += 1;
            }
            Step::Delay { us } => {
                summary.delays += 1;
                summary.delay_us += us;
            }
            other => panic!("{other:?} in a file without a version"),
        }
    }
    assert_eq!(script.summary(), summary);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        ..common::seeded()
    })]

    #[test]
    fn a_script_reads_back_in_any_style(
        rows in vec(styled_row(), 1..12),
        newline in select(vec!["\n", "\r\n", "\r"]),
        (encoding, mark) in (encoding(), any::<bool>()),
    ) {
        let (lines, steps): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let bytes = encoding.encode(&lines.concat().join(newline), mark);
        let read = |bytes| Script::check(bytes).map(|script| Vec::from_iter(script.steps()));
        let expected = Vec::from_iter((2..).step_by(2).zip(steps));
        let plain = vendor_files::plain_script(&vendor_files::decode(&bytes, encoding.stated(mark)));
        let plain = plain.unwrap();
        prop_assert_eq!(read(plain.as_bytes()), Ok(expected.clone()));
        prop_assert!(read(&bytes).ok().is_none_or(|direct| direct == expected));
        check_outcome(&bytes);
    }

    #[test]
    fn a_field_lost_or_doubled_is_refused_on_its_line(
        rows in vec(row(), 1..8),
        (victim, column, lose) in (any::<Index>(), 0..4usize, any::<bool>()),
        separator in select(vec![",", ";", "\t"]),
    ) {
        let mut table: Vec<_> = (rows.iter())
            .map(|(fields, _)| fields.map(|field| format!("{field:#x}")))
            .collect();
        let victim = victim.index(table.len());
        let cell = &mut table[victim][column];
        *cell = if lose { String::new() } else { format!("{cell}{separator}{cell}") };

        let file: String = table.iter().map(|row| row.join(separator) + "\n").collect();
        let line = match vendor_files::plain_script(&file) {
            Ok(plain) => Script::check(plain.as_bytes()).err().map(|error| error.line),
            Err(note) => Some(note.0),
        };
        prop_assert_eq!(line, Some(victim as u32 + 1));
        prop_assert!(Script::check(file.as_bytes()).is_err());
    }

    #[test]
    fn any_bytes_are_survived(bytes in bad_input::noise()) {
        check_outcome(&bytes);
    }

    #[test]
    fn a_damaged_file_is_survived(bytes in bad_input::damaged(FIXTURE, 3)) {
        check_outcome(&bytes);
    }
}
