//! What a picture needs of a network. A recording holds this, so that it replays without the map's file.

use bevy::math::DVec3;
use serde::{Deserialize, Serialize};

use super::graph::{NetworkLane, RoadNetwork};
use super::permissions::Permissions;
use super::plan::{DrivingSide, Priority};
use super::signals::{Light, SignalLink};
use super::turning::Turning;
use crate::road::landscape::Landscape;
use crate::road::polyline;

/// A wider junction without an outline is paved only along its connectors.
const MAX_FLOOR_M: f64 = 70.0;

/// Points are x, y and z in the world, in metres.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StreetMap {
    pub side: DrivingSide,
    /// The lanes of each edge, from the outer one inward.
    pub edges: Vec<Vec<DrawnLane>>,
    pub connectors: Vec<DrawnConnector>,
    pub junction_outlines: Vec<Vec<[f64; 3]>>,
    /// By signal and phase: what its lights show.
    pub programmes: Vec<Vec<Vec<Light>>>,
    pub landscape: Landscape,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DrawnLane {
    pub points: Vec<[f64; 3]>,
    pub width_m: f64,
    pub limit_mps: f64,
    /// False for a sidewalk, a cycle lane or a railway.
    pub is_for_motors: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DrawnConnector {
    pub lane: DrawnLane,
    /// The index of the edge that it leaves, and of the lane within that.
    pub from: [usize; 2],
    pub turning: Turning,
    pub priority: Priority,
    pub signal: Option<SignalLink>,
}

impl DrawnConnector {
    /// The lane that it leaves, unless a recording is damaged.
    pub fn source<'a>(&self, map: &'a StreetMap) -> Option<&'a DrawnLane> {
        map.edges.get(self.from[0])?.get(self.from[1])
    }
}

impl StreetMap {
    /// Those of the edges, and then those across the junctions.
    pub fn motor_lanes(&self) -> impl Iterator<Item = &DrawnLane> {
        let across = self.connectors.iter().map(|connector| &connector.lane);
        self.edges.iter().flatten().chain(across).filter(|lane| lane.is_for_motors)
    }

    /// The connectors of each lane that has any.
    pub fn exits(&self) -> Vec<(&DrawnLane, Vec<&DrawnConnector>)> {
        let mut all: Vec<_> = self.connectors.iter().collect();
        all.sort_by_key(|connector| connector.from);
        all.chunk_by(|a, b| a.from == b.from)
            .filter_map(|own| Some((own[0].source(self)?, own.to_vec())))
            .collect()
    }

    pub fn of(network: &RoadNetwork) -> Self {
        let to_mm = |point: DVec3| ((point * 1e3).round() / 1e3).to_array();
        let drawn = |lane: &NetworkLane| DrawnLane {
            points: lane.shape.vertices().iter().map(|vertex| to_mm(vertex.point)).collect(),
            width_m: lane.width_m,
            limit_mps: lane.limit_mps,
            is_for_motors: lane.permissions != Permissions::NONE,
        };
        let connectors = network.lanes.iter().filter_map(|lane| {
            let (connector, from) = (lane.connector.as_ref()?, [lane.edge.index(), lane.index as usize]);
            Some(DrawnConnector {
                lane: drawn(lane),
                from,
                turning: Turning::of(connector, network),
                priority: connector.priority,
                signal: connector.signal,
            })
        });
        let outlines = outlines(network).into_iter().filter(|outline| outline.len() > 2);
        Self {
            side: network.side,
            landscape: network.landscape.clone(),
            edges: network
                .edges
                .iter()
                .map(|edge| edge.lanes().map(|lane| drawn(&network[lane])).collect())
                .collect(),
            connectors: connectors.collect(),
            junction_outlines: outlines.map(|outline| outline.into_iter().map(to_mm).collect()).collect(),
            programmes: (network.signals.iter())
                .map(|signal| signal.phases.iter().map(|phase| phase.lights.clone()).collect())
                .collect(),
        }
    }
}

/// By junction: the outline that its file gives, or else the one around the ends of its lanes.
fn outlines(network: &RoadNetwork) -> Vec<Vec<DVec3>> {
    let mut corners = vec![Vec::new(); network.junctions.len()];
    for connector in network.lanes.iter().filter_map(|lane| lane.connector.as_deref()) {
        for (lane, along_m) in
            [(&network[connector.from], network[connector.from].length_m), (&network[connector.to], 0.0)]
        {
            let half = lane.shape.heading(along_m).perp().extend(0.0) * lane.width_m / 2.0;
            corners[connector.junction]
                .extend([lane.shape.at(along_m) - half, lane.shape.at(along_m) + half]);
        }
    }
    let each =
        network.junctions.iter().zip(corners).map(|(junction, corners)| match junction.outline.len() {
            3.. => junction.outline.clone(),
            _ if corners.iter().any(|corner| corner.distance(corners[0]) > MAX_FLOOR_M) => Vec::new(),
            _ => polyline::convex_hull(corners),
        });
    each.collect()
}
