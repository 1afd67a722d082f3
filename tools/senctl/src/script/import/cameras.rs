// SPDX-License-Identifier: GPL-2.0

//! Which rows of a script belong to which camera.

use std::collections::BTreeSet;

use anyhow::{bail, Context, Result};

use super::args::ImportArgs;
use crate::{
    portable::script::Step,
    script::{
        links::{letter, LINKS},
        state::{AddressedRow, Chip, State},
    },
};

#[derive(Clone)]
pub struct Camera {
    /// It is 0 without a deserializer.
    pub link: u8,
    /// The sensor's own 7-bit address, whatever alias the script gives it.
    pub address: u8,
    /// Its writes, each with the delays that follow it.
    pub steps: Vec<Step>,
    /// What its scripts are called, and whether it is the first to have those.
    pub name: String,
    pub is_original: bool,
}

fn list(addresses: impl IntoIterator<Item = u8>) -> String {
    Vec::from_iter(addresses.into_iter().map(|it| format!("{:#04x}", it << 1))).join(", ")
}

fn readdress(mut step: Step, address: u8) -> Step {
    match &mut step {
        Step::Write(write) | Step::Update { write, .. } | Step::Poll { until: write, .. } => {
            write.device = address
        }
        Step::Burst(burst) => burst.device = address,
        Step::Delay { .. } => (),
    }
    step
}

/// Returns the camera on `link`, if the script writes to one there.
fn on_link(args: &ImportArgs, state: &State, link: u8) -> Result<Option<Camera>> {
    let sensor = |row: &AddressedRow| state.sensor_of(row, link);
    // One camera's alias stands for the sensors of all.
    let is_wanted = |address: &u8| {
        let means = |given| {
            state
                .serializers
                .iter()
                .any(|it| it.translate(given) == Some(*address))
        };
        (args.input.sensor).is_none_or(|given| given == *address || means(given))
    };
    let mut sensors = BTreeSet::from_iter(state.rows.iter().filter_map(sensor));
    if sensors.iter().any(is_wanted) {
        sensors.retain(is_wanted);
    } else if args.input.sensor.is_some() {
        // This link has another kind of sensor, which is none of the devices beside the wanted one.
        let has_wanted = |link: &u8| {
            state
                .rows
                .iter()
                .filter_map(|row| state.sensor_of(row, *link))
                .any(|it| is_wanted(&it))
        };
        let links = Vec::from_iter((0..LINKS).filter(has_wanted));
        let beside = links.iter().flat_map(|&link| {
            state
                .rows
                .iter()
                .filter_map(move |row| state.sensor_of(row, link))
        });
        let beside = BTreeSet::from_iter(beside);
        sensors.retain(|it| !links.is_empty() && !beside.contains(it));
    }
    if sensors.len() > 1 {
        bail!("choose the sensor with --sensor, from {}", list(sensors));
    }
    let Some(&address) = sensors.first() else {
        return Ok(None);
    };

    let (mut steps, mut ours) = (Vec::new(), false);
    for row in &state.rows {
        if row.chip.is_some() {
            ours = sensor(row) == Some(address);
        }
        steps.extend(ours.then(|| readdress(row.step, address)));
    }
    Ok(Some(Camera {
        link,
        address,
        steps,
        name: args.name.clone(),
        is_original: true,
    }))
}

fn no_sensor(state: &State) -> String {
    let mut cause = "no row goes to the sensor".to_string();
    for (chip, name) in [
        (Chip::Deserializer, "deserializer"),
        (Chip::Serializer, "serializer"),
    ] {
        let rows = state.rows.iter().filter(|row| row.chip == Some(chip));
        let devices = BTreeSet::from_iter(rows.filter_map(|row| row.step.device()));
        if !devices.is_empty() {
            cause += &format!("; {} was taken for a {name}", list(devices));
        }
    }
    cause + "; --sensor names the sensor"
}

/// Returns a camera for each link that is routed, or the one camera of a script that has no links.
pub fn find(args: &ImportArgs, state: &State, notes: &mut Vec<String>) -> Result<Vec<Camera>> {
    let own = (0..LINKS).map(|link| on_link(args, state, link));
    let own = own.collect::<Result<Vec<_>>>()?;
    let model = (own.iter().flatten().next()).with_context(|| no_sensor(state))?;
    let routes = state.routes();
    let is_used = |link: &u8| match state.address {
        Some(_) => routes.iter().any(|route| route.link == letter(*link)),
        None => *link == 0,
    };

    let mut cameras = Vec::<Camera>::new();
    for link in (0..LINKS).filter(is_used) {
        let mut camera = own[usize::from(link)].clone().unwrap_or_else(|| {
            let (this, that) = (letter(link), letter(model.link));
            notes.push(format!(
                "no row goes to sensor {this}, which gets those of {that}"
            ));
            Camera {
                link,
                ..model.clone()
            }
        });
        if let Some(twin) = cameras.iter().find(|other| other.steps == camera.steps) {
            (camera.name, camera.is_original) = (twin.name.clone(), false);
        } else if !cameras.is_empty() {
            camera.name = format!("{}-{}", args.name, letter(link).to_ascii_lowercase());
        }
        cameras.push(camera);
    }
    if cameras.is_empty() {
        bail!("the script routes no video: see 'senctl script explain'");
    }
    Ok(cameras)
}
