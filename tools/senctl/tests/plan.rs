// SPDX-License-Identifier: GPL-2.0

//! Ways through graphs that are shaped like those of Linux 7.3's receivers.

mod graphs;

use graphs::{Board, OFF, ON};
use senctl::{
    pixels::Fourcc,
    target::pipeline::formats::candidates,
    v4l2::graph::Role::{Capture, Data},
};

#[test]
fn unicam_gives_every_camera_its_image_node() {
    for streams_api in [false, true] {
        let board = Board::gmsl(streams_api).unicam();
        assert_eq!(board.way("A"), "unicam-image");
        for camera in ["B", "C", "D"] {
            assert_eq!(board.way(camera), "unicam-image; to stream 0");
        }
        assert_eq!(board.way_to("B", "unicam-embedded"), "none");
    }
}

#[test]
fn a_route_that_carries_the_camera_is_followed() {
    let board = Board::gmsl(true).unicam();
    let board = board.routes("unicam", &[[0, 2, 1, 0]]);
    assert_eq!(board.way("C"), "unicam-image");
    assert_eq!(board.way("A"), "unicam-image; unicam routes 0/0>1/0");
    assert_eq!(
        board.way("B"),
        "unicam-image; to stream 0; unicam routes 0/0>1/0"
    );
}

#[test]
fn unicam_is_not_left_waiting_for_metadata() {
    let board = Board::sensor(true).unicam();
    let board = board.routes("unicam", &[[0, 0, 1, 0], [0, 1, 2, 0]]);
    assert_eq!(board.way("A"), "unicam-image; unicam routes 0/0>1/0");
}

#[test]
fn a_camera_without_a_route_is_moved_to_stream_0() {
    let board = Board::gmsl(true).unicam();
    let board = board.routes("deserializer", &[[3, 0, 4, 0]]);
    assert_eq!(board.way("D"), "unicam-image");
    assert_eq!(board.way("A"), "unicam-image; to stream 0");
}

#[test]
fn rp1_cfe_is_left_with_one_enabled_node() {
    let board = Board::sensor(false).rp1_cfe();
    assert_eq!(board.way("A"), "rp1-cfe-csi2-ch0");
    // As libcamera leaves it.
    let board = board
        .enable("csi2", 1, "pisp-fe")
        .enable("csi2", 2, "rp1-cfe-csi2-ch1")
        .enable("pisp-fe", 2, "rp1-cfe-fe-image0")
        .enable("rp1-cfe-fe-config", 0, "pisp-fe");
    assert_eq!(
        board.way("A"),
        "rp1-cfe-csi2-ch0; cut csi2:1>pisp-fe csi2:2>rp1-cfe-csi2-ch1 \
         pisp-fe:2>rp1-cfe-fe-image0 rp1-cfe-fe-config:0>pisp-fe"
    );
}

#[test]
fn rp1_cfe_has_no_video_on_its_second_channel() {
    let all = [[0, 0, 1, 0], [0, 1, 2, 0], [0, 2, 3, 0], [0, 3, 4, 0]];
    let board = Board::gmsl(true).rp1_cfe().routes("csi2", &all);
    assert_eq!(board.way("B"), "rp1-cfe-csi2-ch0; to stream 0");
    assert_eq!(board.way("C"), "rp1-cfe-csi2-ch2");
    assert_eq!(
        board.companions("C"),
        "A:0/0 B:0/0 D:0/0 deserializer:4/0 deserializer:4/1 deserializer:4/3"
    );
}

#[test]
fn a_named_node_gets_a_route() {
    let board = Board::sensor(true).rp1_cfe();
    assert_eq!(
        board.way_to("A", "rp1-cfe-csi2-ch3"),
        "rp1-cfe-csi2-ch3; csi2 routes 0/0>4/0"
    );
}

#[test]
fn rkcif_gets_channel_0_whatever_its_routes_say() {
    let board = Board::gmsl(false).rkcif();
    assert_eq!(board.way("D"), "rkcif-mipi2-id0; to stream 0");
    let two = [[0, 0, 1, 0], [0, 1, 1, 1]];
    let board = Board::gmsl(true).rkcif().routes("dw-mipi-csi2rx", &two);
    let board = board.routes("rkcif-mipi2", &two);
    assert_eq!(board.way("B"), "rkcif-mipi2-id0; to stream 0");
}

#[test]
fn rkisp1_captures_on_its_main_path() {
    let cut = "rkisp1_mainpath; cut isp:2>self resizer";
    assert_eq!(Board::sensor(false).rkisp1(ON).way("A"), cut);
    assert_eq!(Board::sensor(false).rkisp1(OFF).way("A"), cut);
    let board = Board::sensor(false).rkisp1(ON);
    assert_eq!(board.way_to("A", "rkisp1_stats"), "none");
}

#[test]
fn another_sensor_on_the_same_input_is_cut_off() {
    let board = Board::sensor(false).rkisp1(ON).subdev("B", 0, 1);
    let board = board.link("B", 0, "csi", 0, OFF);
    assert_eq!(
        board.way("B"),
        "rkisp1_mainpath; cut A:0>csi isp:2>self resizer"
    );
    assert_eq!(board.companions("B"), "");
}

