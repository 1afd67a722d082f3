// SPDX-License-Identifier: GPL-2.0

//! Exposure, frame rate and gain arithmetic, with the figures of two real sensors.

mod common;

use portable::{
    gain::{Amplifiers, Gain, Law, Stage},
    timing::Timing,
};
use proptest::prelude::*;

const LINEAR: Timing = Timing {
    pixel_rate: 432_000_000,
    line_length: 5760,
    frame_length: 2496,
    max_frame_length: 0xffff,

    min_exposure: 4,
    margin: 8,
    ..Timing::of_rate(3000)
};

const HDR: Timing = Timing {
    min_exposure: 7,
    margin: 50,
    short_margin: Some(1984),
    ..LINEAR
};

const fn stage(law: Law, max: u32, precision: u32) -> Stage<&'static [u32]> {
    Stage {
        law,
        max,
        precision,
        steps: &[],
    }
}

const FINE_DIGITAL: Amplifiers<&[u32]> = Amplifiers {
    analogue: stage(Law::Linear(128), 0x7c0, 5),
    digital: stage(Law::Linear(1024), 0x3fff, 14),
    unit: None,
};

const COARSE_DIGITAL: Amplifiers<&[u32]> = Amplifiers {
    analogue: stage(Law::Reciprocal(2048), 1957, 11),
    digital: stage(Law::Linear(1), 8, 1),
    unit: None,
};

#[test]
fn a_tenth_of_a_second_gives_the_vendors_frame() {
    let length = LINEAR.frame_lasting(100_000);
    assert_eq!((length, LINEAR.fps_of(length)), (7488, 1000));
    assert_eq!(LINEAR.fit(length, [LINEAR.lines(100_000), 4])[0], 7480);
    assert_eq!(LINEAR.micros(LINEAR.frame_at(0)), 33280);
    assert_eq!(LINEAR.frame_lasting(33_333), 2496);
    assert_eq!(LINEAR.frame_lasting(u32::MAX), 0xffff);
}

#[test]
fn there_are_64_analogue_steps() {
    let mut steps: Vec<_> = (0..0x1000)
        .map(|code| FINE_DIGITAL.analogue.quantise(code))
        .collect();
    steps.dedup();
    assert_eq!(
        (steps.len(), steps[0], steps[1], steps[63]),
        (64, 0x80, 0x88, 0x7c0)
    );
}

#[test]
fn gain_is_analogue_first_and_stops_at_the_limits() {
    let gain = |analogue, digital| Gain { analogue, digital };
    assert_eq!(FINE_DIGITAL.split(0), gain(128, 1024));
    assert_eq!(FINE_DIGITAL.split(15_500), gain(0x7c0, 1024));
    assert_eq!(FINE_DIGITAL.split(31_000), gain(0x7c0, 2048));
    assert_eq!(FINE_DIGITAL.split(248_000), gain(0x7c0, 0x3fff));
    assert_eq!(COARSE_DIGITAL.split(0), gain(0, 1));
    assert_eq!(COARSE_DIGITAL.split(22_500), gain(1957, 1));
    assert_eq!(COARSE_DIGITAL.split(32_000), gain(1920, 2));
    assert_eq!(COARSE_DIGITAL.split(u32::MAX), gain(1957, 8));
}

#[test]
fn every_gain_in_range_is_met_closely() {
    for (amplifiers, most, per_mille) in [(FINE_DIGITAL, 247_000, 4), (COARSE_DIGITAL, 180_000, 6)]
    {
        for ratio in 1000..=most {
            let got = amplifiers.ratio(amplifiers.split(ratio));
            assert!(
                got.abs_diff(ratio) * 1000 <= ratio * per_mille,
                "{ratio} gave {got}"
            );
        }
    }
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn hdr_exposures_keep_every_limit(
        length in 2496..=0xffffu32,
        wanted in prop_oneof![any::<[u32; 2]>(), [0..3000u32, 0..3000u32]],
    ) {
        let fitted @ [long, short] = HDR.fit(length, wanted);
        prop_assert!(7 <= short && short < long);
        prop_assert!(long + short <= length - 50 && short <= length - 1984);
        prop_assert_eq!(HDR.fit(length, fitted), fitted);
        prop_assert_eq!(HDR.fit(HDR.frame_holding(fitted), fitted), fitted);
    }

    #[test]
    fn lines_survive_the_trip_through_microseconds(lines in 0..=0xffffu32) {
        prop_assert_eq!(LINEAR.lines(LINEAR.micros(lines)), lines);
    }

    #[test]
    fn a_frame_rate_is_reached_or_just_passed(fps in 115..=3000u32) {
        let reached = LINEAR.fps_of(LINEAR.frame_at(fps));
        prop_assert!((fps..=fps + 1).contains(&reached));
    }
}

