// SPDX-License-Identifier: GPL-2.0

//! Reading the trace, and matching each request with the batches that carried it.

use std::{collections::BTreeMap, str::FromStr};

use serde::Serialize;

/// Exposure or gain, as one request changed it. Times are seconds of the trace's clock.
#[derive(Serialize)]
pub struct TracedChange {
    /// Microseconds, or thousandths.
    pub value: u32,
    /// `None` if a later request took its place, or the trace ends first.
    pub sent: Option<f64>,
    /// The first frame that shows it, by the count of VDs. Unknown without a VD source.
    pub due_frame: Option<u32>,
    #[serde(skip)]
    delay: u32,
    /// Each is a register's address, and then a byte for it.
    #[serde(skip)]
    writes: Vec<u32>,
}

#[derive(Serialize)]
pub struct Request {
    pub asked: f64,
    pub exposure: Option<TracedChange>,
    pub gain: Option<TracedChange>,
}

impl Request {
    /// Tells whether a frame gets one half of it without the other.
    pub fn is_split(&self) -> bool {
        let [exposure, gain] =
            [&self.exposure, &self.gain].map(|change| change.as_ref()?.due_frame);
        exposure
            .zip(gain)
            .is_some_and(|(exposure, gain)| exposure != gain)
    }
}

#[derive(Default, Serialize)]
pub struct TracedCamera {
    /// When each frame started, by the count of VDs.
    pub frames: BTreeMap<u32, f64>,
    pub requests: Vec<Request>,
    pub failed_batches: Vec<f64>,
}

/// How many requests back a batch is looked for. The queue holds the work of fewer.
const LOOK_BACK: usize = 256;

struct Fields<'a>(&'a str);

impl Fields<'_> {
    fn get<T: FromStr>(&self, name: &str) -> Result<T, String> {
        let mut words = self
            .0
            .split_whitespace()
            .filter_map(|word| word.split_once('='));
        let value = words
            .find(|(key, _)| *key == name)
            .and_then(|(_, value)| value.parse().ok());
        value.ok_or_else(|| format!("{name} is missing or malformed"))
    }

    fn writes(&self, name: &str) -> Result<Vec<u32>, String> {
        let text: String = self.get(name)?;
        let list = text
            .strip_prefix('{')
            .and_then(|text| text.strip_suffix('}'));
        let number = |word: &str| u32::from_str_radix(word.strip_prefix("0x")?, 16).ok();
        let writes = list.and_then(|list| list.split_terminator(',').map(number).collect());
        writes.ok_or_else(|| format!("{name} is malformed"))
    }

    fn change(&self, name: &str) -> Result<Option<TracedChange>, String> {
        let change = TracedChange {
            value: self.get(name)?,
            sent: None,
            due_frame: None,
            delay: self.get(&format!("{name}_delay"))?,
            writes: self.writes(&format!("{name}_writes"))?,
        };
        Ok((!change.writes.is_empty()).then_some(change))
    }
}

impl TracedCamera {
    /// Credits a batch to the newest exposure and the newest gain that it carries.
    fn credit(&mut self, time: f64, frame: u32, writes: &[u32]) {
        let recent = self.requests.iter_mut().rev().take(LOOK_BACK);
        let (exposures, gains): (Vec<_>, Vec<_>) = recent
            .map(|request| (&mut request.exposure, &mut request.gain))
            .unzip();
        for changes in [exposures, gains] {
            let mut waiting = changes
                .into_iter()
                .flatten()
                .take_while(|change| change.sent.is_none());
            if let Some(change) =
                waiting.find(|change| change.writes.iter().all(|write| writes.contains(write)))
            {
                change.sent = Some(time);
                change.due_frame = (frame != 0).then(|| frame.wrapping_add(change.delay));
            }
        }
    }

    fn add(&mut self, time: f64, event: &str, fields: &Fields<'_>) -> Result<(), String> {
        match event {
            "vd" => drop(self.frames.insert(fields.get("frame")?, time)),
            "request" => self.requests.push(Request {
                asked: time,
                exposure: fields.change("exposure")?,
                gain: fields.change("gain")?,
            }),
            "batch" if fields.get::<i32>("error")? != 0 => self.failed_batches.push(time),
            "batch" => self.credit(time, fields.get("frame")?, &fields.writes("writes")?),
            _ => return Err(format!("unknown event ctl_sen_{event}")),
        }
        Ok(())
    }
}

/// Returns each device's events, or a line and what is wrong with it. Others' events are skipped.
pub fn read(trace: &str) -> Result<BTreeMap<String, TracedCamera>, (u32, String)> {
    let mut cameras = BTreeMap::<String, TracedCamera>::new();
    for (number, line) in (1..).zip(trace.lines()) {
        let Some((before, after)) = line.split_once(": ctl_sen_") else {
            continue;
        };
        let mut add = || {
            let time = before
                .split_whitespace()
                .next_back()
                .filter(|word| word.contains('.'));
            let time = time
                .and_then(|word| word.parse().ok())
                .filter(|time| (0.0..1e12).contains(time));
            let (event, fields) = after.split_once(':').ok_or("the event is cut short")?;
            let fields = Fields(fields);
            cameras.entry(fields.get("device")?).or_default().add(
                time.ok_or("no time in seconds")?,
                event,
                &fields,
            )
        };
        add().map_err(|cause| (number, cause))?;
    }
    Ok(cameras)
}
