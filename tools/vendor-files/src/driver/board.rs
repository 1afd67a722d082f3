// SPDX-License-Identifier: GPL-2.0

//! Finding boards on which the driver's probe succeeds, by what it compares their properties with.

use std::collections::VecDeque;

use super::running::{first_wait, Running, Trace};
use crate::{
    c::{bus::ChipBits, Parsed},
    note::Note,
};

/// The clocks that are tried if the driver asks for none, in Hz.
const USUAL_CLOCKS: [i64; 4] = [24_000_000, 27_000_000, 19_200_000, 37_125_000];
/// A link frequency that no driver has, so that it shows all of its own.
const NO_LINK: i64 = 1;
/// The most probes for one count of lanes.
const MAX_PROBES: usize = 80;
/// The most boards for one count of lanes.
const MAX_BOARDS: usize = 12;

#[derive(Clone, PartialEq)]
pub struct Wiring {
    pub lanes: i64,
    pub clock_hz: i64,
    links: Vec<i64>,
}

/// A driver that has probed.
pub struct Board<'p> {
    pub wiring: Wiring,
    pub running: Running<'p>,
    pub trace: Trace,
}

impl Wiring {
    /// Probes a chip that has none of the `denied` values.
    pub fn probe<'p>(
        &self,
        parsed: &'p Parsed,
        denied: &[ChipBits],
    ) -> (Running<'p>, Result<(), Note>) {
        let mut running = Running::new(parsed);
        running.machine.choices.extend([
            ("lanes", vec![self.lanes]),
            ("clock", vec![self.clock_hz]),
            ("link", self.links.clone()),
        ]);
        running.machine.bus.denied = denied.into();
        let result =
            running
                .call("family_probe", &[])
                .and_then(|result| match result.int().number() {
                    0 => Ok(()),
                    _ => Err(Note::new(
                        running.machine.last_failure,
                        "the driver's probe fails here",
                    )),
                });
        (running, result)
    }
}

/// Returns the values that the driver has compared a property of the board with.
pub fn compared(running: &Running, property: &str) -> Vec<i64> {
    let all = running.machine.compared.iter();
    all.filter(|it| it.0 == property && it.1 > 1_000_000)
        .map(|it| it.1)
        .collect()
}

impl Board<'_> {
    pub fn first_wait_us(&self) -> u32 {
        first_wait(&self.trace.rows).0
    }
}

impl Wiring {
    /// Returns the boards to try after one on which the driver has looked for these `clocks` and `links`.
    fn next(&self, clocks: &[i64], links: &[i64]) -> Vec<Self> {
        let mut all = Vec::from_iter(self.links.iter().copied().filter(|&it| it != NO_LINK));
        all.extend(links.iter().filter(|it| !self.links.contains(it)));
        // Some drivers want all their frequencies listed, and others choose their modes by one.
        let lists = [all]
            .into_iter()
            .chain(links.iter().map(|&it| vec![it]))
            .filter(|_| !links.is_empty());
        let others = clocks.iter().map(|&clock_hz| Self {
            clock_hz,
            ..self.clone()
        });
        lists
            .map(|links| Self {
                links,
                ..self.clone()
            })
            .chain(others)
            .collect()
    }
}

/// Returns the boards with `lanes` that the driver accepts, or else why it accepts none.
fn with_lanes(parsed: &Parsed, lanes: i64) -> Result<Vec<Board>, Note> {
    let usual = |clock_hz| Wiring {
        lanes,
        clock_hz,
        links: vec![NO_LINK],
    };
    let (mut queue, mut clocks_left) = (VecDeque::new(), USUAL_CLOCKS.into_iter());
    let (mut boards, mut tried) = (Vec::new(), Vec::new());
    let mut best = ((false, 0), Err(Note::new(0, "the driver's probe fails")));
    while tried.len() < MAX_PROBES && boards.len() < MAX_BOARDS {
        let unasked = || clocks_left.next().filter(|_| boards.is_empty()).map(usual);
        let Some(wiring) = queue.pop_front().or_else(unasked) else {
            break;
        };
        if tried.contains(&wiring) {
            continue;
        }
        tried.push(wiring.clone());
        let steps = parsed.steps_left();
        let (mut running, result) = wiring.probe(parsed, &[]);
        let steps = steps - parsed.steps_left();
        let [clocks, links] = ["clock", "link"].map(|it| compared(&running, it));
        queue.extend(wiring.next(&clocks, &links));

        // A driver may only warn of a board that it is not made for.
        let is_wanted = (clocks.is_empty() || clocks.contains(&wiring.clock_hz))
            && (links.is_empty() || links.iter().any(|it| wiring.links.contains(it)));
        let has_board = running.has("has_board");
        match result.and_then(|()| running.trace()).map(|trace| Board {
            wiring,
            running,
            trace,
        }) {
            board if !has_board => return Ok(vec![board?]),
            Ok(board) if is_wanted => boards.push(board),
            // The probe that has come furthest tells the most.
            board if (board.is_ok(), steps) > best.0 => best = ((board.is_ok(), steps), board),
            _ => (),
        }
    }
    if boards.is_empty() {
        boards.push(best.1?);
    }
    Ok(boards)
}

/// Returns the boards that the driver accepts. The first for each count of lanes come first.
pub fn search(parsed: &Parsed) -> Result<Vec<Board>, Note> {
    let (mut boards, mut failures) = (Vec::new(), Vec::new());
    for lanes in [4, 2, 1] {
        match with_lanes(parsed, lanes) {
            Ok(own) if !own[0].running.has("has_board") => return Ok(own),
            Ok(own) => boards.extend(own.into_iter().enumerate()),
            Err(why) => failures.push(why),
        }
    }
    boards.sort_by_key(|it| it.0);
    // Where a driver refuses most counts of lanes, the rarest failure is the one that matters.
    let rarest = failures
        .iter()
        .min_by_key(|own| failures.iter().filter(|it| it.0 == own.0).count());
    let rarest = rarest.filter(|_| boards.is_empty()).cloned();
    rarest.map_or(Ok(boards.into_iter().map(|it| it.1).collect()), Err)
}
