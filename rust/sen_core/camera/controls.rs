// SPDX-License-Identifier: GPL-2.0

//! A sensor's settings as V4L2 controls.

use super::exposures::{self, HDR_STREAMS};
use crate::{
    linux::v4l2::controls::{flag, id, Change, Controls, CtrlHandler, Kind, Range},
    sen_core::{
        report::distinct,
        sensor::{
            settings::{Levels, Settings, DEFAULT_EXPOSURE_US},
            Sensor,
        },
        Amplifier,
    },
};
// Not the whole prelude, whose `Init::chain` hides `Iterator::chain`.
use kernel::prelude::{CStr, KVec, Result, EINVAL, GFP_KERNEL};

// V4L2 has no controls for a second exposure. Mainline has not assigned this range.
const SHORT_EXPOSURE: u32 = id::USER_BASE + 0x1f00;
const SHORT_ANALOGUE_GAIN: u32 = id::USER_BASE + 0x1f01;
const SHORT_DIGITAL_GAIN: u32 = id::USER_BASE + 0x1f02;

/// A mode by its number. Nothing else in V4L2 tells two modes with one format apart.
const SENSOR_MODE: u32 = id::CAMERA_CLASS_BASE + 0x1f00;

const SHORT: [(u32, &CStr); 3] = [
    (SHORT_EXPOSURE, c"Short Exposure"),
    (SHORT_ANALOGUE_GAIN, c"Short Analogue Gain"),
    (SHORT_DIGITAL_GAIN, c"Short Digital Gain"),
];

/// The exposure and gain controls. They are one cluster, so that the values of one ioctl reach the
/// same frame.
const BRIGHTNESS: [u32; 6] = [
    id::EXPOSURE,
    id::ANALOGUE_GAIN,
    id::DIGITAL_GAIN,
    SHORT_EXPOSURE,
    SHORT_ANALOGUE_GAIN,
    SHORT_DIGITAL_GAIN,
];

/// Returns the value of a control of [`BRIGHTNESS`].
pub(super) fn level(levels: &mut Levels, id: u32) -> Option<&mut u32> {
    let ([long, short], [long_gain, short_gain]) = (&mut levels.exposure, &mut levels.gain);
    Some(match id {
        id::EXPOSURE => long,
        id::ANALOGUE_GAIN => &mut long_gain.analogue,
        id::DIGITAL_GAIN => &mut long_gain.digital,
        SHORT_EXPOSURE => short,
        SHORT_ANALOGUE_GAIN => &mut short_gain.analogue,
        SHORT_DIGITAL_GAIN => &mut short_gain.digital,
        _ => return None,
    })
}

/// Returns the value of any control that the user can set.
pub(super) fn value(settings: &Settings, id: u32) -> Option<u32> {
    Some(match id {
        id::VBLANK => settings
            .frame_length
            .saturating_sub(settings.setup.mode.size.height),
        id::HFLIP => settings.flip.horizontal.into(),
        id::VFLIP => settings.flip.vertical.into(),
        id::TEST_PATTERN => settings.test_pattern,
        id::HDR_SENSOR_MODE => settings.setup.mode.is_hdr().into(),
        SENSOR_MODE => settings.setup.number(),
        _ => *level(&mut { settings.levels }, id)?,
    })
}

/// Returns `levels` after `change`, or `None` if `change` has a control outside [`BRIGHTNESS`].
pub(super) fn edit_levels(mut levels: Levels, change: &Change<'_>) -> Option<Levels> {
    for (id, value) in change.values() {
        *level(&mut levels, id)? = value;
    }
    Some(levels)
}

/// Returns the settings nearest to a `change` of controls outside [`BRIGHTNESS`].
pub(super) fn edit(sensor: &Sensor, change: &Change<'_>) -> Result<Settings> {
    let mut new = sensor.settings.clone();
    for (id, value) in change.values() {
        match id {
            id::VBLANK => new.set_frame_length(value.saturating_add(new.setup.mode.size.height)),
            id::HFLIP => new.flip.horizontal = value != 0,
            id::VFLIP => new.flip.vertical = value != 0,
            id::TEST_PATTERN => new.test_pattern = value,
            id::HDR_SENSOR_MODE => new.set_mode(sensor.nearest(new.format(), value != 0)?),
            SENSOR_MODE => {
                let setups = sensor.link.setups.iter();
                let nearest = setups.min_by_key(|setup| setup.number().abs_diff(value));
                new.set_mode(nearest.ok_or(EINVAL)?.clone())
            }
            _ => (),
        }
    }
    Ok(new)
}

/// Tells whether the control `id` changes the format on the bus.
fn changes_format(sensor: &Sensor, id: u32) -> bool {
    match id {
        id::HFLIP => sensor.settings.info().reordering.horizontal,
        id::VFLIP => sensor.settings.info().reordering.vertical,
        _ => matches!(id, id::HDR_SENSOR_MODE | SENSOR_MODE),
    }
}

/// Tells whether `change` can alter the format, or the range or value of another control.
pub(super) fn affects_others(sensor: &Sensor, change: &Change<'_>) -> bool {
    (change.values()).any(|(id, _)| id == id::VBLANK || changes_format(sensor, id))
}

