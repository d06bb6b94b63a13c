//! A car's radio component: what it has heard, what it will say, and when.

use bevy::prelude::*;
use rand::RngExt;

use super::message::Beacon;
use super::settings::{Jitter, Relay};
use super::{Announcement, BeaconSettings, Inbox, Liar, Message, WarningSettings};
use crate::sensing::Odometry;
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};

#[derive(Component)]
pub struct Station {
    car: CarId,
    pub inbox: Inbox,
    pub announcement: Announcement,
    pub liar: Option<Box<Liar>>,
    beacons_sent: u64,
    /// This car's place in the range of the jitter, from 0 to 1.
    phase: f64,
    beacon_timing: Stream,
    relay_timing: Stream,
}

impl Station {
    pub fn new(car: CarId, inbox: Inbox, seed: Seed) -> Self {
        let mut beacon_timing = seed.stream(car, Purpose::BeaconTiming);
        Self {
            car,
            inbox,
            announcement: Announcement::default(),
            liar: None,
            beacons_sent: 0,
            phase: beacon_timing.random(),
            beacon_timing,
            relay_timing: seed.stream(car, Purpose::RelayTiming),
        }
    }

    pub(super) fn car(&self) -> CarId {
        self.car
    }

    pub fn beacons_sent(&self) -> u64 {
        self.beacons_sent
    }

    pub(super) fn count_beacon(&mut self) {
        self.beacons_sent += 1;
    }

    pub(super) fn next_beacon_at(&mut self, settings: &BeaconSettings) -> SimTime {
        let period = settings.period();
        let offset = match settings.jitter {
            Jitter::Staggered => {
                let membership = &self.inbox.membership;
                period.scaled((f64::from(membership.position()) + self.phase) / f64::from(membership.size()))
            }
            Jitter::Start { max_s } => SimTime::from_secs(max_s * self.phase),
            Jitter::EveryPeriod => period.scaled(self.beacon_timing.random()),
        };
        period * self.beacons_sent as i64 + offset
    }

    pub(super) fn relay_wait(&mut self, settings: &WarningSettings) -> Option<SimTime> {
        (settings.relay == Relay::AtOnce)
            .then(|| SimTime::from_secs(settings.relay_jitter_s * self.relay_timing.random::<f64>()))
    }

    /// `own` was read `since_s` ago, at the start of the step, and is carried forward.
    pub(super) fn compose(&mut self, own: &Odometry, since_s: f64, now: SimTime) -> Message {
        let truth = Beacon {
            sequence: self.beacons_sent,
            speed_mps: (own.speed_mps + own.accel_mps2 * since_s).max(0.0),
            accel_mps2: own.accel_mps2,
            announcement: self.announcement,
        };
        Message {
            beacon: self.liar.as_mut().map_or(truth, |liar| liar.falsify(truth, now)),
            warning: self.inbox.warning().map(|(warning, _)| warning),
        }
    }
}
