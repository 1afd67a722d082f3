// SPDX-License-Identifier: GPL-2.0

//! `senctl setup`: every camera's pipeline, and its name in `/dev/camera`.

mod choices;

use std::{
    fmt::{self, Display},
    path::{Path, PathBuf},
    thread::sleep,
    time::Duration,
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;

use crate::{
    report::{Output, Remark},
    target::{
        devices::{self, Device},
        names::{self, Folder},
        pipeline::{Lost, Pipeline},
        SENSOR_MODE,
    },
    v4l2,
};
use choices::Choice;

/// How long a receiver may need for its links, once it has made its last node.
const COMPLETION: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub struct SetupArgs {
    /// Cameras by their I2C names, which then take a shared receiver from the others; by default
    /// all
    cameras: Vec<String>,
    /// The file that chooses modes and pixel formats; by default /etc/senctl/cameras.toml, if it
    /// exists
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Readiness {
    Ready {
        video: String,
        size: String,
        fourcc: String,
    },
    /// Why it was left as it is.
    Skipped(&'static str),
    Failed(String),
}

#[derive(Serialize)]
struct CameraSetup {
    camera: String,
    name: String,
    #[serde(flatten)]
    outcome: Readiness,
}

#[derive(Serialize)]
struct SetupReport {
    cameras: Vec<CameraSetup>,
}

impl Display for SetupReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cameras.iter().try_for_each(
            |CameraSetup {
                 camera,
                 name,
                 outcome,
             }| match outcome {
                Readiness::Ready {
                    video,
                    size,
                    fourcc,
                } => writeln!(
                    f,
                    "{camera}: {size} {fourcc} on {}/{name}, which is {video}",
                    names::FOLDER
                ),
                Readiness::Skipped(why) => writeln!(f, "{camera} ({name}): {why}"),
                Readiness::Failed(cause) => writeln!(
                    f,
                    "{camera} ({name}) is not ready (try 'senctl doctor'): {cause}"
                ),
            },
        )
    }
}

fn find(camera: &Device) -> Result<Pipeline> {
    Pipeline::find(camera, None).or_else(|error| match error.downcast_ref() {
        Some(Lost::Incomplete | Lost::NoRoute(_)) => {
            sleep(COMPLETION);
            Pipeline::find(camera, None)
        }
        _ => Err(error),
    })
}

/// Sets one camera up, unless that would take the way of one of those that `must_stay`.
fn set_up(camera: &Device, choice: &Choice, must_stay: &[Device]) -> Result<Readiness> {
    let mut pipeline = find(camera)?;
    if camera.is_streaming() {
        return Ok(Readiness::Skipped("it is in use"));
    }
    if pipeline.displaces() && must_stay.iter().any(|it| pipeline.shares_receiver_with(it)) {
        return Ok(Readiness::Skipped(
            "its receiver serves another camera; name this one to change that",
        ));
    }
    // A camera with a choice that it cannot follow, or without a signal, still gets its links.
    let chosen = choice.mode.map_or(Ok(()), |mode| {
        ensure!(
            camera.status().is_some_and(|it| it.modes().contains(&mode)),
            "the board has no mode {mode}"
        );
        let sensor = pipeline.camera()?;
        // A sensor with one mode may lack the control.
        if sensor.control(SENSOR_MODE).is_ok_and(|it| it != mode) {
            sensor
                .set_control(SENSOR_MODE, mode)
                .context("cannot set the mode")?;
        }
        Ok(())
    });
    let adopted = pipeline.adopt_timings();
    pipeline.connect().and(chosen).and(adopted)?;

    let mut format = v4l2::format(&pipeline.video)?;
    if let Some(wanted) = choice.pixel_format.filter(|&it| it != format.fourcc) {
        let usual = format;
        if wanted.is_alternative_to(usual.fourcc) {
            format = v4l2::set_format(&pipeline.video, wanted, usual.size)?;
        }
        if format.fourcc != wanted {
            v4l2::set_format(&pipeline.video, usual.fourcc, usual.size)?;
        }
        ensure!(
            format.fourcc == wanted,
            "its receiver cannot store {} as {wanted}",
            usual.fourcc
        );
    }
    Ok(Readiness::Ready {
        video: pipeline.video.display().to_string(),
        size: format.size.to_string(),
        fourcc: format.fourcc.to_string(),
    })
}

pub fn run(args: &SetupArgs) -> Result<Output> {
    let usual = Some(Path::new(choices::FILE)).filter(|it| it.exists());
    let file = args.config.as_deref().or(usual);
    let choices = file.map(choices::load).transpose()?.unwrap_or_default();
    let named = devices::cameras(&args.cameras)?;
    let mut cameras = names::all()?;
    ensure!(
        !cameras.is_empty(),
        "there is no camera: try 'senctl doctor'"
    );
    let known = Vec::from_iter(cameras.iter().map(|it| it.0.clone()));
    let unknown = choices
        .keys()
        .filter(|it| !known.contains(it))
        .zip(file.into_iter().cycle());
    let warn = |(name, file): (&String, _)| {
        Remark::new(
            file,
            0,
            format!("there is no camera {name:?}, only {}", known.join(", ")),
        )
    };
    let warnings = unknown.map(warn).collect();

    let folder = Folder::lock()?;
    cameras.retain(|(_, camera)| named.iter().any(|it| it.name() == camera.name()));
    // Whichever camera has a shared receiver keeps it.
    cameras.sort_by_cached_key(|(_, it)| {
        !it.is_streaming() && !Pipeline::find(it, None).is_ok_and(|it| it.is_connected())
    });
    let (mut entries, mut served) = (Vec::new(), Vec::new());
    for (name, camera) in cameras {
        let choice = choices.get(&name).cloned().unwrap_or_default();
        let outcome = set_up(&camera, &choice, &served)
            .unwrap_or_else(|it| Readiness::Failed(format!("{it:#}")));
        let has_way = Pipeline::find(&camera, None).is_ok_and(|it| it.is_connected());
        entries.push(CameraSetup {
            camera: camera.name(),
            name,
            outcome,
        });
        served.extend(has_way.then_some(camera));
    }
    folder.refresh()?;

    entries.sort_by(|a, b| a.name.cmp(&b.name));
    let faulty = entries
        .iter()
        .any(|it| matches!(it.outcome, Readiness::Failed(_)));
    let mut output = Output::new(&SetupReport { cameras: entries })?.with_warnings(warnings);
    output.faulty = faulty;
    Ok(output)
}
