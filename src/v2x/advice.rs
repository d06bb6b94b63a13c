//! What applications tell the driver of their car.

use serde::{Deserialize, Serialize};

use crate::sim::check::{Checked, within};
use crate::sim::{CONTROL_PERIOD, SimTime};

/// A driver who is above the advised speed slows down at no more than this.
const GENTLE_DECEL_MPS2: f64 = 2.0;
const SPEED_GAIN_PER_S: f64 = 1.0;

/// A limit for a driver. It can make a car go slower than its driver wishes, and never faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Advice {
    limit: Limit,
    pub(crate) lasting_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Limit {
    Accel { mps2: f64 },
    Speed { mps: f64 },
}

impl Advice {
    /// Accelerate by no more than this. A negative value, down to -15 m/s², makes the car brake at least so hard.
    pub fn max_accel(accel_mps2: f64) -> Self {
        Self { limit: Limit::Accel { mps2: accel_mps2 }, lasting_s: 0.0 }
    }

    /// Drive no faster than this. A car that is faster slows down at up to 2 m/s².
    pub fn max_speed(speed_mps: f64) -> Self {
        Self { limit: Limit::Speed { mps: speed_mps }, lasting_s: 0.0 }
    }

    /// Holds for a time. Without one, advice holds only for the driver's next decision, which lasts 0.1 s.
    #[must_use]
    pub fn lasting(self, lasting_s: f64) -> Self {
        Self { lasting_s, ..self }
    }

    pub(crate) fn check(&self) -> Checked {
        within("the advice's duration", self.lasting_s, 0.0..=f64::INFINITY)?;
        match self.limit {
            Limit::Accel { mps2 } => within("the advised acceleration", mps2, -15.0..=f64::INFINITY),
            Limit::Speed { mps } => within("the advised speed", mps, 0.0..=f64::INFINITY),
        }
    }
}

/// The latest advice of each application, by its index, and the last instant at which that holds.
#[derive(Clone, Debug, Default)]
pub struct HeldAdvice(Vec<(usize, Advice, SimTime)>);

impl HeldAdvice {
    pub fn replace(&mut self, application: usize, advice: Advice, until: SimTime) {
        self.0.retain(|held| held.0 != application);
        self.0.push((application, advice, until));
    }

    /// What the driver was last told, if it still acts.
    pub fn latest(&self, now: SimTime) -> Option<Limit> {
        self.0.iter().rfind(|held| now <= held.2 + CONTROL_PERIOD).map(|held| held.1.limit)
    }

    /// The most that the driver may accelerate.
    pub fn ceiling_mps2(&self, speed_mps: f64, now: SimTime) -> Option<f64> {
        let ceilings = self.0.iter().filter(|held| now <= held.2).map(|(_, advice, _)| match advice.limit {
            Limit::Accel { mps2 } => mps2,
            Limit::Speed { mps } => (SPEED_GAIN_PER_S * (mps - speed_mps)).max(-GENTLE_DECEL_MPS2),
        });
        ceilings.reduce(f64::min)
    }
}
