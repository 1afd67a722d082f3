// SPDX-License-Identifier: GPL-2.0

//! Media graphs with the pads, links and routes that Linux 7.3's receivers make.

use std::path::Path;

use senctl::{
    target::pipeline::plan::{choose, Plan, Selector},
    v4l2::graph::{
        Entity, Graph, Link, Pad,
        Role::{self, Capture, Data, Subdev},
        Route,
    },
};

/// Whether a link is enabled, and whether it is immutable.
type Flags = (bool, bool);
pub const OFF: Flags = (false, false);
pub const ON: Flags = (true, false);
const FIXED: Flags = (true, true);

const FIRST_ROUTE: &[[u32; 4]] = &[[0, 0, 1, 0]];
const CAMERAS: [&str; 4] = ["A", "B", "C", "D"];

/// A graph in the making. A video node's path is its name.
#[derive(Clone)]
pub struct Board {
    graph: Graph,
    streams_api: bool,
    /// The entity and the pad that feed the receiver.
    output: (&'static str, u32),
}

impl Board {
    /// The lone camera A.
    pub fn sensor(streams_api: bool) -> Self {
        let board = Self {
            graph: Graph::default(),
            streams_api,
            output: ("A", 0),
        };
        board.subdev("A", 0, 1)
    }

    /// Cameras A to D behind the deserializer `deserializer`.
    pub fn gmsl(streams_api: bool) -> Self {
        let mut board = Self::sensor(streams_api).subdev("deserializer", 4, 1);
        for (pad, camera) in (0..).zip(CAMERAS) {
            if pad > 0 {
                board = board.subdev(camera, 0, 1);
            }
            board = board.link(camera, 0, "deserializer", pad, FIXED);
        }
        board.output = ("deserializer", 4);
        board.routes("deserializer", &[0, 1, 2, 3].map(|link| [link, 0, 4, link]))
    }

    fn id(&self, name: &str) -> u32 {
        let found = self.graph.entities.iter().find(|one| one.name == name);
        found.expect(name).id
    }

    fn name(&self, id: u32) -> &str {
        &self.graph.entity(id).unwrap().name
    }

    fn add(mut self, name: &str, role: Role, sinks: u32, sources: u32) -> Self {
        self.graph.entities.push(Entity {
            id: self.graph.entities.len() as u32,
            name: name.into(),
            role,
            node: Some(name.into()),
            sinks: (0..sinks).collect(),
            sources: (sinks..sinks + sources).collect(),
            routes: None,
        });
        self
    }

    pub fn subdev(self, name: &str, sinks: u32, sources: u32) -> Self {
        self.add(name, Subdev, sinks, sources)
    }

    /// Adds a video node with a link from pad `pad` of `from`.
    fn node(self, from: &str, pad: u32, name: &str, role: Role, flags: Flags) -> Self {
        self.add(name, role, 1, 0).link(from, pad, name, 0, flags)
    }

    pub fn link(mut self, from: &str, source: u32, to: &str, sink: u32, flags: Flags) -> Self {
        let [source, sink] = [(from, source), (to, sink)].map(|(name, index)| Pad {
            entity: self.id(name),
            index,
        });
        self.graph.links.push(Link {
            source,
            sink,
            enabled: flags.0,
            immutable: flags.1,
        });
        self
    }

    /// Links the cameras to a pad of `to`.
    pub fn fed(self, to: &str, sink: u32, flags: Flags) -> Self {
        let (from, source) = self.output;
        self.link(from, source, to, sink, flags)
    }

    pub fn enable(mut self, from: &str, index: u32, to: &str) -> Self {
        let (entity, to) = (self.id(from), self.id(to));
        let mut links = self.graph.links.iter_mut();
        let found =
            links.find(|link| link.source == Pad { entity, index } && link.sink.entity == to);
        found.unwrap().enabled = true;
        self
    }

    /// Each route is a sink's pad and stream, and a source's. They show only with the streams API.
    pub fn routes(mut self, name: &str, routes: &[[u32; 4]]) -> Self {
        let routes = routes.iter().map(|route| Route {
            sink: (route[0], route[1]),
            source: (route[2], route[3]),
            active: true,
        });
        let id = self.id(name) as usize;
        self.graph.entities[id].routes = self.streams_api.then(|| routes.collect());
        self
    }

