// SPDX-License-Identifier: GPL-2.0

//! The words that a test writes to a chip's `control` file.

use kernel::prelude::*;

use crate::chip::{Nanos, MILLISECOND};

const MAX_WORDS: usize = 40;

/// Calls `run` with the words of `line`.
pub(crate) fn with_words(line: &CStr, run: impl FnOnce(&[&str]) -> Result) -> Result {
    let mut words = [""; MAX_WORDS];
    let mut count = 0;
    for word in line.to_str()?.split_ascii_whitespace() {
        *words.get_mut(count).ok_or(EINVAL)? = word;
        count += 1;
    }
    run(&words[..count])
}

/// A decimal number, or a hexadecimal one after `0x`.
pub(crate) fn number<T: TryFrom<u32>>(word: &str) -> Result<T> {
    let value = match word.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => word.parse(),
    };
    T::try_from(value.map_err(|_| EINVAL)?).map_err(|_| EINVAL)
}

pub(crate) fn milliseconds(word: &str) -> Result<Nanos> {
    Ok(number::<Nanos>(word)? * MILLISECOND)
}

/// The value that `word` names.
pub(crate) fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| *name == word);
    found.map(|&(_, value)| value).ok_or(EINVAL)
}

/// The word for `value`.
pub(crate) fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    let found = choices.iter().find(|(_, choice)| *choice == value);
    found.map_or("other", |&(name, _)| name)
}
