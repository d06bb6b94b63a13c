//! Plays one step of the radio, and lets cars speak and listen at the instants that it reaches.

use std::sync::Arc;

use bevy::prelude::*;

use super::{Message, Neighbour, Network, Station};
use crate::radio::{Delivery, Obstacle};
use crate::road::Road;
use crate::sensing::Perception;
use crate::sim::{CarId, Census, Clock, EventKind, EventLog, SimTime};
use crate::vehicle::Traffic;

const CACHED_TABLES: usize = 300;

/// By number, which is quicker than a query for every receiver of every frame.
type Cars<'a> = [Option<(&'a mut Station, &'a Perception)>];

pub(super) fn communicate(
    clock: Res<Clock>,
    road: Res<Road>,
    census: Res<Census>,
    traffic: Res<Traffic>,
    mut network: ResMut<Network>,
    mut log: ResMut<EventLog>,
    mut equipped: Query<(&CarId, &mut Station, &Perception)>,
    mut receivers: Local<Vec<CarId>>,
) {
    let (network, census, mut cars) = (&mut *network, *census, Vec::new());
    cars.resize_with(census.cars, || None);
    for (car, station, perception) in &mut equipped {
        cars[car.index()] = Some((station.into_inner(), perception));
    }
    for vehicle in traffic.vehicles() {
        if network.radio.is_on(vehicle.car) {
            network.radio.place(
                vehicle.car,
                vehicle.motion.position,
                road.wrap(vehicle.motion.place.station_m),
            );
        }
        let obstacle = Obstacle { footprint: vehicle.footprint(), height_m: vehicle.height_m };
        network.radio.place_obstacle(vehicle.car, vehicle.motion.on_road.then_some(obstacle));
    }
    network.attackers.place(&mut network.radio, &road, &traffic, clock.start);
    let tables = match (network.policy().uses_neighbours(), network.keeps_neighbours) {
        (true, _) => census.cars,
        (false, true) => census.vehicles,
        (false, false) => 0,
    };
    loop {
        let flood_at = network.attackers.next_packet_at().filter(|&at| at < clock.end);
        let horizon = network.timers.next_at().into_iter().chain(flood_at).fold(clock.end, SimTime::min);
        if let Some(delivery) = network.radio.next_delivery(horizon, &mut receivers) {
            if tables > 0 {
                let keepers = receivers.iter().map(|car| car.index()).filter(|&index| index < tables);
                file(&delivery, keepers, &mut cars, network, &traffic, &clock);
            }
            // Only platoon cars act on what they hear.
            for &car in receivers.iter().filter(|car| car.index() < census.automated) {
                let Some((station, perception)) = &mut cars[car.index()] else { continue };
                if let Some(origin) = network.listen(station, &perception.own, &road, &delivery) {
                    log.push(delivery.at, car, EventKind::Warned { origin, by: delivery.packet.sender });
                }
            }
        } else if flood_at == Some(horizon) {
            network.attackers.send_next_packet(&mut network.radio);
        } else if let Some((at, (car, occasion))) = network.timers.pop_before(clock.end) {
            let Some((station, perception)) = &mut cars[car.index()] else { continue };
            network.speak(station, perception, &clock, (at, occasion));
        } else {
            return;
        }
    }
}

/// Enters a beacon into neighbour tables, and notes how wrong each was until then.
fn file(
    Delivery { packet, at }: &Delivery<Message>,
    keepers: impl Iterator<Item = usize> + Clone,
    cars: &mut Cars,
    network: &mut Network,
    traffic: &Traffic,
    clock: &Clock,
) {
    let newest = Arc::new(Neighbour { beacon: packet.payload.beacon, sent_at: packet.created });
    let counted = network.radio.tally().counting().takes_in(packet.sender, packet.created);
    let sender = traffic.vehicles().get(packet.sender.index()).filter(|_| counted);
    let truth = sender.map(|sender| {
        let (motion, since_s) = (&sender.motion, (*at - clock.start).secs());
        let position = motion.position
            + motion.forward * since_s * (motion.speed_mps + motion.accel_mps2 * since_s / 2.0);
        (position, position.distance(newest.beacon.position))
    });
    // In a large fleet each table is out of the cache. A short loop fetches several at a time.
    if traffic.vehicles().len() > CACHED_TABLES {
        let tables: Vec<_> =
            keepers.clone().filter_map(|index| Some(&cars[index].as_ref()?.0.inbox.neighbours)).collect();
        std::hint::black_box(tables.iter().filter(|table| table.has_entry(packet.sender)).count());
    }
    for index in keepers {
        let Some((station, _)) = &mut cars[index] else { continue };
        let before = station.inbox.neighbours.file(packet.sender, &newest, *at);
        if let (Some(before), Some((position, after_m))) = (before, truth) {
            // An entry that expired was at its worst then.
            let alive = (network.beacons.expiry_s / (*at - before.sent_at).secs()).min(1.0);
            network.accuracy.add(alive * position.distance(before.beacon.position), after_m);
        }
    }
}
