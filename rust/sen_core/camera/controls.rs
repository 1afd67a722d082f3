// SPDX-License-Identifier: GPL-2.0

//! A sensor's settings as V4L2 controls.

use super::exposures::{self, HDR_STREAMS};
use crate::{
    linux::v4l2::controls::{flag, id, Change, Controls, CtrlHandler, Kind, Range},
    portable::{control::Purpose, math::clamp, name::Name},
    sen_core::{
        report::distinct,
        sensor::{
            settings::{Levels, Settings, DEFAULT_EXPOSURE_US},
            Sensor,
        },
        Control, SensorInfo,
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

/// What starts a sensor's frames. `OWN_CONTROLS` is the first of those that a description names.
const SYNC_MODE: u32 = id::USER_BASE + 0x1f04;
const OWN_CONTROLS: u32 = id::USER_BASE + 0x1f40;

/// `V4L2_CID_FLASH_STROBE_OE`, which older kernels have no name for.
const STROBE_OUTPUT: u32 = 0x009c_090e;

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

/// Returns the sensor's further controls, each with its id.
fn further(info: &SensorInfo) -> impl Iterator<Item = (u32, &Control)> {
    (OWN_CONTROLS..=u32::MAX)
        .zip(info.controls.iter())
        .map(|(own, control)| match control.purpose {
            Purpose::Own => (own, control),
            Purpose::Sync => (SYNC_MODE, control),
            Purpose::Strobe => (STROBE_OUTPUT, control),
        })
}

fn further_index(info: &SensorInfo, id: u32) -> Option<usize> {
    further(info).position(|(own, _)| own == id)
}

/// Returns the value of any control that the user can set.
pub(super) fn value(settings: &Settings, id: u32) -> Option<u32> {
    if let Some(index) = further_index(settings.info(), id) {
        return settings.controls.get(index).copied();
    }
    Some(match id {
        id::HBLANK => {
            (settings.timing().line_length).saturating_sub(settings.setup.mode.size.width)
        }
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
            id::HBLANK => new.set_line_length(value.saturating_add(new.setup.mode.size.width)),
            id::HFLIP => new.flip.horizontal = value != 0,
            id::VFLIP => new.flip.vertical = value != 0,
            id::TEST_PATTERN => new.test_pattern = value,
            id::HDR_SENSOR_MODE => new.set_mode(sensor.nearest(new.format(), value != 0)?),
            SENSOR_MODE => {
                let setups = sensor.link.setups.iter();
                let nearest = setups.min_by_key(|setup| setup.number().abs_diff(value));
                new.set_mode(nearest.ok_or(EINVAL)?.clone())
            }
            _ => {
                if let Some(index) = further_index(new.info(), id) {
                    *new.controls.get_mut(index).ok_or(EINVAL)? = value;
                }
            }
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
    (change.values())
        .any(|(id, _)| matches!(id, id::HBLANK | id::VBLANK) || changes_format(sensor, id))
}

/// Returns the present range of an integer control.
fn range(settings: &Settings, id: u32) -> Range {
    let (timing, size) = (settings.timing(), settings.setup.mode.size);
    let (own, gain) = (&settings.setup.mode.timing, &settings.info().gain);
    let stepped = |min, max, step: u32| Range {
        step: step.max(1),
        ..Range::of(min, max)
    };
    let exposure = |(min, max)| stepped(min, timing.whole_exposure(max), timing.exposure_step);
    let [long, short] = timing.exposure_limits(settings.frame_length);
    let (across, down) = (
        |pixels: u32| pixels.saturating_sub(size.width),
        |lines: u32| lines.saturating_sub(size.height),
    );
    match id {
        id::PIXEL_RATE => Range::only(timing.pixel_rate),
        id::HBLANK => stepped(
            across(own.line_length),
            across(own.max_line_length.max(own.line_length)),
            own.line_unit,
        ),
        id::VBLANK => Range {
            default: down(timing.frame_length),
            ..stepped(
                down(timing.min_frame_length()),
                down(timing.max_frame_length),
                timing.frame_step,
            )
        },
        id::EXPOSURE => Range {
            default: clamp(
                timing.whole_exposure(timing.lines(DEFAULT_EXPOSURE_US)),
                long.0,
                long.1,
            ),
            ..exposure(long)
        },
        SHORT_EXPOSURE => exposure(short),
        id::ANALOGUE_GAIN | SHORT_ANALOGUE_GAIN => {
            let [min, max] = gain.analogue_range();
            Range::of(min, max)
        }
        id::DIGITAL_GAIN | SHORT_DIGITAL_GAIN => Range::of(gain.digital.min(), gain.digital.max),
        _ => Range::of(0, 1),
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
        default: sensor.settings.setup.number(),
        ..Range::of(first.number(), last.number())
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
    let timings = || sensor.link.setups.iter().map(|setup| &setup.mode.timing);
    let has_lines = timings().all(|it| it.has_lines());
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
            id::PIXEL_RATE => flag::READ_ONLY,
            id::HBLANK if timings().all(|it| it.max_line_length == 0) => flag::READ_ONLY,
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
        handler.add(
            id::TEST_PATTERN,
            Kind::Menu(&texts(&info.test_patterns)?),
            0,
        )?;
    }
    if sensor.has_hdr() {
        handler.add(
            id::HDR_SENSOR_MODE,
            Kind::Menu(&[c"No HDR", c"Staggered HDR"]),
            0,
        )?;
        let has = [
            true,
            info.has_short_gain && info.gain.analogue.is_variable(),
            info.has_short_gain && has_digital,
        ];
        for ((id, name), _) in SHORT.into_iter().zip(has).filter(|&(_, has)| has) {
            handler.add(id, Kind::Custom(name, range(settings, id)), 0)?;
        }
        exposures::add_control(handler)?;
    }
    for ((id, control), &default) in further(info).zip(&settings.controls) {
        let (name, items) = (control.name.as_c_str(), texts(&control.items)?);
        let kind = match control.purpose {
            Purpose::Strobe => Kind::Boolean(name, default != 0),
            _ if items.is_empty() => Kind::Custom(name, control.range),
            _ => Kind::CustomMenu(name, &items, default),
        };
        handler.add(id, kind, 0)?;
    }
    handler.cluster(&BRIGHTNESS)
}

fn texts(names: &[Name]) -> Result<KVec<&CStr>> {
    let mut texts = KVec::new();
    for name in names {
        texts.push(name.as_c_str(), GFP_KERNEL)?;
    }
    Ok(texts)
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
    controls.grab(SYNC_MODE, streaming);
}
