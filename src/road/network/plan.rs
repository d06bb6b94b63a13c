//! The plain description of a network, which every reader fills. Lengths are in metres, in the file's own frame.

use bevy::math::DVec3;
use serde::{Deserialize, Serialize};

use super::permissions::{ClassLimits, Permissions};
use super::signals::{Signal, SignalLink};
use crate::road::earth::Earth;
use crate::road::landscape::Landscape;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum DrivingSide {
    #[default]
    Right,
    Left,
}

impl DrivingSide {
    /// 1 if the middle of the road lies to a driver's left, and otherwise -1.
    pub fn inward_sign(self) -> f64 {
        if self == Self::Right { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct NetworkPlan {
    pub side: DrivingSide,
    pub earth: Option<Earth>,
    pub junctions: Vec<JunctionPlan>,
    pub edges: Vec<EdgePlan>,
    pub connections: Vec<ConnectionPlan>,
    pub signals: Vec<Signal>,
    pub landscape: Landscape,
}

/// Connections conflict only with those of the same junction.
#[derive(Clone, Debug, Default)]
pub struct JunctionPlan {
    pub name: String,
    pub control: Control,
    /// Of its paved area, for pictures. It may be empty.
    pub outline: Vec<DVec3>,
}

/// Where a junction's right of way comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Control {
    /// From its connections' `priority`, `yields_to` and `signal` alone.
    AsGiven,
    /// From the signs in its connections' `priority`, the ranks of the edges, and the side that each comes from.
    #[default]
    Derived,
    /// The same, under lights with a programme that is made up.
    Lights,
}

/// One direction of a road between two junctions.
#[derive(Clone, Debug, Default)]
pub struct EdgePlan {
    pub name: String,
    /// The higher class of road goes first.
    pub rank: i32,
    pub is_roundabout: bool,
    pub class_limits: ClassLimits,
    /// Side by side, from the outer edge of the road inward.
    pub lanes: Vec<LanePlan>,
}

#[derive(Clone, Debug)]
pub struct LanePlan {
    pub name: String,
    /// The centre line in the direction of travel, from the border of one junction to that of the next.
    pub points: Vec<DVec3>,
    /// What is driven, if that is not the length of the line.
    pub length_m: Option<f64>,
    pub width_m: f64,
    pub limit_mps: f64,
    pub permissions: Permissions,
}

/// By the indices of the plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LaneRef {
    pub edge: usize,
    pub lane: usize,
}

/// What a driver must do before entering a connector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Priority {
    /// Nothing. Two such drivers go in the order in which they come, which also makes a zipper.
    #[default]
    Major,
    /// Give way.
    Minor,
    /// Stop, and then give way.
    Stop,
    /// Stop, and then go in turn.
    AllWayStop,
}

/// A way from the end of one lane to the start of another.
#[derive(Clone, Debug, Default)]
pub struct ConnectionPlan {
    pub from: LaneRef,
    pub to: LaneRef,
    pub junction: usize,
    /// Without any, a smooth curve joins the lanes.
    pub points: Vec<DVec3>,
    /// The file's names for its stretches, each with its driven length.
    pub parts: Vec<(String, f64)>,
    /// By default, what its bend and its two lanes allow.
    pub limit_mps: Option<f64>,
    /// A limit that takes the place of its two lanes', and leaves the bend to the driver.
    pub posted_mps: Option<f64>,
    /// Beyond those of its two lanes.
    pub permissions: Option<Permissions>,
    pub priority: Option<Priority>,
    /// The indices of the connections that it gives way to.
    pub yields_to: Vec<usize>,
    pub signal: Option<SignalLink>,
    /// How far into the junction a turning car may pull before it gives way.
    pub wait_m: Option<f64>,
}
