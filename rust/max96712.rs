// SPDX-License-Identifier: GPL-2.0

//! Maxim's quad GMSL2 deserializers: the MAX96712, MAX96722 and MAX96724. See `docs/max96712.md`.
//!
//! ```text
//! subdev ─► watcher ─► streams ─► driver ─► chip ─► registers, parts
//!                         └─► gmsl::Hub (the links) ─┘
//! ```

mod chip;
mod driver;
mod parts;
mod pattern;
mod plan;
mod registers;
mod routes;
mod status;
mod streams;
mod subdev;
mod sync;
mod watcher;
mod wiring;

pub(crate) use streams::Deserializer;
