//! What cars say and when: beacons, warnings and their relays.

mod attack;
mod inbox;
mod lie;
mod message;
mod settings;
mod station;

use bevy::prelude::*;

pub use attack::{Attack, Attacker, DEFAULT_FLOOD_BYTES, Place};
pub use inbox::{Heard, Inbox, Membership};
pub use lie::{Liar, Lie};
pub use message::{Announcement, HazardId, Message};
pub use settings::{BeaconSettings, WarningSettings};
pub use station::Station;

use crate::radio::{Dbm, Delivery, Obstacle, Packet, Radio, Service, Timers};
use crate::road::Road;
use crate::sensing::{Odometry, Perception};
use crate::sim::{Advance, CarId, Clock, EventKind, EventLog, Fleet, Phase, SimTime};
use crate::vehicle::Traffic;
use attack::Attackers;
use message::Warning;

/// The radio, and the timers of everyone who talks on it.
#[derive(Resource)]
pub struct Network {
    pub radio: Radio<Message>,
    power: Dbm,
    attackers: Attackers,
    beacons: BeaconSettings,
    warnings: WarningSettings,
    timers: Timers<(CarId, Occasion)>,
    hazards_raised: HazardId,
    /// Warnings of hazards up to this one are void, though some may still be on the air.
    hazards_cleared: HazardId,
}

#[derive(Clone, Copy)]
enum Occasion {
    /// The car's periodic turn.
    Beacon,
    /// A warning that does not wait for that turn.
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
            power,
            attackers: Attackers::default(),
            beacons,
            warnings,
            timers: Timers::default(),
            hazards_raised: HazardId::default(),
            hazards_cleared: HazardId::default(),
        }
    }

    /// Starts a car's beacons.
    pub fn join(&mut self, station: &mut Station) {
        self.timers.push(station.next_beacon_at(&self.beacons), (station.car(), Occasion::Beacon));
    }

    pub fn beacon_period(&self) -> SimTime {
        self.beacons.period()
    }

    /// Makes a car the origin of a warning, which it sends at once.
    pub fn raise_hazard(&mut self, station: &mut Station, own: &Odometry, decel_mps2: f64, now: SimTime) {
        self.hazards_raised = self.hazards_raised.next();
        let warning = Warning {
            hazard: self.hazards_raised,
            origin: station.car(),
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

    fn speak(
        &mut self,
        station: &mut Station,
        own: &Odometry,
        clock: &Clock,
        at: SimTime,
        occasion: Occasion,
    ) {
        if let Occasion::Beacon = occasion {
            station.count_beacon();
            self.join(station);
        }
        let payload = station.compose(own, (at - clock.start).secs(), at);
        let (bytes, category) = match payload.warning {
            Some(_) => (self.warnings.bytes, self.warnings.access),
            None => (self.beacons.bytes, self.beacons.access),
        };
        let service = match occasion {
            Occasion::Beacon => Service::Periodic(self.beacons.period()),
            Occasion::Alarm => Service::Urgent,
        };
        self.radio.send(Packet {
            sender: station.car(),
            created: at,
            bytes,
            power: self.power,
            category,
            service,
            payload,
        });
    }

    /// Returns the origin of a warning that is new to this car and concerns it.
    fn listen(
        &mut self,
        station: &mut Station,
        own: &Odometry,
        road: &Road,
        delivery: &Delivery<Message>,
    ) -> Option<CarId> {
        let Delivery { packet, at } = delivery;
        station.inbox.file(packet, *at);
        let warning = packet.payload.warning.filter(|warning| {
            warning.hazard > self.hazards_cleared && station.inbox.is_news(warning, own, road)
        })?;
        station.inbox.adopt(warning, *at);
        if let Some(wait) = station.relay_wait(&self.warnings) {
            self.timers.push(*at + wait, (station.car(), Occasion::Alarm));
        }
        Some(warning.origin)
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Advance, communicate.in_set(Phase::Communicate));
}

fn communicate(
    clock: Res<Clock>,
    road: Res<Road>,
    fleet: Res<Fleet>,
    traffic: Res<Traffic>,
    mut network: ResMut<Network>,
    mut log: ResMut<EventLog>,
    mut cars: Query<(&mut Station, &Perception)>,
    mut receivers: Local<Vec<CarId>>,
) {
    let network = &mut *network;
    for vehicle in traffic.vehicles() {
        let station_m = road.wrap(vehicle.motion.place.station_m);
        network.radio.place(vehicle.car, vehicle.motion.position, station_m);
        network.radio.place_obstacle(
            vehicle.car,
            Obstacle { footprint: vehicle.footprint(), height_m: vehicle.height_m },
        );
    }
    network.attackers.place(&mut network.radio, &road, &traffic, clock.start);
    loop {
        let flood_at = network.attackers.next_packet_at().filter(|&at| at < clock.end);
        let horizon = network.timers.next_at().into_iter().chain(flood_at).fold(clock.end, SimTime::min);
        if let Some(delivery) = network.radio.next_delivery(horizon, &mut receivers) {
            // Parked cars, which come after the vehicles, make no use of what they hear.
            for &car in receivers.iter().filter(|car| car.index() < traffic.vehicles().len()) {
                let Ok((mut station, perception)) = cars.get_mut(fleet.entity(car)) else { continue };
                if let Some(origin) = network.listen(&mut station, &perception.own, &road, &delivery) {
                    log.push(delivery.at, car, EventKind::Warned { origin, by: delivery.packet.sender });
                }
            }
        } else if flood_at == Some(horizon) {
            network.attackers.send_next_packet(&mut network.radio);
        } else if let Some((at, (car, occasion))) = network.timers.pop_before(clock.end) {
            let Ok((mut station, perception)) = cars.get_mut(fleet.entity(car)) else { continue };
            network.speak(&mut station, &perception.own, &clock, at, occasion);
        } else {
            return;
        }
    }
}
