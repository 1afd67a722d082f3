// SPDX-License-Identifier: GPL-2.0

//! libFuzzer, on the parser that the variable `PARSER` names.

#![no_main]

use std::{env, sync::LazyLock};

static CHECK: LazyLock<fuzz::Check> = LazyLock::new(|| {
    let wanted = env::var("PARSER").unwrap_or_default();
    let mut parsers = fuzz::PARSERS.into_iter();
    let found = parsers.find(|(name, _)| *name == wanted);
    found.expect("PARSER names a parser").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHECK(bytes));
