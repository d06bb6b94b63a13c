//! A road network: one-way edges with lanes, and the connectors that join those lanes through junctions.
//!
//! Every reader fills a [`NetworkPlan`]. Building it adds what the format lacks: the shapes of connectors, their
//! conflicts, the right of way and signal programmes.

mod build;
mod conflicts;
mod graph;
mod itinerary;
mod permissions;
mod plan;
mod right_of_way;
mod route_line;
mod routing;
mod shape;
mod signal_plans;
mod signals;
mod street_map;
mod turning;

pub use graph::{Conflict, ConflictKind, Connector, EdgeId, Gate, LaneId, NetworkLane, RoadNetwork, Zone};
pub use itinerary::{Itinerary, Stop};
pub use permissions::{ClassLimits, Permissions, VehicleClass};
pub use plan::{
    ConnectionPlan, Control, DrivingSide, EdgePlan, JunctionPlan, LanePlan, LaneRef, NetworkPlan, Priority,
};
pub use route_line::RouteLine;
pub use routing::Router;
pub use signals::{Light, Lights, Signal, SignalLink, SignalPhase, Spell};
pub use street_map::{DrawnConnector, DrawnLane, StreetMap};
pub use turning::Turning;
