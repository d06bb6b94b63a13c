//! A network that is ready for driving.

use std::collections::HashMap;
use std::ops::{Index, Range};
use std::sync::Arc;

use bevy::math::DVec2;

use super::permissions::{ClassLimits, Permissions, VehicleClass};
use super::plan::{DrivingSide, JunctionPlan, Priority};
use super::shape::Shape;
use super::signals::{Signal, SignalLink};
use crate::road::buildings::Buildings;
use crate::road::earth::Earth;
use crate::road::landscape::Landscape;
use crate::road::polyline;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u32);

/// A lane of an edge, or a connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LaneId(pub u32);

impl EdgeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl LaneId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub name: String,
    pub(super) lanes: Range<u32>,
    pub length_m: f64,
    /// Of its fastest lane.
    pub limit_mps: f64,
    pub permissions: Permissions,
    pub turns: Vec<Turn>,
}

impl Edge {
    /// From the outer edge of the road inward.
    pub fn lanes(&self) -> impl DoubleEndedIterator<Item = LaneId> + ExactSizeIterator + Clone + use<> {
        self.lanes.clone().map(LaneId)
    }
}

/// The way from one edge to another, over any of their lanes.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub to: EdgeId,
    pub permissions: Permissions,
    pub cost_s: f64,
}

#[derive(Clone, Debug)]
pub struct NetworkLane {
    pub length_m: f64,
    pub limit_mps: f64,
    pub class_limits: ClassLimits,
    pub shape: Shape,
    pub connector: Option<Box<Connector>>,
    /// A connector has the edge and the index of the lane that it leaves.
    pub edge: EdgeId,
    pub index: u32,
    pub width_m: f64,
    pub permissions: Permissions,
    /// The connectors that leave it.
    pub exits: Vec<LaneId>,
    pub name: String,
}

impl NetworkLane {
    #[inline]
    pub fn limit_for_mps(&self, class: VehicleClass) -> f64 {
        match self.class_limits.limit_mps(class) {
            Some(limit_mps) if self.connector.is_some() => limit_mps.min(self.limit_mps),
            limit_mps => limit_mps.unwrap_or(self.limit_mps),
        }
    }
}

/// A place on a connector that a driver passes only with the right of way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    StopLine,
    /// Inside the junction, where a turning car waits for a gap in the oncoming traffic.
    WaitingPoint,
}

#[derive(Clone, Debug)]
pub struct Connector {
    pub from: LaneId,
    pub to: LaneId,
    pub junction: usize,
    pub priority: Priority,
    pub signal: Option<SignalLink>,
    pub wait_m: Option<f64>,
    /// Crossings and merges.
    pub conflicts: Vec<Conflict>,
    /// The connectors from the same lane, each with the length over which it stays in this one's way.
    pub splits: Vec<(LaneId, f64)>,
    /// The file's names for its stretches, each with its length.
    pub parts: Vec<(String, f64)>,
}

impl Connector {
    /// Whether a driver may ever have to wait before it.
    #[inline]
    pub fn is_controlled(&self) -> bool {
        self.signal.is_some() || self.priority != Priority::Major || !self.conflicts.is_empty()
    }

    pub fn has_crossing(&self) -> bool {
        self.conflicts.iter().any(|conflict| conflict.kind == ConflictKind::Crossing)
    }

    /// Each with its distance from the start.
    #[inline]
    pub fn gates(&self) -> impl Iterator<Item = (Gate, f64)> + use<> {
        [(Gate::StopLine, 0.0)].into_iter().chain(self.wait_m.map(|wait_m| (Gate::WaitingPoint, wait_m)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    Crossing,
    Merge,
}

/// The stretch of a connector on which a vehicle is in the way of those on another.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    pub from_m: f64,
    pub to_m: f64,
    /// The last gate before it.
    pub gate: Gate,
}

#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub other: LaneId,
    pub kind: ConflictKind,
    pub own: Zone,
    pub theirs: Zone,
    pub yields: bool,
}

#[derive(Clone, Debug)]
pub struct RoadNetwork {
    pub side: DrivingSide,
    pub earth: Option<Earth>,
    /// A point of the file is this much more than the same point of the world.
    pub file_offset: DVec2,
    pub edges: Vec<Edge>,
    /// The edges' lanes, and then the connectors.
    pub lanes: Vec<NetworkLane>,
    pub junctions: Vec<JunctionPlan>,
    pub signals: Vec<Signal>,
    /// By signal: the connectors that it controls.
    pub signalled: Vec<Vec<LaneId>>,
    pub landscape: Landscape,
    /// The index of the landscape's buildings.
    pub buildings: Arc<Buildings>,
    pub(super) edge_of_name: HashMap<String, EdgeId>,
}

impl RoadNetwork {
    pub fn edge_named(&self, name: &str) -> Option<EdgeId> {
        self.edge_of_name.get(name).copied()
    }

    /// The file's name for the lane under a place, and how far along that lane the place is. A connector that the file
    /// does not name gets a name with a colon, as SUMO's have.
    pub fn name_at(&self, id: LaneId, mut along_m: f64) -> (String, f64) {
        let Some(connector) = &self[id].connector else { return (self[id].name.clone(), along_m) };
        let Some((last, earlier)) = connector.parts.split_last() else {
            return (format!(":{}_0", id.0), along_m);
        };
        for (name, length_m) in earlier {
            if along_m <= *length_m {
                return (name.clone(), along_m);
            }
            along_m -= length_m;
        }
        (last.0.clone(), along_m)
    }

    /// The lowest and the highest coordinates of its lanes.
    pub fn bounds(&self) -> [DVec2; 2] {
        let points =
            self.lanes.iter().flat_map(|lane| lane.shape.vertices()).map(|vertex| vertex.point.truncate());
        polyline::bounds(points)
    }

    /// Where a signal's controller stands: on the one of its connectors that is nearest to the middle of them all.
    pub fn site_of(&self, signal: usize) -> Option<DVec2> {
        let middles =
            self.signalled[signal].iter().map(|&id| self[id].shape.at(self[id].length_m / 2.0).truncate());
        let centre = middles.clone().sum::<DVec2>() / middles.len() as f64;
        middles.min_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre)))
    }

    pub fn edge_ids(&self) -> impl Iterator<Item = EdgeId> + use<> {
        (0..self.edges.len() as u32).map(EdgeId)
    }

    /// The connectors that leave a lane, each with its own lane's data.
    pub fn exits(&self, lane: LaneId) -> impl Iterator<Item = (LaneId, &NetworkLane, &Connector)> {
        self[lane]
            .exits
            .iter()
            .filter_map(|&exit| Some((exit, &self[exit], self[exit].connector.as_deref()?)))
    }
}

impl Index<LaneId> for RoadNetwork {
    type Output = NetworkLane;

    #[inline]
    fn index(&self, lane: LaneId) -> &NetworkLane {
        &self.lanes[lane.index()]
    }
}

impl Index<EdgeId> for RoadNetwork {
    type Output = Edge;

    #[inline]
    fn index(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.index()]
    }
}
