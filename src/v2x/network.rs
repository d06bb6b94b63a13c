//! The radio, and the timers of everyone who talks on it.

use std::collections::VecDeque;
use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::attacks::{Attacker, Attackers};
use super::beaconing::{BeaconSettings, Beaconing, Carrier, Emission, Outlook, first_interval};
use super::hazards::Hazards;
use super::messages::{Foreign, Message};
use super::neighbours::Accuracy;
use super::station::Station;
use super::warning_settings::WarningSettings;
use crate::radio::{Dbm, Packet, Radio, Service, Timers};
use crate::sensing::{Fix, Odometry, Perception};
use crate::sim::{CallbackFailure, CarId, Census, Chosen, Clock, SimTime};

/// A power that was worked out in milliwatts may miss its bound by this much.
const ROUNDING_DB: f64 = 1e-6;

#[derive(Resource, Clone)]
pub struct Network {
    pub radio: Radio<Message>,
    /// Whether vehicles keep neighbour tables even if their policy needs none.
    pub keeps_neighbours: bool,
    /// Whether a car runs a user's own code, for which parked cars keep tables too.
    pub has_custom_code: bool,
    pub accuracy: Accuracy,
    /// The sum of the counted beacons' powers, and their number.
    powers_dbm: (f64, u64),
    pub(super) power: Dbm,
    carrier: Carrier,
    policy: Chosen<dyn Beaconing>,
    /// The least power that the policy declares, or any weaker beacon that was sent under it.
    least_power: Dbm,
    pub(super) attackers: Attackers,
    pub(super) beacons: BeaconSettings,
    pub(super) warnings: WarningSettings,
    pub(super) beacon_timers: Timers<CarId>,
    pub(super) app_timers: Timers<AppTimer>,
    /// What applications have sent, on its way to the radio.
    pub(super) outbox: VecDeque<Packet<Message>>,
    pub(super) hazards: Hazards,
    /// The antennas that have been switched on or off since the applications were last told.
    pub(super) switched: Vec<(CarId, bool)>,
    /// The position and the station of each roadside unit.
    pub(super) unit_places: Vec<(DVec2, f64)>,
    pub(super) unit_power: Dbm,
    /// How often each has been switched off.
    pub(super) unit_outages: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct AppTimer {
    /// Its index in the list.
    pub application: usize,
    pub antenna: CarId,
    /// The timer lapses once the car is on another trip.
    pub trip: Option<u32>,
    pub tag: u64,
}

impl Network {
    pub fn new(
        radio: Radio<Message>,
        power: Dbm,
        beacons: BeaconSettings,
        policy: Chosen<dyn Beaconing>,
        warnings: WarningSettings,
    ) -> Self {
        Self {
            carrier: Carrier::new(radio.settings(), &beacons),
            radio,
            keeps_neighbours: false,
            has_custom_code: false,
            accuracy: Accuracy::default(),
            powers_dbm: (0.0, 0),
            power,
            least_power: least_power(&*policy.code, power),
            policy,
            attackers: Attackers::default(),
            beacons,
            warnings,
            beacon_timers: Timers::default(),
            app_timers: Timers::default(),
            outbox: VecDeque::new(),
            hazards: Hazards::default(),
            switched: Vec::new(),
            unit_places: Vec::new(),
            unit_power: power,
            unit_outages: Vec::new(),
        }
    }

    /// Makes room for every unit. Those beyond the first `listed` are off until they are put up.
    pub fn reserve_units(&mut self, census: Census, listed: usize, power: Dbm) {
        let units = census.radios - census.cars;
        (self.unit_places, self.unit_outages, self.unit_power) =
            (vec![Default::default(); units], vec![0; units], power);
        (census.cars + listed..census.radios)
            .for_each(|index| self.radio.switch(CarId::from_index(index), false, SimTime::ZERO));
    }

    /// Switches a car's radio on, and starts its beacons afresh.
    pub fn join(&mut self, station: &mut Station, now: SimTime) {
        self.switch(station.car(), true, now);
        station.emission = Emission::plain(self.power, first_interval(&*self.policy.code));
        let first_at = station.beacon_timer.restart(&self.policy, self.beacons.jitter, &self.carrier, now);
        self.wake_at(station, first_at);
    }

    pub fn part(&mut self, station: &mut Station, now: SimTime) {
        self.switch(station.car(), false, now);
        station.end_trip();
    }

