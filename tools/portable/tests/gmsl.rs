// SPDX-License-Identifier: GPL-2.0

//! The GMSL2 planner.

mod common;

use std::collections::BTreeSet;

use portable::gmsl::{width, LinkMode, Load, Packing, Pipe, Plan, RouteError, Stream};
use proptest::{collection::vec, prelude::*, sample::select};

const EMBEDDED: u8 = 0x12;
const YUV: u8 = 0x1e;
const RGB: u8 = 0x24;
const RAW8: u8 = 0x2a;
const RAW10: u8 = 0x2b;
const RAW12: u8 = 0x2c;
const RAW14: u8 = 0x2d;

fn pixels(streams: &[Stream]) -> Plan<'_> {
    Plan {
        mode: LinkMode::Pixel,
        streams,
    }
}

/// Returns the pipe of link 0, when link N sends the Nth list of types to one output.
fn first_pipe(links: &[&[u8]]) -> Result<Pipe, RouteError> {
    let streams = (0..).zip(links).flat_map(|(link, types)| {
        types.iter().map(move |&data_type| Stream {
            link,
            controller: 1,
            channel: 0,
            data_type,
        })
    });
    pixels(&Vec::from_iter(streams)).pipe(0)
}

#[test]
fn each_mix_of_widths_has_its_registers() {
    for (types, doubled, least, padded, undo) in [
        (&[RAW8][..], Some(8), Some(0x10), None, 0x02),
        (&[RAW8, EMBEDDED], Some(8), Some(0x10), None, 0x02),
        (&[RAW10], Some(10), Some(0x14), None, 0x04),
        (&[RAW12], Some(12), Some(0x18), None, 0x01),
        (&[YUV, EMBEDDED], Some(8), Some(0x10), None, 0x10),
        (&[EMBEDDED, RAW10], Some(8), Some(0x0a), Some(16), 0x10),
        (&[RAW12, EMBEDDED], Some(8), Some(0x0c), Some(16), 0x10),
        (&[YUV], None, None, None, 0),
        (&[RGB], None, None, None, 0),
        (&[RAW14], None, None, None, 0),
    ] {
        let pipe = first_pipe(&[types]).unwrap();
        let got = (
            pipe.packing.doubled,
            pipe.packing.least,
            pipe.packing.padded,
            pipe.undo,
        );
        assert_eq!(got, (doubled, least, padded, undo), "{types:x?}");
    }
}

#[test]
fn what_no_pipe_carries_is_refused() {
    assert_eq!(first_pipe(&[&[RAW10, RAW12]]), Err(RouteError::Widths));
    assert_eq!(first_pipe(&[&[RGB, EMBEDDED]]), Err(RouteError::Widths));
    assert_eq!(
        first_pipe(&[&[RAW8, EMBEDDED, 0x30]]),
        Err(RouteError::Types)
    );
    assert_eq!(
        first_pipe(&[&[RAW8], &[YUV, EMBEDDED]]),
        Err(RouteError::Neighbour)
    );
    assert_eq!(first_pipe(&[&[YUV][..]; 5]), Err(RouteError::Channels));
    assert_eq!(first_pipe(&[]), Err(RouteError::Unrouted));
}

#[test]
fn a_width_that_a_neighbour_pads_is_not_doubled() {
    let beside = |neighbour| first_pipe(&[&[RAW10], &[neighbour, EMBEDDED]]).unwrap();
    assert_eq!(
        (beside(RAW10).packing.doubled, beside(RAW10).undo),
        (None, 0x10)
    );
    assert_eq!(
        (beside(RAW12).packing.doubled, beside(RAW12).undo),
        (Some(10), 0x14)
    );
}

