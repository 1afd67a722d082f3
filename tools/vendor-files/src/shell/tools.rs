// SPDX-License-Identifier: GPL-2.0

//! What the arguments of `i2ctransfer`, `i2cset` and `sleep` ask for.

use super::word::Word;
use crate::{
    note::quote,
    table::{byte, seven_bit, Action, Loose, Number, Row, Widths},
};
use portable::{script::MAX_BURST, text};

const READ: &str = "this read is left out";

/// The bus that a command names, and what it does there.
pub type Effect = (Option<String>, Vec<Row>);

pub fn read() -> Effect {
    (None, vec![Row::Warn(READ.into())])
}

fn number(word: &str) -> Result<u32, String> {
    text::number(word).ok_or_else(|| format!("\"{}\" is no number", quote(word)))
}

/// Takes out the options, wherever they stand. Returns the mask, the bus and the rest.
fn arguments(words: &[Word]) -> Result<(Option<u32>, String, Vec<&Word>), String> {
    let (mut mask, mut plain, mut words) = (None, Vec::new(), words.iter());
    while let Some(word) = words.next() {
        let Some(letters) = word.text.strip_prefix('-') else {
            plain.push(word);
            continue;
        };
        match letters.trim_start_matches(['y', 'f', 'a', 'r', 'v']) {
            "" => (),
            "m" => mask = Some(number(words.next().ok_or("-m needs a mask")?.known()?)?),
            other => match other.strip_prefix('m') {
                Some(value) => mask = Some(number(value)?),
                None => return Err(format!("the option {} is unknown", quote(&word.text))),
            },
        }
    }
    match plain.split_first() {
        Some((bus, rest @ [_, ..])) => Ok((mask, bus.text.clone(), rest.into())),
        _ => Err("a bus and a device are missing".into()),
    }
}

/// Returns the `length` bytes of a message, which its last word may fill up.
fn data(words: &[&Word], length: u32) -> Result<Vec<u8>, String> {
    if length as usize > MAX_BURST {
        return Err(format!("a message has from 1 to {MAX_BURST} bytes"));
    }
    let mut bytes = Vec::new();
    for word in words {
        let word = word.known()?;
        let digits = word.trim_end_matches(['=', '+', '-']);
        let mut value = byte(number(digits)?)?;
        bytes.push(value);
        let step = match &word[digits.len()..] {
            "" => continue,
            "+" => 1,
            "-" => -1,
            _ => 0,
        };
        while bytes.len() < length as usize {
            value = value.wrapping_add_signed(step);
            bytes.push(value);
        }
    }
    if bytes.len() == length as usize {
        Ok(bytes)
    } else {
        Err(format!(
            "the length is {length}, and {} bytes follow",
            bytes.len()
        ))
    }
}

pub fn i2ctransfer(words: &[Word]) -> Result<Effect, String> {
    let (_, bus, words) = arguments(words)?;
    let messages = words.chunk_by(|_, next| !next.text.starts_with(['r', 'w']));
    let (mut messages, mut device, mut rows) = (messages.peekable(), None, Vec::new());

    while let Some(message) = messages.next() {
        let head = message[0];
        let (kind, address) = head.text.split_once('@').unwrap_or((&head.text, ""));
        if !address.is_empty() {
            device = Some(head.known().and_then(|_| seven_bit(number(address)?)));
        }
        if kind.starts_with('r') {
            rows.push(Row::Warn(READ.into()));
            continue;
        }
        let length = kind.strip_prefix('w').and_then(text::number);
        let Some(length) = length else {
            let word = quote(head.known()?);
            return Err(format!("\"{word}\": expected w or r, and a length"));
        };
        // More than a register's address is written, even if a read follows.
        if length > 2
            || messages
                .peek()
                .is_none_or(|next| next[0].text.starts_with('w'))
        {
            let device = device.clone().ok_or("no @ gives the device")??;
            rows.push(Row::Message(device, data(&message[1..], length)?));
        } else if let (Some(Ok(device)), Ok(&[high, low])) =
            (&device, data(&message[1..], length).as_deref())
        {
            rows.push(Row::BeforeRead(*device, [high, low]));
        }
    }
    Ok((rows.iter().any(Row::may_write).then_some(bus), rows))
}

pub fn i2cset(words: &[Word]) -> Result<Effect, String> {
    let (mask, bus, words) = arguments(words)?;
    let words = words.iter().map(|word| word.known());
    let mut words = words.collect::<Result<Vec<_>, _>>()?;
    let has_mode = words
        .last()
        .is_some_and(|it| it.starts_with(char::is_alphabetic));
    let mode = has_mode.then(|| words.pop()).flatten();
    let numbers = words
        .into_iter()
        .map(number)
        .collect::<Result<Vec<_>, _>>()?;
    let [device, register, ref values @ ..] = numbers[..] else {
        return Err("the register is missing".into());
    };

    // A word goes out with its low byte first.
    let swap = |word| match u16::try_from(word) {
        Ok(word) => Ok(word.swap_bytes()),
        Err(_) => Err(format!("{word:#x} is more than a word")),
    };
    let device = seven_bit(device)?;
    let update = |width, value, mask| {
        Row::Loose(Loose {
            device: Some(device),
            action: Action::Update { mask },
            widths: Widths::new(1, width),
            ..Loose::new(Number::computed(register), Number::computed(value))
        })
    };
    let send = |rest: &[u8]| byte(register).map(|it| Row::Message(device, [&[it], rest].concat()));
    let row = match (mode, values, mask) {
        (None | Some("c"), [], None) => send(&[])?,
        (None | Some("b"), &[value], None) => send(&[byte(value)?])?,
        (None | Some("b"), &[value], Some(mask)) => update(1, value, mask),
        (Some("w"), &[value], None) => send(&swap(value)?.to_be_bytes())?,
        (Some("w"), &[value], Some(mask)) => update(2, swap(value)?.into(), swap(mask)?.into()),
        (Some("i"), [_, ..], None) => send(
            &values
                .iter()
                .map(|&it| byte(it))
                .collect::<Result<Vec<_>, _>>()?,
        )?,
        _ => return Err("only the modes b, w, i and c can be read, each with its values".into()),
    };
    Ok((Some(bus), vec![row]))
}

/// `us` is the unit of a time that names none.
pub fn sleep(words: &[Word], us: f64) -> Result<Effect, String> {
    let mut total = 0.0;
    for word in words {
        let word = word.known()?;
        let (time, us) = match word.strip_suffix('m') {
            Some(minutes) => (minutes, 60e6),
            None => (word.trim_end_matches('s'), us),
        };
        let time = time.parse::<f64>();
        total += time.map_err(|_| format!("\"{}\" is no time", quote(word)))? * us;
    }
    Ok((None, vec![Row::wait(total)?]))
}
