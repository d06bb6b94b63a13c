//! Each platoon's string stability, flow and headway.

use std::collections::VecDeque;
use std::ops::Range;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::MetricsSettings;
use super::statistics::{Extremes, Mean, greatest};
use crate::driving::{CONTROL_PERIOD, Driver, Mode};
use crate::sim::{CarId, Census, Clock, Fleet, SimTime};
use crate::v2x::Station;
use crate::vehicle::{Course, Placed, Traffic};

/// An hour of the leader's positions. A tail that is farther behind has no flow worth the memory.
const MAX_MARKS: usize = 36_000;
/// A car whose root mean square of speed or acceleration is below this has nothing to amplify.
const LEAST_RMS: f64 = 1e-3;
const LEAST_SPEED_SWING_MPS: f64 = 0.01;
const AT_REST_MPS: f64 = 0.5;

/// The figures of one platoon.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PlatoonSummary {
    /// How far the leader drove.
    pub leader_distance_m: f64,
    /// The largest ratio of a car's L2 norm of speed to its predecessor's.
    pub string_stability: Option<f64>,
    /// The same ratio for acceleration, which also serves runs that start at speed.
    pub string_stability_accel: Option<f64>,
    /// The same ratio for the difference in speed to the car ahead, from the end of the warm-up.
    pub string_stability_rate: Option<f64>,
    /// The last car's norm of that difference over the first follower's.
    pub rate_amplification: Option<f64>,
    /// From the leader's first brake lights to the last car's.
    pub brake_wave_s: Option<f64>,
    /// The last car's swing of speed over the leader's.
    pub speed_amplification: Option<f64>,
    /// The number of cars over the time that the last takes to get where the leader was. A platoon with a
    /// wreck has none.
    pub flow_veh_h: Option<f64>,
    /// The share of the followers' time spent on LiDAR alone for lack of beacons.
    pub fallback_share: Option<f64>,
    /// The share of their time in which the check against LiDAR rejected the beacons.
    pub distrust_share: Option<f64>,
    /// The widest headway that any follower aimed for.
    pub max_headway_s: Option<f64>,
    /// The widest headway that a follower aims for now.
    pub final_headway_s: Option<f64>,
    /// The speed of the fastest car now.
    pub final_speed_mps: f64,
    /// How many cars its first car leads now, itself included.
    pub final_cars: usize,
    /// The farthest that a car got from the path that it steered for, before any crash.
    pub max_lane_error_m: f64,
}

#[derive(Resource)]
pub struct Platoons(pub Vec<Platoon>);

impl Platoons {
    pub fn new(platoons: &[Range<CarId>]) -> Self {
        let watch = |cars: &Range<CarId>| Platoon {
            cars: cars.start.index()..cars.end.index(),
            energies: vec![Energy::default(); cars.end.index() - cars.start.index()],
            ..default()
        };
        Self(platoons.iter().map(watch).collect())
    }
}

#[derive(Default)]
pub struct Platoon {
    cars: Range<usize>,
    energies: Vec<Energy>,
    starts_at_rest: Option<bool>,
    leader_speed_mps: Extremes,
    tail_speed_mps: Extremes,
    flow: Flow,
    fallback: Mean,
    distrust: Mean,
    headway_s: Extremes,
    final_headway_s: Extremes,
    lane_error_m: f64,
    /// When the leader's lights first came on, and the last car's after that.
    braked_at: [Option<SimTime>; 2],
}

/// The squares of the L2 norms.
#[derive(Clone, Copy, Default)]
struct Energy {
    speed: f64,
    accel: f64,
    rate: f64,
}

impl Platoon {
    pub fn contains(&self, car: CarId) -> bool {
        self.cars.contains(&car.index())
    }

    /// The ratio by which its stability is judged. From a start at speed, the norms of speed only show
    /// whether the gaps grew or shrank; and behind a steady leader, those of the rate only show noise.
    pub fn deciding_ratio(&self, summary: &PlatoonSummary) -> Option<f64> {
        match self.starts_at_rest? {
            true => summary.string_stability,
            false => summary.speed_amplification.and(summary.string_stability_rate),
        }
    }

