// SPDX-License-Identifier: GPL-2.0

//! How the parsers' cost grows. It is counted in instructions and bytes, not timed.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    fs,
    hint::black_box,
};

use anyhow::{ensure, Result};
use frames::clock::Clock;
use senctl::portable::{cfg, command, script};

use crate::watchdog;

thread_local!(static ALLOCATED: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: It passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get().wrapping_add(layout.size()));
        System.alloc(layout)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        System.dealloc(pointer, layout);
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Reads an input, and tells whether it is valid.
type Parse = fn(&[u8]) -> bool;

/// Fewer instructions than it takes to look at the shortest input that is too long.
const QUICK: u128 = 256;

/// Returns the instructions that `parse` takes, if it allocates nothing.
fn cost(parse: Parse, input: &[u8]) -> Result<u128> {
    let before = ALLOCATED.get();
    // An interrupt, or a turn of the other CPU, can only add to it.
    let least = |work: &dyn Fn() -> bool| {
        let runs = [(); 9].map(|()| Clock::THREAD.time(|| black_box(work())).0);
        runs.into_iter().min().unwrap_or_default().as_nanos()
    };
    let took = least(&|| parse(black_box(input))).saturating_sub(least(&|| true));
    ensure!(ALLOCATED.get() == before, "it allocates");
    Ok(took)
}

/// Returns the number of inputs.
pub fn run() -> Result<u32> {
    let fixture = |name| fs::read(format!("/tests/fixtures/{name}"));
    let parsers: [(&str, Parse, usize, Vec<u8>); 3] = [
        (
            "cfg",
            |bytes| cfg::parse(bytes, &mut |_| ()).is_ok(),
            cfg::MAX_SIZE,
            fixture("cfg/one-sensor.cfg")?,
        ),
        (
            "script",
            |bytes| script::Script::check(bytes).is_ok(),
            script::MAX_SIZE,
            fixture("board/two-isx031.txt")?,
        ),
        (
            "command",
            |bytes| command::parse(bytes).is_ok(),
            command::MAX_LENGTH,
            b"set 0 expt 5000 gain 2000".into(),
        ),
    ];
    let mut inputs = 0;
    for (name, parse, limit, usual) in parsers {
        watchdog::begin(name);
        ensure!(parse(&usual), "the usual input is refused");
        let filler = |unit: &[u8]| unit.repeat(usual.len() / unit.len());
        for small in [
            usual.clone(),
            filler(b" "),
            filler(b"\n"),
            filler(b"a"),
            filler(b"#\xa1"),
        ] {
            let (once, tenfold) = (cost(parse, &small)?, cost(parse, &small.repeat(10))?);
            println!(
                "{name}: {} bytes take {once} instructions, and ten times that {tenfold}",
                small.len()
            );
            ensure!(tenfold <= 10 * once, "it grows more than tenfold");
            inputs += 1;
        }

        for size in [limit + 1, 16 * limit] {
            let mut large = usual.clone();
            large.resize(size, b' ');
            ensure!(
                parse(&large[..limit]) && !parse(&large),
                "the limit is not {limit}"
            );
            let took = cost(parse, &large)?;
            ensure!(
                took < QUICK,
                "refusing {size} bytes takes {took} instructions"
            );
            inputs += 1;
        }
    }
    Ok(inputs)
}
