//! The gap that a follower wants, and the gentle way from one such gap to another.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::CONTROL_PERIOD_S;
use crate::sim::check::{Checked, within};
use crate::v2x::OrderedGap;

/// Below one control period, the discrete controller overshoots.
pub const HEADWAY_RANGE_S: RangeInclusive<f64> = 0.1..=10.0;

/// How a follower chooses its time headway.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Headway {
    /// Always this many seconds.
    Fixed(f64),
    /// Wider as the network gets less reliable.
    Adaptive,
}

impl Headway {
    pub(crate) fn check(&self) -> Checked {
        match *self {
            Self::Fixed(headway_s) => within("", headway_s, HEADWAY_RANGE_S),
            Self::Adaptive => Ok(()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spacing {
    pub standstill_m: f64,
    pub headway_s: f64,
}

impl Spacing {
    pub(super) fn under(self, ordered: OrderedGap) -> Self {
        Self {
            standstill_m: ordered.standstill_m.map_or(self.standstill_m, f64::from),
            headway_s: ordered.headway_s.map_or(self.headway_s, f64::from),
        }
    }

    pub fn gap_m(&self, speed_mps: f64) -> f64 {
        self.standstill_m + self.headway_s * speed_mps
    }

    /// One control period nearer to `wanted`, changing the gap by at most `rate_mps`.
    pub(super) fn toward(self, wanted: Self, speed_mps: f64, rate_mps: f64) -> Self {
        // A headway that changed freely at rest would be a jump once the car moves off.
        const LEAST_SPEED_MPS: f64 = 10.0;
        let standstill_m = wanted.standstill_m - self.standstill_m;
        let headway_s = wanted.headway_s - self.headway_s;
        let way_m = standstill_m.abs() + headway_s.abs() * speed_mps.max(LEAST_SPEED_MPS);
        let share = rate_mps * CONTROL_PERIOD_S / way_m;
        if share >= 1.0 {
            return wanted;
        }
        Self {
            standstill_m: self.standstill_m + share * standstill_m,
            headway_s: self.headway_s + share * headway_s,
        }
    }
}
