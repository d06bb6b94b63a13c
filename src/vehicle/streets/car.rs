//! One vehicle on a network. Its odometer runs on from lane to lane, and every place on its way is a reading of it.

use std::sync::Arc;

use bevy::math::DVec3;

use crate::road::network::{Itinerary, LaneId, NetworkLane, RoadNetwork, RouteLine};
use crate::sim::CarId;

/// A slower vehicle stands.
const STANDING_MPS: f64 = 0.1;
/// A vehicle that has waited this long for something that stands too is not about to move.
const STALLED_S: f64 = 1.0;

/// A lane or a connector on a vehicle's way, with the readings at which its front bumper enters and leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub lane: LaneId,
    pub leg: usize,
    pub start_m: f64,
    pub end_m: f64,
}

/// Why a vehicle's way goes no farther.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathEnd {
    Destination,
    /// The lane does not lead to the next edge of the route.
    DeadEnd,
}

/// How a vehicle is driven, in the terms of the intelligent driver model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    pub accel_mps2: f64,
    pub decel_mps2: f64,
    pub max_decel_mps2: f64,
    pub jam_gap_m: f64,
    pub headway_s: f64,
    pub top_speed_mps: f64,
    /// The desired speed over the limit.
    pub speed_factor: f64,
    pub lag_s: f64,
    /// Whether the driver overlooks give-way and stop signs.
    pub is_careless: bool,
}

/// Why a driver does not have the right of way at the next gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    Light,
    /// The vehicle ahead does not have it yet.
    Queue,
    /// The driver cannot see the major road yet, or has not stopped yet.
    Approaching,
    Yielding,
    /// It could not get through, and would block the junction.
    NoRoom,
}

/// Of two vehicles that have the right of way over one place, the one with the lower ticket goes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(pub(super) u64);

#[derive(Clone, Copy, Debug)]
pub struct Ahead {
    pub car: CarId,
    pub gap_m: f64,
}

/// A change of lane that is under way. The vehicle is on its new lane from the start, and slides over.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    /// The lane that it still blocks.
    pub leaves: Option<Step>,
    /// To the left of the new lane, at the start.
    pub offset_m: f64,
    /// The reading at the start of the new lane.
    pub from_m: f64,
    pub progress: f64,
}

#[derive(Clone, Debug, Default)]
pub struct StreetCar {
    /// Of the front bumper.
    pub odometer_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub length_m: f64,
    pub leader: Option<Ahead>,
    /// It has the right of way at the gates before this reading.
    pub cleared_m: f64,
    pub hold: Option<Hold>,
    pub stood_s: f64,
    /// How often it has come to a stand.
    pub stops: u32,
    /// The part of that time in which it has waited for nobody who moves.
    pub stalled_s: f64,
    /// None of its tickets counts as older than this.
    pub renewed: Ticket,
    /// From the lane under its rear bumper to as far as it looks ahead. It is empty off the network.
    pub path: Vec<Step>,
    /// The step of its front bumper.
    pub front: usize,
    pub path_end: Option<PathEnd>,
    pub crashed: bool,
    /// At a stop beside the road, where it is in nobody's way.
    pub is_parked: bool,
    pub style: Style,
    pub shift: Option<Shift>,
    pub itinerary: Itinerary,
    /// A platoon's cars share their stations.
    pub line: Option<Arc<RouteLine>>,
}

impl StreetCar {
    #[inline]
    pub fn step(&self) -> &Step {
        &self.path[self.front]
    }

    /// Of its front bumper on its lane.
    #[inline]
    pub fn along_m(&self) -> f64 {
        self.odometer_m - self.step().start_m
    }

    #[inline]
    pub fn desired_mps(&self, lane: &NetworkLane) -> f64 {
        (lane.limit_for_mps(self.itinerary.class) * self.style.speed_factor).min(self.style.top_speed_mps)
    }

    #[inline]
    pub fn stands(&self) -> bool {
        self.speed_mps < STANDING_MPS
    }

    #[inline]
    pub fn is_stalled(&self) -> bool {
        self.stalled_s >= STALLED_S
    }

    pub fn is_shifting(&self) -> bool {
        self.shift.is_some()
    }

    /// The reading at which its trip ends, once its path gets there.
    #[inline]
    pub fn arrival_m(&self) -> Option<f64> {
        let last = self.path.last().filter(|_| self.path_end == Some(PathEnd::Destination))?;
        Some(self.itinerary.end_m.map_or(last.end_m, |end_m| (last.start_m + end_m).min(last.end_m)))
    }

    /// The point of its lanes' centre line at a reading that is not ahead of its front bumper.
    #[inline]
    pub fn point_at(&self, network: &RoadNetwork, reading_m: f64) -> DVec3 {
        let step =
            self.path[..=self.front].iter().rfind(|step| step.start_m <= reading_m).unwrap_or(&self.path[0]);
        network[step.lane].shape.at(reading_m - step.start_m)
    }

    /// Of its centre: along its platoon's route, or else from where its trip began.
    #[inline]
    pub fn station_m(&self, network: &RoadNetwork) -> f64 {
        let (step, half_m) = (self.step(), self.length_m / 2.0);
        self.line.as_ref().map_or(self.odometer_m, |line| {
            line.station_m(network, step.leg, step.lane, self.along_m()) - half_m
        })
    }
}
