// SPDX-License-Identifier: GPL-2.0

//! The HDR InfoFrame.

mod common;

use portable::hdr::{decode, Metadata, Packet, Point, EOTF_PQ};
use proptest::prelude::*;

const GREEN: Point = [8500, 39850];
const BLUE: Point = [6550, 2300];
const RED: Point = [35400, 14600];
const D65: Point = [15635, 16450];

fn packet(primaries: [Point; 3]) -> Packet {
    let words = [primaries.as_flattened(), &D65, &[1000, 50, 900, 400]].concat();
    let mut bytes = vec![0x00, 0x87, 0x1d, 0x4c, 1, 26, EOTF_PQ, 0];
    bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    bytes.resize(size_of::<Packet>(), 0);
    bytes.try_into().unwrap()
}

#[test]
fn the_primaries_may_come_in_any_order() {
    let expected = Metadata {
        eotf: EOTF_PQ,
        primaries: [GREEN, BLUE, RED],
        white: D65,
        max_luminance: 1000,
        min_luminance: 50,
        max_cll: 900,
        max_fall: 400,
    };
    for mut order in [[GREEN, BLUE, RED], [GREEN, RED, BLUE]] {
        for _ in 0..3 {
            order.rotate_left(1);
            assert_eq!(decode(&packet(order)), Some(expected), "{order:?}");
        }
    }
}

#[test]
fn another_type_version_length_or_descriptor_is_not_decoded() {
    for index in [1, 4, 5, 7] {
        let mut other = packet([GREEN, BLUE, RED]);
        other[index] ^= 1;
        assert_eq!(decode(&other), None, "byte {index}");
    }
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn any_primaries_are_kept_and_red_comes_last(mut sent: [Point; 3]) {
        let mut got = decode(&packet(sent)).unwrap().primaries;
        prop_assert!(got.iter().all(|point| point[0] <= got[2][0]));
        prop_assert!(got[0][1] >= got[1][1]);
        got.sort_unstable();
        sent.sort_unstable();
        prop_assert_eq!(got, sent);
    }
}