#[test]
fn the_burst_must_fit_in_rate_and_in_pixel_clock() {
    let load = |packing, lane: u32| Load::new(LinkMode::Pixel, packing, 4 * lane);
    let (plain, doubled) = (Packing::plain(10), Packing::single(10));
    assert_eq!(
        (load(plain, 1440).pixel_mhz, load(doubled, 1440).pixel_mhz),
        (576, 288)
    );
    assert!(!load(doubled, 1440).fits(6));
    assert!(load(doubled, 1300).fits(6) && !load(plain, 1104).fits(6));
    assert!(load(doubled, 624).fits(3) && !load(doubled, 1104).fits(3));
    assert_eq!(load(Packing::mixed(8, 10).unwrap(), 500).megabits, 3200);
    assert!(Load::new(LinkMode::Tunnel, plain, 5200).fits(6));
}

/// Routes in any order, of which each link's go to one output.
fn any_streams() -> impl Strategy<Value = Vec<Stream>> {
    let types = select(&[EMBEDDED, YUV, RGB, RAW8, RAW10, RAW10, RAW12, RAW14][..]);
    (vec(1..3u8, 4), vec((0..4u8, 0..2u8, types), 0..7)).prop_map(|(outputs, streams)| {
        let stream = |(link, channel, data_type): (u8, u8, u8)| Stream {
            link,
            controller: outputs[usize::from(link)],
            channel,
            data_type,
        };
        streams.into_iter().map(stream).collect()
    })
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn an_output_gives_each_channel_of_each_link_one_of_its_own(streams in any_streams()) {
        let plan = pixels(&streams);
        for controller in 1..3 {
            let own = Vec::from_iter(streams.iter().filter(|it| it.controller == controller));
            let mut sources = Vec::new();
            for stream in &own {
                if !sources.contains(&(stream.link, stream.channel)) {
                    sources.push((stream.link, stream.channel));
                }
            }
            for stream in own {
                let place = sources.iter().position(|&it| it == (stream.link, stream.channel));
                let expected = if sources.len() > 4 { Err(RouteError::Channels) } else { Ok(place.unwrap() as u8) };
                prop_assert_eq!(plan.channel(stream), expected);
            }
        }
    }

    #[test]
    fn a_pipe_maps_its_streams_and_their_frame_marks_and_nothing_else(streams in any_streams(), link in 0..4u8) {
        let plan = pixels(&streams);
        if let Ok(pipe) = plan.pipe(link) {
            let mut expected = BTreeSet::new();
            for stream in streams.iter().filter(|it| it.link == link) {
                let leaves = plan.channel(stream).unwrap();
                expected.extend([0, 1, stream.data_type].map(|it| [stream.channel * 64 + it, leaves * 64 + it]));
                prop_assert!((pipe.channels >> stream.channel) & 1 == 1 && pipe.types.contains(&Some(stream.data_type)));
            }
            prop_assert_eq!(pipe.mappings().count(), expected.len());
            prop_assert_eq!(BTreeSet::from_iter(pipe.mappings()), expected);
        }
    }

    #[test]
    fn an_output_takes_apart_exactly_the_widths_that_are_doubled(streams in any_streams()) {
        for stream in &streams {
            if let Ok(pipe) = pixels(&streams).pipe(stream.link) {
                let bits = width(stream.data_type);
                let undone = match bits { 8 => 0x12, 10 => 0x04, 12 => 0x01, _ => 0 } & pipe.undo;
                prop_assert_eq!(undone != 0, pipe.packing.doubled == Some(bits));
                prop_assert_ne!(pipe.undo & 0x12, 0x12);
            }
        }
    }

    #[test]
    fn a_tunnel_changes_nothing(streams in any_streams(), a in 0..4u8, b in 0..4u8) {
        let plan = Plan { mode: LinkMode::Tunnel, streams: &streams };
        for stream in &streams {
            let pipe = plan.pipe(stream.link).unwrap();
            prop_assert_eq!(plan.channel(stream), Ok(stream.channel));
            prop_assert_eq!((pipe.mappings().count(), pipe.packing.doubled, pipe.undo), (0, None, 0));
        }
        let places = |link| BTreeSet::from_iter(streams.iter().filter(|it| it.link == link).map(|it| (it.controller, it.channel)));
        prop_assert_eq!(plan.collide(a, b), a != b && !places(a).is_disjoint(&places(b)));
    }
}
