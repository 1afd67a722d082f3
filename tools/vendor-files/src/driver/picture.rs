// SPDX-License-Identifier: GPL-2.0

//! A mode's size, format, link and timing, from the facts that a family's file reports.

use super::{
    board::{compared, Wiring},
    findings::{DriverMode, Finding},
    running::Running,
};
use crate::note::quote;

fn whole(finding: Finding<f64>) -> Finding<u32> {
    finding.map(|it| it.round() as u32)
}

/// Returns the format, or why the mode has none that a draft can take.
pub fn format(running: &Running) -> Result<Finding<String>, String> {
    if let Some(code) = running.text("code") {
        let name = code
            .rsplit_once("FMT_")
            .map_or("", |it| it.1)
            .split('_')
            .next()
            .unwrap_or_default();
        let name = name.strip_prefix('S').unwrap_or(name);
        let is_raw = ["RGGB", "GRBG", "GBRG", "BGGR", "Y"]
            .contains(&name.trim_end_matches(char::is_numeric));
        return is_raw
            .then(|| Finding::Stated(name.into()))
            .ok_or(format!("{} is neither Bayer nor monochrome", quote(code)));
    }
    Ok(
        match (
            running.text("order"),
            running.whole("bits").filter(|&it| it > 0),
        ) {
            (Some(order), Some(bits)) => Finding::Stated(format!("{order}{bits}")),
            (None, Some(bits)) => Finding::Estimate(
                format!("BGGR{bits}"),
                "the order is a guess: the driver gives only the bits".into(),
            ),
            _ => Finding::default(),
        },
    )
}

fn area(running: &Running, name: &str) -> Option<[u32; 4]> {
    let [left, top, width, height] =
        ["left", "top", "width", "height"].map(|it| running.whole(&format!("{name}_{it}")));
    Some([left?, top?, width?, height?]).filter(|it| it[2] > 0 && it[3] > 0)
}

/// Fills in the timing, of which the frame rate holds where the driver's figures disagree.
fn timing(running: &Running, mode: &mut DriverMode) {
    mode.frame_length = whole(running.finding("frame_length"));
    mode.fps = running.finding("fps");
    let [rate, length] =
        ["pixel_rate", "line_length"].map(|it| running.whole(it).filter(|&it| it > 0));
    let (Some(rate), Some(length), Some(&lines)) = (rate, length, mode.frame_length.value()) else {
        return;
    };
    let fps = f64::from(rate) / f64::from(length) / f64::from(lines);
    if mode
        .fps
        .value()
        .is_none_or(|stated| (stated / fps - 1.0).abs() < 0.01)
    {
        (mode.line, mode.fps) = (Some([rate, length]), Finding::Stated(fps));
    }
}

/// Fills in the lanes and the link frequency. `lanes` are those that the driver has insisted on.
pub fn link(running: &Running, mode: &mut DriverMode, lanes: Option<u32>) {
    let bits = mode.format.value().and_then(|it| {
        it.trim_start_matches(char::is_alphabetic)
            .parse::<f64>()
            .ok()
    });
    let pixels = ["pixel_rate", "pixel_estimate"]
        .into_iter()
        .find_map(|it| running.finding(it).value().copied());
    let picture = |lines: u32| {
        Some(mode.fps.value()? * f64::from(lines) * f64::from(mode.size[0]) * bits? / 2.0)
    };
    let (stated, least) = (
        running.finding("link").value().copied(),
        picture(mode.size[1]).unwrap_or(0.0),
    );
    let by_rate = pixels.zip(bits).map(|(pixels, bits)| pixels * bits / 2.0);

    let exact = stated.zip(by_rate).and_then(|(link, all)| {
        [1, 2, 4]
            .into_iter()
            .find(|&it| (link * f64::from(it) / all - 1.0).abs() < 0.01)
    });
    let enough = stated.and_then(|link| {
        [1, 2, 4]
            .into_iter()
            .find(|&it| link * f64::from(it) >= least)
    });
    mode.lanes = match (whole(running.finding("lanes")), lanes) {
        (Finding::Unknown(_), Some(lanes)) => Finding::Stated(lanes),
        (lanes, _) => lanes
            .or(exact, "an estimate, from the pixel rate")
            .or(enough, "a guess: the fewest that carry the picture"),
    };

    let lanes = mode.lanes.value().map_or(f64::NAN, |&it| it.into());
    let carrying = |hz: Option<f64>| {
        hz.filter(|it| it * lanes >= least && *it < 4e9)
            .map(|it| it.round() as u32)
    };
    let lines = mode
        .frame_length
        .value()
        .map_or(mode.size[1], |&it| it.max(mode.size[1]));
    mode.link_hz = whole(running.finding("link"))
        .or(
            carrying(running.finding("link_estimate").value().copied()),
            "an estimate, from the rate that the driver gives its receiver",
        )
        .or(
            carrying(by_rate.map(|it| it / lanes)),
            "an estimate, from the pixel rate",
        )
        .or(
            carrying(picture(lines).map(|it| (it * 1.1 / lanes / 1e6).ceil() * 1e6)),
            "an estimate, from the picture",
        );
}

/// Gives the most lanes that any mode seems to need to all whose lanes are not stated.
pub fn share_lanes(mut modes: Vec<&mut DriverMode>) {
    modes.retain(|it| matches!(it.lanes, Finding::Estimate(..)));
    let most = modes
        .iter()
        .map(|it| it.lanes.clone())
        .max_by_key(|it| it.value().copied());
    modes
        .into_iter()
        .for_each(|it| it.lanes = most.clone().unwrap_or_default());
}

/// Returns the mode without its link and its rows.
pub fn describe(running: &Running, wiring: &Wiring) -> Result<DriverMode, String> {
    let side = |name| match whole(running.finding(name)) {
        Finding::Unknown(why) => Err(format!("its {name} is unknown: {why}")),
        known => Ok(known.value().copied().unwrap_or(0)),
    };
    let mut mode = DriverMode {
        size: [side("width")?, side("height")?],
        format: format(running)?,
        line_step: 1,
        ..DriverMode::default()
    };
    timing(running, &mut mode);
    mode.clock_hz = match whole(running.finding("clock")) {
        Finding::Unknown(_) if compared(running, "clock").contains(&wiring.clock_hz) => {
            Finding::Stated(wiring.clock_hz as u32)
        }
        clock => clock.or(
            Some(wiring.clock_hz as u32),
            "a guess: the driver does not insist on a rate",
        ),
    };
    let is_inside = |it: &[u32; 4]| {
        [0, 1]
            .iter()
            .all(|&axis| it[axis].saturating_add(it[axis + 2]) <= mode.size[axis])
    };
    let is_part = |it: &[u32; 4]| *it != [0, 0, mode.size[0], mode.size[1]];
    (mode.crop, mode.active) = (
        area(running, "crop").filter(is_part),
        area(running, "active").filter(is_inside).filter(is_part),
    );
    Ok(mode)
}
