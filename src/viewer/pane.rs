//! One run on screen: its frames around the instant shown, and its recent past.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::beliefs::Beliefs;
use super::history::History;
use crate::driving::Mode;
use crate::metrics::CarState;
use crate::record::Frame;
use crate::road::SHOULDER_M;
use crate::road::buildings::Buildings;
use crate::road::network::StreetMap;
use crate::scenario::{Scenario, Town};
use crate::sim::{CarId, SimTime};
use crate::v2x::{Attacker, Zone};
use crate::vehicle::Posture;

pub struct Pane {
    pub scenario: Scenario,
    /// What sets it apart in a comparison.
    pub title: String,
    pub selected: CarId,
    pub history: History,
    /// Of a network.
    pub streets: Option<Arc<StreetMap>>,
    pub buildings: Arc<Buildings>,
    pub(super) shown: SimTime,
    current: Frame,
    beliefs: Beliefs,
    pub(super) next: Option<(Frame, Beliefs)>,
}

/// A vehicle between two frames.
pub struct Pose {
    pub position: DVec2,
    pub elevation_m: f64,
    pub heading_rad: f64,
    pub odometer_m: f64,
    pub posture: Posture,
}

impl Pane {
    pub fn new(scenario: Scenario, (current, beliefs): (Frame, Beliefs)) -> Self {
        let settings = &scenario.settings;
        // A few cars down the first platoon, the chase camera has the leader in view.
        let in_traffic =
            current.snapshot.cars[..scenario.census.traced].iter().filter(|car| car.mode != Mode::Absent);
        let in_traffic = in_traffic.clone().nth(in_traffic.count() / 8).map(|car| car.car);
        let in_platoon = settings.platoons.first().map(|platoon| CarId((platoon.cars - 1).min(4)));
        let selected = in_platoon.or(in_traffic).unwrap_or(CarId::from_index(
            (scenario.census.traced + settings.parked.cars as usize / 2).min(scenario.census.cars - 1),
        ));
        let mut history = History::new(scenario.census.automated);
        history.record(&current);
        let streets = scenario.town.as_ref().map(Town::street_map);
        Self {
            buildings: Arc::new(Buildings::new(streets.as_ref().map_or(&[], |map| &map.landscape.buildings))),
            streets,
            scenario,
            title: String::new(),
            selected,
            history,
            shown: current.at,
            current,
            beliefs,
            next: None,
        }
    }

    /// Makes the next frame the current one.
    pub(super) fn turn_over(&mut self) {
        if let Some((frame, beliefs)) = self.next.take() {
            self.history.record(&frame);
            (self.current, self.beliefs) = (frame, beliefs);
            self.select_one_that_is_there();
        }
    }

