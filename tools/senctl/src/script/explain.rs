// SPDX-License-Identifier: GPL-2.0

//! `senctl script explain`: each row in words, the outcome, and the mistakes.

use std::fmt::{self, Display};

use anyhow::Result;
use serde::Serialize;

use super::{
    input::Input,
    links::{bits, letter, LINKS},
    packing,
    registers::changes,
    spelling,
    state::{self, block, Chip, FrameSync, PipeRoute, State},
    words,
};
use crate::{
    portable::script::Step,
    report::{Output, Remark},
};

/// D-PHY needs deskew above this many megabits a second.
const DESKEW_RATE: u32 = 1500;

#[derive(Serialize)]
struct ExplainedRow {
    line: u32,
    row: String,
    chip: Option<Chip>,
    meaning: String,
}

#[derive(Serialize)]
struct ExplainedLink {
    link: char,
    rate: &'static str,
}

#[derive(Serialize)]
struct Outcome {
    links: Vec<ExplainedLink>,
    routes: Vec<PipeRoute>,
    outputs: Vec<state::CsiOutput>,
    output_on: bool,
    sync: FrameSync,
}

#[derive(Serialize)]
struct Explanation {
    rows: Vec<ExplainedRow>,
    /// `None` without a deserializer.
    outcome: Option<Outcome>,
}

impl Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ExplainedLink { link, rate } in &self.links {
            writeln!(f, "link {link}: on, at {rate}")?;
        }
        for output in &self.outputs {
            let (phy, unit) = if output.cphy {
                ("C-PHY", "Msym/s")
            } else {
                ("D-PHY", "Mb/s")
            };
            writeln!(
                f,
                "{}: {phy}, {} lanes of {} {unit}",
                output.name, output.lanes, output.rate
            )?;
            for route in self
                .routes
                .iter()
                .filter(|route| route.controller == output.controller)
            {
                let PipeRoute {
                    link,
                    from_channel,
                    to_channel,
                    ..
                } = route;
                let kind = words::data_type(route.data_type);
                writeln!(
                    f,
                    "  VC {to_channel}: {kind} from link {link}, VC {from_channel}"
                )?;
            }
        }
        writeln!(
            f,
            "CSI-2 output: {}",
            if self.output_on { "on" } else { "off" }
        )?;
        match self.sync {
            FrameSync::Off => writeln!(f, "frame sync: off"),
            FrameSync::External => writeln!(f, "frame sync: external"),
            FrameSync::Internal { hz: None, id } => {
                writeln!(f, "frame sync: internal, GPIO ID {id}")
            }
            FrameSync::Internal { hz: Some(hz), id } => {
                writeln!(f, "frame sync: internal, {hz:.3} Hz, GPIO ID {id}")
            }
        }
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ExplainedRow {
            line, row, meaning, ..
        } in &self.rows
        {
            writeln!(f, "{line:4}  {row}  {meaning}")?;
        }
        self.outcome
            .iter()
            .try_for_each(|outcome| write!(f, "\n{outcome}"))
    }
}

fn meaning(state: &State, row: &state::AddressedRow) -> String {
    let (is_known, prefix) = match row.step {
        Step::Delay { us } => return spelling::wait(us),
        Step::Poll { .. } => return "wait until the register has these bits".into(),
        Step::Write(write) => (write.access.register_bytes() == 2, ""),
        Step::Update { write, .. } => (write.access.register_bytes() == 2, "some bits of: "),
        Step::Burst(burst) => (burst.bytes().len() > 2, ""),
    };
    let decode = |words: fn(u16, u8) -> Option<String>| {
        let each = changes(row.step).into_iter().map(|(register, _, value)| {
            (words(register, value).filter(|_| is_known)).unwrap_or("not known".into())
        });
        let mut each = Vec::from_iter(each);
        each.dedup();
        format!("{prefix}{}", each.join("; "))
    };
    match (row.chip, words::links(row.links)) {
        (Some(Chip::Deserializer), _) => decode(words::deserializer),
        (Some(Chip::Serializer), links) => {
            format!("serializer ({links}): {}", decode(words::serializer))
        }
        (_, links) if state.address.is_some() => format!("sensor ({links})"),
        _ => "sensor".into(),
    }
}

/// Returns the signs that the script is for a deserializer with one or two links.
fn foreign_rows(state: &State) -> Vec<(u32, &'static str)> {
    let registers = &state.deserializer;
    let undefined = (0..LINKS).find(|&link| {
        (state.enabled() >> link) & 1 == 1 && matches!(state.rate_code(link), Some(0 | 3))
    });
    let all_gmsl2 = state.get(state::LINK_ENABLE) >> 4 == 0x0f;
    let gmsl1 = registers
        .written()
        .find(|register| all_gmsl2 && (0x0b00..=0x0eff).contains(register));
    let signs = [
        (
            registers.get(0x0474).map(|_| 0x0474),
            "0x0474 is their tunnel mode",
        ),
        (
            undefined.map(|link| 0x0010 + u16::from(link / 2)),
            "an undefined link rate is their reset",
        ),
        (gmsl1, "GMSL1 settings do nothing here"),
    ];
    signs
        .into_iter()
        .filter_map(|(register, why)| Some((registers.line(register?), why)))
        .collect()
}