    pub fn summary(&self, world: &World, elapsed_s: f64) -> PlatoonSummary {
        let automated = &world.resource::<Fleet>().0[..world.resource::<Census>().automated];
        let leaders = automated
            .iter()
            .filter_map(|&entity| Some(world.get::<Station>(entity)?.inbox.membership.rank.leader));
        let members = &world.resource::<Traffic>().vehicles()[self.cars.clone()];
        let worst_ratio = |energy: fn(&Energy) -> f64| {
            let pairs = self.energies.windows(2).map(|pair| (energy(&pair[0]), energy(&pair[1])));
            let stirred = pairs.filter(|&(front, _)| front > LEAST_RMS.powi(2) * elapsed_s);
            greatest(stirred.map(|(front, behind)| (behind / front).sqrt()))
        };
        let leader_swing_mps = self.leader_speed_mps.spread().filter(|&swing| swing > LEAST_SPEED_SWING_MPS);
        PlatoonSummary {
            leader_distance_m: members[0].motion.odometer_m,
            string_stability: worst_ratio(|energy| energy.speed),
            string_stability_accel: worst_ratio(|energy| energy.accel),
            string_stability_rate: worst_ratio(|energy| energy.rate),
            rate_amplification: (self.energies.get(1).zip(self.energies.last()))
                .filter(|(first, _)| first.rate > LEAST_RMS.powi(2) * elapsed_s)
                .map(|(first, last)| (last.rate / first.rate).sqrt()),
            brake_wave_s: self.braked_at[0].zip(self.braked_at[1]).map(|(first, last)| (last - first).secs()),
            speed_amplification: (self.tail_speed_mps.spread().zip(leader_swing_mps))
                .map(|(tail, leader)| tail / leader),
            flow_veh_h: (self.flow.per_car_h.get().filter(|_| !members.iter().any(|car| car.motion.crashed)))
                .map(|flow| flow * members.len() as f64),
            fallback_share: self.fallback.get(),
            distrust_share: self.distrust.get(),
            max_headway_s: self.headway_s.greatest(),
            final_headway_s: self.final_headway_s.greatest(),
            final_speed_mps: greatest(members.iter().map(|car| car.motion.speed_mps)).unwrap_or(0.0),
            final_cars: leaders.filter(|leader| leader.index() == self.cars.start).count(),
            max_lane_error_m: self.lane_error_m,
        }
    }
}

/// Marks the leader's place once a control period, and times the last car to each mark.
#[derive(Default)]
struct Flow {
    /// Progress along the road, and the time.
    marks: VecDeque<(f64, f64)>,
    tail: (f64, f64),
    per_car_h: Mean,
}

impl Flow {
    fn sample(&mut self, leader: &Placed, tail: &Placed, now_s: f64) {
        let progress_m = |car: &Placed| car.motion.place.station_m * car.motion.lane.direction.sign();
        let (before_m, before_s) = std::mem::replace(&mut self.tail, (progress_m(tail), now_s));
        while let Some((mark_m, marked_s)) = self.marks.pop_front_if(|mark| mark.0 <= self.tail.0) {
            let passed_s = before_s + (now_s - before_s) * (mark_m - before_m) / (self.tail.0 - before_m);
            self.per_car_h.add(3_600.0 / (passed_s - marked_s));
        }
        if progress_m(leader) > self.tail.0 && self.marks.len() < MAX_MARKS {
            self.marks.push_back((progress_m(leader), now_s));
        }
    }
}

pub fn watch(
    clock: Res<Clock>,
    settings: Res<MetricsSettings>,
    fleet: Res<Fleet>,
    traffic: Res<Traffic>,
    drivers: Query<(&Driver, &Course)>,
    mut platoons: ResMut<Platoons>,
) {
    for platoon in &mut platoons.0 {
        let members = &traffic.vehicles()[platoon.cars.clone()];
        platoon.starts_at_rest.get_or_insert(members[0].motion.speed_mps < AT_REST_MPS);
        for (car, energy) in members.iter().zip(&mut platoon.energies) {
            energy.speed += car.motion.speed_mps.powi(2) * clock.step_s();
            energy.accel += car.motion.accel_mps2.powi(2) * clock.step_s();
        }
        let [first, last] = &mut platoon.braked_at;
        *first = first.or(members[0].brake_lights.then_some(clock.start));
        *last = last.or(first.and(members[members.len() - 1].brake_lights.then_some(clock.start)));
        if !clock.end.is_multiple_of(CONTROL_PERIOD) {
            continue;
        }
        let (leader, tail) = (&members[0], &members[members.len() - 1]);
        platoon.flow.sample(leader, tail, clock.end.secs());
        if clock.end >= settings.warm_up() {
            for (pair, energy) in members.windows(2).zip(&mut platoon.energies[1..]) {
                energy.rate +=
                    (pair[0].motion.speed_mps - pair[1].motion.speed_mps).powi(2) * CONTROL_PERIOD.secs();
            }
            platoon.leader_speed_mps.add(leader.motion.speed_mps);
            platoon.tail_speed_mps.add(tail.motion.speed_mps);
        }
        platoon.final_headway_s = Extremes::default();
        for Placed { car, motion, .. } in members {
            let Ok((driver, course)) = drivers.get(fleet.entity(*car)) else { continue };
            if !motion.crashed {
                let error_m = motion.place.offset_m - course.at(motion.odometer_m).offset_m;
                platoon.lane_error_m = platoon.lane_error_m.max(error_m.abs());
            }
            if let Some(follower) = driver.following() {
                platoon.fallback.add(f64::from(driver.mode() == Mode::Fallback));
                platoon.distrust.add(f64::from(follower.distrusts_beacons(clock.end)));
                platoon.headway_s.add(follower.spacing().headway_s);
                platoon.final_headway_s.add(follower.spacing().headway_s);
            }
        }
    }
}
