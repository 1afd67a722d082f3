// SPDX-License-Identifier: GPL-2.0

//! Lines and numbers.

use portable::text::{self, number, NotAscii, Snippet};

/// Returns each line that has words, or the first that is refused.
fn lines(bytes: impl AsRef<[u8]>) -> Result<Vec<String>, NotAscii> {
    let mut all = Vec::new();
    for line in text::lines(bytes.as_ref()) {
        let line = line?;
        let words = Vec::from_iter(text::words(line.code)).join(" ");
        all.extend((!words.is_empty()).then(|| format!("{}:{words}", line.number)));
    }
    Ok(all)
}

#[test]
fn numbers_come_in_three_bases() {
    for (word, value) in [
        ("0", 0),
        ("26", 26),
        ("0x1a", 26),
        ("0X1A", 26),
        ("032", 26),
        ("4294967295", u32::MAX),
        ("0x0FFFFFFFF", u32::MAX),
    ] {
        assert_eq!(number(word), Some(value), "{word}");
    }
}

#[test]
fn a_number_is_the_whole_word() {
    for word in [
        "",
        "0x",
        "08",
        "-1",
        "+1",
        "0x+1",
        " 1",
        "1 ",
        "10ms",
        "1.0",
        "1,000",
        "1_000",
        "1e3",
        "1a",
        "٣",
        "4294967296",
        "0x100000000",
    ] {
        assert_eq!(number(word), None, "{word}");
    }
}

#[test]
fn every_kind_of_line_end_counts_once() {
    assert_eq!(
        lines("a\nb\r\nc\r\rd").unwrap(),
        ["1:a", "2:b", "3:c", "5:d"]
    );
}

#[test]
fn comments_blanks_and_marks_go() {
    let file = "\u{feff} a \t b # x\n;c\nd//e\nf/g\n\x1a\0\0";
    assert_eq!(lines(file).unwrap(), ["1:a b", "3:d", "4:f/g"]);
}

#[test]
fn a_comment_holds_any_bytes() {
    // In Big5 the first ends in a backslash. The second is Latin-1, and the third UTF-8.
    let file = b"a #\xb3\x5c\nb ;caf\xe9\nc //\xe4\xb8\x80\nd";
    assert_eq!(lines(file).unwrap(), ["1:a", "2:b", "3:c", "4:d"]);
}

#[test]
fn other_text_is_refused_on_its_line() {
    for file in [
        &b"a\nb\xa0=1"[..],
        "a\nb＝1".as_bytes(),
        b"a\nbc\0\0d",
        b"a\n# \0\nb",
    ] {
        assert_eq!(lines(file), Err(NotAscii(2)), "{file:?}");
    }
    for text in ["\u{feff}a=1", "a=1", "# a\nb=1"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let file = Vec::from_iter(text.encode_utf16().flat_map(order));
            assert_eq!(lines(file), Err(NotAscii(1)), "{text}");
        }
    }
}

#[test]
fn snippets_are_safe_to_log() {
    assert_eq!(Snippet::<8>::new("\x1b[2Jé\n").as_str(), "?[2J??");
    assert_eq!(Snippet::<8>::new("123456789").as_str(), "12345...");
}
