// SPDX-License-Identifier: GPL-2.0

//! Errors that `/proc/ctl_sen/cmd` can explain.

use kernel::prelude::*;

/// An error, with words for the user.
pub(crate) struct Refusal {
    pub(crate) error: Error,
    pub(crate) why: &'static str,
}

/// The result of an operation on a channel.
pub(crate) type Outcome<T = ()> = Result<T, Refusal>;

/// Fails with `error` unless `condition` holds.
pub(crate) fn require(condition: bool, error: Error, why: &'static str) -> Outcome {
    condition.then_some(()).ok_or(Refusal { error, why })
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let why = match error {
            EOPNOTSUPP => "not supported",
            ENXIO | EREMOTEIO => "the chip does not answer",
            ETIMEDOUT => "the bus timed out",
            ERANGE => "out of range",
            ENODEV => "no such device",
            _ => "failed",
        };
        Self { error, why }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}
