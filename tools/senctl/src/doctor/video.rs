// SPDX-License-Identifier: GPL-2.0

//! The stages that need a stream: signal, pipeline, frames and VD.

use std::{
    io,
    time::{Duration, Instant},
};

use crate::v4l2::Stream;
use anyhow::Error;

use super::{
    chip::{cable, examine_link, link_errors, GmslLink},
    finding::{fault, Check},
    in_use, sync,
};
use crate::target::{
    devices::{Device, Kind},
    log,
    pipeline::{formats::Refusal, Lost, Pipeline},
    status::{Channel, Status},
};

const FRAMES: u32 = 12;
const TIMEOUT_MS: u32 = 1000;
/// By how much of itself a frame's period may be off.
const PERIOD_TOLERANCE: f64 = 0.02;

const LANES: &str = "compare data-lanes and link-frequencies with the wiring, at both ends";

fn status(channel: Option<&Channel>) -> Option<Status> {
    channel?.status().ok()
}

/// Tells whether a camera's driver has not been asked to stream.
fn is_stopped(channel: Option<&Channel>) -> bool {
    status(channel).is_some_and(|status| !status.is("state.output", "RUNNING"))
}

/// Checks a bridge's firmware and its input.
fn signal(pipeline: &Pipeline, channel: Option<&Channel>) -> Check {
    let result = pipeline.camera().map(|bridge| bridge.adopt_timings());
    let status = status(channel);
    let is = |heading, value| {
        status
            .as_ref()
            .is_some_and(|status| status.is(heading, value))
    };
    if is("bridge.fw_blank", "yes") {
        return fault(
            "firmware",
            "the bridge's flash is blank",
            "flash it with Lontium's tool",
        );
    }
    let hdr = status.as_ref().is_some_and(Status::has_hdr);
    match result.ok().and_then(|result| result.err()?.raw_os_error()) {
        Some(libc::ENOLINK) => fault(
            "signal",
            "there is no signal",
            "check the cable, and that the source shows a display",
        ),
        Some(libc::ENOLCK) if hdr => fault(
            "signal",
            "HDR metadata hides the timing",
            "switch HDR off at the source for a moment",
        ),
        Some(libc::ENOLCK) => fault(
            "signal",
            "the signal is not stable",
            "try a shorter cable or a slower mode",
        ),
        Some(libc::ERANGE) => fault(
            "signal",
            "the signal is not supported",
            "choose a slower, progressive mode that fits the wired ports and link-frequencies",
        ),
        _ => Ok(()),
    }
}

/// Starts the stream, and explains a refusal with what the drivers then logged.
fn start(pipeline: &mut Pipeline, camera: &Device) -> Check<Stream> {
    let devices = [
        Some(camera),
        camera.upstream.as_ref().map(|upstream| &*upstream.0),
    ];
    let errors =
        || devices.map(|device| device.map_or(Vec::new(), |device| log::errors(&device.name())));
    let before = errors();
    let refuse = |error: Error| {
        let mut new = errors()
            .into_iter()
            .zip(&before)
            .flat_map(|(now, old)| now.into_iter().skip(old.len()));
        let cause = new.next().unwrap_or(format!("{error:#}"));
        match error.downcast_ref().and_then(io::Error::raw_os_error) {
            Some(libc::EBUSY) if error.is::<Lost>() => fault(
                "receiver",
                "its receiver takes stream 0 alone, and another camera is streaming",
                "stop the program that captures from that camera",
            ),
            Some(libc::EBUSY) => fault(
                "pipeline",
                "it is in use",
                "stop the program that captures from it",
            ),
            Some(libc::ENOSPC) => fault(
                "bandwidth",
                cause,
                "use a faster link or output, or a smaller mode; if the receiver takes one camera but starts all, set maxim,stream-0 = \"only\"",
            ),
            _ if error.is::<Refusal>() => fault(
                "receiver",
                cause,
                "choose a format and a size that the receiver takes",
            ),
            _ => fault(
                "pipeline",
                cause,
                "compare the pads' formats with 'media-ctl -p', and read dmesg",
            ),
        }
    };
    pipeline
        .set_up()
        .and_then(|()| Stream::start(&pipeline.video))
        .or_else(refuse)
}

/// Compares the period of frames with the one that the driver has set, in microseconds.
fn pace(seen: f64, wanted: Option<u32>) -> Check {
    match wanted.map(f64::from) {
        Some(wanted) if (seen / wanted - 1.0).abs() > PERIOD_TOLERANCE => fault(
            "clock",
            format!("frames take {seen:.0} us instead of {wanted}"),
            "measure its input clock",
        ),
        _ => Ok(()),
    }
}

/// Says why a stream that has started delivers nothing.
fn no_frames<T>(camera: &Device, vds: Option<u32>, link: Option<GmslLink<'_>>) -> Check<T> {
    let linked = link.map_or(Ok(()), examine_link);
    let waits = linked
        .as_ref()
        .err()
        .is_none_or(|it| it.stage == "pixel-clock")
        && vds.is_none_or(|it| it == 0);
    if waits && camera.is_triggered() {
        return sync::no_pulse(camera);
    }
    linked?;
    match (vds, link, camera.kind) {
        (Some(0), ..) => fault("sensor", "it answers, but starts no frame", "measure its clock and its analogue supply"),
        (Some(_), ..) => fault("csi-2", "it starts frames, but none arrives", LANES),
        (_, Some(_), _) => fault("csi-2", "the deserializer gets video, but none arrives", "compare the output's lanes and rate at both ends; then start the camera again, to retrain its link"),
        (.., Kind::Bridge) => fault("csi-2", "it has a signal, but no frame arrives", "compare data-lanes with the board's and the firmware's"),
        _ => fault("csi-2", "no frame arrives", LANES),
    }
}

