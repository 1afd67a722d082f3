// SPDX-License-Identifier: GPL-2.0

//! `senctl tuning`: a starting tuning file for each of libcamera's pipelines.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
};

use anyhow::{ensure, Context, Result};
use serde::Serialize;
use serde_json::json;

use crate::{
    picture::srgb,
    pixels,
    report::{self, Output, Remark},
    save,
    target::{
        devices::{self, Device, Kind},
        pipeline::Pipeline,
    },
};

/// A file has this, and then the checksum that it had with zeros in that place.
const SEAL: &str = "senctl 1, checksum ";
const BLANK: &str = "00000000";
const MAX_SIZE: usize = 64 << 10;

#[derive(clap::Args)]
pub struct TuningArgs {
    /// Cameras by their I2C names, such as 0-0036; by default all raw sensors
    cameras: Vec<String>,
    /// The folder that has one for each pipeline
    #[arg(short, long, default_value = "/etc/libcamera/ipa")]
    output: PathBuf,
    /// The black level, on the scale of 10 bits; by default the sensor's own, or else 64
    #[arg(long, value_parser = clap::value_parser!(u16).range(..1023))]
    black: Option<u16>,
}

fn seal(text: &str) -> String {
    let checksum = crc32fast::hash(text.as_bytes());
    text.replacen(
        &format!("{SEAL}{BLANK}"),
        &format!("{SEAL}{checksum:08x}"),
        1,
    )
}

/// Tells whether `text` is as this command has written it.
fn is_ours(text: &str) -> bool {
    let parts = text
        .split_once(SEAL)
        .and_then(|(head, rest)| Some((head, rest.get(BLANK.len()..)?)));
    parts.is_some_and(|(head, tail)| seal(&format!("{head}{SEAL}{BLANK}{tail}")) == text)
}

/// Returns the file for a Raspberry Pi's ISP, which meters in that many `regions`.
fn raspberry_pi(target: &str, regions: usize, black: u32, is_mono: bool) -> String {
    let point = |step: u32| {
        let light = step * step * 65535 / 256;
        [light, u32::from(srgb(light as f32 / 65535.0)) * 257]
    };
    let mode = |times: [u32; 5]| json!({ "shutter": times, "gain": [1.0, 1.0, 4.0, 8.0, 16.0] });
    let weights = json!({ "weights": vec![1; regions] });
    let mut algorithms = vec![
        json!({ "rpi.black_level": { "black_level": black } }),
        json!({ "rpi.agc": {
            "metering_modes": { "centre-weighted": weights, "matrix": weights },
            "exposure_modes": {
                "normal": mode([100, 20_000, 30_000, 60_000, 120_000]),
                "short": mode([100, 5_000, 10_000, 20_000, 30_000]),
                "long": mode([100, 60_000, 120_000, 240_000, 1_000_000]),
            },
            "constraint_modes": { "normal": [{ "bound": "LOWER", "q_lo": 0.98, "q_hi": 1.0, "y_target": [0, 0.3, 1000, 0.3] }] },
            "y_target": [0, 0.17, 1000, 0.17],
        } }),
        json!({ "rpi.contrast": { "ce_enable": 0, "gamma_curve": Vec::from_iter((0..=16).flat_map(point)) } }),
    ];
    if !is_mono {
        algorithms.insert(1, json!({ "rpi.awb": { "bayes": 0 } }));
        algorithms.push(
            json!({ "rpi.ccm": { "ccms": [{ "ct": 5000, "ccm": [1, 0, 0, 0, 1, 0, 0, 0, 1] }] } }),
        );
    }
    let file = json!({ "version": 2.0, "target": target, "generator": format!("{SEAL}{BLANK}"), "algorithms": algorithms });
    format!("{file:#}\n")
}

fn yaml(algorithms: &[&str]) -> String {
    format!(
        "# {SEAL}{BLANK}\n%YAML 1.1\n---\nversion: 1\nalgorithms:\n  - {}\n...\n",
        algorithms.join("\n  - ")
    )
}

