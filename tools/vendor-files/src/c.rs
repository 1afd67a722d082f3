// SPDX-License-Identifier: GPL-2.0

//! C: an evaluator of a source's own functions, against a chip that only stores values.
//!
//! Nothing is compiled or run natively, and no header is needed. The files in `families/` stand in
//! for what surrounds a driver.

mod arithmetic;
mod arrays;
pub mod ast;
mod builtins;
pub mod bus;
mod expressions;
mod foreign;
pub mod integer;
mod listed;
mod lower;
pub mod machine;
mod macros;
pub mod memory;
mod objects;
mod preprocess;
mod source;
mod statements;
mod tables;
mod tokens;
mod transfers;
mod variables;

pub use preprocess::{Doubt, SourceFile};
pub use source::{included, is_driver, recognises, without_comments, Parsed};
