// SPDX-License-Identifier: GPL-2.0

//! The parser of `/proc/ctl_sen/cmd`.

mod common;

use portable::command::{
    parse, Call, Command, CommandError, Flip, Get, ModeRequest, Request, HELP, MAX_LENGTH,
};
use proptest::{collection::vec, option, prelude::*, sample::select};

fn call(line: &str) -> Call {
    match parse(line.as_bytes()) {
        Ok(Command::Call(_, call)) => call,
        other => panic!("{line}: {other:?}"),
    }
}

#[test]
fn the_vendors_commands_take_the_vendors_arguments() {
    let dump = |id, mask, param| Ok(Command::Dump { id, mask, param });
    assert_eq!(parse(b"dbg 0 0x1\n"), dump(0, 1, None));
    assert_eq!(parse(b"dbg 7 0x20000 3"), dump(7, 0x20000, Some(3)));
    assert_eq!(parse(b" dbg  1\t010 \r\n"), dump(1, 8, None));
    assert_eq!(parse(b"dbg 0 4\0"), dump(0, 4, None));
    assert_eq!(parse(b"dbg_lv 3\n"), Ok(Command::LogLevel(3)));
    assert_eq!(parse(b"?\n"), Ok(Command::Help));
    assert_eq!(call("r_reg 0 0x300a 1"), Call::Read(0x300a, 1));
    assert_eq!(call("w_reg 0 1 2 0x34 0x12"), Call::Write(1, 2, 0x1234));
    assert_eq!(call("w_reg 0 1 1 0x34 0x12"), Call::Write(1, 1, 0x34));
}

#[test]
fn modes_count_from_one() {
    assert_eq!(call("chgmode 0 1"), Call::ChangeMode(0, 0));
    assert_eq!(call("chgmode 0 2 2500"), Call::ChangeMode(1, 2500));
    assert_eq!(call("get 0 speed"), Call::Get(Get::Speed, None));
    assert_eq!(call("get 0 speed 2"), Call::Get(Get::Speed, Some(1)));
    assert_eq!(
        parse(b"get 0 speed 0"),
        Err(CommandError::Number("MODE", "0", 1, 255))
    );
    assert_eq!(parse(b"get 0 fps 1"), Err(CommandError::Extra("1")));
}

#[test]
fn a_wish_is_for_one_exposure_of_any_depth_unless_it_says_otherwise() {
    let wish = |frames, depth| ModeRequest {
        width: 4,
        height: 3,
        fps: 2,
        frames,
        depth,
    };
    assert_eq!(
        call("chgmode 0 auto 4 3 2"),
        Call::ChangeModeTo(wish(1, None))
    );
    assert_eq!(
        call("get 0 modesel 4 3 2 2 10"),
        Call::Get(Get::Modesel(wish(2, Some(10))), None)
    );
}

#[test]
fn the_help_names_only_records_that_exist_and_all_of_them() {
    let section = &HELP[HELP.find("get ID NAME").unwrap()..HELP.find("get ID modesel").unwrap()];
    let names = section
        .split_whitespace()
        .filter(|word| word.starts_with(char::is_lowercase) && !matches!(*word, "get" | "to"));
    let mut records: Vec<_> = names
        .map(|name| format!("{:?}", call(&format!("get 0 {name}"))))
        .collect();
    records.sort();
    records.dedup();
    // Twenty get ids less modesel, the flip, and the first and last user-defined id.
    assert_eq!(records.len(), 19 + 1 + 2);
}

#[test]
fn the_length_limit_is_exact() {
    let line = format!("{:MAX_LENGTH$}", "?");
    assert_eq!(parse(line.as_bytes()), Ok(Command::Help));
    assert_eq!(parse((line + " ").as_bytes()), Err(CommandError::TooLong));
}

fn spell(value: u32, style: u8) -> String {
    match style % 4 {
        0 => format!("{value}"),
        1 => format!("{value:#x}"),
        2 => format!("0X{value:X}"),
        _ => format!("0{value:o}"),
    }
}

fn pair() -> impl Strategy<Value = [Option<u32>; 2]> {
    option::of((any::<u32>(), option::of(any::<u32>())))
        .prop_map(|pair| pair.map_or([None; 2], |(long, short)| [Some(long), short]))
}

fn word() -> impl Strategy<Value = String> {
    let known: Vec<_> = HELP.split_whitespace().map(String::from).collect();
    prop_oneof![select(known), "[0-9]", "[-+0x]{0,2}[0-9a-f]{1,11}"]
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn any_bytes_give_a_command_or_a_printable_reason(line in vec(any::<u8>(), 0..300)) {
        if let Err(error) = parse(&line) {
            prop_assert!(error.to_string().bytes().all(|byte| (b' '..=b'~').contains(&byte)));
        }
    }

    #[test]
    fn an_accepted_command_has_its_arguments_in_range(
        name in select(&["dbg", "dbg_lv", "r_reg", "w_reg", "set", "get", "chgmode", "power"][..]),
        words in vec(word(), 0..6),
    ) {
        let line = format!("{name} {}", words.join(" "));
        match parse(line.as_bytes()) {
            Ok(Command::LogLevel(level)) => prop_assert!(level <= 3),
            Ok(Command::Call(_, Call::Read(_, len))) => prop_assert!((1..=4).contains(&len)),
            Ok(Command::Call(_, Call::Write(_, len, value))) => prop_assert!(value >> (8 * len) == 0),
            Ok(Command::Call(id, _) | Command::Dump { id, .. }) => prop_assert!(id < 8),
            _ => (),
        }
    }

    #[test]
    fn settings_read_the_same_in_any_order_base_and_spacing(
        id in 0..8u32,
        (expt, gain) in (pair(), pair()),
        (fps, flip) in (option::of(any::<u32>()), 0..4u32),
        order in Just([0, 1, 2, 3]).prop_shuffle(),
        style in any::<u8>(),
        blank in "[ \t]{1,3}",
    ) {
        let settings = [("expt", expt), ("gain", gain), ("fps", [fps, None]), ("flip", [Some(flip), None])];
        let mut words = vec!["set".to_string(), spell(id, style)];
        for (name, values) in order.map(|index| settings[index]) {
            words.extend(values[0].map(|_| name.to_string()));
            words.extend(values.iter().flatten().map(|&value| spell(value, style >> 2)));
        }
        let flip = Some(Flip { horizontal: flip % 2 == 1, vertical: flip >= 2 });
        let wanted = Command::Call(id as usize, Call::Set(Request { expt, gain, fps, flip }));
        let line = words.join(&blank) + "\n";
        prop_assert_eq!(parse(line.as_bytes()), Ok(wanted));
    }

    #[test]
    fn a_number_is_never_read_in_part(value in any::<u32>(), tail in "[g-wyz.,%-]{1,3}") {
        let line = format!("chgfps 0 {value}{tail}");
        let refused = matches!(parse(line.as_bytes()), Err(CommandError::Number("FPS", ..)));
        prop_assert!(refused);
    }
}