    pub(super) fn switch(&mut self, antenna: CarId, on: bool, now: SimTime) {
        if on != self.radio.is_on(antenna) {
            self.radio.switch(antenna, on, now);
            self.switched.push((antenna, on));
        }
    }

    /// Queues the bytes of an outside device at a car's antenna.
    pub fn send_foreign(&mut self, sender: CarId, payload: Arc<[u8]>, now: SimTime) {
        self.radio.send(Packet {
            sender,
            created: now,
            bytes: payload.len() as u32,
            power: self.power,
            category: self.beacons.access,
            window: None,
            service: Service::Lone,
            payload: Message::of_payload(Foreign(payload)),
        });
    }

    fn wake_at(&mut self, station: &mut Station, at: SimTime) {
        station.wakes_at = Some(at);
        self.beacon_timers.push(at, station.car());
    }

    pub fn policy(&self) -> &Chosen<dyn Beaconing> {
        &self.policy
    }

    pub fn set_policy<'a>(
        &mut self,
        policy: Chosen<dyn Beaconing>,
        stations: impl Iterator<Item = &'a mut Station>,
        now: SimTime,
    ) {
        let declared = least_power(&*policy.code, self.power);
        // A policy that a program has installed outlasts this one.
        self.least_power =
            if self.has_custom_code { Dbm(declared.0.min(self.least_power.0)) } else { declared };
        self.policy = policy;
        stations.filter(|station| station.wakes_at.is_some()).for_each(|station| self.join(station, now));
    }

    /// Within this, every car with a radio is heard, whatever power its policy chooses.
    pub fn reliable_range_m(&self) -> f64 {
        self.radio.reliable_range_m(self.least_power)
    }

    pub fn mean_power_dbm(&self) -> Option<f64> {
        (self.powers_dbm.1 > 0).then(|| self.powers_dbm.0 / self.powers_dbm.1 as f64)
    }

    pub fn set_attacker(&mut self, index: usize, attacker: Option<Attacker>, now: SimTime) {
        self.attackers.set(index, attacker, &mut self.radio, now);
    }

    pub fn attackers(&self) -> impl Iterator<Item = (usize, Attacker)> {
        self.attackers.active()
    }

    /// Wakes a car's beacon policy, and returns the beacon if that sends one.
    #[inline]
    pub(super) fn wake(
        &mut self,
        station: &mut Station,
        perception: &Perception,
        (clock, at): (&Clock, SimTime),
        failure: &mut CallbackFailure,
    ) -> Option<Packet<Message>> {
        if station.wakes_at != Some(at) || station.is_mute {
            return None;
        }
        let (car, fix) = (station.car(), perception.fix_after((at - clock.start).secs()));
        let (neighbours, busy_s) = (&station.inbox.neighbours, self.radio.busy_s(car, at).unwrap_or(0.0));
        let outlook =
            Outlook { now: at, fix, neighbours, busy_s, full_power: self.power, carrier: &self.carrier };
        let timer = &mut station.beacon_timer;
        let (emission, next_at) = (timer.wake(self.beacons.jitter, &outlook))
            .map_err(|error| {
                failure.record(
                    format_args!("the beacon policy `{}`", timer.choice().name()),
                    Some(car),
                    at,
                    error,
                )
            })
            .ok()?;
        self.wake_at(station, next_at);
        let emission = emission?;
        station.count_beacon(emission);
        if emission.power.0 < self.least_power.0 - ROUNDING_DB {
            self.least_power = emission.power;
        }
        if self.radio.tally().counting().takes_in(car, at) {
            self.powers_dbm = (self.powers_dbm.0 + emission.power.0, self.powers_dbm.1 + 1);
        }
        Some(self.beacon(station, (&perception.own, &fix), Service::Periodic(emission.period), at))
    }

    #[inline]
    pub(super) fn beacon(
        &self,
        station: &mut Station,
        (own, fix): (&Odometry, &Fix),
        service: Service,
        at: SimTime,
    ) -> Packet<Message> {
        let (Emission { power, window, .. }, BeaconSettings { bytes, access, .. }) =
            (station.emission, &self.beacons);
        let payload = station.compose(own, fix, at);
        Packet {
            sender: station.car(),
            created: at,
            bytes: *bytes,
            power,
            category: *access,
            window,
            service,
            payload,
        }
    }
}

fn least_power(policy: &dyn Beaconing, full: Dbm) -> Dbm {
    Dbm(policy.least_power_dbm(full.0).min(full.0))
}
