// SPDX-License-Identifier: GPL-2.0

//! The drawing: for each camera its frames, and a row each for exposure and gain.

use std::{
    collections::BTreeMap,
    fmt::{self, Write},
};

use super::events::{TracedCamera, TracedChange};

const LEFT: f64 = 90.0;
const TOP: f64 = 40.0;
const PANEL: f64 = 210.0;
const ROW: f64 = 80.0;
/// Changes that overlap take these many tracks of their row in turn.
const TRACKS: usize = 4;
const PIXELS_PER_SECOND: f64 = 1500.0;
const WIDTHS: [f64; 2] = [700.0, 100_000.0];

const STYLE: &str = "text{font:12px sans-serif;fill:#333}.frame{stroke:#ccc}\
    .exposure{fill:#1769aa;stroke:#1769aa}.gain{fill:#b35c00;stroke:#b35c00}.split{fill:#d00;stroke:#d00}\
    .asked{fill:#fff}.waits{stroke-dasharray:2 2}g text{stroke:none;font-size:10px}";

struct Drawing {
    svg: String,
    start: f64,
    scale: f64,
}

impl Drawing {
    fn x(&self, time: f64) -> f64 {
        (LEFT + (time - self.start) * self.scale).round()
    }

    fn text(&mut self, x: f64, y: f64, text: &str) -> fmt::Result {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let text = text.replace('>', "&gt;");
        // XML has no way to write these.
        let is_barred = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let text = text.replace(is_barred, "\u{fffd}");
        writeln!(self.svg, r#"<text x="{x}" y="{y}">{text}</text>"#)
    }

    fn change(
        &mut self,
        camera: &TracedCamera,
        asked: f64,
        change: &TracedChange,
        y: f64,
    ) -> fmt::Result {
        let asked = self.x(asked);
        if let Some(sent) = change.sent.map(|time| self.x(time)) {
            writeln!(self.svg, r#"<path class="waits" d="M{asked} {y}H{sent}"/>"#)?;
            if let Some(due) = change
                .due_frame
                .and_then(|frame| camera.frames.get(&frame))
                .map(|&time| self.x(time))
            {
                writeln!(
                    self.svg,
                    r#"<path class="due" d="M{sent} {y}H{due}m-5 0l5-5 5 5-5 5z"/>"#
                )?;
            }
            writeln!(
                self.svg,
                r#"<path class="sent" d="M{sent} {y}m-3-3h6v6h-6z"/>"#
            )?;
        }
        writeln!(
            self.svg,
            r#"<circle class="asked" cx="{asked}" cy="{y}" r="3"/>"#
        )
    }

    fn camera(&mut self, name: &str, camera: &TracedCamera, top: f64) -> fmt::Result {
        self.text(8.0, top + 14.0, name)?;
        for (frame, &time) in &camera.frames {
            let x = self.x(time);
            writeln!(
                self.svg,
                r#"<path class="frame" d="M{x} {top}v{}"/>"#,
                PANEL - 20.0
            )?;
            self.text(x + 3.0, top + 14.0, &frame.to_string())?;
        }
        for &time in &camera.failed_batches {
            self.text(self.x(time), top + PANEL - 8.0, "✕ failed")?;
        }
        for (row, kind) in [(0.0, "exposure"), (1.0, "gain")] {
            let top = top + 40.0 + row * ROW;
            self.text(8.0, top + 30.0, kind)?;
            for (index, request) in camera.requests.iter().enumerate() {
                let Some(change) = (if row == 0.0 {
                    &request.exposure
                } else {
                    &request.gain
                }) else {
                    continue;
                };
                let y = top + (index % TRACKS) as f64 * (ROW - 8.0) / TRACKS as f64;
                let value = f64::from(change.value) / 1000.0;
                writeln!(
                    self.svg,
                    r#"<g class="{}">"#,
                    if request.is_split() { "split" } else { kind }
                )?;
                self.change(camera, request.asked, change, y)?;
                self.text(
                    self.x(request.asked) + 4.0,
                    y - 5.0,
                    &format!("{value:.2}{}", if row == 0.0 { " ms" } else { "x" }),
                )?;
                self.svg += "</g>\n";
            }
        }
        Ok(())
    }
}

pub fn draw(cameras: &BTreeMap<String, TracedCamera>) -> Result<String, fmt::Error> {
    let times = cameras.values().flat_map(|camera| {
        let asked = camera.requests.iter().map(|request| &request.asked);
        camera
            .frames
            .values()
            .chain(asked)
            .chain(&camera.failed_batches)
            .copied()
    });
    let start = times.clone().reduce(f64::min).unwrap_or(0.0);
    let span = (times.fold(start, f64::max) - start).max(0.001);
    let plot = (span * PIXELS_PER_SECOND)
        .clamp(WIDTHS[0], WIDTHS[1])
        .round();
    let (width, height) = (plot + 2.0 * LEFT, TOP + PANEL * cameras.len() as f64);

    let svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\">\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
    );
    let mut drawing = Drawing {
        svg,
        start,
        scale: plot / span,
    };
    let legend = format!("○ asked for   ■ sent   ◆ due, in red if exposure and gain are apart.   Lines are frame starts, over {:.0} ms.", span * 1e3);
    drawing.text(LEFT, 22.0, &legend)?;
    for (index, (name, camera)) in cameras.iter().enumerate() {
        drawing.camera(name, camera, TOP + PANEL * index as f64)?;
    }
    Ok(drawing.svg + "</svg>\n")
}
