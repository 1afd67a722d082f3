// SPDX-License-Identifier: GPL-2.0

//! What can be wrong with a script, and the words for it.

use core::fmt;

use super::{
    super::text::{Located, Snippet},
    Access, MAX_BURST, MAX_DELAY_MS, MAX_SIZE, VERSION,
};

/// A word of the file. Any field or key fits.
pub(super) type QuotedWord = Snippet<24>;

/// The fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowField {
    Device,
    Register,
    Value,
    Access,
    Mask,
    Time,
    Version,
}

impl fmt::Display for RowField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Device => "device",
            Self::Register => "register",
            Self::Value => "value",
            Self::Access => "access type",
            Self::Mask => "mask",
            Self::Time => "time",
            Self::Version => "version",
        })
    }
}

/// The causes of errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScriptFault {
    TooLarge,
    NotAscii,
    NoRows,
    TooSlow(u32),
    NotRow(QuotedWord),
    Key(QuotedWord, &'static str),
    Cells,
    Missing(RowField),
    Extra(QuotedWord),
    NotHex(RowField, QuotedWord),
    Access(u32),
    TooWide(RowField, u32, Access),
    WideDelay(u32, Access),
    DelayRegister(u32),
    OddDevice(u8),
    ReservedDevice(u32),
    Version(u32),
    LateVersion,
    NeedsVersion(QuotedWord),
    NotDecimal(RowField, QuotedWord),
    NotByte(u32),
    LongBurst,
    OutsideMask(u16, u16),
}

/// Why a script is refused.
pub type ScriptError = Located<ScriptFault>;

impl ScriptError {
    /// Tells whether another encoding or a spreadsheet's habits may be the cause.
    pub fn may_be_spelling(&self) -> bool {
        use ScriptFault::*;

        matches!(
            self.cause,
            NotAscii
                | Cells
                | NotRow(_)
                | Key(..)
                | Missing(_)
                | Extra(_)
                | NotHex(..)
                | NotDecimal(..)
        )
    }
}

impl fmt::Display for ScriptFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ScriptFault::*;

        const ROW: &str = "device,register,value,access type";

        match self {
            TooLarge => write!(f, "larger than {} KiB", const { MAX_SIZE as u32 / 1024 }),
            NotAscii => f.write_str("not ASCII text"),
            NoRows => write!(f, "no rows; expected lines of {ROW}"),
            TooSlow(ms) => write!(
                f,
                "the delays reach {ms} ms; the limit is {MAX_DELAY_MS} ms"
            ),
            NotRow(word) => write!(
                f,
                "\"{word}\": expected a device with 0x, or [number] platform sensor preview_i2c; \
                 start comments with #"
            ),
            Key(word, key) => write!(f, "\"{word}\": expected the key {key}"),
            Cells => f.write_str("this comment may be a spreadsheet's row"),
            Missing(field @ (RowField::Mask | RowField::Time | RowField::Version)) => {
                write!(f, "missing {field}")
            }
            Missing(field) => write!(f, "missing {field}; a row is {ROW}"),
            Extra(word) => write!(
                f,
                "extra field \"{word}\"; a row has four, and a comment starts with #"
            ),
            NotHex(field, word) => write!(
                f,
                "{field} \"{word}\": expected a hexadecimal number that starts with 0x"
            ),
            Access(code) => write!(
                f,
                "unknown access type {code:#06x}; expected 0x1608, 0x0808, 0x1616 or 0x0816"
            ),
            TooWide(field, number, access) => write!(
                f,
                "{field} {number:#x} does not fit access type {:#06x}",
                access.code()
            ),
            WideDelay(ms, access) => write!(
                f,
                "delay {ms:#x} does not fit access type {:#06x}; 0x1616 allows up to \
                 {MAX_DELAY_MS} ms",
                access.code()
            ),
            DelayRegister(register) => write!(
                f,
                "device 0x00 is a delay, so its register must be 0x0000, not {register:#06x}"
            ),
            OddDevice(address @ ..0x78) => write!(
                f,
                "device {address:#04x} is odd; expected an 8-bit write address \
                 (7-bit {address:#04x} is {:#04x})",
                address << 1
            ),
            OddDevice(address) => write!(
                f,
                "device {address:#04x} is a read address; expected the write address, {:#04x}",
                address & !1
            ),
            ReservedDevice(address) => write!(
                f,
                "device {address:#04x} is reserved or too large; expected an 8-bit address from \
                 0x10 to 0xee"
            ),
            Version(number) => write!(
                f,
                "version {number} is unknown; this release reads versions 1 to {VERSION}"
            ),
            LateVersion => f.write_str("the version must be the first row"),
            NeedsVersion(word) => write!(f, "\"{word}\" needs \"version 2\" as the first row"),
            NotDecimal(field, word) => write!(f, "{field} \"{word}\": expected a decimal number"),
            NotByte(number) => write!(f, "{number:#x} is more than a byte"),
            LongBurst => write!(f, "more than {} bytes", const { MAX_BURST as u32 }),
            OutsideMask(value, mask) => {
                write!(f, "value {value:#x} has bits outside the mask {mask:#x}")
            }
        }
    }
}
