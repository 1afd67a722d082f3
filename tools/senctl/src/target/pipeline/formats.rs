// SPDX-License-Identifier: GPL-2.0

//! Carrying a camera's format along a way, into a pixel format.

use std::path::Path;

use anyhow::{bail, ensure, Context, Result};

use super::{
    plan::{Hop, Plan},
    quirks,
};
use crate::{
    pixels::{self, Fourcc, RGB_CODES},
    v4l2::{
        self,
        graph::{Entity, Graph, Pad, Role},
        subdev::{BusFormat, Subdev},
    },
};

/// The RGB formats whose bytes are in the order of the CSI-2 packets: blue first.
///
/// Some drivers call those same bytes red first, under one of the two codes.
const WIRE_ORDER: [Fourcc; 2] = [Fourcc(*b"BGR3"), Fourcc(*b"XR24")];

/// Returns the pixel formats to try for bus code `code`, best first, of those that are `offered`.
///
/// A driver that ignores the code offers all that it has, so the offer alone is not enough.
/// Raspberry Pi's Unicam offers nothing for some codes that it takes, so no offer rules nothing out.
/// The `present` format stays if it is just another packing of raw frames.
pub fn candidates(code: u32, offered: &[Fourcc], present: Fourcc) -> Vec<Fourcc> {
    let is_offered = |fourcc: &Fourcc| offered.is_empty() || offered.contains(fourcc);
    let mut fitting: Vec<_> = pixels::fourccs_of(code).filter(is_offered).collect();
    fitting.sort_by_key(|&fourcc| !(fourcc == present && fourcc.is_raw()));
    fitting
}

/// A stream on a subdevice's pad.
struct End<'a> {
    entity: &'a Entity,
    at: (u32, u32),
}

impl<'a> End<'a> {
    /// Returns `None` if the kernel gives no access to its format.
    fn new(graph: &'a Graph, pad: Pad, stream: u32) -> Option<Self> {
        let entity = graph.entity(pad.entity).ok()?;
        let shown = (stream == 0 || entity.routes.is_some()) && !quirks::has_no_formats(entity);
        (shown && entity.role == Role::Subdev && entity.node.is_some()).then_some(Self {
            entity,
            at: (pad.index, stream),
        })
    }

    fn format(&self, wanted: Option<BusFormat>) -> Result<BusFormat> {
        let format = Subdev::of(self.entity)?.format(self.at, wanted);
        format.with_context(|| self.entity.name.clone())
    }

    /// Asks for `wanted` unless it has that, and returns what it then has.
    fn offer(&self, wanted: BusFormat) -> Result<BusFormat> {
        match self.format(None)? {
            now if now.matches(&wanted) => Ok(now),
            _ => self.format(Some(wanted)),
        }
    }

    /// Lets the whole of `format` through, if the pad crops at all.
    fn uncrop(&self, format: BusFormat) {
        let whole = [0, 0, format.size().width, format.size().height].map(|side| side as u32);
        let _ = Subdev::of(self.entity).map(|subdev| subdev.crop(self.at, Some(whole)));
    }
}

/// Gives the sink of `hop` the format of its source.
fn align(graph: &Graph, hop: &Hop) -> Option<BusFormat> {
    let [source, sink] =
        [hop.link.source, hop.link.sink].map(|pad| End::new(graph, pad, hop.stream));
    sink?.offer(source?.format(None).ok()?).ok()
}

/// Passes `format` from the camera's pad to the last, and returns what it has become there.
fn carry(graph: &Graph, plan: &Plan, mut format: BusFormat) -> Result<BusFormat> {
    // The last sink pad, if its size has just changed. A crop may then be left from the old one.
    let mut resized = None::<End<'_>>;
    for hop in &plan.hops {
        if let Some(source) = End::new(graph, hop.link.source, hop.stream) {
            let mut sent = source.offer(format)?;
            if let Some(sink) = resized.filter(|_| sent.size() != format.size()) {
                sink.uncrop(format);
                source.uncrop(format);
                sent = source.offer(format)?;
            }
            format = sent;
        }
        resized = None;
        for other in plan.companions(graph, hop) {
            // It may be streaming, and is then right as it is.
            align(graph, &other);
        }
        if let Some(sink) = End::new(graph, hop.link.sink, hop.stream) {
            let (before, taken) = (sink.format(None)?, sink.offer(format)?);
            let name = &sink.entity.name;
            ensure!(taken.matches(&format), Refusal::of(name, format));
            resized = (before.size() != format.size()).then_some(sink);
        }
    }
    Ok(format)
}

/// A part of the pipeline has no setting for the camera's frames.
#[derive(Debug)]
pub struct Refusal(String);

impl Refusal {
    fn of(who: &str, format: BusFormat) -> Self {
        let (code, size) = (format.code(), format.size());
        Self(format!(
            "{who} has no known format for bus code {code:#x} at {size}"
        ))
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Refusal {}

/// Gives `video` a pixel format for `format` that is `allowed`.
fn store(video: &Path, format: BusFormat, allowed: impl Fn(&Fourcc) -> bool) -> Result<()> {
    let offered = v4l2::pixel_formats(video, format.code())?;
    let candidates = candidates(format.code(), &offered, v4l2::format(video)?.fourcc);
    for fourcc in candidates.into_iter().filter(allowed) {
        let now = v4l2::set_format(video, fourcc, format.size())?;
        if (now.fourcc, now.size) == (fourcc, format.size()) {
            return Ok(());
        }
    }
    bail!(Refusal::of(&video.display().to_string(), format))
}

/// Sets every format from the camera's pad to `video`.
pub fn set(graph: &Graph, plan: &Plan, video: &Path) -> Result<()> {
    let camera = (plan.hops.first()).and_then(|hop| End::new(graph, hop.link.source, 0));
    let camera = camera.context("the camera has no node")?;
    let own = camera.format(None)?;
    if !RGB_CODES.contains(&own.code()) {
        return store(video, carry(graph, plan, own)?, |_| true);
    }

    let mut codes = RGB_CODES;
    codes.sort_by_key(|&code| code != own.code());
    for wire_order in [true, false] {
        for code in codes {
            let format = camera.offer(own.with_code(code))?;
            let allowed = |fourcc: &Fourcc| !wire_order || WIRE_ORDER.contains(fourcc);
            match carry(graph, plan, format).and_then(|last| store(video, last, allowed)) {
                Err(error) if error.is::<Refusal>() => (),
                result => return result,
            }
        }
    }
    // Go back to the camera's own code, and let that attempt say who refuses it.
    store(video, carry(graph, plan, camera.offer(own)?)?, |_| true)
}
