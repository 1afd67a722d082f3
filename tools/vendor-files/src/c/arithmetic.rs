// SPDX-License-Identifier: GPL-2.0

//! Operators on values that may depend on the chip, or on what the source does not define.

use super::{
    bus::Expected,
    integer::{Gap, Int, Operator, Origin, Sym},
    machine::Machine,
    memory::{Halting, Pointer, Stride, Value},
};

fn marked(mut int: Int, origin: Origin) -> Int {
    int.origin = origin;
    int
}

impl Machine<'_> {
    /// Returns 1 for a value that is true, and else 0. The origin says how sure that is.
    pub fn truth(&mut self, value: Value) -> Int {
        let int = match value {
            Value::Int(
                int @ Int {
                    origin: Origin::Chip(_),
                    ..
                },
            ) => self.bus.settle(int, int.kind),
            Value::Int(int) => int,
            Value::Float(real) => return Int::of(real != 0.0),
            _ => return Int::of(1),
        };
        let origin = match (int.origin, self.bus.gap(int)) {
            (Origin::Status(name), _) => Origin::Status(name),
            (Origin::Chip(_), _) if int.number() != 0 => Origin::Known,
            (_, gap) => gap.map_or(Origin::Known, Origin::Unknown),
        };
        marked(Int::of(int.number() != 0), origin)
    }

    /// Takes it that the chip's bits in `int` make it `number`, unless no bits could.
    fn expect(&mut self, int: Int, number: i128) -> bool {
        let Some(bits) = self
            .bus
            .solve(int, number)
            .filter(|it| !self.bus.denied.contains(it))
        else {
            return false;
        };
        bits.iter()
            .for_each(|(&key, &byte)| self.bus.registers.set(key, byte));
        self.bus.expected.push(Expected {
            row: self.row,
            bits,
            writes: self.bus.writes,
        });
        true
    }

    /// Takes it that `value`, which may be one masked bit of the chip, is true.
    pub fn expect_true(&mut self, value: Value) {
        let (int, open) = (value.int(), self.bus.open_bits(value.int()));
        if open.count_ones() == 1 {
            self.expect(int, int.number() | open);
        }
    }

    /// Applies an operator to two numbers, of which one or both have open bits of the chip.
    fn chip_bits(
        &mut self,
        operator: Operator,
        operands @ [left, right]: [Int; 2],
        result: Int,
    ) -> Option<Int> {
        let open = operands.map(|it| self.bus.open_bits(it));
        if matches!(operator, Operator::Equal | Operator::Unequal) {
            let is_equal = match open {
                [_, 0] => self.expect(left, right.number()),
                [0, _] => self.expect(right, left.number()),
                // A driver skips a write that would change nothing. Making it does no harm.
                _ => false,
            };
            return Some(Int::of(is_equal == (operator == Operator::Equal)));
        }
        let (a, b) = (left.number(), right.number());
        match [(a, b | open[1]), (a | open[0], b)].map(|(a, b)| operator.compare(a, b)) {
            [Some(one), Some(other)] => (one == other).then(|| Int::of(one)),
            _ => self.bus.follow(operator, operands, result),
        }
    }

    /// Notes the value that a property of the board would need, for `own`, a multiple of it, to be `other`.
    fn compare_choice(&mut self, name: Sym, own: i128, other: i128) {
        let name = self.program.name(name);
        let chosen = self
            .choices
            .get(name)
            .into_iter()
            .flatten()
            .map(|&it| i128::from(it));
        let factor = chosen
            .filter(|&it| it > 0 && own > 0 && own % it == 0)
            .map(|it| own / it)
            .min()
            .unwrap_or(1);
        let pair = (name, (other / factor) as i64);
        self.memory.work += self.compared.len();
        self.compared
            .extend((!self.compared.contains(&pair)).then_some(pair));
    }

    pub fn integers(&mut self, operator: Operator, left: Int, right: Int) -> Halting<Int> {
        use {Operator::*, Origin::*};

        let undefined = || "this divides by 0, or shifts by too many bits".to_string();
        if (left.origin, right.origin) == (Known, Known) {
            return operator.apply(left, right).ok_or_else(undefined);
        }
        let operands @ [left, right] = [left, right].map(|it| {
            if let Chip(_) = it.origin {
                self.bus.settle(it, it.kind)
            } else {
                it
            }
        });
        let (result, is_equality) = (
            operator.apply(left, right),
            matches!(operator, Equal | Unequal),
        );
        let Some(gap) = self.bus.gap(left).or(self.bus.gap(right)) else {
            if let (Choice(name), Known) | (Known, Choice(name)) = (left.origin, right.origin) {
                let [own, other] = if left.origin == Known {
                    [right, left]
                } else {
                    [left, right]
                }
                .map(Int::number);
                match operator {
                    Equal | Unequal => self.compare_choice(name, own, other),
                    Multiply => {
                        return result
                            .map(|it| marked(it, Choice(name)))
                            .ok_or_else(undefined)
                    }
                    _ => (),
                }
            }
            return result.ok_or_else(undefined);
        };
        let (result, has_zero) = (
            result.unwrap_or(Int::of(0)),
            operands.iter().any(|it| it.known() == Some(0)),
        );
        let tests_sign =
            operator.compare(0, 0).is_some() || matches!(operator, Or | Add | Subtract);
        Ok(match (left.origin, right.origin) {
            _ if has_zero && matches!(operator, And | Multiply) => result,
            (Symbol(a), Symbol(b)) if is_equality => Int::of((a == b) == (operator == Equal)),
            // A constant without a definition may be the first of its enumeration, and so be 0.
            (Symbol(_), Known) | (Known, Symbol(_)) if is_equality => marked(
                Int::of(operator == Unequal),
                if has_zero { Unknown(gap) } else { Known },
            ),
            (Status(name), Status(_)) if tests_sign => marked(result, Status(name)),
            (Status(name), _) | (_, Status(name)) if tests_sign && has_zero => {
                marked(result, Status(name))
            }
            (Chip(_), Chip(_) | Known | Choice(_)) | (Known | Choice(_), Chip(_)) => self
                .chip_bits(operator, operands, result)
                .unwrap_or(marked(result, Unknown(gap))),
            _ => marked(result, Unknown(gap)),
        })
    }

    fn reals(&mut self, operator: Operator, operands: [Value; 2]) -> Halting<Value> {
        let real = |value| match value {
            Value::Float(real) => Ok(real),
            other => self
                .bus
                .gap(other.int())
                .map_or(Ok(other.int().number() as f64), Err),
        };
        let (a, b) = match operands.map(real) {
            [Ok(a), Ok(b)] => (a, b),
            [Err(gap), _] | [_, Err(gap)] => return Ok(Value::unknown(gap)),
        };
        Ok(match operator {
            Operator::Add => Value::Float(a + b),
            Operator::Subtract => Value::Float(a - b),
            Operator::Multiply => Value::Float(a * b),
            Operator::Divide => Value::Float(a / b),
            _ => Value::of(
                operator
                    .compare(a, b)
                    .ok_or("this operator takes no fraction")?,
            ),
        })
    }

    pub fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Halting<Value> {
        use Operator::*;

        let size = |pointer: Pointer| {
            if let Stride::Bytes(kind) = pointer.stride {
                kind.bytes() as i128
            } else {
                1
            }
        };
        let is_equal = match (left, right, operator) {
            (Value::Int(left), Value::Int(right), _) => {
                return self.integers(operator, left, right).map(Value::Int)
            }
            (Value::Int(_) | Value::Float(_), Value::Int(_) | Value::Float(_), _) => {
                return self.reals(operator, [left, right])
            }
            (Value::Pointer(pointer), Value::Int(count), Add | Subtract)
            | (Value::Int(count), Value::Pointer(pointer), Add) => {
                let distance =
                    count.number() * size(pointer) * if operator == Add { 1 } else { -1 };
                let at = (i128::from(pointer.at) + distance).clamp(i32::MIN.into(), i32::MAX.into())
                    as i32;
                return Ok(self
                    .bus
                    .gap(count)
                    .map_or(Value::Pointer(Pointer { at, ..pointer }), Value::unknown));
            }
            (Value::Pointer(a), Value::Pointer(b), _) if a.cell == b.cell => {
                let distance = (i128::from(a.at) - i128::from(b.at)) / size(a);
                return Ok(operator
                    .compare(a.at, b.at)
                    .map_or(Value::of(distance), Value::of));
            }
            (Value::Text(a), Value::Text(b), Equal | Unequal)
            | (Value::Function(a), Value::Function(b), Equal | Unequal) => a == b,
            (.., Equal | Unequal) => false,
            _ => return Ok(Value::unknown(Gap::Nowhere)),
        };
        Ok(Value::of(is_equal == (operator == Equal)))
    }
}