/// Says why a camera has no way to a capture node.
fn lost<T>(error: Error) -> Check<T> {
    let advice = match error.downcast_ref() {
        Some(Lost::NoMedia) => "load the receiver's driver, check remote-endpoint at both ends, and that its other cameras have probed",
        Some(Lost::Discarded) => "add initcall_blacklist=rkcif_clr_unready_dev,rkisp_clr_unready_dev to the kernel's command line",
        Some(Lost::Incomplete) => "load the driver of each device that the receiver's endpoints lead to, or take the absent ones out of the device tree",
        Some(Lost::OneStream) => "load a ctl_sen whose deserializer has the control stream_0_link",
        _ => "look at the graph with 'media-ctl -p', and name the node with 'senctl snap --video'",
    };
    fault("receiver", error, advice)
}

pub fn examine(
    camera: &Device,
    channel: Option<&Channel>,
    link: Option<GmslLink<'_>>,
) -> Check<String> {
    let mut pipeline = Pipeline::find(camera, None).or_else(lost)?;
    if camera.kind == Kind::Bridge {
        signal(&pipeline, channel)?;
    }
    if camera.is_streaming() {
        return in_use::examine(camera, link);
    }
    if camera.is_busy() && pipeline.displaces() {
        return Ok(
            "it answers, and was not started because another camera is using its receiver".into(),
        );
    }
    let seen = watch(&mut pipeline, camera, channel, link);
    let given_back = pipeline.give_back();
    let seen = seen?;
    given_back.or_else(|error| fault("pipeline", error, "set it up again with 'senctl snap'"))?;
    Ok(if pipeline.takes_stream_0() {
        format!("{seen}, while it was stream 0")
    } else {
        seen
    })
}

/// Streams for a moment, and returns what was seen.
fn watch(
    pipeline: &mut Pipeline,
    camera: &Device,
    channel: Option<&Channel>,
    link: Option<GmslLink<'_>>,
) -> Check<String> {
    let count = || {
        status(channel)
            .filter(|status| !status.is("vd.vd_source", "NONE"))?
            .value::<u32>("vd.vd_count")
    };
    let period_us = status(channel).and_then(|status| status.value::<u32>("state.frame_us"));
    let timeout_ms = TIMEOUT_MS + period_us.map_or(0, |us| us / 250);
    // A pulse may set the pace of a camera on a link.
    let own_period = period_us.filter(|_| link.is_none() && !camera.is_triggered());
    let mut stream = start(pipeline, camera)?;
    let (vds_at_start, old_errors) = (count(), link_errors(link));

    let mut frames = Vec::<(u32, Duration)>::new();
    let (mut format, mut first_count) = (None, None);
    for index in 0..FRAMES {
        let frame = stream.next(timeout_ms, |frame| {
            Ok((frame.sequence, frame.time, frame.failed, frame.format))
        });
        let Ok((sequence, time, failed, seen)) = frame else {
            let vds = count()
                .zip(vds_at_start)
                .map(|(now, old)| now.wrapping_sub(old));
            // A wrong clock makes the link's rate wrong too.
            let seen = status(channel)
                .filter(|_| vds > Some(0))
                .and_then(|status| status.value::<u32>("vd.interval_us"));
            seen.map_or(Ok(()), |us| pace(us.into(), own_period))?;
            if pipeline.is_later_stream() && is_stopped(channel) {
                return fault(
                    "receiver",
                    "its receiver has started stream 0, and not this camera's",
                    "set maxim,stream-0 = \"all\" in the deserializer's node, or its control stream_0_mode to 2",
                );
            }
            return no_frames(camera, vds, link);
        };
        // Many receivers spoil the frame in which they start.
        if failed && index > 0 {
            return fault("csi-2", "the receiver marks frames as broken", LANES);
        }
        frames.push((sequence, time));
        format = Some(seen);
        if index > 0 && first_count.is_none() {
            first_count = count().zip(Some(Instant::now()));
        }
    }
    let last_count = count().zip(Some(Instant::now()));

    cable(link, old_errors, &format!("{FRAMES} frames"))?;
    let (Some(format), [_, first, .., last]) = (format, &frames[..]) else {
        return no_frames(camera, None, link);
    };
    let elapsed = last.0.wrapping_sub(first.0).max(FRAMES - 2);
    let period = last.1.saturating_sub(first.1).as_secs_f64() / f64::from(elapsed);
    pace(period * 1e6, own_period)?;

    // A frame may have waited in its buffer, so the counts are compared with the clock.
    let counted = first_count.zip(last_count).map(|(first, last)| {
        let frames = (last.1 - first.1).as_secs_f64() / period;
        (last.0.wrapping_sub(first.0), frames.round() as u32)
    });
    let vd = match counted {
        None => "no VD source",
        Some((vds, frames)) if vds.abs_diff(frames) <= 1 => "VD in step",
        Some((vds, frames)) => fault(
            "vd",
            format!("{vds} VDs came in {frames} frames"),
            "check the pin and the trigger of its interrupt",
        )?,
    };
    Ok(format!(
        "{} {} at {:.2} frames/s on {}, {vd}",
        format.size,
        format.fourcc,
        1.0 / period,
        pipeline.video.display()
    ))
}
