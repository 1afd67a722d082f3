// SPDX-License-Identifier: GPL-2.0

//! What shows of a camera that a program captures from, without touching its stream.

use std::{thread::sleep, time::Duration};

use super::{
    chip::{cable, examine_link, link_errors, GmslLink},
    finding::{fault, Check},
};
use crate::target::{devices::Device, status::Status};

/// The least time for which it is watched.
const WATCH: Duration = Duration::from_millis(500);
const SENSOR: &str = "read dmesg, and measure its supplies and its clock";

pub fn examine(camera: &Device, link: Option<GmslLink<'_>>) -> Check<String> {
    let (before, old_errors) = (camera.status(), link_errors(link));
    let period_us = before.as_ref().and_then(|it| it.value("state.frame_us"));
    let span = WATCH.max(3 * Duration::from_micros(period_us.unwrap_or(0)));
    sleep(span);
    link.map_or(Ok(()), examine_link)?;
    cable(link, old_errors, &format!("{} ms", span.as_millis()))?;
    let Some((before, after)) = before
        .zip(camera.status())
        .filter(|_| camera.is_streaming())
    else {
        return Ok("it is in use".into());
    };

    if after.recoveries() > before.recoveries() {
        return fault(
            "sensor",
            "it is in use, and has just had to be recovered",
            SENSOR,
        );
    }
    let counted = |it: &Status| it.frame_starts().filter(|_| !it.is("vd.vd_source", "NONE"));
    match counted(&after)
        .zip(counted(&before))
        .map(|(now, old)| now.wrapping_sub(old))
    {
        None => Ok("it is in use and answers, with no VD source to count its frames by".into()),
        Some(0) if camera.is_triggered() => Ok("it is in use, and waits for a pulse".into()),
        Some(0) => fault(
            "sensor",
            "it is in use and answers, but starts no frame",
            SENSOR,
        ),
        Some(frames) => {
            let period = after
                .value("vd.interval_us")
                .unwrap_or(span.as_secs_f64() * 1e6 / f64::from(frames));
            Ok(format!("it is in use, at {:.2} frames/s", 1e6 / period))
        }
    }
}
