//! Things that happen at an instant. Metrics, files and the viewer all read this one log.

use std::fmt;

use bevy::prelude::*;

use super::{CarId, SimTime};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub at: SimTime,
    pub car: CarId,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    /// The first contact of this pair.
    Collision { with: CarId },
    /// The car began an emergency stop of its own.
    Hazard,
    /// The car heard of the hazard of `origin` for the first time.
    Warned { origin: CarId, by: CarId },
    /// The car lost the beacons that its controller needs.
    FellBack,
    /// Those beacons are back.
    Reconnected,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "car {} ", self.car)?;
        match self.kind {
            EventKind::Collision { with } => write!(f, "collides with car {with}"),
            EventKind::Hazard => write!(f, "brakes in an emergency"),
            EventKind::Warned { by, .. } => write!(f, "is warned by car {by}"),
            EventKind::FellBack => write!(f, "falls back to LiDAR"),
            EventKind::Reconnected => write!(f, "has its link back"),
        }
    }
}

/// The events of the current step.
#[derive(Resource, Default)]
pub struct EventLog(pub Vec<Event>);

impl EventLog {
    pub fn push(&mut self, at: SimTime, car: CarId, kind: EventKind) {
        self.0.push(Event { at, car, kind });
    }
}
