//! What a car finds out by itself: its own motion, and the vehicles around it.

mod estimator;
mod faults;
mod kinematic;
mod lidar;
mod odometry;
mod positioning;
mod seen_car;
mod surround;
mod visual;

use bevy::prelude::*;

pub use estimator::EstimatorSettings;
pub use faults::SensorFaults;
pub use lidar::{Lidar, LidarSettings};
pub use odometry::Odometry;
pub use positioning::{Fix, Positioning, PositioningSettings};
pub use seen_car::{SeenCar, Track};
pub use surround::{Contact, Surround};
pub use visual::{SIGHT_M, Seen, Sight, VisualPerception};

use crate::road::Road;
use crate::sim::{CarId, Clock, Observe, Phase};
use crate::vehicle::streets::Streets;
use crate::vehicle::{Body, OffRoadNodes, Traffic};
use estimator::{Estimator, Measurement};
use visual::is_hidden;

const CLEAR_RATE_MPS: f64 = 1.5;

/// All that a car's sensors tell its driver.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Perception {
    pub own: Odometry,
    pub fix: Fix,
    pub front: Option<Track>,
    /// Whether LiDAR has failed, so that seeing nothing means nothing.
    pub blind: bool,
}

impl Perception {
    /// The fix, carried forward by a fraction of a step.
    pub fn fix_after(&self, since_s: f64) -> Fix {
        let fix = self.fix;
        let speed_mps = (fix.speed_mps + fix.accel_mps2 * since_s).max(0.0);
        let moved_m = since_s * (fix.speed_mps + speed_mps) / 2.0;
        let station_m = fix.station_m + self.own.lane.direction.sign() * moved_m;
        Fix { position: fix.position + fix.forward * moved_m, station_m, speed_mps, ..fix }
    }
}

/// Follows one target at a time, and starts afresh when the target changes.
#[derive(Component, Clone)]
pub struct Tracker {
    estimator: Estimator,
    target: Option<CarId>,
}

impl Tracker {
    pub fn new(settings: &EstimatorSettings, lidar: &LidarSettings) -> Self {
        Self { estimator: Estimator::new(settings, lidar.period_s, lidar.noise_m), target: None }
    }

    fn update(&mut self, own: &Odometry, echo: Option<lidar::Echo>) -> Option<Track> {
        let previous = std::mem::replace(&mut self.target, echo.map(|echo| echo.car));
        let echo = echo?;
        // Adding the odometer makes the state the target's own motion. Filtering the range alone
        // and adding the car's acceleration afterwards is unstable in the control loop.
        let measurement = Measurement {
            position_m: own.odometer_m + echo.gap_m,
            speed_mps: own.speed_mps + echo.gap_rate_mps,
        };
        if previous == self.target {
            self.estimator.update(measurement);
        } else {
            // One reading of the rate is a worse guess than the car's own speed, unless they clearly differ.
            let differs = echo.gap_rate_mps.abs() > CLEAR_RATE_MPS;
            let speed_mps = if differs { measurement.speed_mps } else { own.speed_mps };
            self.estimator.restart(measurement.position_m, speed_mps);
        }
        let state = self.estimator.state();
        Some(Track {
            car: echo.car,
            gap_m: state[0] - own.odometer_m,
            speed_mps: state[1],
            accel_mps2: state[2],
        })
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<SensorFaults>().add_systems(Observe, (sense_self, scan).chain().in_set(Phase::Sense));
}

fn sense_self(
    clock: Res<Clock>,
    traffic: Res<Traffic>,
    off_road: Res<OffRoadNodes>,
    mut cars: Query<(&CarId, &Body, &mut Perception, Option<&mut Positioning>)>,
) {
    for (&car, body, mut perception, positioning) in &mut cars {
        let motion = off_road.get(car).unwrap_or_else(|| &traffic.get(car).motion);
        if motion.on_road {
            let on_road = traffic.vehicles().get(car.index());
            let own = on_road.map_or_else(|| Odometry::of_motion(motion, body.length_m), Odometry::of);
            let truth = Fix {
                position: motion.position,
                forward: motion.forward,
                station_m: own.station_m,
                speed_mps: own.speed_mps,
                accel_mps2: own.accel_mps2,
            };
            perception.fix = positioning.map_or(truth, |mut noisy| noisy.estimate(truth, &own, clock.end));
            perception.own = own;
        }
    }
}

fn scan(
    clock: Res<Clock>,
    road: Res<Road>,
    traffic: Res<Traffic>,
    (faults, streets): (Res<SensorFaults>, Option<Res<Streets>>),
    mut cars: Query<(&CarId, &mut Lidar, &mut Tracker, &mut Surround, &mut Perception)>,
) {
    let scans_all_round = clock.end.is_multiple_of(surround::SCAN_PERIOD);
    for (&car, mut lidar, mut tracker, mut surround, mut perception) in &mut cars {
        let (vehicle, blind) = (traffic.get(car), faults.is_blind(car));
        let visibility_m = if blind { Some(0.0) } else { faults.visibility_m };
        if lidar.samples_at(clock.end) {
            perception.blind = blind;
            let echo = lidar.sample(vehicle, &traffic, &road, visibility_m);
            let is_in_sight = |echo: &lidar::Echo| {
                streets.as_ref().is_none_or(|streets| {
                    !is_hidden(&streets.network.buildings, vehicle.footprint().front(), traffic.get(echo.car))
                })
            };
            perception.front = tracker.update(&perception.own, echo.filter(is_in_sight));
        }
        if scans_all_round {
            surround.scan(vehicle, &traffic, visibility_m);
        }
    }
}
