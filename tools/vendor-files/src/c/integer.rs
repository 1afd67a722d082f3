// SPDX-License-Identifier: GPL-2.0

//! C's integers, each with what is known of where it came from.

/// A name of the source, by its number.
pub type Sym = u32;

#[derive(Clone, Copy, PartialEq)]
pub struct IntType {
    pub bits: u8,
    pub is_signed: bool,
}

impl IntType {
    pub const BOOL: Self = Self::new(1, false);
    pub const BYTE: Self = Self::new(8, false);
    pub const INT: Self = Self::new(32, true);
    pub const LONG: Self = Self::new(64, true);
    pub const SIZE: Self = Self::new(64, false);

    pub const fn new(bits: u8, is_signed: bool) -> Self {
        Self { bits, is_signed }
    }

    /// Knows the names that the kernel and the vendors give their types, such as `__be16` and `UINT32`.
    pub fn named(name: &str) -> Option<Self> {
        let owners = ["__", "CVI_", "HI_", "MI_", "MS_", "kal_"];
        let name = owners
            .iter()
            .find_map(|it| name.strip_prefix(it))
            .map_or(name, |rest| rest);
        let (kind, bits) = name
            .trim_end_matches("_t")
            .split_at(name.find(|c: char| c.is_ascii_digit())?);
        let is_signed = match kind {
            "u" | "U" | "uint" | "UINT" | "be" | "le" => false,
            "s" | "S" | "int" | "INT" => true,
            _ => return None,
        };
        ["8", "16", "32", "64"]
            .contains(&bits)
            .then(|| Some(Self::new(bits.parse().ok()?, is_signed)))?
    }

    pub fn bytes(self) -> usize {
        usize::from(self.bits).div_ceil(8).max(1)
    }

    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits.clamp(1, 64))
    }

    /// Returns `number` as a variable of this type holds it.
    pub fn wrap(self, number: i128) -> i128 {
        let low = i128::from(number as u64 & self.mask());
        let is_negative = self.is_signed && low >> (self.bits.clamp(1, 64) - 1) == 1;
        low - if is_negative {
            i128::from(self.mask()) + 1
        } else {
            0
        }
    }

    pub fn promoted(self) -> Self {
        match self.bits {
            ..32 => Self::INT,
            32 => self,
            _ => Self::new(64, self.is_signed),
        }
    }

    /// Returns the type in which two operands meet.
    pub fn common(self, other: Self) -> Self {
        let [a, b] = [self, other].map(Self::promoted);
        match a.bits.cmp(&b.bits) {
            std::cmp::Ordering::Equal => Self::new(a.bits, a.is_signed && b.is_signed),
            std::cmp::Ordering::Greater => a,
            std::cmp::Ordering::Less => b,
        }
    }
}

/// What a value depends on that the source does not give.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    /// A function, a constant or a member without a definition.
    Name(Sym),
    /// A register that the driver reads without having written it.
    Register(u16),
    /// Memory behind a pointer that leads nowhere.
    Nowhere,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Known,
    /// A property of the board, for which a value is being tried.
    Choice(Sym),
    /// A constant without a definition. It equals only itself.
    Symbol(Sym),
    /// What an unknown function has returned, which is taken to report success.
    Status(Sym),
    /// Partly bits of registers that were never written, by their place in the bus's list.
    Chip(u32),
    Unknown(Gap),
}

#[derive(Clone, Copy)]
pub struct Int {
    /// The bits that are not known are 0.
    raw: u64,
    pub kind: IntType,
    /// How many digits it had, if it was written out in hexadecimal, and else 0.
    pub digits: u8,
    /// The row of the number in the source that it comes from, or 0.
    pub row: u32,
    /// The constant that it is.
    pub name: Option<Sym>,
    pub origin: Origin,
}

impl Int {
    pub fn new(number: i128, kind: IntType) -> Self {
        Self {
            raw: kind.wrap(number) as u64,
            kind,
            digits: 0,
            row: 0,
            name: None,
            origin: Origin::Known,
        }
    }

