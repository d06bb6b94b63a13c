//! Moves the vehicles along their ways, switches the lights, and finds where everyone is.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::car::{PathEnd, StreetCar};
use super::occupancy::{LAY_BY_M, Streets};
use crate::road::network::{LaneId, Light, RoadNetwork, SignalPhase};
use crate::sim::{CONTROL_PERIOD, CarId, Census, Clock, Fleet};
use crate::vehicle::body::Body;
use crate::vehicle::drivetrain::{Drivetrain, Travel};
use crate::vehicle::surface::Surface;
use crate::vehicle::traffic::{Traffic, TrueGap};

const SHIFT_S: f64 = 2.5;
/// After this share of a lane change, the vehicle no longer blocks the lane that it leaves.
const CLEAR_SHARE: f64 = 0.6;
/// The axles, which follow the lane, are this share of the length from each end.
const OVERHANG_SHARE: f64 = 0.17;
/// A detector of actuated lights lies this long before the stop line, at the limit.
const DETECTOR_S: f64 = 2.0;

pub(super) fn advance(
    (clock, census, fleet, surface): (Res<Clock>, Res<Census>, Res<Fleet>, Res<Surface>),
    mut streets: ResMut<Streets>,
    mut drivetrains: Query<(&Body, &mut Drivetrain)>,
) {
    let (streets, step_s) = (&mut *streets, clock.step_s());
    let grip_mps2 = surface.most_decel_mps2(&crate::vehicle::body::VehicleKind::Car.body());
    for index in 0..streets.present.len() {
        let car = streets.present[index];
        let state = &mut streets[car];
        let (speed_mps, accel_mps2) = (state.speed_mps, state.accel_mps2.clamp(-grip_mps2, grip_mps2));
        let travel = if state.crashed {
            Travel { distance_m: 0.0, speed_mps: 0.0, accel_mps2: 0.0 }
        } else if car.index() < census.automated
            && let Ok((body, mut drivetrain)) = drivetrains.get_mut(fleet.entity(car))
        {
            drivetrain.advance(clock.start, clock.end, speed_mps, surface.most_decel_mps2(body))
        } else if speed_mps + accel_mps2 * step_s > 0.0 {
            let end_mps = speed_mps + accel_mps2 * step_s;
            Travel { distance_m: step_s * (speed_mps + end_mps) / 2.0, speed_mps: end_mps, accel_mps2 }
        } else {
            let distance_m = if speed_mps > 0.0 { speed_mps * speed_mps / (-2.0 * accel_mps2) } else { 0.0 };
            Travel { distance_m, speed_mps: 0.0, accel_mps2: 0.0 }
        };
        let was_moving = !state.stands();
        (state.speed_mps, state.accel_mps2) = (travel.speed_mps, travel.accel_mps2);
        state.odometer_m += travel.distance_m;
        state.stops += u32::from(was_moving && state.stands());
        state.stood_s = if state.stands() { state.stood_s + step_s } else { 0.0 };
    }
    // Only once all have moved, or a vehicle could be sorted in ahead of its leader.
    for index in 0..streets.present.len() {
        let car = streets.present[index];
        if streets[car].is_shifting() {
            streets.slide(car, step_s);
        }
        if streets[car].stood_s <= step_s {
            streets.pass_lane_ends(car);
        }
    }
    if clock.end.is_multiple_of(CONTROL_PERIOD) {
        let mut lights = std::mem::take(&mut streets.lights);
        lights.advance(&streets.network.signals, clock.end.secs(), |signal, phase| {
            streets.detects(signal, phase)
        });
        streets.lights = lights;
    }
}

impl Streets {
    fn slide(&mut self, car: CarId, step_s: f64) {
        let state = &mut self[car];
        let Some(shift) = state.shift.as_mut().filter(|_| !state.crashed) else { return };
        shift.progress += step_s / SHIFT_S;
        let left = shift.leaves.take_if(|old| shift.progress >= CLEAR_SHARE || state.odometer_m > old.end_m);
        state.shift.take_if(|shift| shift.progress >= 1.0);
        left.into_iter().for_each(|old| self.release_step(car, old));
    }

    #[inline]
    fn pass_lane_ends(&mut self, car: CarId) {
        self.extend_path(car);
        while self[car].odometer_m > self[car].step().end_m {
            let state = &mut self[car];
            if state.front + 1 == state.path.len() {
                if state.path_end == Some(PathEnd::DeadEnd) {
                    (state.odometer_m, state.speed_mps) = (state.step().end_m, 0.0);
                }
                break;
            }
            state.front += 1;
            self.occupy(car, *self[car].step());
        }
        if self[car].cleared_m < self[car].odometer_m && self[car].front > 0 {
            self.claim_passed_gates(car);
        }
        while self[car].front > 0 && self[car].odometer_m - self[car].length_m >= self[car].path[0].end_m {
            let step = self[car].path.remove(0);
            self[car].front -= 1;
            self.release_step(car, step);
        }
    }