#[test]
fn j721e_takes_its_first_context() {
    for streams_api in [false, true] {
        let board = Board::gmsl(streams_api).j721e();
        assert_eq!(board.way("B"), "context 0; to stream 0");
    }
}

#[test]
fn r_car_prefers_a_node_that_is_linked_and_then_one_that_is_free() {
    let board = Board::sensor(false).r_car();
    assert_eq!(board.way("A"), "VIN0 output");
    let linked = board.clone().enable("csi40", 1, "VIN5 output");
    assert_eq!(linked.way("A"), "VIN5 output");
    assert_eq!(
        linked.way_to("A", "VIN2 output"),
        "VIN2 output; cut csi40:1>VIN5 output"
    );
    let other_channel = board.clone().enable("csi40", 2, "VIN0 output");
    assert_eq!(other_channel.way("A"), "VIN1 output");
    let other_receiver = board.enable("csi20", 1, "VIN0 output");
    assert_eq!(other_receiver.way("A"), "VIN4 output");
    assert_eq!(
        other_receiver.way_to("A", "VIN1 output"),
        "VIN1 output; cut csi20:1>VIN0 output"
    );
}

#[test]
fn a_named_node_behind_a_sorter_of_channels_is_trusted() {
    let board = Board::gmsl(false).r_car_isp();
    assert_eq!(board.way("C"), "VIN0 output; to stream 0");
    assert_eq!(board.way_to("C", "VIN0 output"), "VIN0 output; to stream 0");
    assert_eq!(board.way_to("C", "VIN2 output"), "VIN2 output");
    assert_eq!(board.companions("A"), "B:0/0 C:0/0 D:0/0");
}

#[test]
fn the_crossbar_of_i_mx_is_straight_until_its_routes_say_otherwise() {
    assert_eq!(Board::sensor(false).i_mx(1).way("A"), "capture 1");
    let board = Board::sensor(true).i_mx(1);
    let crossed = board.clone().routes("crossbar", &[[1, 0, 3, 0]]);
    assert_eq!(crossed.way("A"), "capture 0");
    assert_eq!(
        board
            .routes("crossbar", &[[0, 0, 3, 0]])
            .way_to("A", "capture 1"),
        "capture 1; crossbar routes 0/0>3/0 1/0>4/0"
    );
}

#[test]
fn camss_leaves_another_cameras_way_alone() {
    let board = Board::sensor(false).camss();
    assert_eq!(board.way("A"), "vfe0_video0");
    let board = board
        .enable("csiphy1", 1, "csid0")
        .enable("csid0", 1, "vfe0_rdi0");
    assert_eq!(board.way("A"), "vfe1_video0");
}

#[test]
fn nodes_on_one_pad_take_its_streams_in_order() {
    let board = Board::gmsl(false).nodes(&[("first", Capture), ("second", Capture)]);
    assert_eq!(board.way("B"), "second");
    assert_eq!(board.way("C"), "first; to stream 0");
    assert_eq!(Board::gmsl(false).nodes(&[("meta", Data)]).way("A"), "none");
}

#[test]
fn a_loop_is_no_way() {
    let board = Board::sensor(false).subdev("x", 1, 1).subdev("y", 1, 1);
    let board = board.fed("x", 0, ON).link("x", 1, "y", 0, ON);
    assert_eq!(board.link("y", 1, "x", 0, ON).way("A"), "none");
}

#[test]
fn a_pixel_format_must_be_both_offered_and_right() {
    let best = |code, offered: &str, present: &str| {
        let offered: Vec<Fourcc> = offered
            .split_whitespace()
            .map(|one| one.parse().unwrap())
            .collect();
        let found = candidates(code, &offered, present.parse().unwrap());
        found.first().map(Fourcc::to_string)
    };
    // rkcif lists all of its formats for any code.
    let all = "YUYV UYVY RGB3 BGR3 BG10 pBAA BA10 pgAA";
    for (code, offered, present, wanted) in [
        (0x200f, all, "YUYV", Some("UYVY")),
        (0x100a, all, "RGB3", Some("BGR3")),
        (0x300a, all, "pBAA", Some("BA10")),
        (0x300a, all, "pgAA", Some("pgAA")),
        // Raspberry Pi's Unicam lists none for this code.
        (0x200f, "", "BA10", Some("UYVY")),
        (0x201a, all, "YUYV", None),
        (0x300a, "pgAA", "BA10", Some("pgAA")),
        (0x100a, "XR24", "UYVY", Some("XR24")),
        (0x100a, "NV12 YUYV UYVY RGBP XR24", "YUYV", Some("XR24")),
        (0x2025, "YUYV YUVA NV12", "YUYV", Some("YUYV")),
    ] {
        assert_eq!(best(code, offered, present).as_deref(), wanted, "{code:#x}");
    }
}