    /// The simulated receiver, which has no subdevice.
    pub fn nodes(self, nodes: &[(&str, Role)]) -> Self {
        let (from, pad) = self.output;
        (nodes.iter()).fold(self, |board, &(name, role)| {
            board.node(from, pad, name, role, FIXED)
        })
    }

    pub fn unicam(self) -> Self {
        self.subdev("unicam", 1, 2)
            .routes("unicam", FIRST_ROUTE)
            .fed("unicam", 0, FIXED)
            .node("unicam", 1, "unicam-image", Capture, FIXED)
            .node("unicam", 2, "unicam-embedded", Data, FIXED)
    }

    pub fn rp1_cfe(self) -> Self {
        let mut board = (self.subdev("csi2", 1, 4).subdev("pisp-fe", 2, 3))
            .routes("csi2", FIRST_ROUTE)
            .fed("csi2", 0, FIXED);
        for (channel, role) in (0..).zip([Capture, Data, Capture, Capture]) {
            let name = format!("rp1-cfe-csi2-ch{channel}");
            board = board.node("csi2", channel + 1, &name, role, OFF);
            if role == Capture {
                board = board.link("csi2", channel + 1, "pisp-fe", 0, OFF);
            }
        }
        board
            .node("pisp-fe", 2, "rp1-cfe-fe-image0", Capture, OFF)
            .node("pisp-fe", 4, "rp1-cfe-fe-stats", Data, OFF)
            .add("rp1-cfe-fe-config", Data, 0, 1)
            .link("rp1-cfe-fe-config", 0, "pisp-fe", 1, OFF)
    }

    pub fn rkcif(self) -> Self {
        (self
            .subdev("rkcif-mipi2", 1, 1)
            .subdev("dw-mipi-csi2rx", 1, 1))
        .routes("rkcif-mipi2", FIRST_ROUTE)
        .routes("dw-mipi-csi2rx", FIRST_ROUTE)
        .fed("dw-mipi-csi2rx", 0, ON)
        .link("dw-mipi-csi2rx", 1, "rkcif-mipi2", 0, ON)
        .node("rkcif-mipi2", 1, "rkcif-mipi2-id0", Capture, ON)
        .node("rkcif-mipi2", 1, "rkcif-mipi2-id1", Capture, OFF)
    }

    /// `main` is for the link to the main path.
    pub fn rkisp1(self, main: Flags) -> Self {
        (self.subdev("isp", 2, 2).subdev("csi", 1, 1))
            .subdev("main resizer", 1, 1)
            .subdev("self resizer", 1, 1)
            .fed("csi", 0, ON)
            .link("csi", 1, "isp", 0, ON)
            .link("isp", 2, "main resizer", 0, main)
            .link("isp", 2, "self resizer", 0, ON)
            .node("main resizer", 1, "rkisp1_mainpath", Capture, FIXED)
            .node("self resizer", 1, "rkisp1_selfpath", Capture, FIXED)
            .node("isp", 3, "rkisp1_stats", Data, FIXED)
    }

    pub fn j721e(self) -> Self {
        (self.subdev("ticsi2rx", 1, 2).subdev("cdns_csi2rx", 1, 4))
            .routes("ticsi2rx", FIRST_ROUTE)
            .routes("cdns_csi2rx", FIRST_ROUTE)
            .fed("cdns_csi2rx", 0, FIXED)
            .link("cdns_csi2rx", 1, "ticsi2rx", 0, FIXED)
            .node("ticsi2rx", 1, "context 0", Capture, FIXED)
            .node("ticsi2rx", 2, "context 1", Capture, FIXED)
    }

    /// Gen3: each channel of either receiver can be linked to each node.
    pub fn r_car(self) -> Self {
        let mut board = self.subdev("csi20", 1, 4).subdev("csi40", 1, 4);
        for vin in (0..8).map(|number| format!("VIN{number} output")) {
            board = board.add(&vin, Capture, 1, 0);
            for pad in 1..=4 {
                board = board.link("csi20", pad, &vin, 0, OFF);
                board = board.link("csi40", pad, &vin, 0, OFF);
            }
        }
        board.fed("csi40", 0, FIXED)
    }

    /// V4H, where a channel selector sorts the virtual channels.
    pub fn r_car_isp(self) -> Self {
        let board = (self.subdev("csi40", 1, 1).subdev("isp", 1, 8))
            .fed("csi40", 0, FIXED)
            .link("csi40", 1, "isp", 0, FIXED);
        (0..8).fold(board, |board, vin| {
            board.node("isp", vin + 1, &format!("VIN{vin} output"), Capture, FIXED)
        })
    }

