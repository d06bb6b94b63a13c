//! A coarse course of a run, for its plot in a notebook. Its size does not grow with the run.

use convoy::{Mode, Snapshot};

const MAX_INSTANTS: usize = 400;
const MAX_CARS: usize = 100;

/// The time, and for each car its station and speed. Both are NaN while the car is off the road.
pub type Instant = (f64, Vec<(f64, f64)>);

#[derive(Clone, Default)]
pub struct Overview {
    instants: Vec<Instant>,
    /// The interval between the instants has doubled this many times from one control period.
    doublings: u32,
}

impl Overview {
    pub fn wants(&self, period: u64) -> bool {
        period.is_multiple_of(1 << self.doublings)
    }

    /// Takes every instant that it wants, from time 0 on.
    pub fn add(&mut self, snapshot: &Snapshot) {
        self.instants.push(instant_of(snapshot));
        if self.instants.len() > MAX_INSTANTS {
            self.instants = std::mem::take(&mut self.instants).into_iter().step_by(2).collect();
            self.doublings += 1;
        }
    }

    pub fn until(&self, now: &Snapshot) -> Vec<Instant> {
        let earlier = self.instants.iter().filter(|instant| instant.0 < now.time_s);
        earlier.cloned().chain([instant_of(now)]).collect()
    }
}

fn instant_of(snapshot: &Snapshot) -> Instant {
    let cars = snapshot.cars.iter().take(MAX_CARS).map(|car| match car.mode {
        Mode::Absent => (f64::NAN, f64::NAN),
        _ => (car.station_m, car.speed_mps),
    });
    (snapshot.time_s, cars.collect())
}
