// SPDX-License-Identifier: GPL-2.0

//! The `CTL_SEN_CMD` tables of Novatek's drivers.

use tree_sitter::Node;

use super::{
    arrays::Array,
    nodes::{add_remarks, declared},
};
use crate::{
    note::quote,
    syntax::{children, descendants, line, Scope, Value},
    table::{byte, seven_bit, ByteOrder, Loose, Number, Row, Table},
};

const ADDRESS: &str = "SEN_I2C_ADDR";

/// Tells whether a macro's name means something here.
pub fn is_special(name: &str) -> bool {
    name == ADDRESS || name.starts_with("SEN_CMD_")
}

/// Returns the expression of each byte that the driver's `sen_write_reg_*` sends.
///
/// Only these tell the widths, as the rows' length field is often wrong.
fn bytes_sent<'a>(scope: &Scope, root: Node<'a>) -> Vec<Node<'a>> {
    let mut functions = descendants(root).filter(|it| it.kind() == "function_definition");
    let writer = functions.find(|&it| declared(scope, it).starts_with("sen_write_reg"));
    let mut bytes = Vec::new();
    for node in writer.into_iter().flat_map(descendants) {
        let is_next = node.kind() == "assignment_expression"
            && scope.field(node, "left") == format!("buf[{}]", bytes.len());
        bytes.extend(node.child_by_field_name("right").filter(|_| is_next));
    }
    bytes
}

struct NovatekReader<'a> {
    scope: &'a Scope<'a>,
    bytes: Vec<Node<'a>>,
    order: Option<ByteOrder>,
}

impl NovatekReader<'_> {
    /// Works out what the driver's function would send.
    fn sent(&self, register: Value, [first, second]: [Value; 2]) -> Result<Loose, String> {
        let mut scope = Scope::new(self.scope.text);
        let names = ["cmd->addr", "cmd->data[0]", "cmd->data[1]"].map(String::from);
        scope
            .constants
            .extend(names.into_iter().zip([register, first, second]));
        let (mut numbers, mut widths) = ([0, 0], [0, 0]);
        for &node in &self.bytes {
            let part = usize::from(!scope.text(node).contains("addr"));
            numbers[part] = (numbers[part] << 8) | (scope.evaluate(node)?.number as u32 & 0xff);
            widths[part] += 1;
        }
        let [register, value] = numbers.map(Number::computed);
        let widths = format!("{},{}", 8 * widths[0], 8 * widths[1]).parse();
        Ok(Loose {
            widths: widths.map_err(|_| "what the driver's sen_write_reg sends is unknown")?,
            ..Loose::new(register, value)
        })
    }

    fn guessed(&self, register: Value, length: i64, words: [Value; 2]) -> Result<Loose, String> {
        let [first, second] = [words[0].unsigned()?, words[1].unsigned()?];
        if length != 2 || first.value > 0xff {
            return Ok(Loose::new(register.unsigned()?, first));
        }
        let halves = [byte(first.value)?, byte(second.value)?];
        let ask = "the file does not say which half of this value comes first: \
                   give --byte-order high-first or low-first";
        let value = match self.order.ok_or(ask)? {
            ByteOrder::HighFirst => u16::from_be_bytes(halves),
            ByteOrder::LowFirst => u16::from_le_bytes(halves),
        };
        let value = Number {
            value: value.into(),
            digits: 4,
        };
        let mut loose = Loose::new(register.unsigned()?, value);
        loose.widths.value = Some(2);
        Ok(loose)
    }

    fn row(&self, node: Node) -> Result<Row, String> {
        let [register, length, data] = children(node)[..] else {
            let text = quote(self.scope.text(node));
            return Err(format!(
                "\"{text}\": expected a register, a length and two words"
            ));
        };
        let marks = |what| {
            let cause = format!("the driver writes {what} here, which the table does not hold");
            Ok(Row::Warn(cause))
        };
        let mut words = [Value::default(); 2];
        let given = match data.kind() {
            "initializer_list" => children(data),
            _ => vec![data],
        };
        for (word, node) in words.iter_mut().zip(given) {
            *word = self.scope.evaluate(node)?;
        }
        match self.scope.text(register) {
            "SEN_CMD_SETVD" => return marks("the frame length"),
            "SEN_CMD_PRESET" => return marks("exposure and gain"),
            "SEN_CMD_DIRECTION" => return marks("the flips"),
            "SEN_CMD_DELAY" => {
                let [low, high] = words.map(|word| word.number as u32 & 0xff);
                return Row::wait_ms((high << 8) | low);
            }
            name if is_special(name) => return Err(format!("{} is unknown", quote(name))),
            _ => (),
        }
        let register = self.scope.evaluate(register)?;
        Ok(Row::Loose(if self.bytes.is_empty() {
            self.guessed(register, self.scope.evaluate(length)?.number, words)?
        } else {
            self.sent(register, words)?
        }))
    }
}

pub fn tables(
    scope: &Scope,
    root: Node,
    arrays: &[Array],
    remarks: &[(u32, Row)],
    order: Option<ByteOrder>,
) -> Vec<Table> {
    let reader = NovatekReader {
        scope,
        bytes: bytes_sent(scope, root),
        order,
    };
    let address = scope
        .constants
        .get(ADDRESS)
        .and_then(|it| it.unsigned().ok());
    let table = |array: &Array| {
        let mut table = Table::new(array.name);
        table.device = address.and_then(|address| seven_bit(address.value).ok());
        for node in children(array.list) {
            let row = reader.row(node);
            if let Ok(Row::Warn(_)) = row {
                table.facts.settings_at = Some(line(node));
            }
            table.push(line(node), row);
        }
        add_remarks(&mut table, scope.text, array.list, remarks);
        table
    };
    let tables = arrays.iter().filter(|array| array.kind == "CTL_SEN_CMD");
    tables.map(table).collect()
}