    /// Whether a vehicle is on the detector of a lane whose every light is green in a phase. On another lane it
    /// might be waiting for a later phase.
    fn detects(&self, signal: usize, phase: &SignalPhase) -> bool {
        let network = &*self.network;
        let light = |exit: &LaneId| {
            Some(
                phase.lights
                    [network[*exit].connector.as_ref()?.signal.filter(|link| link.signal == signal)?.index],
            )
        };
        network.signalled[signal].iter().filter(|exit| light(exit) == Some(Light::Go)).any(|&exit| {
            let Some(connector) = &network[exit].connector else { return false };
            let lane = &network[connector.from];
            let detector_m = lane.length_m - DETECTOR_S * lane.limit_mps;
            let mut near = self[connector.from].on.iter().chain(&self[connector.from].coming);
            near.any(|other| {
                (0.0..self[other.car].length_m + 1.0).contains(&(self.along_m(other) - detector_m))
            }) && lane.exits.iter().filter_map(light).all(|light| !light.says_stop())
        })
    }
}

impl StreetCar {
    /// The middles of its rear and its front axle.
    #[inline]
    pub fn axles(&self, network: &RoadNetwork) -> [DVec3; 2] {
        let readings_m =
            [1.0 - OVERHANG_SHARE, OVERHANG_SHARE].map(|share| self.odometer_m - share * self.length_m);
        let mut axles = readings_m.map(|reading_m| self.point_at(network, reading_m));
        if self.shift.is_some() || self.is_parked {
            let left = network[self.step().lane].shape.heading(self.along_m()).perp().extend(0.0);
            for (axle, reading_m) in axles.iter_mut().zip(readings_m) {
                *axle += left * self.offset_m(network, reading_m);
            }
        }
        axles
    }

    /// To the left of the centre line, for the part of the body at a reading.
    pub fn offset_m(&self, network: &RoadNetwork, reading_m: f64) -> f64 {
        match self.shift {
            _ if self.is_parked => -network.side.inward_sign() * LAY_BY_M,
            Some(shift) if reading_m >= shift.from_m || self.front == 0 => {
                // The rear follows where the front has gone, and catches up by the end.
                let behind = (self.odometer_m - reading_m) / self.speed_mps.max(5.0) / SHIFT_S;
                let share = (shift.progress * (1.0 + behind) - behind).clamp(0.0, 1.0);
                shift.offset_m * (1.0 - share * share * (3.0 - 2.0 * share))
            }
            _ => 0.0,
        }
    }
}

pub(super) fn locate(
    (census, fleet): (Res<Census>, Res<Fleet>),
    mut streets: ResMut<Streets>,
    mut traffic: ResMut<Traffic>,
    drivetrains: Query<&Drivetrain>,
) {
    let (streets, traffic) = (&mut *streets, &mut *traffic);
    for index in 0..streets.present.len() {
        let car = streets.present[index];
        streets[car].leader = if streets[car].is_parked { None } else { streets.leader_of(car) };
        let (state, placed) = (&streets[car], traffic.get_mut(car));
        let motion = &mut placed.motion;
        if !motion.on_road || motion.odometer_m != state.odometer_m || state.is_shifting() || state.is_parked
        {
            let [rear, front] = state.axles(&streets.network).map(DVec3::truncate);
            let along_lane = || streets.network[state.step().lane].shape.heading(state.along_m());
            motion.forward = (front - rear).try_normalize().unwrap_or_else(along_lane);
            (motion.position, motion.place.station_m) =
                ((rear + front) / 2.0, state.station_m(&streets.network));
        }
        (motion.speed_mps, motion.accel_mps2, motion.odometer_m) =
            (state.speed_mps, state.accel_mps2, state.odometer_m);
        (motion.on_road, motion.crashed) = (true, state.crashed);
        placed.front = state.leader.map(|ahead| TrueGap {
            car: ahead.car,
            gap_m: ahead.gap_m,
            closing_mps: state.speed_mps - streets[ahead.car].speed_mps,
        });
        let covers_brake = car.index() < census.automated
            && drivetrains.get(fleet.entity(car)).is_ok_and(|drivetrain| drivetrain.covers_brake);
        placed.light_brakes(covers_brake);
    }
}
