// SPDX-License-Identifier: GPL-2.0

//! What libcamera 0.7.2 publishes about sensors, in its sensor helpers.

use portable::gain::Law::{self, Decibels, Linear, Reciprocal};

/// Each law of the analogue gain's code, with its sensors and their black levels, where 0 is none.
const PUBLISHED: [(Law, &[(&str, u32)]); 10] = [
    (
        Linear(16),
        &[("ov5640", 1024), ("ov5647", 0), ("ov5693", 1024)],
    ),
    (
        Linear(128),
        &[
            ("ov08d10", 4096),
            ("ov08x40", 4096),
            ("ov2685", 0),
            ("ov2740", 4096),
            ("ov4689", 1024),
            ("ov5670", 0),
            ("ov5675", 4096),
            ("ov64a40", 0),
            ("ov8858", 0),
            ("ov8865", 0),
            ("ov13858", 0),
        ],
    ),
    (Linear(256), &[("ov01a10", 4096)]),
    (Reciprocal(32), &[("vd55g1", 4096), ("vd56g3", 4096)]),
    (Reciprocal(256), &[("imx219", 4096)]),
    (Reciprocal(512), &[("imx214", 4096), ("imx258", 4096)]),
    (
        Reciprocal(1024),
        &[
            ("imx355", 4096),
            ("imx471", 4096),
            ("imx477", 0),
            ("imx708", 4096),
        ],
    ),
    (Reciprocal(2048), &[("imx283", 3200)]),
    (Decibels(10), &[("imx296", 0)]),
    (
        Decibels(30),
        &[
            ("imx290", 3840),
            ("imx327", 3840),
            ("imx462", 3840),
            ("imx335", 3200),
            ("imx415", 0),
            ("imx662", 3200),
            ("imx678", 3200),
        ],
    ),
];

/// Returns the law of the sensor `name`, and its black level on a scale of 16 bits.
pub fn published(name: &str) -> Option<(Law, Option<u32>)> {
    PUBLISHED.iter().find_map(|(law, sensors)| {
        let (_, black) = sensors.iter().find(|it| it.0 == name)?;
        Some((*law, Some(*black).filter(|&it| it > 0)))
    })
}