fn route_mistakes(state: &State, warn: &mut impl FnMut(u32, String)) {
    let (routes, mappings) = (state.routes(), state.mappings());
    for (index, route) in routes.iter().enumerate() {
        let (link, output) = (route.link, state.output_name(route.controller));
        let line = state.deserializer.line(block(route.pipe, 0x0b));
        if [0, 1].iter().any(|&data_type| {
            !mappings.contains(&PipeRoute {
                data_type,
                ..*route
            })
        }) {
            warn(
                line,
                format!("link {link}'s frame start and end do not both go where its pixels go"),
            );
        }
        if !state.is_narrow() && !(1..=2).contains(&route.controller) {
            warn(
                line,
                format!("link {link} goes to {output}, which has no lanes in 2x4 mode"),
            );
        }
        let target = |route: &PipeRoute| (route.controller, route.to_channel);
        if let Some(other) = routes[..index]
            .iter()
            .find(|other| other.link != link && target(other) == target(route))
        {
            warn(
                line,
                format!(
                    "links {} and {link} are both VC {} of {output}",
                    other.link, route.to_channel
                ),
            );
        }
    }
    for output in state.outputs() {
        if !output.cphy
            && output.rate > DESKEW_RATE
            && state.get(block(output.controller, 0x03)) & 0x80 == 0
        {
            warn(
                0,
                format!(
                    "{} runs at {} Mb/s without the initial deskew",
                    output.name, output.rate
                ),
            );
        }
    }
}

fn mistakes(state: &State, warn: &mut impl FnMut(u32, String)) {
    let registers = &state.deserializer;
    if !state.is_output_on() {
        warn(
            registers.line(state::CSI_ENABLE),
            "the CSI-2 output is switched off, and never on again".into(),
        );
    }
    let signs = foreign_rows(state);
    if let [(first, _), _, ..] = signs[..] {
        let signs = Vec::from_iter(
            signs
                .iter()
                .map(|(line, why)| format!("{why} (line {line})")),
        )
        .join("; ");
        warn(first, format!("this fits another chip, a deserializer with one or two links such as the MAX96714: {signs}"));
    } else if let [(line, why)] = signs[..] {
        warn(
            line,
            format!("this row may be for a deserializer with one or two links: {why}"),
        );
    }

    let set_up = state.sensors_set_up();
    for link in bits(state.enabled() & !set_up, LINKS).filter(|_| set_up != 0) {
        let (link, others) = (letter(link), words::links(set_up));
        warn(
            registers.line(state::LINK_ENABLE),
            format!("camera {link} is never set up: the sensor's rows reach only {others}"),
        );
    }
    if let Some(row) = state
        .rows
        .iter()
        .find(|row| row.links == 0 && matches!(row.chip, Some(Chip::Serializer | Chip::Sensor)))
    {
        warn(row.line, "no link is open for this write".into());
    }
    for (link, serializer) in (0..).zip(&state.serializers) {
        let serializer = &serializer.registers;
        if serializer
            .get(0x0383)
            .is_some_and(|value| value & 0x80 != 0)
        {
            warn(
                serializer.line(0x0383),
                format!(
                    "serializer {} is in tunnel mode, which a MAX96712 lacks",
                    letter(link)
                ),
            );
        }
    }
    route_mistakes(state, warn);
    packing::mistakes(state, warn);

    let started = registers.line(state::SYNC_MODE);
    if matches!(state.sync(), FrameSync::Internal { .. })
        && (0..3).any(|byte| started < registers.line(state::SYNC_PERIOD + byte))
    {
        warn(
            started,
            "frame sync is started before its period is written".into(),
        );
    }
}

pub fn run(input: &Input) -> Result<Output> {
    let loaded = input.source.load()?;
    let (state, mut warnings) = (State::play(&loaded.rows, input), loaded.warnings);
    let mut warn = |line, cause| warnings.push(Remark::new(&input.source.file.path, line, cause));
    match state.address {
        Some(_) => mistakes(&state, &mut warn),
        None => warn(
            0,
            "no row goes to a MAX96712; --deserializer gives it another address".into(),
        ),
    }

    let row = |row: &state::AddressedRow| ExplainedRow {
        line: row.line,
        row: spelling::row(row.step),
        chip: row.chip,
        meaning: meaning(&state, row),
    };
    let link = |link| ExplainedLink {
        link: letter(link),
        rate: state
            .rate_code(link)
            .map_or("its strapped rate", words::link_rate),
    };
    let explanation = Explanation {
        rows: state.rows.iter().map(row).collect(),
        outcome: state.address.map(|_| Outcome {
            links: bits(state.enabled(), LINKS).map(link).collect(),
            routes: state.routes(),
            outputs: state.outputs(),
            output_on: state.is_output_on(),
            sync: state.sync(),
        }),
    };
    Ok(Output::new(&explanation)?.with_warnings(warnings))
}
