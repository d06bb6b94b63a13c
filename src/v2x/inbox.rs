//! What a car has heard and still cares about.

use super::advice::HeldAdvice;
use super::guidance::Guidance;
use super::held_warnings::HeldWarnings;
use super::horizon::Horizon;
use super::messages::{Beacon, Link, Membership, Message};
use super::neighbours::{Neighbours, VehiclesAhead};
use crate::radio::Packet;
use crate::road::Lane;
use crate::sim::{CarId, SimTime};
use crate::vehicle::Motion;

/// A reliability that nobody has repeated for this long is forgotten.
const RELIABILITY_LIFETIME: SimTime = SimTime::from_millis(3_000);
const LONG_AGO: SimTime = SimTime::from_millis(1_000_000);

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
            let beacon = *packet.payload.beacon;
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
    pub neighbours: Neighbours,
    pub ahead: VehiclesAhead,
    lowest_reliability: Option<Reliability>,
    pub warnings: HeldWarnings,
    pub guidance: Guidance,
    pub advice: HeldAdvice,
    /// Only a platoon car on a network has one.
    pub horizon: Option<Box<Horizon>>,
}

impl Inbox {
    /// A platoon starts formed: each member knows that the others drive at its speed.
    pub fn new(membership: Membership, lane: Lane, speed_mps: f64, [interval, expiry]: [SimTime; 2]) -> Self {
        let beacon = Beacon { speed_mps, lane, interval, ..Beacon::default() };
        let (known, neighbours) = (Heard { beacon, ..Heard::default() }, Neighbours::new(expiry));
        Self { membership, predecessor: known, leader: known, neighbours, ..Self::default() }
    }

    /// Until their first beacons, a follower knows where its predecessor and its leader started.
    pub fn know_start_of(&mut self, [predecessor, leader]: [&Motion; 2], length_m: f64) {
        for (Heard { beacon, .. }, motion) in
            [(&mut self.predecessor, predecessor), (&mut self.leader, leader)]
        {
            (beacon.position, beacon.forward, beacon.length_m) =
                (motion.position, motion.forward.as_vec2(), length_m as f32);
        }
    }

    /// Changes whom the car follows.
    pub fn relink(&mut self, link: Link, now: SimTime) {
        self.membership.relink(link);
        let known = self.membership.predecessor().and_then(|car| self.neighbours.get(car, now));
        // Without an entry: a beacon that is too old to use.
        let unheard = Beacon { lane: self.predecessor.beacon.lane, ..Beacon::default() };
        let (beacon, sent_at) =
            known.map_or((unheard, now - LONG_AGO), |known| (known.beacon, known.sent_at));
        self.predecessor = Heard { beacon, sent_at, received_at: now, turns_heard: 0 };
        self.leader.sent_at = now - LONG_AGO;
    }

    /// The lowest reliability that another member of the platoon has lately reported.
    pub fn lowest_reliability(&self, now: SimTime) -> f64 {
        self.current_reliability(now).map_or(1.0, |lowest| lowest.value)
    }

    fn current_reliability(&self, now: SimTime) -> Option<Reliability> {
        self.lowest_reliability.filter(|lowest| now - lowest.heard_at <= RELIABILITY_LIFETIME)
    }

    #[inline]
    pub(super) fn file(&mut self, packet: &Packet<Message>, now: SimTime) {
        let (sender, rank) = (packet.sender, packet.payload.beacon.rank);
        let is_late =
            Some(sender) == self.membership.predecessor() && packet.created < self.predecessor.sent_at;
        if !is_late && let Some(link) = self.membership.hear(sender, rank) {
            self.relink(link, now);
        }
        if rank.leader != self.membership.rank.leader {
            return;
        }
        if Some(sender) == self.membership.predecessor() {
            self.predecessor.update(packet, now);
        }
        if sender == rank.leader {
            self.leader.update(packet, now);
        }
        let value = packet.payload.beacon.announcement.reliability;
        if self
            .current_reliability(now)
            .map_or(value < 1.0, |lowest| value < lowest.value || sender == lowest.of)
        {
            self.lowest_reliability =
                (value < 1.0).then_some(Reliability { value, of: sender, heard_at: now });
        }
    }
}
