//! What a picture needs of a network. A recording holds this, so that it replays without the map's file.

use serde::{Deserialize, Serialize};

use super::graph::{NetworkLane, RoadNetwork};
use super::permissions::Permissions;
use super::plan::{DrivingSide, Priority};
use super::signals::{Light, SignalLink};
use crate::road::landscape::Landscape;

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
    /// False for a sidewalk, a cycle lane or a railway.
    pub is_for_motors: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DrawnConnector {
    pub lane: DrawnLane,
    /// The index of the edge that it leaves, and of the lane within that.
    pub from: [usize; 2],
    pub priority: Priority,
    pub signal: Option<SignalLink>,
}

impl StreetMap {
    pub fn of(network: &RoadNetwork) -> Self {
        let to_mm = |point: bevy::math::DVec3| ((point * 1e3).round() / 1e3).to_array();
        let drawn = |lane: &NetworkLane| DrawnLane {
            points: lane.shape.vertices().iter().map(|vertex| to_mm(vertex.point)).collect(),
            width_m: lane.width_m,
            is_for_motors: lane.permissions != Permissions::NONE,
        };
        let connectors = network.lanes.iter().filter_map(|lane| {
            let (connector, from) = (lane.connector.as_ref()?, [lane.edge.index(), lane.index as usize]);
            Some(DrawnConnector {
                lane: drawn(lane),
                from,
                priority: connector.priority,
                signal: connector.signal,
            })
        });
        let outlines =
            network.junctions.iter().map(|junction| &junction.outline).filter(|outline| outline.len() > 2);
        Self {
            side: network.side,
            landscape: network.landscape.clone(),
            edges: network
                .edges
                .iter()
                .map(|edge| edge.lanes().map(|lane| drawn(&network[lane])).collect())
                .collect(),
            connectors: connectors.collect(),
            junction_outlines: outlines.map(|outline| outline.iter().copied().map(to_mm).collect()).collect(),
            programmes: (network.signals.iter())
                .map(|signal| signal.phases.iter().map(|phase| phase.lights.clone()).collect())
                .collect(),
        }
    }
}
