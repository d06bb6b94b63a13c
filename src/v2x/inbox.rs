//! What a car has heard and still cares about.

use std::ops::Range;

use super::message::{Beacon, Warning};
use super::{HazardId, Message};
use crate::radio::Packet;
use crate::road::Road;
use crate::sensing::Odometry;
use crate::sim::{CarId, SimTime};

/// A reliability that nobody has repeated for this long is forgotten.
const RELIABILITY_LIFETIME: SimTime = SimTime::from_millis(3_000);

/// A car's place in its platoon, whose cars have consecutive numbers from the leader on.
#[derive(Clone, Debug, Default)]
pub struct Membership {
    pub platoon: Range<CarId>,
    pub own: CarId,
}

impl Membership {
    /// 0 for the leader.
    pub fn position(&self) -> u32 {
        self.own.0 - self.platoon.start.0
    }

    /// A car outside any platoon counts as a platoon of one.
    pub fn size(&self) -> u32 {
        (self.platoon.end.0 - self.platoon.start.0).max(1)
    }

    pub fn predecessor(&self) -> Option<CarId> {
        (self.position() > 0).then(|| CarId(self.own.0 - 1))
    }
}

/// The newest beacon of one sender.
#[derive(Clone, Copy, Debug, Default)]
pub struct Heard {
    pub beacon: Beacon,
    pub sent_at: SimTime,
    pub received_at: SimTime,
    /// How many of the sender's periodic turns have been heard in order.
    pub turns_heard: u64,
}

impl Heard {
    /// The sender's speed now, if it kept its acceleration.
    pub fn speed_mps(&self, now: SimTime) -> f64 {
        (self.beacon.speed_mps + self.beacon.accel_mps2 * (now - self.sent_at).secs()).max(0.0)
    }

    fn update(&mut self, packet: &Packet<Message>, received_at: SimTime) {
        // A late copy never replaces newer data.
        if packet.created >= self.sent_at {
            let beacon = packet.payload.beacon;
            let turns_heard = self.turns_heard + u64::from(beacon.sequence > self.beacon.sequence);
            *self = Self { beacon, sent_at: packet.created, received_at, turns_heard };
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Reliability {
    value: f64,
    of: CarId,
    heard_at: SimTime,
}

#[derive(Clone, Debug, Default)]
pub struct Inbox {
    pub membership: Membership,
    pub predecessor: Heard,
    pub leader: Heard,
    lowest_reliability: Option<Reliability>,
    /// The warning that the car acts on, and when it learnt of it.
    warning: Option<(Warning, SimTime)>,
    newest_hazard: HazardId,
}

impl Inbox {
    /// A platoon starts formed: each member knows that the others drive at its speed.
    pub fn of_member(membership: Membership, speed_mps: f64) -> Self {
        let known = Heard { beacon: Beacon { speed_mps, ..Beacon::default() }, ..Heard::default() };
        Self { membership, predecessor: known, leader: known, ..Self::default() }
    }

    /// The lowest reliability that another member of the platoon has lately reported.
    pub fn lowest_reliability(&self, now: SimTime) -> f64 {
        self.current_reliability(now).map_or(1.0, |lowest| lowest.value)
    }

    pub fn warning(&self) -> Option<(Warning, SimTime)> {
        self.warning
    }

    pub fn drop_warning(&mut self) {
        self.warning = None;
    }

    fn current_reliability(&self, now: SimTime) -> Option<Reliability> {
        self.lowest_reliability.filter(|lowest| now - lowest.heard_at <= RELIABILITY_LIFETIME)
    }

    pub(super) fn file(&mut self, packet: &Packet<Message>, now: SimTime) {
        let sender = packet.sender;
        if !self.membership.platoon.contains(&sender) {
            return;
        }
        if Some(sender) == self.membership.predecessor() {
            self.predecessor.update(packet, now);
        }
        if sender == self.membership.platoon.start {
            self.leader.update(packet, now);
        }
        let value = packet.payload.beacon.announcement.reliability;
        if self.current_reliability(now).is_none_or(|lowest| value < lowest.value || sender == lowest.of) {
            self.lowest_reliability = Some(Reliability { value, of: sender, heard_at: now });
        }
    }

    /// Whether a warning is new, and tells of a stop ahead in this car's lane.
    pub(super) fn is_news(&self, warning: &Warning, own: &Odometry, road: &Road) -> bool {
        let ahead = || {
            if self.membership.platoon.contains(&warning.origin) {
                return warning.origin < self.membership.own;
            }
            let change_m = road.station_change_m(own.station_m, warning.station_m);
            warning.lane == own.lane && change_m * own.lane.direction.sign() > 0.0
        };
        warning.hazard > self.newest_hazard && ahead()
    }

    pub(super) fn adopt(&mut self, warning: Warning, now: SimTime) {
        self.newest_hazard = warning.hazard;
        self.warning = Some((warning, now));
    }
}