    /// On a network, the camera goes over to the nearest vehicle when its own has left.
    fn select_one_that_is_there(&mut self) {
        let Some(own) =
            self.selected_car().filter(|car| car.mode == Mode::Absent && self.scenario.town.is_some())
        else {
            return;
        };
        let present = self.current.snapshot.cars.iter().filter(|car| car.mode != Mode::Absent);
        let distance_m = |car: &&CarState| (car.x_m - own.x_m).hypot(car.y_m - own.y_m);
        self.selected = present
            .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))
            .map_or(self.selected, |car| car.car);
    }

    pub fn beliefs(&self) -> &Beliefs {
        &self.beliefs
    }

    /// The latest frame at or before the instant on screen.
    pub fn frame(&self) -> &Frame {
        &self.current
    }

    pub fn time_s(&self) -> f64 {
        self.shown.secs()
    }

    /// `None` when a parked car is selected.
    pub fn selected_car(&self) -> Option<&CarState> {
        self.current.snapshot.cars.get(self.selected.index())
    }

    /// The selected car's platoon, from its leader on.
    pub fn selected_platoon(&self) -> Vec<CarState> {
        let Some(selected) = self.selected_car() else { return Vec::new() };
        let cars = &self.current.snapshot.cars[..self.scenario.census.automated];
        let mut members: Vec<CarState> = cars
            .iter()
            .filter(|car| car.leader == selected.leader && car.mode != Mode::Absent)
            .copied()
            .collect();
        let ahead_m = |car: &CarState| self.ahead_of_selected_m(car);
        members.sort_by(|a, b| ahead_m(b).total_cmp(&ahead_m(a)));
        members
    }

    /// Along the road, in the selected car's direction.
    pub fn ahead_of_selected_m(&self, car: &CarState) -> f64 {
        let Some(selected) = self.selected_car() else { return 0.0 };
        if self.scenario.town.is_some() {
            // Only the cars of one platoon share their stations.
            let along_m = DVec2::from_angle(selected.heading_rad)
                .dot(DVec2::new(car.x_m - selected.x_m, car.y_m - selected.y_m));
            return if car.platoon.is_some() && car.platoon == selected.platoon {
                car.station_m - selected.station_m
            } else {
                along_m
            };
        }
        let road = &self.scenario.road;
        let sign =
            DVec2::from_angle(selected.heading_rad).dot(road.line_at(selected.station_m).tangent).signum();
        sign * road.station_change_m(selected.station_m, car.station_m)
    }

    /// With how far ahead of the selected car it is.
    pub fn nearest_oncoming(&self) -> Option<(f64, &CarState)> {
        let heading_rad = self.selected_car()?.heading_rad;
        let present = self.current.snapshot.cars.iter().filter(|car| car.mode != Mode::Absent);
        let oncoming = present
            .filter(|car| (car.heading_rad - heading_rad).cos() < 0.0)
            .map(|car| (self.ahead_of_selected_m(car), car));
        oncoming.filter(|&(ahead_m, _)| ahead_m > 0.0).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    pub fn pose(&self, car: CarId) -> Pose {
        let index = car.index();
        let Some(from) = self.current.snapshot.cars.get(index) else {
            let position = self.scenario.settings.parked.position(index - self.current.scene.looks.len());
            return Pose {
                position,
                elevation_m: 0.0,
                heading_rad: 0.0,
                odometer_m: 0.0,
                posture: default(),
            };
        };
        let next = self.next.as_ref().map_or(&self.current, |next| &next.0);
        // A vehicle that enters does not come from where it left.
        let to = if from.mode == Mode::Absent { from } else { &next.snapshot.cars[index] };
        let share = (self.shown - self.current.at).secs() / (next.at - self.current.at).secs().max(1e-9);
        let turn_rad = (to.heading_rad - from.heading_rad + PI).rem_euclid(TAU) - PI;
        Pose {
            position: DVec2::new(from.x_m, from.y_m).lerp(DVec2::new(to.x_m, to.y_m), share),
            elevation_m: {
                let [from_m, to_m] = [&self.current, next].map(|frame| frame.scene.looks[index].elevation_m);
                from_m.unwrap_or(0.0).lerp(to_m.or(from_m).unwrap_or(0.0), share)
            },
            heading_rad: from.heading_rad + turn_rad * share,
            odometer_m: from.odometer_m.lerp(to.odometer_m, share),
            posture: self.current.scene.looks[index].posture,
        }
    }

    /// Beside the start of its zone.
    pub fn sign_position(&self, zone: &Zone) -> DVec2 {
        let road = &self.scenario.road;
        road.line_at(zone.entry_m())
            .beside(road.lanes.edge_offset_m(zone.direction) - zone.direction.sign() * (SHOULDER_M + 1.2))
    }

    pub fn attacker_position(&self, attacker: &Attacker) -> DVec2 {
        let pose_of = |car: CarId| {
            let (pose, near_m) = (self.pose(car), self.current.snapshot.cars[car.index()].station_m);
            (
                self.scenario.road.road_from_world(pose.position, near_m).station_m,
                pose.position,
                DVec2::from_angle(pose.heading_rad),
            )
        };
        attacker.place.position(&self.scenario.road, (self.shown - attacker.since).secs(), pose_of)
    }
}
