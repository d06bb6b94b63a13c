//! What one frame says.

use crate::road::Lane;
use crate::sim::CarId;

/// A warning takes the place of a beacon, and so carries one too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Message {
    pub beacon: Beacon,
    pub warning: Option<Warning>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Beacon {
    /// Counts the sender's periodic turns from 1, so that a receiver can count what it missed.
    pub sequence: u64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub announcement: Announcement,
}

/// What a driver wants others to know.
#[derive(Clone, Copy, Debug)]
pub struct Announcement {
    pub target_accel_mps2: f64,
    /// The reliability of the sender's own link, never one that it heard: an echo would never fade.
    pub reliability: f64,
}

impl Default for Announcement {
    fn default() -> Self {
        Self { target_accel_mps2: 0.0, reliability: 1.0 }
    }
}

/// Hazards are numbered from 1 as they are raised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HazardId(u64);

impl HazardId {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// A car began an emergency stop at this place.
#[derive(Clone, Copy, Debug)]
pub struct Warning {
    pub hazard: HazardId,
    pub origin: CarId,
    pub lane: Lane,
    pub station_m: f64,
    pub decel_mps2: f64,
}
