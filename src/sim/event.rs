//! Things that happen at an instant. Metrics, files and the viewer all read this one log.

use std::fmt;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::fleet::CarId;
use super::manoeuvre::{Manoeuvre, Progress};
use super::time::SimTime;

/// Something that happened to a car at an instant. Its `Display` is a sentence without the time.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub(crate) at: SimTime,
    /// The car. An application on a roadside unit reports under a number after the cars'.
    pub car: CarId,
    /// What happened.
    pub kind: EventKind,
}

impl Event {
    /// When it happened.
    pub fn time_s(&self) -> f64 {
        self.at.secs()
    }
}

/// What happened in an [`Event`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(tag = "event", content = "details", rename_all = "snake_case")]
pub enum EventKind {
    /// The first contact of this pair.
    Collision {
        /// The other vehicle.
        with: CarId,
    },
    /// The car hit a guard rail or rolled over, without touching another vehicle.
    RanOffRoad,
    /// The car began an emergency stop of its own.
    Hazard,
    /// The car began a collision warning.
    Caution,
    /// An application in the car began to warn of another.
    Alert {
        /// Which warning it is.
        alert: Alert,
        /// The other car.
        about: CarId,
    },
    /// The car hit a pedestrian.
    HitPedestrian {
        /// The car's speed then.
        speed_mps: f64,
    },
    /// A roadside unit began to serve the car.
    Attached {
        /// The unit's index.
        unit: usize,
    },
    /// Another took over.
    HandedOver {
        /// The unit's index.
        unit: usize,
    },
    /// The car heard of the hazard of `origin` for the first time.
    Warned {
        /// The car that raised the warning.
        origin: CarId,
        /// The car that passed it on.
        by: CarId,
    },
    /// The same, from a roadside unit or by the cellular link.
    WarnedFromRoadside {
        /// The car that raised the warning.
        origin: CarId,
    },
    /// The car lost the beacons that its controller needs.
    FellBack,
    /// Those beacons are back.
    Reconnected,
    /// A stranger came between the car and its predecessor.
    CutIn {
        /// The other car.
        by: CarId,
    },
    /// No stranger was near enough, or found room, to cut in ahead of the car.
    NoCutIn,
    /// The car gave up its predecessor, and leads the cars behind it.
    Split,
    /// A platoon car reached the end of its route, and left the network.
    Arrived,
    /// The car had stood on a network for 300 s, and was taken off it.
    Removed,
    /// The car's wreck was taken off a network.
    TowedAway,
    /// A manoeuvre of the car began or ended.
    Manoeuvre(Manoeuvre, Progress),
    /// An application reported something.
    Application {
        /// Its name.
        application: String,
        /// The roadside unit on which it did, if not on the event's car.
        unit: Option<usize>,
        /// What it said.
        text: String,
    },
}

/// A warning to a driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Alert {
    /// It is about to run into the car ahead.
    Forward,
    /// A car is beside it or just behind.
    BlindSpot,
}

impl EventKind {
    /// These come by the thousand on a bad link.
    pub(crate) fn is_of_a_link(&self) -> bool {
        matches!(
            self,
            Self::Warned { .. } | Self::WarnedFromRoadside { .. } | Self::FellBack | Self::Reconnected
        )
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            EventKind::Application { unit: Some(unit), .. } => write!(f, "Unit {unit} ")?,
            _ => write!(f, "Car {} ", self.car)?,
        }
        match self.kind {
            EventKind::Application { ref text, .. } => f.write_str(text),
            EventKind::Collision { with } => write!(f, "collides with car {with}"),
            EventKind::RanOffRoad => write!(f, "runs off the road"),
            EventKind::Hazard => write!(f, "brakes in an emergency"),
            EventKind::Alert { alert: Alert::Forward, about } => {
                write!(f, "is warned of a collision with car {about}")
            }
            EventKind::Alert { alert: Alert::BlindSpot, about } => {
                write!(f, "has car {about} in its blind spot")
            }
            EventKind::Caution => write!(f, "sends a collision warning"),
            EventKind::HitPedestrian { speed_mps } => write!(f, "hits a pedestrian at {speed_mps:.1} m/s"),
            EventKind::Attached { unit } => write!(f, "is served by unit {unit}"),
            EventKind::HandedOver { unit } => write!(f, "is handed over to unit {unit}"),
            EventKind::Warned { by, .. } => write!(f, "is warned by car {by}"),
            EventKind::WarnedFromRoadside { .. } => write!(f, "is warned from the roadside"),
            EventKind::FellBack => write!(f, "falls back to LiDAR"),
            EventKind::Reconnected => write!(f, "has its link back"),
            EventKind::CutIn { by } => write!(f, "is cut off by car {by}"),
            EventKind::NoCutIn => write!(f, "is not cut off: nobody could get in"),
            EventKind::Arrived => write!(f, "arrives"),
            EventKind::Removed => write!(f, "is stuck, and is removed"),
            EventKind::TowedAway => write!(f, "is towed away"),
            EventKind::Split => write!(f, "leads a platoon of its own"),
            EventKind::Manoeuvre(what, Progress::Began) => write!(f, "begins {what}"),
            EventKind::Manoeuvre(what, Progress::Completed) => write!(f, "completes {what}"),
            EventKind::Manoeuvre(what, Progress::Cancelled(why)) => write!(f, "calls off {what}: {why}"),
            EventKind::Manoeuvre(what, Progress::Aborted(why)) => write!(f, "aborts {what}: {why}"),
        }
    }
}

/// The events of the current step.
#[derive(Resource, Clone, Default)]
pub struct EventLog(pub Vec<Event>);

impl EventLog {
    pub fn push(&mut self, at: SimTime, car: CarId, kind: EventKind) {
        self.0.push(Event { at, car, kind });
    }

    /// By time and car. Within one instant a hazard comes first, since an ideal radio warns of it at once.
    pub fn sort(&mut self) {
        let is_effect = |event: &Event| !matches!(event.kind, EventKind::Hazard | EventKind::Caution);
        self.0.sort_by_key(|event| (event.at, is_effect(event), event.car));
    }
}
