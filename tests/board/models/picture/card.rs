// SPDX-License-Identifier: GPL-2.0

//! The test card: four patches for tests, and a title, a lake, colours and a grey ramp for people.

use core::ops::Range;

use super::font;

pub(super) const COLUMNS: usize = 320;
pub(super) const ROWS: usize = 240;
pub(crate) const SCENES: usize = VIEWS.len();

/// `0xRRGGBB`, with a gamma of 2.
pub(crate) type Colour = u32;

const BACKGROUND: Colour = 0x23272e;
const PAPER: Colour = 0xffffff;

/// Centre and colour. Tests rely on these: 400 codes in one channel, and 200 in all three.
const PATCHES: [(i32, i32, Colour); 4] = [
    (48, 36, 0xa60000),
    (272, 36, 0x00a600),
    (48, 204, 0x0000a6),
    (272, 204, 0x767676),
];

const SWATCHES: [Colour; 8] = [
    0xd9483b, 0xe8873a, 0xf0cf4f, 0x6fb855, 0x3bb5b0, 0x3f7fd1, 0x7a5cc2, 0xd463a6,
];

/// The window with the view.
const WINDOW: Range<i32> = 22..298;
const SKY: Range<i32> = 63..143;
const LAKE: Range<i32> = 143..177;

struct View {
    caption: &'static [u8],
    zenith: Colour,
    horizon: Colour,
    /// Column, row and colour.
    sun: (i32, i32, Colour),
    /// Column and height of each peak, from far to near.
    peaks: [(i32, i32); 4],
    rock: Colour,
    summit: Colour,
    forest: Colour,
    water: Colour,
    /// The column of the mast.
    boat: i32,
}

const VIEWS: [View; 4] = [
    View {
        caption: b"SIMULATED VIEW 1",
        zenith: 0x3576cc,
        horizon: 0xc4e2f2,
        sun: (66, 86, 0xfff0b0),
        peaks: [(108, 40), (258, 48), (150, 50), (204, 66)],
        rock: 0x4d6485,
        summit: 0xf2f5fa,
        forest: 0x245c42,
        water: 0x1f5f94,
        boat: 96,
    },
    View {
        caption: b"SIMULATED VIEW 2",
        zenith: 0x4a3680,
        horizon: 0xfa9e58,
        sun: (222, 122, 0xffe9a6),
        peaks: [(168, 30), (284, 28), (122, 48), (66, 62)],
        rock: 0x4d305e,
        summit: 0xf2b3a6,
        forest: 0x2b1d3d,
        water: 0x45306b,
        boat: 176,
    },
    View {
        caption: b"SIMULATED VIEW 3",
        zenith: 0x0d1438,
        horizon: 0x3f5c99,
        sun: (256, 84, 0xe8edf7),
        peaks: [(58, 38), (216, 40), (104, 52), (156, 68)],
        rock: 0x1f2b52,
        summit: 0xa3b5d9,
        forest: 0x0d1a2b,
        water: 0x101f47,
        boat: 238,
    },
    View {
        caption: b"SIMULATED VIEW 4",
        zenith: 0x3aa3ad,
        horizon: 0xf7e8bd,
        sun: (158, 90, 0xfffbe6),
        peaks: [(196, 30), (104, 34), (52, 54), (252, 60)],
        rock: 0xad5c38,
        summit: 0xe0a062,
        forest: 0x66702e,
        water: 0x1f8585,
        boat: 132,
    },
];

/// Column and height of each tree on the far shore.
const TREES: [(i32, i32); 9] = [
    (28, 17),
    (37, 22),
    (46, 15),
    (55, 11),
    (252, 10),
    (262, 15),
    (272, 21),
    (282, 25),
    (292, 18),
];

/// `a`, changed by `part` 256ths towards `b`.
fn mix(a: Colour, b: Colour, part: u32) -> Colour {
    let blend = |mask: u32| ((a & mask) * (256 - part) + (b & mask) * part) >> 8 & mask;
    blend(0xff00ff) | blend(0x00ff00)
}

/// Paints shapes as far as they touch one row of cells.
struct Brush<'a> {
    cells: &'a mut [Colour; COLUMNS],
    y: i32,
}

