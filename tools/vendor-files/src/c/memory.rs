// SPDX-License-Identifier: GPL-2.0

//! The evaluator's objects. They are trees of cells, so that no layout from a header is needed.
//!
//! A member or an element comes into being when it is first used, and is then 0.

use super::{
    ast::{Program, Type},
    integer::{Gap, Int, IntType, Origin, Sym},
};

/// The most cells at a time, and the most elements of an array.
const MAX_CELLS: usize = 1_000_000;

/// How deep objects may lie within each other.
const MAX_NESTING: usize = 32;

/// What `sizeof` gives for a type without a definition. Only quotients of sizes matter then.
const UNKNOWN_SIZE: usize = 256;

pub const ANY: &Type = &Type::Any;

pub type CellId = usize;

/// Why the evaluation has ended.
pub type Halting<T> = Result<T, String>;

/// What a pointer counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    /// It points at the cell itself.
    Whole,
    Elements,
    /// Bytes within the cell, which it reads as integers of this type.
    Bytes(IntType),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pointer {
    pub cell: CellId,
    pub at: i32,
    pub stride: Stride,
}

#[derive(Clone, Copy)]
pub enum Value {
    Int(Int),
    Float(f64),
    Pointer(Pointer),
    Text(Sym),
    Function(Sym),
    /// A whole structure.
    Object(CellId),
}

impl Value {
    pub fn of(number: impl Into<i128>) -> Self {
        Self::Int(Int::of(number))
    }

    pub fn unknown(gap: Gap) -> Self {
        Self::Int(Int::from_origin(Origin::Unknown(gap)))
    }

    pub fn to(cell: CellId) -> Self {
        Self::Pointer(Pointer {
            cell,
            at: 0,
            stride: Stride::Whole,
        })
    }

    /// Returns it as an integer. An address has no number, but is not 0.
    pub fn int(self) -> Int {
        match self {
            Self::Int(int) => int,
            Self::Float(real) => Int::of(real as i64),
            _ => Int::from_origin(Origin::Unknown(Gap::Nowhere)).with(1, IntType::LONG),
        }
    }
}

#[derive(Clone)]
pub enum Data<'p> {
    Unset,
    Scalar(Value),
    Record(Vec<(Sym, CellId)>),
    /// Also a structure without a definition, whose initializer names no member.
    Array {
        items: Vec<CellId>,
        length: Option<usize>,
        element: &'p Type,
    },
}

#[derive(Clone)]
pub struct Slot<'p> {
    pub kind: &'p Type,
    pub data: Data<'p>,
    /// The cell that it is in, and its index there.
    parent: Option<(u32, u32)>,
    depth: u8,
}

#[derive(Clone)]
pub struct Memory<'p> {
    program: &'p Program,
    /// The first stands for an element that has not been used.
    pub cells: Vec<Slot<'p>>,
    free: Vec<CellId>,
    /// How many cells have been made, copied or passed over since the machine last counted them.
    pub work: usize,
}

impl<'p> Memory<'p> {
    pub fn new(program: &'p Program) -> Self {
        let unused = Slot {
            kind: ANY,
            data: Data::Unset,
            parent: None,
            depth: 0,
        };
        Self {
            program,
            cells: vec![unused],
            free: Vec::new(),
            work: 0,
        }
    }

    /// Makes a cell. If it is an array, the caller gives it its length.
    pub fn add(&mut self, kind: &'p Type, parent: Option<(CellId, usize)>) -> Halting<CellId> {
        let (kind, depth) = (
            self.program.resolve(kind),
            parent.map_or(0, |it| self.cells[it.0].depth + 1),
        );
        if usize::from(depth) > MAX_NESTING {
            return Err(format!("objects nest deeper than {MAX_NESTING}"));
        }
        let data = match kind {
            Type::Array(element, _) => Data::Array {
                items: Vec::new(),
                length: None,
                element,
            },
            _ => Data::Unset,
        };
        let parent = parent.map(|(cell, index)| (cell as u32, index as u32));
        let slot = Slot {
            kind,
            data,
            parent,
            depth,
        };
        self.work += 1;
        if let Some(cell) = self.free.pop() {
            self.cells[cell] = slot;
            return Ok(cell);
        } else if self.cells.len() == MAX_CELLS {
            return Err(format!(
                "the code needs over {MAX_CELLS} variables and members"
            ));
        }
        self.cells.push(slot);
        Ok(self.cells.len() - 1)
    }

    /// Returns the cells that lie directly in `cell`, from the first on.
    pub fn parts(&self, cell: CellId) -> Vec<CellId> {
        match &self.cells[cell].data {
            Data::Record(members) => members.iter().map(|it| it.1).collect(),
            Data::Array { items, .. } => items.iter().copied().filter(|&it| it > 0).collect(),
            _ => Vec::new(),
        }
    }

