// SPDX-License-Identifier: GPL-2.0

//! Putting Ctrl-C and SIGTERM off until a command has undone what it had changed.

use std::sync::{
    atomic::{AtomicUsize, Ordering::SeqCst},
    Arc, LazyLock,
};

use anyhow::{ensure, Result};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag, low_level,
};

/// The number of the signal that has come, or 0.
static PENDING: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Makes those signals fail [`check`] from now on, instead of ending the process.
pub fn defer() -> Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_usize(signal, PENDING.clone(), signal as usize)?;
    }
    Ok(())
}

/// Fails if one has come.
pub fn check() -> Result<()> {
    ensure!(PENDING.load(SeqCst) == 0, "interrupted");
    Ok(())
}

/// Runs `undo` even if one has come.
pub fn postponed<T>(undo: impl FnOnce() -> T) -> T {
    let (signal, result) = (PENDING.swap(0, SeqCst), undo());
    PENDING.fetch_max(signal, SeqCst);
    result
}

/// Ends the process by the signal that has come, if any, so that a calling script stops too.
pub fn deliver() {
    if let signal @ 1.. = PENDING.load(SeqCst) {
        // Both signals are known to it.
        let _ = low_level::emulate_default_handler(signal as i32);
    }
}