impl Brush<'_> {
    /// Nothing reaches past the window's sides.
    fn span(&mut self, columns: Range<i32>, colour: Colour) {
        let clip = |x: i32| x.clamp(WINDOW.start, WINDOW.end) as usize;
        if let Some(cells) = self.cells.get_mut(clip(columns.start)..clip(columns.end)) {
            cells.fill(colour);
        }
    }

    fn rectangle(&mut self, columns: Range<i32>, rows: Range<i32>, colour: Colour) {
        if rows.contains(&self.y) {
            self.span(columns, colour);
        }
    }

    /// Centred on the card, with dots of `size` cells.
    fn text(&mut self, text: &[u8], top: i32, size: i32, colour: Colour) {
        if !(top..top + font::HEIGHT * size).contains(&self.y) {
            return;
        }
        let pitch = (font::WIDTH + 1) * size;
        let mut left = (COLUMNS as i32 - text.len() as i32 * pitch + size) / 2;
        for &letter in text {
            let dots = font::glyph(letter)[((self.y - top) / size) as usize];
            for dot in (0..font::WIDTH).filter(|dot| dots << dot & 0x10 != 0) {
                self.span(left + dot * size..left + (dot + 1) * size, colour);
            }
            left += pitch;
        }
    }

    /// Everything above the water. `squeeze` is a cell's height in 256ths of its width.
    fn shore(&mut self, view: &View, squeeze: i32) {
        const SUN_RADIUS: i32 = 12;

        let altitude = SKY.end - self.y;
        let haze = (self.y - SKY.start) as u32 * 256 / SKY.len() as u32;
        self.span(WINDOW, mix(view.zenith, view.horizon, haze));

        let (x, y, sunlight) = view.sun;
        let chord = (2 * SUN_RADIUS).pow(2) - (2 * (self.y - y) + 1).pow(2);
        if let Some(chord) = chord.checked_isqrt() {
            let half = (chord * squeeze + 256) / 512;
            self.span(x - half..x + half, sunlight);
        }

        for (&(x, height), distance) in view.peaks.iter().zip([120, 90, 45, 0]) {
            let depth = height - altitude;
            if depth < 0 {
                continue;
            }
            let half = depth * 5 / 4 + 1;
            let ridge = x + (depth % 16 - 8).abs() / 2 + depth / 5 - 4;
            let colour = if depth < height / 4 {
                view.summit
            } else {
                mix(view.rock, view.horizon, distance)
            };
            self.span(x - half..x + half, colour);
            self.span(ridge..x + half, mix(colour, BACKGROUND, 48));
        }

        for (x, height) in TREES {
            let depth = height - altitude;
            if depth >= 0 {
                let half = depth / 5 + depth % 5 / 2;
                self.span(x - half..x + half + 1, view.forest);
            }
        }
        if altitude <= 2 {
            self.span(WINDOW, view.forest);
        }
    }

    fn lake(&mut self, view: &View, squeeze: i32) {
        let y = self.y;
        self.y = SKY.end - 1 - 2 * (y - LAKE.start);
        self.shore(view, squeeze);
        self.y = y;
        let window = &mut self.cells[WINDOW.start as usize..WINDOW.end as usize];
        for cell in window {
            *cell = mix(*cell, view.water, if y % 3 == 0 { 160 } else { 136 });
        }
    }

    fn boat(&mut self, mast: i32) {
        const SAIL: Range<i32> = 140..162;
        const HULL: Range<i32> = 163..167;

        let depth = self.y - SAIL.start;
        self.rectangle(mast + 1..mast + 2 + depth * 2 / 3, SAIL, 0xfaf5eb);
        self.rectangle(mast - (depth - 4) / 2..mast, SAIL, 0xf0cf4f);
        let depth = self.y - HULL.start;
        self.rectangle(mast - 12 + depth * 2..mast + 16 - depth, HULL, 0xc23b30);
    }

    /// Equal steps between the lower patches.
    fn steps(&mut self, rows: Range<i32>, colours: impl ExactSizeIterator<Item = Colour>) {
        const COLUMNS: Range<i32> = 80..240;

        if rows.contains(&self.y) {
            let width = COLUMNS.len() / colours.len();
            for (left, colour) in COLUMNS.step_by(width).zip(colours) {
                self.span(left..left + width as i32, colour);
            }
        }
    }
}

/// Paints row `y` of a card that will be stretched to `width` by `height` pixels.
pub(super) fn paint(
    scene: u8,
    y: usize,
    width: usize,
    height: usize,
    cells: &mut [Colour; COLUMNS],
) {
    let view = &VIEWS[usize::from(scene)];
    let squeeze = (256 * height * COLUMNS / (width * ROWS)) as i32;
    let y = y as i32;

    cells.fill(BACKGROUND);
    let mut brush = Brush { cells, y };

    brush.text(b"CTL_SEN", 19, 3, PAPER);
    brush.text(view.caption, 47, 1, 0xaab2bf);

    if SKY.contains(&y) {
        brush.shore(view, squeeze);
    } else if LAKE.contains(&y) {
        brush.lake(view, squeeze);
    }
    brush.boat(view.boat);

    brush.steps(184..202, SWATCHES.into_iter());
    brush.steps(206..224, (0..16).map(|step| step * 0x111111));
    for (x, y, colour) in PATCHES {
        brush.rectangle(x - 26..x + 26, y - 20..y + 20, colour);
    }
}
