// SPDX-License-Identifier: GPL-2.0

//! Choosing the way from a camera to a capture node. Nothing here touches a device.
//!
//! A stream other than 0 is followed only as far as routes are seen to carry it. Otherwise
//! the camera is moved to stream 0, which is also virtual channel 0: every receiver takes that.

use std::path::Path;

use super::quirks;
use crate::v4l2::graph::{Entity, Graph, Link, Role, Route, StreamId};

/// The deserializer that a camera is behind.
#[derive(Clone, Copy)]
pub struct Selector {
    pub entity: u32,
    /// Where the camera leaves it now, if it is known to.
    pub now: Option<StreamId>,
    /// The pad by which it would leave as stream 0.
    pub output: u32,
}

/// A link of the way, and the stream that the camera is on it.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub link: Link,
    pub stream: u32,
}

/// A way, and what has to change for it besides its own links and formats.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Never empty.
    pub hops: Vec<Hop>,
    /// The deserializer has to put the camera on stream 0.
    pub to_stream_0: bool,
    /// The entities that need other routes, each with its new table.
    pub routes: Vec<(u32, Vec<Route>)>,
    /// The links to disable.
    pub rivals: Vec<Link>,
    /// It has a step that nothing speaks for, and is good only for a node that the user names.
    is_guess: bool,
}

impl Plan {
    /// Tells whether it takes anything away from the present set-up.
    pub fn displaces(&self) -> bool {
        self.to_stream_0 || !self.routes.is_empty() || !self.rivals.is_empty()
    }

    /// Returns the other streams that enter the entity at the end of `hop`.
    ///
    /// The kernel checks their formats too when the camera starts.
    pub fn companions(&self, graph: &Graph, hop: &Hop) -> Vec<Hop> {
        let Ok(entity) = graph.entity(hop.link.sink.entity) else {
            return Vec::new();
        };
        let planned = self.routes.iter().find(|(id, _)| *id == entity.id);
        let routes = planned.map(|(_, routes)| routes).or(entity.routes.as_ref());
        let enters = |link: &&Link| {
            link.sink.entity == entity.id
                && (**link == hop.link || link.enabled && !self.rivals.contains(link))
        };
        let mut found = Vec::new();
        for &link in graph.links.iter().filter(enters) {
            let streams = routes.map_or(vec![0], |routes| {
                let own = |route: &&Route| route.active && route.sink.0 == link.sink.index;
                routes.iter().filter(own).map(|own| own.sink.1).collect()
            });
            found.extend(streams.into_iter().map(|stream| Hop { link, stream }));
        }
        found.retain(|other| (other.link, other.stream) != (hop.link, hop.stream));
        found
    }

    fn cost(&self) -> impl Ord {
        (
            self.is_guess,
            usize::from(self.to_stream_0) + self.routes.len(),
            self.hops.len(),
            self.rivals.len(),
            self.hops.iter().filter(|hop| !hop.link.enabled).count(),
        )
    }

    fn then(&self, link: &Link, stream: u32) -> Self {
        let mut longer = self.clone();
        longer.hops.push(Hop {
            link: *link,
            stream,
        });
        longer
    }

    fn guessing(mut self, unsure: bool) -> Self {
        self.is_guess |= unsure;
        self
    }
}

/// Returns the source pad that an entity without visible routes connects to `sink`.
///
/// Receivers send stream 0 to their first source pad, and a crossbar starts out straight.
fn usual_exit(entity: &Entity, sink: u32) -> Option<u32> {
    let place = entity.sinks.iter().position(|&pad| pad == sink)?;
    entity.sources.get(place).or(entity.sources.last()).copied()
}

struct Search<'a> {
    graph: &'a Graph,
    deserializer: Option<Selector>,
    video: Option<&'a Path>,
    found: Vec<Plan>,
}

