//! What goes into a controller's input and what comes out, whoever asks it.

use crate::road::Lane;
use crate::sensing::{Fix, Odometry, Track};
use crate::sim::SimTime;
use crate::v2x::Inbox;

/// What a car has sensed and heard.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub now: SimTime,
    pub own: &'a Odometry,
    pub fix: &'a Fix,
    /// The lane that it keeps or is heading for.
    pub lane: Lane,
    pub front: Option<Track>,
    pub inbox: &'a Inbox,
}

/// The acceleration that a driver wants over the next control period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    pub from_mps2: f64,
    pub to_mps2: f64,
}

impl Demand {
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { from_mps2: change(self.from_mps2), to_mps2: change(self.to_mps2) }
    }

    pub fn constant(accel_mps2: f64) -> Self {
        Self { from_mps2: accel_mps2, to_mps2: accel_mps2 }
    }
}