    pub fn of(number: impl Into<i128>) -> Self {
        let number = number.into();
        Self::new(
            number,
            if i32::try_from(number).is_ok() {
                IntType::INT
            } else {
                IntType::LONG
            },
        )
    }

    pub fn from_origin(origin: Origin) -> Self {
        Self {
            origin,
            ..Self::of(0)
        }
    }

    pub fn number(self) -> i128 {
        self.kind.wrap(self.raw.into())
    }

    /// Returns its number, unless that depends on a gap.
    pub fn known(self) -> Option<i128> {
        matches!(self.origin, Origin::Known | Origin::Choice(_)).then(|| self.number())
    }

    /// Returns it with another number and type, and the rest as it is.
    pub fn with(self, number: i128, kind: IntType) -> Self {
        Self {
            raw: kind.wrap(number) as u64,
            kind,
            ..self
        }
    }

    /// Reads a number such as `0x10UL`, which has the first type that holds it.
    pub fn parse(word: &str) -> Option<Self> {
        let word = word.to_ascii_lowercase();
        let (body, suffix) = word.split_at(word.trim_end_matches(['u', 'l']).len());
        let (radix, digits) = match body.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0b", digits)) => (2, digits),
            _ if body.starts_with('0') => (8, body),
            _ => (10, body),
        };
        let number = u64::from_str_radix(digits, radix).ok()?.into();
        let kinds = [
            IntType::INT,
            IntType::new(32, false),
            IntType::LONG,
            IntType::SIZE,
        ];
        let kind = kinds.into_iter().find(|kind| {
            let is_allowed = if kind.is_signed {
                !suffix.contains('u')
            } else {
                radix != 10 || suffix.contains('u') || kind.bits == 64
            };
            is_allowed && (kind.bits == 64 || !suffix.contains('l')) && kind.wrap(number) == number
        })?;
        Some(Self {
            digits: if radix == 16 { digits.len() as u8 } else { 0 },
            ..Self::new(number, kind)
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    pub fn parse(text: &str) -> Option<Self> {
        use Operator::*;

        let all = [
            Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRight, And, Or, Xor, Equal,
            Unequal, Less, AtMost, Greater, AtLeast,
        ];
        Some(
            all["+ - * / % << >> & | ^ == != < <= > >="
                .split(' ')
                .position(|it| it == text)?],
        )
    }

    /// Returns the result of a comparison, or `None` for any other operator.
    pub fn compare<T: PartialOrd>(self, a: T, b: T) -> Option<bool> {
        Some(match self {
            Self::Equal => a == b,
            Self::Unequal => a != b,
            Self::Less => a < b,
            Self::AtMost => a <= b,
            Self::Greater => a > b,
            Self::AtLeast => a >= b,
            _ => return None,
        })
    }

    /// Applies it to two numbers by C's rules. Returns `None` where those give no result.
    pub fn apply(self, left: Int, right: Int) -> Option<Int> {
        let is_shift = matches!(self, Self::ShiftLeft | Self::ShiftRight);
        let kind = if is_shift {
            left.kind.promoted()
        } else {
            left.kind.common(right.kind)
        };
        let (a, b) = (
            kind.wrap(left.number()),
            if is_shift {
                right.number()
            } else {
                kind.wrap(right.number())
            },
        );
        if let Some(holds) = self.compare(a, b) {
            return Some(Int::of(holds));
        } else if is_shift && !(0..kind.bits.into()).contains(&b) {
            return None;
        }
        let number = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b)?,
            Self::Remainder => a.checked_rem(b)?,
            Self::ShiftLeft => a << b,
            Self::ShiftRight => a >> b,
            Self::And => a & b,
            Self::Or => a | b,
            _ => a ^ b,
        };
        Some(Int {
            row: if left.row > 0 { left.row } else { right.row },
            ..Int::new(number, kind)
        })
    }
}