impl Search<'_> {
    /// Tells whether `entity` has a route that Unicam would wait for: one to a node that
    /// captures no video, by a link that cannot be disabled.
    fn feeds_data_node(&self, entity: &Entity) -> bool {
        self.graph.links_from(entity.id).any(|link| {
            let mut routes = entity.active_routes();
            link.immutable
                && self.graph.target(link) == Some(Role::Data)
                && routes.any(|route| route.source.0 == link.source.index)
        })
    }

    /// Returns the ways in which `plan`, having reached `entity` at `from`, can leave by `link`.
    fn through(&self, plan: &Plan, entity: &Entity, from: StreamId, link: &Link) -> Vec<Plan> {
        let exit = link.source.index;
        if let Some(deserializer) = self
            .deserializer
            .filter(|deserializer| deserializer.entity == entity.id)
        {
            let stay = deserializer.now.filter(|now| now.0 == exit);
            let moved = (deserializer.output == exit).then(|| Plan {
                to_stream_0: true,
                ..plan.then(link, 0)
            });
            let stay = stay.map(|now| plan.then(link, now.1));
            return stay.into_iter().chain(moved).collect();
        }
        if entity.routes.is_none() {
            let sure = from.1 == 0 && usual_exit(entity, from.0) == Some(exit);
            return vec![plan.then(link, 0).guessing(!sure)];
        }

        let mut routes = entity.active_routes();
        let present = routes.find(|route| route.sink == from && route.source.0 == exit);
        if let Some(route) = present.filter(|_| !self.feeds_data_node(entity)) {
            let unsure = from.1 != 0 && quirks::ignores_channels(entity);
            return vec![plan.then(link, route.source.1).guessing(unsure)];
        }
        if from.1 != 0 {
            return Vec::new();
        }
        let apart = |route: &&Route| route.sink.0 != from.0 && route.source.0 != exit;
        let mut table: Vec<_> = entity.active_routes().filter(apart).copied().collect();
        table.push(Route {
            sink: from,
            source: (exit, 0),
            active: true,
        });
        let mut rerouted = plan.then(link, 0);
        rerouted.routes.push((entity.id, table));
        vec![rerouted]
    }

    /// Tells whether `node` gets the stream of `hop`. Of several on one pad, the Nth gets stream N.
    fn receives(&self, node: &Entity, hop: &Hop) -> bool {
        let siblings = self.graph.links.iter().filter(|link| {
            link.source == hop.link.source && self.graph.target(link) != Some(Role::Subdev)
        });
        let place = siblings.filter(|link| link.sink.entity < node.id).count();
        quirks::vin_group(node).is_some() || place == hop.stream as usize
    }

    /// Returns the links that have to be disabled for `hops`, which end at `node`.
    fn rivals(&self, hops: &[Hop], node: &Entity, last: &Link) -> Vec<Link> {
        let shares_pad = |link: &Link| {
            let mut own = hops.iter().map(|hop| hop.link);
            own.any(|own| own.source == link.source || own.sink == link.sink)
        };
        let splits_group = |link: &Link| {
            let group = self.graph.entity(link.sink.entity).ok();
            let group = group.and_then(quirks::vin_group);
            group.is_some()
                && group == quirks::vin_group(node)
                && link.source.entity != last.source.entity
        };
        // The other cameras of a deserializer are in nobody's way.
        let is_camera = |link: &Link| {
            self.deserializer
                .is_some_and(|it| it.entity == link.sink.entity)
        };
        let others = self.graph.links.iter().filter(|link| {
            !is_camera(link)
                && link.enabled
                && !link.immutable
                && hops.iter().all(|hop| hop.link != **link)
        });
        let all = quirks::waits_for_other_nodes(node);
        let rivals = others.filter(|link| all || shares_pad(link) || splits_group(link));
        rivals.copied().collect()
    }

    fn extend(&mut self, plan: Plan) {
        let graph = self.graph;
        let Some(&hop) = plan.hops.last() else { return };
        let Ok(entity) = graph.entity(hop.link.sink.entity) else {
            return;
        };
        let looped = (plan.hops.iter()).any(|hop| hop.link.source.entity == entity.id);
        let named = |video| entity.node.as_deref() == Some(video);
        match entity.role {
            Role::Subdev if !looped => {
                let from = (hop.link.sink.index, hop.stream);
                for link in graph.links_from(entity.id) {
                    for longer in self.through(&plan, entity, from, link) {
                        self.extend(longer);
                    }
                }
            }
            Role::Capture if entity.node.is_some() && self.video.is_none_or(named) => {
                let unsure = !self.receives(entity, &hop) || quirks::is_for_previews(entity);
                let rivals = self.rivals(&plan.hops, entity, &hop.link);
                self.found.push(Plan { rivals, ..plan }.guessing(unsure));
            }
            _ => (),
        }
    }
}

/// Returns the way from the entity `camera` that changes least, to `video` or to any node.
pub fn choose(
    graph: &Graph,
    camera: u32,
    deserializer: Option<Selector>,
    video: Option<&Path>,
) -> Option<Plan> {
    let mut search = Search {
        graph,
        deserializer,
        video,
        found: Vec::new(),
    };
    for link in graph.links_from(camera) {
        search.extend(Plan::default().then(link, 0));
    }
    let usable = |plan: &Plan| !plan.is_guess || video.is_some();
    let found = search.found.into_iter().filter(usable);
    found.min_by_key(Plan::cost)
}