/// Returns each file for the sensor `model`, whose black is on the scale of 16 bits.
fn files(model: &str, black: u32, is_mono: bool) -> [(String, String); 5] {
    let json = format!("{model}{}.json", if is_mono { "_mono" } else { "" });
    let software = format!("BlackLevel:\n      blackLevel: {black}");
    let rockchip =
        format!("BlackLevelCorrection: {{ R: {black}, Gr: {black}, Gb: {black}, B: {black} }}");
    [
        (
            format!("rpi/pisp/{json}"),
            raspberry_pi("pisp", 225, black, is_mono),
        ),
        (
            format!("rpi/vc4/{json}"),
            raspberry_pi("bcm2835", 15, black, is_mono),
        ),
        (
            format!("rkisp1/{model}.yaml"),
            yaml(&["Agc:", "Awb:", &rockchip, "GammaOutCorrection:"]),
        ),
        (
            format!("softisp/{model}.yaml"),
            yaml(&[&software, "Awb:", "Adjust:", "Agc:"]),
        ),
        (
            format!("simple/{model}.yaml"),
            yaml(&[&software, "Awb:", "Lut:", "Agc:"]),
        ),
    ]
}

/// Returns a raw sensor's model, and whether it lacks colour filters.
fn raw_sensor(camera: &Device) -> Option<(String, bool)> {
    let format = Pipeline::find(camera, None)
        .ok()?
        .camera()
        .ok()?
        .format((0, 0), None)
        .ok()?;
    let fourcc = pixels::fourccs_of(format.code())
        .next()
        .filter(|it| it.is_raw())?;
    Some((camera.model()?, !fourcc.is_bayer()))
}

#[derive(Serialize)]
struct Tuned {
    files: Vec<String>,
}

impl Display for Tuned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files
            .iter()
            .try_for_each(|file| writeln!(f, "wrote {file}"))
    }
}

/// Tells whether a file has to stay, because it is somebody's own.
fn is_foreign(path: &Path) -> bool {
    let is_absent = fs::symlink_metadata(path).is_err_and(|it| it.kind() == ErrorKind::NotFound);
    let text = || String::from_utf8(report::read(path, MAX_SIZE).ok()?).ok();
    !is_absent && !text().is_some_and(|it| is_ours(&it))
}

pub fn run(args: &TuningArgs) -> Result<Output> {
    let mut wanted = BTreeMap::new();
    for camera in devices::cameras(&args.cameras)?
        .iter()
        .filter(|it| it.kind == Kind::Sensor)
    {
        let Some((model, is_mono)) = raw_sensor(camera) else {
            continue;
        };
        ensure!(
            args.black.is_some() || camera.status().is_some(),
            "only root can read the black level: use sudo, or --black"
        );
        let black = args.black.unwrap_or_else(|| camera.black_level());
        for (name, text) in files(&model, u32::from(black) << 6, is_mono) {
            let (text, path) = (seal(&text), args.output.join(name));
            let other = wanted.insert(path, text.clone());
            ensure!(
                other.is_none_or(|it| it == text),
                "the cameras that libcamera knows as {model} differ in their black levels: \
                 name one"
            );
        }
    }
    ensure!(
        !wanted.is_empty(),
        "no raw sensor is ready: try 'senctl doctor'"
    );
    let (kept, new): (Vec<_>, Vec<_>) = wanted.into_iter().partition(|(path, _)| is_foreign(path));
    for folder in new.iter().filter_map(|(path, _)| path.parent()) {
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
    }
    save::all(&new, None)?;
    let warn = |(path, _): &(PathBuf, String)| {
        Remark::new(
            path,
            0,
            "it is kept, because senctl has not written it as it is",
        )
    };
    let files = new
        .iter()
        .map(|(path, _)| path.display().to_string())
        .collect();
    Ok(Output::new(&Tuned { files })?.with_warnings(kept.iter().map(warn).collect()))
}
