// SPDX-License-Identifier: GPL-2.0

//! Files that no parser may stumble over, and what it may say about them.

use proptest::{collection::vec, prelude::*, sample::select};

/// Random bytes, with or without a byte-order mark.
pub fn noise() -> impl Strategy<Value = Vec<u8>> {
    let marks = vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];
    (select(marks), vec(any::<u8>(), 0..400)).prop_map(|(mark, bytes)| [mark, &bytes].concat())
}

/// `file`, with a few bytes replaced in up to `places` places.
pub fn damaged(file: &'static [u8], places: usize) -> impl Strategy<Value = Vec<u8>> {
    let edit = (0..file.len(), 0..4usize, vec(any::<u8>(), 0..4));
    vec(edit, 1..=places).prop_map(|edits| {
        let mut bytes = file.to_vec();
        for (at, removed, inserted) in edits {
            let clamp = |at: usize| at.min(bytes.len());
            bytes.splice(clamp(at)..clamp(at + removed), inserted);
        }
        bytes
    })
}

/// Checks that a message about a line of `file` is fit for the kernel log.
pub fn check_message(file: &[u8], line: u32, message: &str) {
    assert!(line as usize <= file.len());
    assert!((1..=128).contains(&message.len()), "{message}");
    assert!(
        message.bytes().all(|b| matches!(b, b' '..=b'~')),
        "{message:?}"
    );
}
