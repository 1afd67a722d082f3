// SPDX-License-Identifier: GPL-2.0

//! Every media device, with its links, routes and formats.

use std::{collections::BTreeSet, fs, path::Path};

use anyhow::{Context, Result};

use crate::{
    target::devices::{entries, file_name},
    v4l2::{
        self,
        graph::{Entity, Graph, Role},
        media::Media,
        subdev::Subdev,
    },
};

const DEVICES: &str = "/sys/bus/media/devices";

/// Returns a line for each route, and for the format of each pad's streams.
fn subdevice(entity: &Entity) -> Result<Vec<String>> {
    let subdev = Subdev::of(entity)?;
    let mut lines = Vec::new();
    for route in entity.routes.iter().flatten() {
        let ((a, b), (c, d)) = (route.sink, route.source);
        let state = if route.active { "active" } else { "inactive" };
        lines.push(format!("route {a}/{b} -> {c}/{d}, {state}"));
    }
    let pads = entity.sinks.iter().chain(&entity.sources);
    let places: BTreeSet<_> = match entity.routes {
        Some(_) => entity
            .active_routes()
            .flat_map(|it| [it.sink, it.source])
            .collect(),
        None => pads.map(|&pad| (pad, 0)).collect(),
    };
    for at @ (pad, stream) in places {
        let side = if entity.sinks.contains(&pad) {
            "sink"
        } else {
            "source"
        };
        let format = match subdev.format(at, None) {
            Ok(format) => format!("{}, code {:#06x}", format.size(), format.code()),
            Err(error) => format!("(cannot be read: {})", error.root_cause()),
        };
        let crop = subdev
            .crop(at, None)
            .map_or(String::new(), |[left, top, width, height]| {
                format!(", crop {width}x{height} at {left},{top}")
            });
        lines.push(format!("{side} {pad}/{stream}: {format}{crop}"));
    }
    Ok(lines)
}

fn entity(graph: &Graph, entity: &Entity) -> String {
    let lines = match (entity.role, &entity.node) {
        (Role::Subdev, _) => subdevice(entity),
        (Role::Capture, Some(node)) => v4l2::format(node).map(|it| {
            vec![format!(
                "{} {}, {} bytes a line",
                it.size, it.fourcc, it.stride
            )]
        }),
        _ => Ok(Vec::new()),
    };
    let mut lines = lines.unwrap_or_else(|error| vec![format!("(cannot be read: {error:#})")]);
    for link in graph.links_from(entity.id) {
        let to = graph.entity(link.sink.entity).map_or("?", |it| &it.name);
        let state = match (link.enabled, link.immutable) {
            (true, true) => "enabled, immutable",
            (true, false) => "enabled",
            (false, _) => "disabled",
        };
        let (from, pad) = (link.source.index, link.sink.index);
        lines.push(format!("link {from} -> \"{to}\":{pad}, {state}"));
    }
    let node = entity.node.as_deref().unwrap_or(Path::new("no node"));
    lines.insert(0, format!("  \"{}\" ({})", entity.name, node.display()));
    lines.join("\n    ") + "\n"
}

pub fn all() -> Result<String> {
    fs::read_dir(DEVICES).context(DEVICES)?;
    let mut text = String::new();
    for device in entries(DEVICES) {
        let node = Path::new("/dev").join(file_name(&device));
        let model = fs::read_to_string(device.join("model")).unwrap_or_default();
        text += &format!("{} ({})\n", node.display(), model.trim());
        match Media::open(&node) {
            Ok(mut media) => {
                media.ask_nodes();
                text.extend(
                    media
                        .graph
                        .entities
                        .iter()
                        .map(|it| entity(&media.graph, it)),
                );
            }
            Err(error) => text += &format!("  (cannot be read: {error:#})\n"),
        }
    }
    Ok(text)
}
