// SPDX-License-Identifier: GPL-2.0

//! Seeded mixes of resets, garbled reads, bus jams and link faults under running streams.

use std::time::Duration;

use anyhow::{ensure, Context, Result};
use fastrand::Rng;
use frames::clock::Clock;

use crate::{
    rig,
    slot::{is_level, shoot_after, Capture, Slot, BRIGHT},
    watchdog, Plan,
};

/// From the end of the last fault to good frames: the limit that `docs/recovery.md` states.
const LIMIT_MS: u64 = 15_000;

/// Returns how many frames have reached a stream's receiver intact, and how many have not.
fn arrivals(slot: &Slot, stream: usize) -> Result<(u32, u32)> {
    let csi = slot.own("csi");
    let node = &rig::nodes(format!("/sys/bus/platform/devices/{csi}"))[stream];
    let file = format!("{csi}/{}", node.strip_prefix("/dev")?.display());
    let count = |key| -> Result<u32> { Ok(rig::ask(&file, key)?.parse()?) };
    Ok((
        count("delivered")? + count("no_buffer")?,
        count("incomplete")?,
    ))
}

/// Sets a file of the board to `on` for `ms`, and then to `off`.
fn pulse(file: String, [on, off]: [&str; 2], ms: u64) -> Result<()> {
    watchdog::begin(format_args!("{file} {on} for {ms} ms"));
    rig::tell(&file, on)?;
    rig::pause(ms);
    rig::tell(&file, off)
}

/// Causes a fault that no camera may notice.
fn harass(slot: &Slot, random: &mut Rng) -> Result<()> {
    let (file, nth) = (format!("i2c{}/fault", slot.number), random.u32(1..8));
    let (fault, ms) = match random.u8(..3) {
        0 => (format!("timeout 1 {}", u32::MAX), random.u64(1..3000)),
        1 => (format!("noise {nth} 0 {}", random.u32(..)), 1500),
        // The driver tries a transfer three times.
        _ => (format!("nack {nth} 2"), 1500),
    };
    pulse(file, [&fault, "none"], ms)
}

/// Causes a fault of the camera on `link`, or of the slot's own chip.
fn hit(slot: &Slot, link: Option<usize>, may_corrupt: &mut bool, random: &mut Rng) -> Result<()> {
    let model = match link {
        Some(link) => format!("{}{link}", if random.bool() { "cam" } else { "imager" }),
        None => slot.own("chip"),
    };
    let order = |model: &str, words: &str| {
        watchdog::begin(format_args!("{model} {words}"));
        // A chip that is being restarted has no power, and takes no order.
        let _ = rig::tell(format!("{model}/control"), words);
        Ok(())
    };
    let ms = 1500f64.powf(random.f64()) as u64;
    match (random.u8(..6), link) {
        (0, _) => pulse(format!("{model}/power_loss"), ["1", "0"], ms),
        (1, Some(link)) => pulse(
            format!("cam{link}/control"),
            ["fault cable", "fault none"],
            ms,
        ),
        (2, Some(link)) => order(&format!("cam{link}"), "forget"),
        // A second within ten seconds would have to wait for its reset.
        (3, Some(link)) if std::mem::take(may_corrupt) => {
            order("chip", &format!("link {link} stale"))
        }
        _ => order(&model, "reset"),
    }
}

/// Waits until a stream has had frames in each half of two seconds, and checks its picture.
fn comes_back(capture: &mut Capture, stream: usize, end: Duration) -> Result<()> {
    let (slot, mut good) = (capture.slot, 0);
    while good < 2 {
        let before = arrivals(slot, stream)?.0;
        let is_in_time = Clock::MONOTONIC.now() < end + Duration::from_millis(LIMIT_MS);
        ensure!(is_in_time || good > 0, "stream {stream} has not come back");
        rig::pause(1000);
        good = if arrivals(slot, stream)?.0 >= before + 28 {
            good + 1
        } else {
            0
        };
    }
    let (_, level) = shoot_after(&mut capture.streams[stream], Clock::MONOTONIC.now())?;
    let is_judged = stream == 0 && slot.has_controls();
    ensure!(
        !is_judged || is_level(level, BRIGHT),
        "the level is {level}"
    );
    Ok(())
}

/// Returns the number of cases.
pub fn run(plan: &Plan, slot: &'static Slot) -> Result<u32> {
    let (mut capture, mut random) = (Capture::open(slot)?, plan.random());
    let (cases, streams) = (plan.share(24), 0..capture.streams.len());
    for _ in 0..cases {
        slot.set(BRIGHT).and_then(|()| capture.on())?;
        rig::pause(random.u64(300..1300));
        // A case hits nothing, one camera on a link, or the slot's own chip.
        let victim = match random.u8(..4) {
            0 => None,
            1 => Some(None),
            _ => Some(
                slot.is_deserializer()
                    .then(|| random.usize(streams.clone())),
            ),
        };
        let sensors = |stream| {
            if slot.is_deserializer() {
                format!("imager{stream}/state")
            } else {
                format!("{}/state", slot.own("chip"))
            }
        };
        let spared = streams
            .clone()
            .filter(|&it| victim.is_none_or(|link| link.is_some_and(|link| link != it)));
        let look = |stream| anyhow::Ok((arrivals(slot, stream)?, Clock::MONOTONIC.now()));
        let before = spared
            .map(|stream| Ok((stream, look(stream)?)))
            .collect::<Result<Vec<_>>>()?;

        let mut may_corrupt = true;
        for _ in 0..random.u8(1..=4) {
            match victim.filter(|_| random.u8(..3) != 0) {
                Some(link) => hit(slot, link, &mut may_corrupt, &mut random)?,
                None => harass(slot, &mut random)?,
            }
            rig::pause(600f64.powf(random.f64()) as u64);
        }
        let end = Clock::MONOTONIC.now();
        (streams.clone()).try_for_each(|stream| comes_back(&mut capture, stream, end))?;

        // The board counts a frame only once it has drawn it, which it does for each free buffer.
        rig::pause(500);
        for (stream, ((intact, broken), since)) in before {
            // The counts are read outside the span that is timed, at both of its ends.
            let until = Clock::MONOTONIC.now();
            let (now_intact, now_broken) = arrivals(slot, stream)?;
            let period: f64 = if slot.is_bridge() {
                1e6 / 60.0
            } else {
                rig::ask(sensors(stream), "period_us")?.parse()?
            };
            let due = (until - since).as_secs_f64() * 1e6 / period;
            let came = f64::from(now_intact - intact);
            (now_broken == broken && came > due - 1.0)
                .then_some(())
                .with_context(|| {
                    format!("stream {stream} was not hit, but had {came} of {due:.1} frames")
                })?;
        }
        capture.recovers()?;
    }
    Ok(cases)
}