#[test]
fn decibels_agree_with_floating_point() {
    let amplifiers = Amplifiers {
        analogue: stage(Law::Decibels(30), 240, 32),
        digital: stage(Law::Linear(1), 1, 1),
        unit: None,
    };
    for analogue in 0..=240 {
        let gain = Gain {
            analogue,
            digital: 1,
        };
        let exact = 1000.0 * 10f64.powf(0.3 * f64::from(analogue) / 20.0);
        assert!(
            (f64::from(amplifiers.ratio(gain)) / exact - 1.0).abs() < 5e-4,
            "{analogue}"
        );
        // Each code is the nearest for 0.14 dB on either side.
        for factor in [0.984, 1.0, 1.016] {
            assert_eq!(amplifiers.split((exact * factor).round() as u32), gain);
        }
    }
    assert_eq!(amplifiers.split(u32::MAX).analogue, 240);
}

proptest! {
    #[test]
    fn a_digital_stage_fills_the_steps_of_a_table(ratio in 1000u32..7900) {
        let amplifiers = Amplifiers {
            analogue: Stage { steps: &[1000, 2000, 4000][..], ..stage(Law::Linear(1000), 4000, 32) },
            digital: stage(Law::Linear(128), 255, 32),
            unit: None,
        };
        let gain = amplifiers.split(ratio);
        prop_assert_eq!(gain.analogue, 1000 << (ratio / 1000).ilog2());
        prop_assert!(amplifiers.ratio(gain).abs_diff(ratio) <= ratio / 200);
    }

    #[test]
    fn a_sensor_that_counts_pairs_of_lines_gets_pairs(length: u32, lines: u32) {
        let timing = Timing { step_bits: 1, slack: 500, max_frame_length: 0xfffe, ..LINEAR };
        let frame = timing.fit_frame(length);
        let [exposure, _] = timing.fit(frame, [lines, 0]);
        prop_assert!(frame % 2 == 0 && (1996..=0xfffe).contains(&frame));
        prop_assert!(exposure % 2 == 0 && (4..=frame - 8).contains(&exposure));
    }

    #[test]
    fn a_linear_code_gives_its_gain_whatever_the_law(code in 128u32..=1984) {
        for native in [FINE_DIGITAL, COARSE_DIGITAL] {
            let amplifiers = Amplifiers { unit: Some(128), ..native };
            let gain = Gain { analogue: code, digital: native.digital.min() };
            let (ratio, wanted) = (amplifiers.ratio(gain), code * 1000 / 128);
            prop_assert!(ratio.abs_diff(wanted) <= wanted / 200, "{} for {}", ratio, wanted);
            prop_assert_eq!(amplifiers.split(wanted), gain);
        }
    }

    #[test]
    fn both_exposures_keep_to_their_steps(length: u32, long in 0u32..4000, short in 0u32..4000) {
        let timing = Timing { frame_step: 4, exposure_step: 6, min_exposure: 6, max_frame_length: 0xfffc, ..HDR };
        let frame = timing.fit_frame(length);
        let [long, short] = timing.fit(frame, [long, short]);
        prop_assert!(frame % 4 == 0 && long % 6 == 0 && short % 6 == 0);
        prop_assert!(6 <= short && short < long && long + short + 50 <= frame);
    }
}
