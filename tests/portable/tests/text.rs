// SPDX-License-Identifier: GPL-2.0

//! Decoding, line splitting and numbers.

use portable::text::{number, Lines, NotText, Snippet, MAX_LINE};

fn lines(bytes: impl AsRef<[u8]>) -> Vec<String> {
    Lines::new(bytes.as_ref())
        .map(|line| line.unwrap())
        .map(|line| format!("{}:{}", line.number, line.text))
        .collect()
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
        lines("a\nb\r\nc\r\rd\u{2028}e"),
        ["1:a", "2:b", "3:c", "5:d", "6:e"]
    );
}

#[test]
fn comments_and_spare_blanks_go() {
    assert_eq!(
        lines(" a \t b # x\n;c\nd//e\n\u{a0}f/g\u{3000}\n\x1a"),
        ["1:a b", "3:d", "4:f/g"]
    );
}

#[test]
fn full_width_forms_are_ascii() {
    assert_eq!(lines("［a］＝１２；註"), ["1:[a]=12"]);
}

#[test]
fn trail_bytes_are_not_syntax() {
    // In Big5 these end in a backslash and in each bracket.
    assert_eq!(lines(b"\xb3\x5c\xa5\x5b\xa5\x5d\nb"), ["1:???", "2:b"]);
    assert_eq!(lines(b"a #\xa5\x5c\nb"), ["1:a", "2:b"]);
}

#[test]
fn a_lone_high_byte_hides_no_syntax() {
    assert_eq!(
        lines(b"a #caf\xe9\nb\xe9#c\nd\xa0=\xa01"),
        ["1:a", "2:b?", "3:d = 1"]
    );
}

#[test]
fn utf16_is_found_without_a_mark_whatever_the_comments_hold() {
    // Bytes of these look like swapped ASCII, a line feed, a comment sign and an equals sign.
    let text = format!("#{}上〣😀\na=1", "一\u{3000}".repeat(50));
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        assert_eq!(lines(bytes), ["2:a=1"]);
    }
}

#[test]
fn half_a_code_unit_is_not_dropped() {
    assert_eq!(lines(b"\xff\xfe1\x002"), ["1:1?"]);
}

#[test]
fn nuls_may_only_pad_the_end() {
    assert_eq!(lines("a=1\n\0\0\0"), ["1:a=1"]);
    assert_eq!(lines("a=\n\0\0\0"), ["1:a="]);
    for damaged in ["a\nbc\0\0d", "a\nb  \0c", "a\nbc\0 d", "a\n \0\0\0\0\nb"] {
        let second = Lines::new(damaged.as_bytes()).nth(1);
        assert_eq!(second, Some(Err(NotText { line: 2 })), "{damaged:?}");
    }
}

#[test]
fn only_words_count_towards_the_length() {
    let long = format!("a{0}b #{0}c", " ".repeat(5000));
    assert_eq!(lines(long), ["1:a b"]);
    let fits = "0".repeat(MAX_LINE);
    assert_eq!(lines(&fits), [format!("1:{fits}")]);
    assert_eq!(lines(format!("{fits}1")), [format!("1:{}...", &fits[3..])]);
}

#[test]
fn snippets_are_safe_to_log() {
    assert_eq!(Snippet::<8>::new("\x1b[2Jé\n").as_str(), "?[2J??");
    assert_eq!(Snippet::<8>::new("123456789").as_str(), "12345...");
}

#[test]
fn utf16_is_found_by_commas_and_semicolons_too() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = "a,b;c".encode_utf16().flat_map(order).collect();
        assert_eq!(lines(bytes), ["1:a,b"]);
    }
}

#[test]
fn curly_quotes_are_straight() {
    assert_eq!(lines("“a” ‘b’"), ["1:\"a\" 'b'"]);
}
