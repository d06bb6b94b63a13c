//! What a car finds out by itself: its own motion, and the vehicle in its path.

mod estimator;
mod faults;
mod lidar;

use bevy::prelude::*;

pub use estimator::EstimatorSettings;
pub use faults::SensorFaults;
pub use lidar::{Lidar, LidarSettings};

use crate::road::{Lane, Road};
use crate::sim::{CarId, Clock, Observe, Phase};
use crate::vehicle::Traffic;
use estimator::{Estimator, Measurement};

/// A car's readings of itself. They are exact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Odometry {
    pub lane: Lane,
    pub station_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub odometer_m: f64,
    pub crashed: bool,
}

/// The estimate of the vehicle in a car's path.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    /// Returns are matched to vehicles without error.
    pub car: CarId,
    pub gap_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
}

/// All that a car's sensors tell its driver.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Perception {
    pub own: Odometry,
    pub front: Option<Track>,
    /// Whether LiDAR has failed, so that seeing nothing means nothing.
    pub blind: bool,
}

/// Follows one target at a time, and starts afresh when the target changes.
#[derive(Component)]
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
            self.estimator.restart(measurement.position_m, own.speed_mps);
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
    app.init_resource::<SensorFaults>().add_systems(Observe, sense.in_set(Phase::Sense));
}

fn sense(
    clock: Res<Clock>,
    road: Res<Road>,
    traffic: Res<Traffic>,
    faults: Res<SensorFaults>,
    mut cars: Query<(&CarId, &mut Lidar, &mut Tracker, &mut Perception)>,
) {
    for (&car, mut lidar, mut tracker, mut perception) in &mut cars {
        let placed = traffic.get(car);
        let motion = &placed.motion;
        perception.own = Odometry {
            lane: motion.lane,
            station_m: motion.place.station_m,
            speed_mps: motion.speed_mps,
            accel_mps2: motion.accel_mps2,
            odometer_m: motion.odometer_m,
            crashed: motion.crashed,
        };
        if lidar.samples_at(clock.end) {
            perception.blind = faults.is_blind(car);
            let visibility_m = if perception.blind { Some(0.0) } else { faults.visibility_m };
            let echo = lidar.sample(placed, &traffic, &road, visibility_m);
            perception.front = tracker.update(&perception.own, echo);
        }
    }
}
