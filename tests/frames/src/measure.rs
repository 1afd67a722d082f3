// SPDX-License-Identifier: GPL-2.0

//! `frames measure`: a line of facts for each frame.

use std::io::{self, Write};

use anyhow::Result;

use crate::camera::{self, Camera, Shot};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    camera: camera::Options,
    /// Frames to describe; 0 streams until killed
    #[arg(long, default_value_t = 1)]
    count: u64,
    /// Frames to pass over first
    #[arg(long, default_value_t = 0)]
    skip: u64,
}

pub fn run(args: &Args) -> Result<()> {
    let mut camera = Camera::start(&args.camera)?;
    let mut previous = None;
    for _ in 0..args.skip {
        previous = Some(camera.shoot()?);
    }
    let mut out = io::stdout().lock();
    for _ in (0..).take_while(|&done| args.count == 0 || done < args.count) {
        let shot = camera.shoot()?;
        out.write_all(describe(&shot, previous.as_ref()).as_bytes())?;
        out.flush()?;
        previous = Some(shot);
    }
    Ok(())
}

fn describe(shot: &Shot, previous: Option<&Shot>) -> String {
    let period = previous.and_then(|previous| {
        let frames = shot.sequence.wrapping_sub(previous.sequence);
        shot.time.checked_sub(previous.time)?.checked_div(frames)
    });
    let [tl, tr, bl, br] = shot.verdict.corners;
    let centre = shot.centre.map(|[r, g, b]| format!(" centre={r},{g},{b}"));
    let bars = shot.verdict.bars.map(|way| format!(" bars={way}"));
    format!(
        "seq={} time_us={} period_us={} size={} fourcc={} whole={} \
         tl={tl} tr={tr} bl={bl} br={br} level={:.0}{}{}\n",
        shot.sequence,
        shot.time.as_micros(),
        period.unwrap_or_default().as_micros(),
        shot.format.size,
        shot.format.fourcc,
        u8::from(shot.whole),
        shot.verdict.level,
        centre.unwrap_or_default(),
        bars.unwrap_or_default(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthetic::shot;

    #[test]
    fn the_first_frame_has_no_period() {
        assert_eq!(
            describe(&shot(0, 1_500_000, 199.75), None),
            "seq=0 time_us=1500000 period_us=0 size=400x300 fourcc=BA10 whole=1 \
             tl=red tr=green bl=blue br=grey level=200\n"
        );
    }

    #[test]
    fn a_frame_that_is_not_raw_has_its_centre_described() {
        let blue = Shot {
            centre: Some([0, 1, 255]),
            ..shot(0, 0, 118.0)
        };
        assert!(describe(&blue, None).ends_with(" level=118 centre=0,1,255\n"));
    }

    #[test]
    fn lost_frames_do_not_stretch_the_period() {
        let line = describe(&shot(7, 100_840, 200.0), Some(&shot(4, 1000, 200.0)));
        assert!(line.contains(" period_us=33280 "), "{line}");
    }
}
