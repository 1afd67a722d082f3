// SPDX-License-Identifier: GPL-2.0

//! Which case is running, and where every task stands if it does not end.

use std::{fmt::Display, fs, process, sync::Mutex, thread, time::Duration};

use crate::rig;

/// No case takes this long, in the guest's time.
const LIMIT: Duration = Duration::from_secs(120);

/// How many cases have begun, and the last of them.
static PLACE: Mutex<(u64, String)> = Mutex::new((0, String::new()));

/// Names the case that begins, in the kernel log too.
pub fn begin(case: impl Display) {
    let mut place = PLACE.lock().unwrap();
    *place = (place.0 + 1, case.to_string());
    let _ = rig::write("/dev/kmsg", format!("soak: {case}\n"));
}

pub fn place() -> String {
    PLACE.lock().unwrap().1.clone()
}

fn print_blocked_tasks() {
    let processes = rig::entries("/proc").into_iter();
    for task in processes.flat_map(|process| rig::entries(process.join("task"))) {
        let read = |name| fs::read_to_string(task.join(name)).unwrap_or_default();
        if read("stat").contains(") D ") {
            eprintln!("{}{}", read("comm"), read("stack"));
        }
    }
}

pub fn start() {
    thread::spawn(|| loop {
        let before = PLACE.lock().unwrap().0;
        thread::sleep(LIMIT);
        if PLACE.lock().unwrap().0 == before {
            eprintln!("FAIL: a hang, at {}", place());
            print_blocked_tasks();
            process::exit(1);
        }
    });
}
