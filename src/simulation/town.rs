//! Sets up a run on a network, with the platoons at the starts of their routes.

use std::sync::Arc;

use bevy::prelude::*;

use crate::driving::street::{StreetDrivers, platoon_style};
use crate::mobility::trips::{self, Trips};
use crate::scenario::{DrivenTown, Scenario};
use crate::sim::{CarId, Seed};
use crate::vehicle::Traffic;
use crate::vehicle::streets::{Step, StreetCar, Streets};

pub fn plugin(app: &mut App, scenario: &Scenario, town: &DrivenTown, traffic: &mut Traffic) {
    let Scenario { ref settings, ref lineups, ref road, census, .. } = *scenario;
    let mut streets = Streets::new(Arc::clone(&town.network), census.vehicles, town.demand.begin_s);
    let mut stations_m = vec![None; town.network.edges.len()];
    for stretch in town.lines[0].stretches.iter().step_by(2) {
        stations_m[town.network[stretch.lane].edge.index()].get_or_insert(stretch.from_m);
    }
    streets.main_stations_m = stations_m.into();
    for ((platoon, lineup), line) in settings.platoons.iter().zip(lineups).zip(&town.lines) {
        let length_m = platoon.vehicle.body().length_m;
        for (position, motion) in lineup.motions.iter().enumerate() {
            let front_m = motion.place.station_m + length_m / 2.0;
            let under = line
                .stretches
                .iter()
                .filter(|stretch| stretch.to_m > front_m - length_m && stretch.from_m < front_m);
            let state = StreetCar {
                path: under
                    .map(|stretch| Step {
                        lane: stretch.lane,
                        leg: stretch.leg,
                        start_m: stretch.from_m - front_m,
                        end_m: stretch.to_m - front_m,
                    })
                    .collect(),
                speed_mps: motion.speed_mps,
                length_m,
                style: platoon_style(&platoon.control, platoon.vehicle.engine_lag_s, position == 0),
                itinerary: line.itinerary.clone(),
                line: Some(Arc::clone(line)),
                ..default()
            };
            streets.enter(CarId::from_index(streets.present.len()), state);
        }
    }
    for car in (0..census.vehicles).map(CarId::from_index) {
        // The streets place each vehicle when they first see it.
        let placed = traffic.get_mut(car);
        (placed.motion.on_road, placed.motion.place.offset_m, placed.lanes) =
            (false, 0.0, road.lanes.only(placed.motion.lane));
    }
    app.insert_resource(streets)
        .insert_resource(StreetDrivers::new(census.vehicles, town.demand.careless_share > 0.0));
    trips::plugin(
        app,
        Trips::new(Arc::clone(&town.demand), census.automated..census.vehicles, Seed(settings.seed)),
    );
}
