//! The radio, and the timers of everyone who talks on it.

use bevy::prelude::*;

use super::accuracy::Accuracy;
use super::attack::Attackers;
use super::message::Warning;
use super::pacing::{self, Emission, Outlook};
use super::{Attacker, BeaconSettings, HazardId, Message, Policy, Station, WarningSettings};
use crate::radio::{Dbm, Delivery, Packet, Radio, Service, Timers};
use crate::road::Road;
use crate::sensing::{Odometry, Perception};
use crate::sim::{CarId, Clock, SimTime};

#[derive(Resource)]
pub struct Network {
    pub radio: Radio<Message>,
    /// Whether vehicles keep neighbour tables even if their policy needs none.
    pub keeps_neighbours: bool,
    pub accuracy: Accuracy,
    /// The sum of the counted beacons' powers, and their number.
    powers_dbm: (f64, u64),
    power: Dbm,
    pub(super) attackers: Attackers,
    pub(super) beacons: BeaconSettings,
    warnings: WarningSettings,
    pub(super) timers: Timers<(CarId, Occasion)>,
    hazards_raised: HazardId,
    /// Warnings of hazards up to this one are void, though some may still be on the air.
    hazards_cleared: HazardId,
}

#[derive(Clone, Copy)]
pub(super) enum Occasion {
    /// The car's policy decides whether to send.
    Beacon,
    /// A warning that does not wait for that.
    Alarm,
}

impl Network {
    pub fn new(
        radio: Radio<Message>,
        power: Dbm,
        beacons: BeaconSettings,
        warnings: WarningSettings,
    ) -> Self {
        Self {
            radio,
            keeps_neighbours: false,
            accuracy: Accuracy::default(),
            powers_dbm: (0.0, 0),
            power,
            attackers: Attackers::default(),
            beacons,
            warnings,
            timers: Timers::default(),
            hazards_raised: HazardId::default(),
            hazards_cleared: HazardId::default(),
        }
    }

    /// Switches a car's radio on, and starts its beacons afresh.
    pub fn join(&mut self, station: &mut Station, now: SimTime) {
        self.radio.switch(station.car(), true, now);
        station.emission = Emission::plain(self.power, self.beacons.first_interval());
        let first_at = station.pacer.restart(&self.beacons, now);
        self.wake_at(station, first_at);
    }

    pub fn part(&mut self, station: &mut Station, now: SimTime) {
        self.radio.switch(station.car(), false, now);
        (station.wakes_at, station.trip) = (None, station.trip + 1);
    }

    fn wake_at(&mut self, station: &mut Station, at: SimTime) {
        station.wakes_at = Some(at);
        self.timers.push(at, (station.car(), Occasion::Beacon));
    }

    pub fn policy(&self) -> Policy {
        self.beacons.policy
    }

    pub fn set_policy<'a>(
        &mut self,
        policy: Policy,
        stations: impl Iterator<Item = &'a mut Station>,
        now: SimTime,
    ) {
        self.beacons.policy = policy;
        stations.filter(|station| station.wakes_at.is_some()).for_each(|station| self.join(station, now));
    }

    /// Within this, every car with a radio is heard, whatever power its policy chooses.
    pub fn reliable_range_m(&self) -> f64 {
        self.radio.reliable_range_m(pacing::least_power(&self.beacons, self.power))
    }

    pub fn mean_power_dbm(&self) -> Option<f64> {
        (self.powers_dbm.1 > 0).then(|| self.powers_dbm.0 / self.powers_dbm.1 as f64)
    }

    /// Makes a car the origin of a warning, which it sends at once.
    pub fn raise_hazard(&mut self, station: &mut Station, own: &Odometry, decel_mps2: f64, now: SimTime) {
        self.hazards_raised = self.hazards_raised.next();
        let warning = Warning {
            hazard: self.hazards_raised,
            origin: station.car(),
            rank: station.inbox.membership.rank,
            lane: own.lane,
            station_m: own.station_m,
            decel_mps2,
        };
        station.inbox.adopt(warning, now);
        self.timers.push(now, (station.car(), Occasion::Alarm));
    }

    pub fn set_attacker(&mut self, index: usize, attacker: Option<Attacker>, now: SimTime) {
        self.attackers.set(index, attacker, &mut self.radio, now);
    }

    pub fn attackers(&self) -> impl Iterator<Item = (usize, Attacker)> {
        self.attackers.active()
    }

    pub fn clear_hazards(&mut self) {
        self.hazards_cleared = self.hazards_raised;
    }

    pub(super) fn speak(
        &mut self,
        station: &mut Station,
        perception: &Perception,
        clock: &Clock,
        (at, occasion): (SimTime, Occasion),
    ) {
        let (car, fix) = (station.car(), perception.fix_after((at - clock.start).secs()));
        let service = match occasion {
            Occasion::Alarm => Service::Urgent,
            Occasion::Beacon if station.wakes_at != Some(at) => return,
            Occasion::Beacon => {
                let (neighbours, busy_s) =
                    (&station.inbox.neighbours, self.radio.busy_s(car, at).unwrap_or(0.0));
                let outlook = Outlook { now: at, fix, neighbours, busy_s, full_power: self.power };
                let (emission, next_at) = station.pacer.wake(&self.beacons, &outlook);
                self.wake_at(station, next_at);
                let Some(emission) = emission else { return };
                station.count_beacon(emission);
                if self.radio.tally().counting().takes_in(car, at) {
                    self.powers_dbm = (self.powers_dbm.0 + emission.power.0, self.powers_dbm.1 + 1);
                }
                Service::Periodic(emission.period)
            }
        };
        let payload = station.compose(&perception.own, &fix, at);
        let (bytes, category, power, window) = match payload.warning {
            Some(_) => (self.warnings.bytes, self.warnings.access, self.power, None),
            None => {
                (self.beacons.bytes, self.beacons.access, station.emission.power, station.emission.window)
            }
        };
        self.radio.send(Packet {
            sender: car,
            created: at,
            bytes,
            power,
            category,
            window,
            service,
            payload,
        });
    }

    /// Returns the origin of a warning that is new to this car and concerns it.
    #[inline]
    pub(super) fn listen(
        &mut self,
        station: &mut Station,
        own: &Odometry,
        road: &Road,
        delivery: &Delivery<Message>,
    ) -> Option<CarId> {
        let Delivery { packet, at } = delivery;
        station.inbox.file(packet, *at);
        let warning = *packet.payload.warning.as_ref().filter(|warning| {
            warning.hazard > self.hazards_cleared && station.inbox.is_news(warning, own, road)
        })?;
        station.inbox.adopt(warning, *at);
        if let Some(wait) = station.relay_wait(&self.warnings) {
            self.timers.push(*at + wait, (station.car(), Occasion::Alarm));
        }
        Some(warning.origin)
    }
}
