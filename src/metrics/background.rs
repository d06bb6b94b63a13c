//! The figures of the background traffic.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::driving::LaneChanges;
use crate::mobility::Gates;
use crate::mobility::trips::{TripCounts, Trips};
use crate::sim::{Census, Clock, ratio};
use crate::vehicle::Traffic;

/// The background traffic, over the whole run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TrafficSummary {
    /// The mean number of its vehicles on the road.
    pub vehicles: Option<f64>,
    /// Their mean speed.
    pub mean_speed_mps: Option<f64>,
    /// The lane changes that they began.
    pub lane_changes: u64,
    /// Vehicles that entered after the start.
    pub entered: u64,
    /// Vehicles that left.
    pub left: u64,
    /// Vehicles that were due, and never entered for lack of room.
    pub turned_away: u64,
    /// Vehicles that got to the end of their trips. On one road, all that left did.
    pub arrived: u64,
    /// The mean time of those trips over a network, from entering to arriving.
    pub trip_time_s: Option<f64>,
    /// Their mean length.
    pub trip_length_m: Option<f64>,
    /// The mean number of times that a vehicle came to a stand on one of them.
    pub stops_per_trip: Option<f64>,
    /// Vehicles that stood on a network for 300 s and were removed, platoon cars among them.
    pub stuck: u64,
    /// Vehicles that are due on a network, and still wait for room.
    pub waiting: u64,
}

#[derive(Resource, Clone, Default)]
pub struct Background {
    vehicle_s: f64,
    distance_m: f64,
}

impl Background {
    pub fn summary(&self, world: &World, elapsed_s: f64) -> TrafficSummary {
        let counts = world.get_resource::<Gates>().map(|gates| gates.counts).unwrap_or_default();
        let none = TripCounts::default();
        let trips = world.get_resource::<Trips>().map_or(&none, |trips| &trips.counts);
        let any = self.vehicle_s > 0.0;
        TrafficSummary {
            vehicles: any.then(|| self.vehicle_s / elapsed_s),
            mean_speed_mps: any.then(|| self.distance_m / self.vehicle_s),
            lane_changes: world.resource::<LaneChanges>().0,
            entered: counts.entered + trips.entered,
            left: counts.left + trips.left,
            arrived: counts.left + trips.arrived,
            trip_time_s: ratio(trips.time_s, trips.arrived),
            trip_length_m: ratio(trips.length_m, trips.arrived),
            stops_per_trip: ratio(trips.stops as f64, trips.arrived),
            stuck: trips.stuck,
            waiting: trips.waiting,
            turned_away: counts.turned_away,
        }
    }
}

pub fn watch(
    clock: Res<Clock>,
    census: Res<Census>,
    traffic: Res<Traffic>,
    mut background: ResMut<Background>,
) {
    let present = traffic.vehicles()[census.automated..].iter().filter(|vehicle| vehicle.motion.on_road);
    let (count, speeds_mps) =
        present.fold((0.0, 0.0), |sum, vehicle| (sum.0 + 1.0, sum.1 + vehicle.motion.speed_mps));
    background.vehicle_s += count * clock.step_s();
    background.distance_m += speeds_mps * clock.step_s();
}
