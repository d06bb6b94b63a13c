//! All that an automated driver knows, and all that it can do.

use super::controllers::Turn;
pub use super::knowledge::Demand;
use super::knowledge::Knowledge;
use super::lane_change::{self, STANDING_MPS};
use crate::road::{Lane, LaneSet, Road};
use crate::sensing::{Fix, Odometry, Sight, Surround, Track};
use crate::sim::{CarId, EventKind, Manoeuvre, Progress, Reason, SimTime};
use crate::v2x::{Beacon, Heard, Inbox, Intent, Link, Neighbour};
use crate::vehicle::Course;

/// After this long without a beacon, the predecessor's place and speed are unknown.
pub const PREDECESSOR_SILENCE: SimTime = SimTime::from_millis(1_000);

pub struct DriverInput<'a> {
    pub now: SimTime,
    pub road: &'a Road,
    pub own: &'a Odometry,
    pub fix: &'a Fix,
    pub course: &'a Course,
    pub front: Option<Track>,
    pub blind: bool,
    /// For the controllers that drive by sight.
    pub sight: Sight<'a>,
    pub surround: &'a Surround,
    pub inbox: &'a Inbox,
    /// The distance within which every car with a radio is heard on a good link.
    pub reliable_range_m: f64,
    pub engine_lag_s: f64,
    /// The hardest that its tyres can brake on this road.
    pub grip_mps2: f64,
    /// In an emergency stop, or crashed.
    pub stopping: bool,
    pub turn: &'a Turn,
}

impl<'a> DriverInput<'a> {
    pub fn knowledge(&self) -> Knowledge<'a> {
        let Self { now, own, fix, front, inbox, .. } = *self;
        Knowledge { now, own, fix, lane: self.course.lane(), front, inbox }
    }

    /// How its controller is asked, and how many lanes that may choose from.
    pub fn terms(&self) -> (&Turn, u32) {
        (self.turn, self.road.lanes.count(self.own.lane.direction))
    }

    pub fn is_shifting(&self) -> bool {
        self.course.is_shifting(self.own.odometer_m)
    }

    pub fn track_of(&self, car: CarId) -> Option<Track> {
        self.front.filter(|track| track.car == car)
    }

    /// By the all-round LiDAR, which is on while the car changes lane.
    pub fn lanes_of(&self, car: CarId) -> Option<LaneSet> {
        self.surround.contacts().find(|contact| contact.car == car).map(|contact| contact.lanes)
    }

    /// Whether the car's change of lane takes it past a vehicle that stands in some lanes ahead.
    pub fn steers_round(&self, lanes: Option<LaneSet>, gap_m: f64, speed_mps: f64) -> bool {
        let ahead = self.road.lanes.only(self.course.lane());
        speed_mps < STANDING_MPS
            && lanes.is_some_and(|lanes| !lanes.meets(ahead))
            && lane_change::clears(self.course, &self.road.lanes, self.own, gap_m)
    }

    /// A neighbour that has been silent for no longer than this, or than two of its intervals.
    pub fn fresh(&self, car: CarId, silence_s: f64) -> Option<&Neighbour> {
        self.inbox.neighbours.get(car, self.now).filter(|neighbour| self.is_fresh(neighbour, silence_s))
    }

    pub fn is_fresh(&self, neighbour: &Neighbour, silence_s: f64) -> bool {
        self.now - neighbour.sent_at <= SimTime::from_secs(silence_s).max(neighbour.beacon.interval * 2)
    }

    /// How far ahead of the car's centre a neighbour's was when it sent its beacon.
    pub fn ahead_m(&self, neighbour: &Neighbour) -> f64 {
        self.own.lane.direction.sign()
            * self.road.station_change_m(self.fix.station_m, neighbour.beacon.station_m)
    }

    /// The gap to the predecessor by its beacons, while they come; negative if it is behind.
    pub fn heard_gap_m(&self) -> Option<f64> {
        let Heard { beacon, sent_at, .. } = &self.inbox.predecessor;
        let age = self.now - *sent_at;
        // A platoon starts with stand-ins for beacons, which say nothing of a place.
        (beacon.sequence > 0 && age <= PREDECESSOR_SILENCE).then(|| {
            let change_m = self.road.station_change_m(self.fix.station_m, beacon.station_m);
            self.own.lane.direction.sign() * change_m + beacon.speed_mps * age.secs()
                - (self.own.length_m + f64::from(beacon.length_m)) / 2.0
        })
    }

    /// The predecessor's newest beacon, unless it has fallen silent.
    pub fn heard_predecessor(&self) -> Option<&Beacon> {
        let Heard { beacon, sent_at, .. } = &self.inbox.predecessor;
        (self.now - *sent_at <= PREDECESSOR_SILENCE).then_some(beacon)
    }

    /// The leader's speed, as the predecessor has passed it back.
    pub fn leader_mps(&self) -> Option<f64> {
        self.heard_predecessor()?.announcement.formation.leader_mps.map(f64::from)
    }

    /// Whether a stranger is between the car and its predecessor, the two are in different lanes, or the car has
    /// got ahead.
    pub fn is_apart(&self) -> bool {
        self.inbox.membership.predecessor().is_some_and(|predecessor| match self.front {
            Some(track) => track.car != predecessor,
            None => {
                self.inbox.predecessor.beacon.lane != self.course.lane()
                    || self.heard_gap_m().is_some_and(|gap_m| gap_m < -self.own.length_m)
            }
        })
    }
}

/// What a manoeuvre asks for in one control period.
#[derive(Default)]
pub struct Orders {
    /// A lane, and the distance in which to reach it.
    pub steer: Option<(Lane, f64)>,
    pub link: Option<Link>,
    pub pace: Pace,
    pub intent: Intent,
    pub scan: bool,
    pub events: Vec<EventKind>,
    /// The manoeuvres that were commanded, and will not happen.
    pub refused: Vec<(Manoeuvre, Reason)>,
}

impl Orders {
    pub fn report(&mut self, manoeuvre: Manoeuvre, progress: Progress) {
        self.events.push(EventKind::Manoeuvre(manoeuvre, progress));
    }

    /// Reports on a manoeuvre that a command asked for.
    pub fn answer(&mut self, manoeuvre: Manoeuvre, progress: Progress) {
        self.report(manoeuvre, progress);
        if let Progress::Cancelled(reason) | Progress::Aborted(reason) = progress {
            self.refused.push((manoeuvre, reason));
        }
    }
}

/// A manoeuvre that was commanded, and has not ended yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outstanding {
    /// With what holds it up, if the car knows.
    Waiting(Manoeuvre, Option<Reason>),
    UnderWay(Manoeuvre),
}

/// What a car that follows nobody aims for, unless something is in its way.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pace {
    #[default]
    Profile,
    Speed(f64),
    Accel(f64),
    /// An acceleration toward a vehicle that it is steering round.
    PullingOut(f64),
}