/// Returns the present range of an integer control.
fn range(settings: &Settings, id: u32) -> Range {
    let (timing, size) = (settings.timing(), settings.setup.mode.size);
    let from = |min, max| Range {
        min,
        max,
        default: min,
    };
    let gain = |stage: &Amplifier| from(stage.min(), stage.max);
    let [long, short] = timing.exposure_limits(settings.frame_length);
    match id {
        id::PIXEL_RATE => Range::only(timing.pixel_rate),
        id::HBLANK => Range::only(timing.line_length.saturating_sub(size.width)),
        id::VBLANK => Range {
            min: timing.min_frame_length().saturating_sub(size.height),
            max: timing.max_frame_length.saturating_sub(size.height),
            default: timing.frame_length.saturating_sub(size.height),
        },
        id::EXPOSURE => Range {
            default: timing
                .whole(timing.lines(DEFAULT_EXPOSURE_US))
                .min(long.1)
                .max(long.0),
            ..from(long.0, long.1)
        },
        SHORT_EXPOSURE => from(short.0, short.1),
        id::ANALOGUE_GAIN | SHORT_ANALOGUE_GAIN => gain(&settings.info().gain.analogue),
        id::DIGITAL_GAIN | SHORT_DIGITAL_GAIN => gain(&settings.info().gain.digital),
        _ => from(0, 1),
    }
}

/// Returns the range of the modes' numbers, if the board has a choice.
///
/// The default is the present one, so that resetting the controls leaves the format alone.
fn mode_range(sensor: &Sensor) -> Option<Range> {
    let [first, .., last] = &*sensor.link.setups else {
        return None;
    };
    Some(Range {
        min: first.number(),
        max: last.number(),
        default: sensor.settings.setup.number(),
    })
}

/// Returns the items of the link frequency menu.
fn link_frequencies(sensor: &Sensor) -> impl Iterator<Item = u32> + '_ {
    distinct(sensor.link.setups.iter().map(|setup| setup.link_hz))
}

/// Creates the controls for what the sensor can do on this board.
pub(super) fn add(sensor: &Sensor, handler: &mut CtrlHandler) -> Result {
    let (settings, info) = (&sensor.settings, sensor.settings.info());
    let has_digital = info.gain.digital.is_variable();
    let has_lines = (sensor.link.setups.iter()).all(|setup| setup.mode.timing.has_lines());
    let integers = [
        (id::PIXEL_RATE, has_lines),
        (id::HBLANK, has_lines),
        (id::VBLANK, has_lines),
        (id::EXPOSURE, info.has_exposure),
        (id::ANALOGUE_GAIN, info.gain.analogue.is_variable()),
        (id::DIGITAL_GAIN, has_digital),
        (id::HFLIP, info.flips.horizontal),
        (id::VFLIP, info.flips.vertical),
    ];
    for (id, _) in integers.into_iter().filter(|&(_, has)| has) {
        let flags = match id {
            id::PIXEL_RATE | id::HBLANK => flag::READ_ONLY,
            _ if changes_format(sensor, id) => flag::MODIFY_LAYOUT,
            _ => 0,
        };
        handler.add(id, Kind::Standard(range(settings, id)), flags)?;
    }

    let mut links = KVec::new();
    for hz in link_frequencies(sensor) {
        links.push(hz, GFP_KERNEL)?;
    }
    handler.add(id::LINK_FREQ, Kind::Numbers(&links), flag::READ_ONLY)?;
    if let Some(numbers) = mode_range(sensor) {
        handler.add(SENSOR_MODE, Kind::Custom(c"Sensor Mode", numbers), 0)?;
    }
    if !info.test_patterns.is_empty() {
        let mut names = KVec::new();
        for name in info.test_patterns.iter() {
            names.push(name.as_c_str(), GFP_KERNEL)?;
        }
        handler.add(id::TEST_PATTERN, Kind::Menu(&names), 0)?;
    }
    if sensor.has_hdr() {
        handler.add(
            id::HDR_SENSOR_MODE,
            Kind::Menu(&[c"No HDR", c"Staggered HDR"]),
            0,
        )?;
        for (id, name) in SHORT {
            if has_digital || id != SHORT_DIGITAL_GAIN {
                handler.add(id, Kind::Custom(name, range(settings, id)), 0)?;
            }
        }
        exposures::add_control(handler)?;
    }
    handler.cluster(&BRIGHTNESS)
}

/// Makes the controls show the sensor's settings.
pub(super) fn publish(sensor: &Sensor, controls: Controls<'_>) -> Result {
    let settings = &sensor.settings;
    let integers = [id::PIXEL_RATE, id::HBLANK, id::VBLANK]
        .into_iter()
        .chain(BRIGHTNESS);
    for id in integers.clone() {
        controls.set_range(id, range(settings, id))?;
    }
    mode_range(sensor).map_or(Ok(()), |numbers| controls.set_range(SENSOR_MODE, numbers))?;
    for id in integers.chain([
        id::HFLIP,
        id::VFLIP,
        id::TEST_PATTERN,
        id::HDR_SENSOR_MODE,
        SENSOR_MODE,
    ]) {
        value(settings, id).map_or(Ok(()), |value| controls.set(id, value))?;
    }
    for id in SHORT.map(|(id, _)| id).into_iter().chain([HDR_STREAMS]) {
        controls.activate(id, settings.setup.mode.is_hdr());
    }
    let link = link_frequencies(sensor).position(|hz| hz == settings.setup.link_hz);
    controls.set(id::LINK_FREQ, link.unwrap_or(0).try_into()?)
}

/// Grabs or releases the controls that must not change during a stream.
pub(super) fn set_streaming(sensor: &Sensor, controls: Controls<'_>, streaming: bool) {
    for id in [id::HDR_SENSOR_MODE, SENSOR_MODE, id::HFLIP, id::VFLIP] {
        controls.grab(id, streaming && changes_format(sensor, id));
    }
    controls.grab(HDR_STREAMS, streaming);
}