    /// The cameras are on input `input` of the crossbar, whose third is for memory.
    pub fn i_mx(self, input: u32) -> Self {
        let board = (self.subdev("crossbar", 3, 2).subdev("csis", 1, 1))
            .routes("crossbar", &[[0, 0, 3, 0], [1, 0, 4, 0]])
            .fed("csis", 0, ON)
            .link("csis", 1, "crossbar", input, FIXED);
        (0..2).fold(board, |board, index| {
            let pipe = format!("pipe {index}");
            (board.subdev(&pipe, 1, 1))
                .link("crossbar", 3 + index, &pipe, 0, FIXED)
                .node(&pipe, 1, &format!("capture {index}"), Capture, FIXED)
        })
    }

    pub fn camss(self) -> Self {
        let mut board = self.subdev("csiphy0", 1, 1).subdev("csiphy1", 1, 1);
        for csid in ["csid0", "csid1"] {
            board = (board.subdev(csid, 1, 2))
                .link("csiphy0", 1, csid, 0, OFF)
                .link("csiphy1", 1, csid, 0, OFF);
        }
        for (vfe, line) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let rdi = format!("vfe{vfe}_rdi{line}");
            board = (board.subdev(&rdi, 1, 1))
                .link("csid0", 1 + line, &rdi, 0, OFF)
                .link("csid1", 1 + line, &rdi, 0, OFF)
                .node(&rdi, 1, &format!("vfe{vfe}_video{line}"), Capture, FIXED);
        }
        board.fed("csiphy0", 0, FIXED)
    }

    fn plan(&self, camera: &str, video: Option<&str>) -> Option<Plan> {
        let deserializer = self
            .graph
            .entities
            .iter()
            .find(|one| one.name == "deserializer");
        let deserializer = deserializer.map(|deserializer| {
            let link = CAMERAS.iter().position(|&one| one == camera).unwrap() as u32;
            let route = deserializer
                .active_routes()
                .find(|route| route.sink.0 == link);
            Selector {
                entity: deserializer.id,
                now: (route.map(|route| route.source)).or((!self.streams_api).then_some((4, link))),
                output: 4,
            }
        });
        choose(
            &self.graph,
            self.id(camera),
            deserializer,
            video.map(Path::new),
        )
    }

    /// Puts a plan into words: its node, and then what it changes.
    fn tell(&self, plan: Option<Plan>) -> String {
        let Some(plan) = plan else {
            return "none".into();
        };
        let mut parts = vec![self.name(plan.hops.last().unwrap().link.sink.entity).into()];
        parts.extend(plan.to_stream_0.then(|| "to stream 0".to_string()));
        for (id, routes) in &plan.routes {
            let route = |Route { sink, source, .. }: &Route| {
                format!("{}/{}>{}/{}", sink.0, sink.1, source.0, source.1)
            };
            let routes = Vec::from_iter(routes.iter().map(route));
            parts.push(format!("{} routes {}", self.name(*id), routes.join(" ")));
        }
        let cut = |Link { source, sink, .. }: &Link| {
            let [from, to] = [source, sink].map(|pad| self.name(pad.entity));
            format!("{from}:{}>{to}", source.index)
        };
        let cuts = Vec::from_iter(plan.rivals.iter().map(cut));
        parts.extend((!cuts.is_empty()).then(|| format!("cut {}", cuts.join(" "))));
        assert_eq!(plan.displaces(), parts.len() > 1);
        parts.join("; ")
    }

    pub fn way(&self, camera: &str) -> String {
        self.tell(self.plan(camera, None))
    }

    pub fn way_to(&self, camera: &str, video: &str) -> String {
        self.tell(self.plan(camera, Some(video)))
    }

    /// Lists the other streams whose formats are set, by their source pads.
    pub fn companions(&self, camera: &str) -> String {
        let plan = self.plan(camera, None).unwrap();
        let others = (plan.hops.iter()).flat_map(|hop| plan.companions(&self.graph, hop));
        let words = others.map(|other| {
            let Pad { entity, index } = other.link.source;
            format!("{}:{index}/{}", self.name(entity), other.stream)
        });
        Vec::from_iter(words).join(" ")
    }
}