    /// Ends the life of a variable. A pointer that outlives it reads another's value, as in C.
    pub fn release(&mut self, cell: CellId) {
        let mut next = self.free.len();
        self.free.push(cell);
        while let Some(&cell) = self.free.get(next) {
            self.free.extend(self.parts(cell));
            (self.cells[cell].data, next) = (Data::Unset, next + 1);
        }
    }

    /// Sets all of an object to 0.
    pub fn clear(&mut self, cell: CellId) {
        self.work += 1;
        match self.cells[cell].data {
            Data::Scalar(_) => self.cells[cell].data = Data::Unset,
            _ => self
                .parts(cell)
                .into_iter()
                .for_each(|part| self.clear(part)),
        }
    }

    /// Returns a pointer to `cell`, which can move on if that is an element.
    pub fn address(&self, cell: CellId) -> Pointer {
        let parent = self.cells[cell]
            .parent
            .map(|(cell, at)| (cell as CellId, at as i32));
        match parent.filter(|it| matches!(self.cells[it.0].data, Data::Array { .. })) {
            Some((cell, at)) => Pointer {
                cell,
                at,
                stride: Stride::Elements,
            },
            None => Pointer {
                cell,
                at: 0,
                stride: Stride::Whole,
            },
        }
    }

    pub fn parent(&self, cell: CellId) -> Option<CellId> {
        self.cells[cell].parent.map(|it| it.0 as CellId)
    }

    /// Returns the member `name`, unless the structure's layout would be needed to find it.
    pub fn member(&mut self, cell: CellId, name: Sym) -> Halting<Option<CellId>> {
        match &self.cells[cell].data {
            Data::Record(members) => {
                self.work += members.len() / 16;
                if let Some(known) = members.iter().find(|it| it.0 == name) {
                    return Ok(Some(known.1));
                }
            }
            Data::Array { items, .. } if !items.is_empty() => return Ok(None),
            _ => self.cells[cell].data = Data::Record(Vec::new()),
        }
        let record = self.program.record(self.cells[cell].kind);
        let declared = record.and_then(|it| it.members.iter().find(|it| it.0 == name));
        let member = self.add(declared.map_or(ANY, |it| &it.1), Some((cell, 0)))?;
        let Data::Record(members) = &mut self.cells[cell].data else {
            return Ok(None);
        };
        members.push((name, member));
        // A union's members are kept apart, so one cannot be read through another.
        if record.is_some_and(|it| it.is_union)
            && members.len() > 1
            && matches!(self.cells[member].kind, Type::Int(_))
        {
            self.cells[member].data = Data::Scalar(Value::unknown(Gap::Name(name)));
        }
        Ok(Some(member))
    }

    pub fn element(&mut self, cell: CellId, index: i128) -> Halting<CellId> {
        if !matches!(self.cells[cell].data, Data::Array { .. }) {
            self.cells[cell].data = Data::Array {
                items: Vec::new(),
                length: None,
                element: ANY,
            };
        }
        let Data::Array {
            items,
            length,
            element,
        } = &mut self.cells[cell].data
        else {
            return Ok(0);
        };
        let at = usize::try_from(index)
            .ok()
            .filter(|&at| at < length.unwrap_or(MAX_CELLS).min(MAX_CELLS));
        let (at, element) = (
            at.ok_or(format!("the index {index} is outside its array"))?,
            *element,
        );
        if at >= items.len() {
            self.work += at - items.len();
            items.resize(at + 1, 0);
        } else if items[at] > 0 {
            return Ok(items[at]);
        }
        let item = self.add(element, Some((cell, at)))?;
        if let Data::Array { items, .. } = &mut self.cells[cell].data {
            items[at] = item;
        }
        Ok(item)
    }

    /// Returns how many elements an array has, and their type.
    pub fn extent(&self, cell: CellId) -> Option<(usize, &'p Type)> {
        match &self.cells[cell].data {
            Data::Array {
                items,
                length,
                element,
            } => Some((length.unwrap_or(items.len()), self.program.resolve(element))),
            _ => None,
        }
    }

    /// Returns the type of what `pointer` points at.
    pub fn pointee(&self, pointer: Pointer) -> &'p Type {
        match pointer.stride {
            Stride::Elements => self.extent(pointer.cell).map_or(ANY, |it| it.1),
            _ => self.cells[pointer.cell].kind,
        }
    }

    /// Returns the bytes of a type that is no array and no structure with a definition.
    pub fn plain_size(kind: &Type) -> usize {
        match kind {
            Type::Int(kind) => kind.bytes(),
            Type::Float | Type::Pointer(_) => 8,
            _ => UNKNOWN_SIZE,
        }
    }
}
