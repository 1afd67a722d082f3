// SPDX-License-Identifier: GPL-2.0

//! The rules of `docs/contributing/architecture.md` on who may import whom.

use std::{collections::BTreeSet, path::Path};

const MODULE: &str = "../../rust/ctl_sen.rs";
const SENCTL: &str = "../../tools/senctl/src/lib.rs";
const VENDOR_FILES: &str = "../../tools/vendor-files/src/lib.rs";

fn imports(root: &str) -> BTreeSet<(String, String)> {
    layout::imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root))
}

#[test]
fn an_import_is_followed_through_re_exports() {
    let pair = ("imx317".into(), "sen_core::resources::bus".into());
    assert!(imports(MODULE).contains(&pair));
}

#[test]
fn no_two_files_import_each_other() {
    let mut mutual = Vec::new();
    for root in [MODULE, SENCTL, VENDOR_FILES] {
        let all = imports(root);
        let both = |(a, b): &&(String, String)| a < b && all.contains(&(b.clone(), a.clone()));
        mutual.extend(all.iter().filter(both).map(|(a, b)| format!("{a} and {b}")));
    }
    assert!(mutual.is_empty(), "{mutual:#?}");
}

#[test]
fn a_cycle_is_found_through_any_files_of_the_folders() {
    let pairs = |list: &[(&str, &str)]| list.iter().map(|&(a, b)| (a.into(), b.into())).collect();
    let imports = pairs(&[
        ("a::x", "b::x"),
        ("b::y", "c"),
        ("c::x", "a::y"),
        ("c::x", "d"),
        ("a::x", "a"),
    ]);
    let cycle = pairs(&[("a", "b"), ("b", "c"), ("c", "a")]);
    assert_eq!(layout::cycles(&imports), cycle);
}

#[test]
fn no_folders_import_each_other() {
    for root in [MODULE, SENCTL, VENDOR_FILES] {
        let cycles = layout::cycles(&imports(root));
        assert!(cycles.is_empty(), "{cycles:#?}");
    }
}

#[test]
fn no_two_types_of_a_crate_share_a_name() {
    for root in [MODULE, SENCTL, VENDOR_FILES] {
        let mut types = layout::types(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root));
        assert!(types.len() > 20, "{root}");
        types.retain(|_, modules| modules.len() > 1);
        assert!(types.is_empty(), "{types:#?}");
    }
}

#[test]
fn each_layer_imports_only_those_below() {
    let top = |module: &str| module.split("::").next().unwrap().to_owned();
    let height = |module: &str| match top(module).as_str() {
        "linux" | "portable" => 0,
        "sen_core" => 1,
        "gmsl" => 2,
        "" => 4,
        _ => 3,
    };
    let mut wrong = imports(MODULE);
    wrong.retain(|(from, to)| top(from) != top(to) && height(from) <= height(to));
    // Each crate that has `portable` supplies its 64-bit division.
    wrong.remove(&("portable::math".into(), "linux".into()));
    assert!(wrong.is_empty(), "{wrong:#?}");
}
