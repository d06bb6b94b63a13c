//! What became of the trips.

use crate::sim::SimTime;

#[derive(Clone, Debug, Default)]
pub struct TripCounts {
    pub entered: u64,
    pub left: u64,
    pub arrived: u64,
    /// Over those that arrived.
    pub time_s: f64,
    pub length_m: f64,
    pub stops: u64,
    /// With the platoons' cars.
    pub stuck: u64,
    /// Due, and not yet on the road.
    pub waiting: u64,
    /// By platoon car.
    pub arrivals: Vec<Option<SimTime>>,
    pub(super) rerouted: u64,
    pub(super) dropped_stops: usize,
    /// How many trips found no route, and the name of the first.
    pub(super) unroutable: Option<(u64, String)>,
    /// When a vehicle first had to wait because every number was in use.
    pub(super) exhausted_at: Option<SimTime>,
}

impl TripCounts {
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let notes = [
            self.exhausted_at.map(|at| {
                format!("from {} s on, vehicles had to wait because all numbers were in use, so the traffic was too light; raise `traffic.max_vehicles`", at.secs())
            }),
            self.unroutable.as_ref().map(|(count, first)| format!("trips for which there is no route were dropped ({count}, the first is `{first}`)")),
            (self.dropped_stops > 0).then(|| format!("stops that do not lie on their trip's way were dropped ({})", self.dropped_stops)),
            (self.rerouted > 0).then(|| format!("drivers who could not get into their lane took another route ({})", self.rerouted)),
            (self.stuck > 0).then(|| format!("vehicles that had stood for 300 s were removed ({})", self.stuck)),
        ];
        notes.into_iter().flatten()
    }
}
