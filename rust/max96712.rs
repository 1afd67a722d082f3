// SPDX-License-Identifier: GPL-2.0

//! Maxim's quad GMSL2 deserializers: the MAX96712, MAX96722 and MAX96724. See `docs/max96712.md`.
//!
//! ```text
//! subdev ─► streams ─► sinks ─► gmsl::Links ─► chip ─► registers, parts
//!             hotplug ───┘
//! ```

mod bandwidth;
mod chip;
mod driver;
mod hotplug;
mod parts;
mod pattern;
mod plan;
mod registers;
mod routes;
mod sinks;
mod state;
mod status;
mod streams;
mod subdev;
mod sync;
mod wiring;

pub(crate) use driver::Max96712;
pub(crate) use state::Deserializer;
