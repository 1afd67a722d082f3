// SPDX-License-Identifier: GPL-2.0

//! `frames sweep`: seeded settings of any driver, and the registers that each leaves in the chip.
//!
//! Two drivers that print the same lines have left the same registers after every step.

use std::{collections::BTreeSet, fs, path::Path, thread, time::Duration};

use anyhow::{Context, Result};
use senctl::{
    target::{devices::entries, status},
    v4l2::{
        self,
        uapi::{V4L2_CID_EXPOSURE, V4L2_CID_HBLANK, V4L2_CID_VBLANK},
        Stream,
    },
};

use crate::ioctls;

const CHIP: &str = "/sys/kernel/debug/sim/chip";
const BUS_COUNTERS: &str = "/sys/kernel/debug/sim/i2c0/stats";

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, default_value_t = 1000)]
    steps: u32,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The least and the most vertical blanking
    #[arg(long, value_parser = pair)]
    vblank: (i32, i32),
    /// The least exposure, and what the most is above the blanking
    #[arg(long, value_parser = pair)]
    exposure: (i32, i32),
    /// What both are multiples of
    #[arg(long, default_value_t = 1)]
    line_step: i32,
    /// The least and the most horizontal blanking
    #[arg(long, value_parser = pair)]
    hblank: Option<(i32, i32)>,
    /// The pixels between two of those
    #[arg(long, default_value_t = 1)]
    hblank_step: i32,
    /// A gain's control, as ID=LEAST,MOST
    #[arg(long, value_parser = gain)]
    gain: Vec<(u32, (i32, i32))>,
    /// A flip's control, which is set only while the stream is off
    #[arg(long, value_parser = number::<u32>)]
    flip: Vec<u32>,
    /// Have the exposure written after each change of the blanking
    #[arg(long)]
    expose_again: bool,
    /// Registers to pass over, in four hexadecimal digits
    #[arg(long, value_delimiter = ',')]
    ignore: Vec<String>,
}

fn number<T: TryFrom<i64>>(word: &str) -> Result<T> {
    crate::setting::integer(word).context("not a number")
}

fn pair(text: &str) -> Result<(i32, i32)> {
    let (first, second) = text.split_once(',').context("expected two numbers")?;
    Ok((number(first)?, number(second)?))
}

fn gain(text: &str) -> Result<(u32, (i32, i32))> {
    let (id, range) = text.split_once('=').context("expected ID=LEAST,MOST")?;
    Ok((number(id)?, pair(range)?))
}

/// Favours the ends of the range, and small distances from them.
fn pick(random: &mut fastrand::Rng, (least, most): (i32, i32), step: i32) -> i32 {
    let distance =
        (random.i32(0..=most - least) >> (random.u32(0..3) * random.u32(0..8))) / step * step;
    if random.bool() {
        least + distance
    } else {
        most - distance
    }
}

/// Waits until ctl_sen, if that is the driver, has sent what follows a request by a frame period.
fn await_writes() -> Result<()> {
    let mut pause = Duration::from_millis(20);
    for file in entries(status::FOLDER) {
        while !fs::read_to_string(&file)?.contains("\nvd.pending 0\n") {
            thread::sleep(pause);
            pause *= 2;
        }
    }
    Ok(())
}

pub fn run(args: &Args) -> Result<()> {
    let subdev = v4l2::open(Path::new("/dev/v4l-subdev0"))?;
    let mut stream = Stream::prepare(Path::new("/dev/video0"), 1)?;
    let (mut random, mut vblank) = (fastrand::Rng::with_seed(args.seed), 0);
    let mut before = BTreeSet::new();
    let mut changes = || -> Result<String> {
        let text = fs::read_to_string(format!("{CHIP}/registers"))?;
        let counts = |line: &&str| !args.ignore.iter().any(|it| line.starts_with(it));
        let now = BTreeSet::from_iter(
            text.lines()
                .filter(counts)
                .map(|line| line.replace(' ', "=")),
        );
        let signed = |sign, register| format!(" {sign}{register}");
        let came = now.difference(&before).map(|it| signed('+', it));
        let line = came
            .chain(before.difference(&now).map(|it| signed('-', it)))
            .collect();
        before = now;
        Ok(line)
    };

    for step in 0..args.steps {
        let restarts = step == 0 || random.u8(..8) == 0;
        let wanted = random.u8(..) | if step == 0 { 0xff } else { 0 };
        let mut settings = Vec::new();
        if wanted & 1 != 0 {
            vblank = pick(&mut random, args.vblank, args.line_step);
            settings.push((V4L2_CID_VBLANK, vblank));
        }
        let again = args.expose_again && wanted & 1 != 0;
        if again {
            // Only a value that differs reaches a driver.
            settings.extend(
                [0, args.line_step].map(|more| (V4L2_CID_EXPOSURE, args.exposure.0 + more)),
            );
        }
        if again || wanted & 2 != 0 {
            let range = (args.exposure.0, vblank + args.exposure.1);
            settings.push((V4L2_CID_EXPOSURE, pick(&mut random, range, args.line_step)));
        }
        for (bit, &(id, range)) in (2..7).zip(&args.gain) {
            settings.extend(((wanted >> bit) & 1 != 0).then(|| (id, pick(&mut random, range, 1))));
        }
        if let Some(range) = args.hblank.filter(|_| wanted & 0x80 != 0) {
            settings.push((V4L2_CID_HBLANK, pick(&mut random, range, args.hblank_step)));
        }
        if restarts {
            stream.off()?;
            // A driver that switches the chip off in the background has done so by then.
            thread::sleep(Duration::from_millis(5));
            fs::write(format!("{CHIP}/control"), "reset")?;
            settings.extend(args.flip.iter().map(|&id| (id, random.i32(0..2))));
        }
        for setting in &settings {
            ioctls::set_controls(&subdev, &[*setting])?;
        }
        if restarts {
            fs::write(BUS_COUNTERS, "0")?;
            stream.on()?;
        }
        await_writes()?;
        if step == 0 {
            eprint!("{}", fs::read_to_string(BUS_COUNTERS)?);
        }
        println!("{settings:x?}{}", changes()?);
    }
    stream.off()?;
    println!("stopped{}", changes()?);
    Ok(())
}
